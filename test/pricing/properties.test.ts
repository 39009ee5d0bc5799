import fc from "fast-check";
import { expect, test } from "vitest";
import { formatDecimal, toDecimal } from "../../functions/core/decimal.ts";
import { substituteCalculationStepOperands } from "../../functions/pricing/calculation-steps.ts";
import { priceMonth } from "../../functions/pricing/price-month.ts";
import { applyRounding } from "../../functions/pricing/rounding.ts";
import {
  decimalTextArbitrary,
  expectTextEqualsFraction,
  ROUNDING_MODE_NAMES,
  roundingRuleArbitrary,
} from "../support/arbitrary.ts";
import { evaluateArithmeticLine, roundFraction, toFraction } from "../support/fraction.ts";
import { calculateReferencePrices } from "../support/oracle.ts";

// Compares the standard formula with an independent calculation in exact fractions, on random tariffs and fuel prices.

const fuelPriceArbitrary = decimalTextArbitrary(30_000, 160_000, 0);

const pricingScenarioArbitrary = fc.record({
  formula: fc.record(
    {
      fuels: fc.record(
        {
          lng: decimalTextArbitrary(5000, 10_300, 4),
          lpg: decimalTextArbitrary(1, 900, 4),
          propane: decimalTextArbitrary(1, 900, 4),
          butane: decimalTextArbitrary(1, 900, 4),
        },
        { requiredKeys: ["lng"] },
      ),
      basePrice: decimalTextArbitrary(30_000, 100_000, 0),
      coefficient: decimalTextArbitrary(10, 99, 3),
      perPriceChange: fc.constantFrom("100", "1000"),
      perVolume: fc.constantFrom("1", "0.1"),
      cap: fc.option(decimalTextArbitrary(100_000, 140_000, 0), { nil: undefined }),
      capPassThrough: fc.constantFrom("0", "0.5", "0.8"),
      rounding: fc.record(
        {
          averagePrice: roundingRuleArbitrary("1", "10"),
          priceChange: roundingRuleArbitrary("10", "100"),
          adjustmentBeforeTax: roundingRuleArbitrary("0.01", "0.001"),
          adjustment: roundingRuleArbitrary("0.01", "0.1"),
          unitPriceBeforeTax: roundingRuleArbitrary("0.01"),
          unitPrice: roundingRuleArbitrary("0.01", "1"),
        },
        { requiredKeys: [] },
      ),
    },
    { noNullPrototype: true },
  ),
  tax: fc.record({ rate: fc.constantFrom("0.05", "0.08", "0.10"), prices: fc.constantFrom("included", "excluded") }),
  prices: fc.record({
    lng: fuelPriceArbitrary,
    lpg: fuelPriceArbitrary,
    propane: fuelPriceArbitrary,
    butane: fuelPriceArbitrary,
  }),
  reductions: fc.tuple(decimalTextArbitrary(0, 3300, 2), decimalTextArbitrary(0, 300, 1)),
  tiers: fc
    .tuple(decimalTextArbitrary(120_000, 130_000, 2), decimalTextArbitrary(110_000, 120_000, 2))
    .map(([a, b]) => [
      { id: "A", upTo: "20", basicCharge: "759.00", baseUnitPrice: a },
      { id: "B", basicCharge: "1588.88", baseUnitPrice: b },
    ]),
  usage: fc.oneof(fc.constantFrom("0", "19.9", "20", "20.1", "20.00000001"), decimalTextArbitrary(0, 5000, 1)),
});

function priceScenario({ formula, tax, prices, reductions: [deduction, subsidy], tiers, usage }) {
  return priceMonth({
    area: { id: "case", name: "試験", sample: false },
    month: "2024-11",
    terms: {
      from: "2024-11",
      source: "test",
      assumptions: [],
      tax,
      subsidy: "national",
      adjustment: formula,
      deductions: [{ label: "割引", amounts: { "2024-11": deduction, "2024-12": "99" } }],
      household: { plan: "general", usage },
      plans: [{ id: "general", name: "一般", tiers }],
    },
    fuels: Object.fromEntries(
      Object.keys(formula.fuels).map((fuel) => [fuel, { price: prices[fuel], basis: "given" }]),
    ),
    subsidy: { yenPerM3: subsidy, confirmed: true },
  });
}

function expectMatchesReference(input) {
  const [actual, { unitPrices, charge, ...figures }] = [priceScenario(input), calculateReferencePrices(input)];
  for (const [name, value] of Object.entries(figures)) expectTextEqualsFraction(actual[name], value, name);
  for (const [index, value] of unitPrices.entries())
    expectTextEqualsFraction(actual.plans[0].tiers[index].unitPrice, value, "unitPrice");
  expectTextEqualsFraction(actual.household.charge, charge, "charge");
  return actual;
}

test("every figure equals a calculation in fractions, for rises and for falls", () => {
  const signs = new Set();
  fc.assert(
    fc.property(
      pricingScenarioArbitrary,
      (input) => void signs.add(Math.sign(expectMatchesReference(input).priceChange)),
    ),
    { numRuns: 2000 },
  );
  expect([...signs]).toEqual(expect.arrayContaining([1, -1]));
});

test("every figure is exact at and near the base price, the cap and each multiple of 5, 10 and 100 yen", () => {
  const nearBoundary = fc.tuple(
    fc.constantFrom(83_350, 133_360),
    fc.integer({ min: -300, max: 300 }),
    fc.constantFrom(-6, -5, -4, -1, 0, 1, 4, 5),
  );
  fc.assert(
    fc.property(pricingScenarioArbitrary, nearBoundary, (input, [anchor, hundreds, offset]) => {
      const formula = { ...input.formula, fuels: { lng: "1" }, basePrice: "83350", cap: "133360" };
      for (const lng of [anchor + offset, anchor + hundreds * 100 + offset])
        expectMatchesReference({ ...input, formula, prices: { lng: String(lng) } });
    }),
  );
});

test("each mode rounds as defined on, just under and just over a unit and its half", () => {
  const nudge = fc.constantFrom("0", "0.000000001", "-0.000000001");
  const edge = fc.tuple(
    fc.constantFrom(...ROUNDING_MODE_NAMES),
    fc.constantFrom("0.01", "1", "10", "100"),
    fc.integer({ min: -9999, max: 9999 }),
    nudge,
  );
  fc.assert(
    fc.property(edge, ([mode, unit, halves, offset]) => {
      const value = toDecimal(unit).times(halves).div(2).plus(offset);
      expectTextEqualsFraction(
        formatDecimal(applyRounding(value, `${mode} ${unit}`)),
        roundFraction(toFraction(formatDecimal(value)), `${mode} ${unit}`),
        mode,
      );
    }),
    { numRuns: 3000 },
  );
});

test("each calculation step can be checked with a calculator", () => {
  fc.assert(
    fc.property(pricingScenarioArbitrary, (input) => {
      for (const step of priceScenario(input).steps) {
        const value = evaluateArithmeticLine(substituteCalculationStepOperands(step, (operand) => operand));
        expectTextEqualsFraction(
          step.exact,
          step.recurring ? roundFraction(value, "truncate 0.0000000001") : value,
          step.name,
        );
        expectTextEqualsFraction(step.result, roundFraction(value, step.rounding), step.name);
      }
    }),
  );
});

test("the household's saving is its bill with no subsidy, less its bill", () => {
  fc.assert(
    fc.property(pricingScenarioArbitrary, (input) => {
      fc.pre(Number(input.reductions[1]) > 0);
      const { household } = priceScenario(input);
      expectTextEqualsFraction(
        household.chargeBeforeSubsidy,
        calculateReferencePrices({ ...input, reductions: [input.reductions[0]] }).charge,
        "before",
      );
      expect(BigInt(household.saving)).toBe(BigInt(household.chargeBeforeSubsidy) - BigInt(household.charge));
    }),
  );
});
