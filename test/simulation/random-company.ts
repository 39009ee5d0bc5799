import fc from "fast-check";
import { SIMULATED_FORMULAS } from "./model/tariff.ts";

// The fast-check generators that invent a company. Each choice shrinks towards its first value, which is the simplest.

const preferFirstValue = (usual, ...rare) => fc.constantFrom(usual, usual, ...rare);

/** Generates a tariff's form: its kind of formula, price table, rounding and so on, without any prices. */
export const tariffFormArbitrary = fc.record({
  formula: fc.constantFrom(...Object.keys(SIMULATED_FORMULAS), "cp", "propane"),
  every: preferFirstValue(undefined, 3, 2),
  movingBase: preferFirstValue(undefined, undefined, true),
  deadBand: preferFirstValue(undefined, undefined, "3"),
  cap: preferFirstValue(undefined, "whole", "half"),
  rounding: preferFirstValue(
    undefined,
    { adjustment: "half-up 0.01" },
    { adjustmentBeforeTax: "truncate 0.01", unitPrice: "up 0.1" },
  ),
  prices: preferFirstValue("included", "excluded"),
  subsidy: fc.boolean(),
  table: preferFirstValue("tiers", "blocks", "seasons", "none"),
  extras: preferFirstValue(false, true),
});

export const companyArbitrary = fc.record({
  forms: fc.array(tariffFormArbitrary, { minLength: 1, maxLength: 2 }),
  approval: preferFirstValue(false, true),
  usesDesk: preferFirstValue(false, true),
  unconfirmedSubsidies: preferFirstValue(false, false, true),
  world: fc.record({ phase: fc.nat(40), shock: fc.constantFrom(999, 999, 3, 8) }),
});
