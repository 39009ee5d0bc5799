import fc from "fast-check";
import { expect, test } from "vitest";
import { billFor, needsOf, priceMonth } from "../../functions/index.ts";
import { decimalTextArbitrary, expectTextEqualsFraction, roundingRuleArbitrary } from "../support/arbitrary.ts";
import { evaluateArithmeticLine, multiply, roundFraction, toFraction } from "../support/fraction.ts";
import { calculateReferenceBlockBill, calculateReferenceReviewAdjustments } from "../support/oracle.ts";

// Compares custom formulas, price reviews and block bills with an independent calculation in exact fractions, on random
// inputs.

const DISPLAY_ROUNDING = "truncate 0.0000000001";
const TAX_EXCLUDED = { rate: "0.10", prices: "excluded" };

/** Prices a month of 2025 with a custom formula. `series` lists the monthly figures of `x` and `y`, from January. */
function priceCustomFormula(formula, series, month = 1, more = {}) {
  const adjustment = {
    fuels: {},
    basePrice: "60000",
    coefficient: "1",
    perPriceChange: "482",
    perVolume: "1",
    capPassThrough: "0",
    rounding: {},
    ...formula,
  };
  const terms = {
    from: "2025-01",
    source: "test",
    assumptions: [],
    tax: TAX_EXCLUDED,
    subsidy: "none",
    deductions: [],
    plans: [],
    adjustment,
    ...more,
  };
  const inputs = needsOf(terms, `2025-0${month}`).map((need) => ({
    ...need,
    price: series[need.name][Number(need.window.to.slice(5)) - 1],
  }));
  return priceMonth({
    area: { id: "case", name: "試験", sample: false },
    month: `2025-0${month}`,
    terms,
    fuels: {},
    inputs,
    subsidy: null,
  });
}

test("any expression gives the same result as exact fractions", () => {
  const { sum } = fc.letrec((tie) => ({
    sum: fc.tuple(tie("term"), fc.constantFrom("+", "−", "×"), tie("term")).map((parts) => parts.join(" ")),
    term: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom("x(0)", "y(0)", "3", "0.482", "7 ÷ y(0)", "x(0) ÷ 3"),
      tie("sum").map((text) => `(${text})`),
    ),
  }));
  fc.assert(
    fc.property(
      sum,
      decimalTextArbitrary(-900, 900, 2),
      decimalTextArbitrary(100, 900, 2),
      roundingRuleArbitrary("1", "0.01"),
      (amount, x, y, rounding) => {
        const { adjustmentBeforeTax } = priceCustomFormula(
          { amount, rounding: { adjustmentBeforeTax: rounding } },
          { x: [x], y: [y] },
        );
        const value = roundFraction(
          evaluateArithmeticLine(amount.replaceAll("x(0)", x).replaceAll("y(0)", y)),
          rounding,
        );
        expect(roundFraction(toFraction(adjustmentBeforeTax), DISPLAY_ROUNDING)).toEqual(
          roundFraction(value, DISPLAY_ROUNDING),
        );
      },
    ),
    { numRuns: 1000 },
  );
});

test("a recurring decimal does not push a later rounding the wrong way", () => {
  fc.assert(
    fc.property(
      decimalTextArbitrary(30_000, 90_000, 0),
      fc.constantFrom("3", "7", "0.482"),
      roundingRuleArbitrary("1"),
      (x, divisor, rounding) => {
        const steps = [{ name: "part", label: "一部", value: `x(0) / ${divisor}` }];
        expect(
          priceCustomFormula(
            { steps, averagePrice: `part * ${divisor}`, rounding: { averagePrice: rounding } },
            { x: [x] },
          ).averagePrice,
        ).toBe(x);
      },
    ),
  );
  // 2,410 ÷ 482 is 5, and 1 ÷ 11 × 1.1 is 0.1.
  const rounding = { averagePrice: "none", priceChange: "none", adjustmentBeforeTax: "truncate 1" };
  expect(priceCustomFormula({ averagePrice: "x(0)", rounding }, { x: ["62410"] }).adjustmentBeforeTax).toBe("5.00");
  expect(priceCustomFormula({ amount: "x(0) / 11" }, { x: ["1"] }).adjustment).toBe("0.10");
});

test("price reviews match the reference calculation at and near the dead band and the cap", () => {
  const formula = fc.record({
    every: fc.constantFrom(undefined, 2, 3),
    deadBand: fc.constantFrom(undefined, "5"),
    movingBase: fc.boolean(),
    cap: fc.constantFrom(undefined, "64820"),
    rounding: fc.record({
      averagePrice: roundingRuleArbitrary("1"),
      priceChange: fc.constant("none"),
      adjustmentBeforeTax: roundingRuleArbitrary("1", "0.01"),
    }),
  });
  // 241 yen a tonne is half a yen per m³, so its multiples land on the edges of the dead band, the cap and each
  // rounding.
  const average = fc.tuple(fc.constantFrom(-20, -10, -9, 0, 9, 10, 19, 20, 30), fc.constantFrom(-1, 0, 1));
  fc.assert(
    fc.property(formula, fc.array(average, { minLength: 9, maxLength: 9 }), (settings, steps) => {
      const x = steps.map(([halves, nudge]) => String(60_000 + halves * 241 + nudge));
      const { every = 1 } = settings;
      const reviews = x.filter((_, index) => index % every === 0).map(toFraction);
      const expected = calculateReferenceReviewAdjustments(
        { ...settings, basePrice: "60000", coefficient: "1", perPriceChange: "482" },
        reviews,
      );
      for (const index of x.keys()) {
        const prices = priceCustomFormula({ ...settings, averagePrice: "x(0)" }, { x }, index + 1);
        const value = expected[Math.floor(index / every)];
        expectTextEqualsFraction(prices.adjustmentBeforeTax, roundFraction(value, DISPLAY_ROUNDING), "before tax");
        expectTextEqualsFraction(
          prices.adjustment,
          roundFraction(multiply(value, toFraction("1.1")), "floor 0.01"),
          "with tax",
        );
      }
    }),
    { numRuns: 300 },
  );
});

test("bills match the reference calculation at and near each block's limit and each discount's cap", () => {
  const wholeYen = roundingRuleArbitrary("1", "10").filter((text) => text !== "none");
  const scenario = fc.record({
    plan: fc.record({
      basicCharge: decimalTextArbitrary(100_000, 250_000, 2),
      equipmentCharge: fc.constantFrom(undefined, "0", "330.5"),
      blocks: fc
        .tuple(decimalTextArbitrary(60_000, 80_000, 2), decimalTextArbitrary(50_000, 60_000, 2))
        .map(([a, b]) => [
          { upTo: "4.7", baseUnitPrice: a },
          { upTo: "48.2", baseUnitPrice: b },
          { baseUnitPrice: "400" },
        ]),
      rounding: fc.record(
        {
          basicCharge: roundingRuleArbitrary("1"),
          volumeCharge: roundingRuleArbitrary("1", "0.1"),
          charge: wholeYen,
          tax: wholeYen,
        },
        { requiredKeys: [] },
      ),
      discounts: fc.subarray([
        { id: "a", name: "甲", rate: "0.03", max: "150" },
        { id: "b", name: "乙", rate: "0.05", rounding: "up 1" },
        { id: "c", name: "丙", amount: "55" },
      ]),
    }),
    tax: fc.record({ rate: fc.constantFrom("0.08", "0.10"), prices: fc.constantFrom("included", "excluded") }),
    usage: fc.oneof(
      fc.constantFrom("0", "0.1", "4.6", "4.7", "4.8", "48.1", "48.2", "48.3"),
      decimalTextArbitrary(0, 900, 1),
    ),
    relief: fc.constantFrom("0", "1100", "2400"),
    move: decimalTextArbitrary(-9000, 9000, 0),
  });
  fc.assert(
    fc.property(scenario, (input) => {
      const { plan, tax, usage, relief, move } = input;
      const rounding = { adjustment: "none", unitPrice: "none" };
      const prices = priceCustomFormula({ amount: "x(0) / 482", rounding }, { x: [move] }, 1, {
        tax,
        plans: [{ id: "general", name: "標準", ...plan }],
        reliefs: [{ label: "県の支援", amounts: { "2025-01": relief } }],
      });
      const bill = billFor(JSON.parse(JSON.stringify(prices)), {
        plan: "general",
        usage,
        discounts: plan.discounts.map(({ id }) => id),
      });
      const expected = calculateReferenceBlockBill(input, { n: BigInt(move), d: 482n });
      expectTextEqualsFraction(bill.charge, expected.charge, "charge");
      expectTextEqualsFraction(bill.tax, expected.tax, "tax");
    }),
    { numRuns: 1500 },
  );
});
