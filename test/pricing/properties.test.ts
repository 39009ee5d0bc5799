import fc from "fast-check";
import { expect, test } from "vitest";
import { formatDecimal, toDecimal } from "../../functions/core/decimal.ts";
import { substituteFormulaOperands } from "../../functions/pricing/calculation-steps.ts";
import { priceMonth } from "../../functions/pricing/price-month.ts";
import { applyRounding } from "../../functions/pricing/rounding.ts";
import { decimal, expectSame, MODES, rule } from "../support/arbitrary.ts";
import { evaluate, fraction, rounded } from "../support/fraction.ts";
import { oracle } from "../support/oracle.ts";

const price = decimal(30_000, 160_000, 0);

const scenario = fc.record({
  formula: fc.record(
    {
      fuels: fc.record(
        {
          lng: decimal(5000, 10_300, 4),
          lpg: decimal(1, 900, 4),
          propane: decimal(1, 900, 4),
          butane: decimal(1, 900, 4),
        },
        { requiredKeys: ["lng"] },
      ),
      basePrice: decimal(30_000, 100_000, 0),
      coefficient: decimal(10, 99, 3),
      perPriceChange: fc.constantFrom("100", "1000"),
      perVolume: fc.constantFrom("1", "0.1"),
      cap: fc.option(decimal(100_000, 140_000, 0), { nil: undefined }),
      capPassThrough: fc.constantFrom("0", "0.5", "0.8"),
      rounding: fc.record(
        {
          averagePrice: rule("1", "10"),
          priceChange: rule("10", "100"),
          adjustmentBeforeTax: rule("0.01", "0.001"),
          adjustment: rule("0.01", "0.1"),
          unitPriceBeforeTax: rule("0.01"),
          unitPrice: rule("0.01", "1"),
        },
        { requiredKeys: [] },
      ),
    },
    { noNullPrototype: true },
  ),
  tax: fc.record({ rate: fc.constantFrom("0.05", "0.08", "0.10"), prices: fc.constantFrom("included", "excluded") }),
  prices: fc.record({ lng: price, lpg: price, propane: price, butane: price }),
  reductions: fc.tuple(decimal(0, 3300, 2), decimal(0, 300, 1)),
  tiers: fc.tuple(decimal(120_000, 130_000, 2), decimal(110_000, 120_000, 2)).map(([a, b]) => [
    { id: "A", upTo: "20", basicCharge: "759.00", baseUnitPrice: a },
    { id: "B", basicCharge: "1588.88", baseUnitPrice: b },
  ]),
  usage: fc.oneof(fc.constantFrom("0", "19.9", "20", "20.1", "20.00000001"), decimal(0, 5000, 1)),
});

function priced({ formula, tax, prices, reductions: [deduction, subsidy], tiers, usage }) {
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

function expectOracle(input) {
  const [actual, { unitPrices, charge, ...figures }] = [priced(input), oracle(input)];
  for (const [name, value] of Object.entries(figures)) expectSame(actual[name], value, name);
  for (const [index, value] of unitPrices.entries())
    expectSame(actual.plans[0].tiers[index].unitPrice, value, "unitPrice");
  expectSame(actual.household.charge, charge, "charge");
  return actual;
}

test("every figure equals a calculation in fractions, for rises and for falls", () => {
  const signs = new Set();
  fc.assert(
    fc.property(scenario, (input) => void signs.add(Math.sign(expectOracle(input).priceChange))),
    { numRuns: 2000 },
  );
  expect([...signs]).toEqual(expect.arrayContaining([1, -1]));
});

test("it does so on and beside the base price, the cap and each 5, 10 and 100 yen", () => {
  const beside = fc.tuple(
    fc.constantFrom(83_350, 133_360),
    fc.integer({ min: -300, max: 300 }),
    fc.constantFrom(-6, -5, -4, -1, 0, 1, 4, 5),
  );
  fc.assert(
    fc.property(scenario, beside, (input, [anchor, hundreds, offset]) => {
      const formula = { ...input.formula, fuels: { lng: "1" }, basePrice: "83350", cap: "133360" };
      for (const lng of [anchor + offset, anchor + hundreds * 100 + offset])
        expectOracle({ ...input, formula, prices: { lng: String(lng) } });
    }),
  );
});

test("each mode rounds as defined on, just under and just over a unit and its half", () => {
  const nudge = fc.constantFrom("0", "0.000000001", "-0.000000001");
  const edge = fc.tuple(
    fc.constantFrom(...MODES),
    fc.constantFrom("0.01", "1", "10", "100"),
    fc.integer({ min: -9999, max: 9999 }),
    nudge,
  );
  fc.assert(
    fc.property(edge, ([mode, unit, halves, offset]) => {
      const value = toDecimal(unit).times(halves).div(2).plus(offset);
      expectSame(
        formatDecimal(applyRounding(value, `${mode} ${unit}`)),
        rounded(fraction(formatDecimal(value)), `${mode} ${unit}`),
        mode,
      );
    }),
    { numRuns: 3000 },
  );
});

test("each step of the working can be checked with a calculator", () => {
  fc.assert(
    fc.property(scenario, (input) => {
      for (const step of priced(input).steps) {
        const value = evaluate(substituteFormulaOperands(step, (operand) => operand));
        expectSame(step.exact, step.recurring ? rounded(value, "truncate 0.0000000001") : value, step.name);
        expectSame(step.result, rounded(value, step.rounding), step.name);
      }
    }),
  );
});

test("the household's saving is its bill with no subsidy, less its bill", () => {
  fc.assert(
    fc.property(scenario, (input) => {
      fc.pre(Number(input.reductions[1]) > 0);
      const { household } = priced(input);
      expectSame(
        household.chargeBeforeSubsidy,
        oracle({ ...input, reductions: [input.reductions[0]] }).charge,
        "before",
      );
      expect(BigInt(household.saving)).toBe(BigInt(household.chargeBeforeSubsidy) - BigInt(household.charge));
    }),
  );
});
