import fc from "fast-check";
import { FORMULAS } from "./model/tariff.ts";

// Each choice shrinks towards its first, which is the plainest.

const often = (usual, ...rare) => fc.constantFrom(usual, usual, ...rare);

export const form = fc.record({
  formula: fc.constantFrom(...Object.keys(FORMULAS), "cp", "propane"),
  every: often(undefined, 3, 2),
  movingBase: often(undefined, undefined, true),
  deadBand: often(undefined, undefined, "3"),
  cap: often(undefined, "whole", "half"),
  rounding: often(
    undefined,
    { adjustment: "half-up 0.01" },
    { adjustmentBeforeTax: "truncate 0.01", unitPrice: "up 0.1" },
  ),
  prices: often("included", "excluded"),
  subsidy: fc.boolean(),
  table: often("tiers", "blocks", "seasons", "none"),
  extras: often(false, true),
});

export const company = fc.record({
  forms: fc.array(form, { minLength: 1, maxLength: 2 }),
  approval: often(false, true),
  unconfirmedSubsidies: often(false, false, true),
  world: fc.record({ phase: fc.nat(40), shock: fc.constantFrom(999, 999, 3, 8) }),
});
