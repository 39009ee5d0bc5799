import fc from "fast-check";
import { expect, test } from "vitest";
import { billFor, needsOf, priceMonth } from "../../functions/index.ts";
import { decimal, expectSame, rule } from "../support/arbitrary.ts";
import { evaluate, fraction, multiply, rounded } from "../support/fraction.ts";
import { blockBillOracle, reviewsOracle } from "../support/oracle.ts";

const SHOWN = "truncate 0.0000000001";
const BEFORE_TAX = { rate: "0.10", prices: "excluded" };

/** Series `x` and `y` have a figure for each month of 2025, from January. */
function priced(formula, series, month = 1, more = {}) {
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
    tax: BEFORE_TAX,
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

test("any arithmetic equals the same in fractions", () => {
  const { sum } = fc.letrec((tie) => ({
    sum: fc.tuple(tie("term"), fc.constantFrom("+", "−", "×"), tie("term")).map((parts) => parts.join(" ")),
    term: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom("x(0)", "y(0)", "3", "0.482", "7 ÷ y(0)", "x(0) ÷ 3"),
      tie("sum").map((text) => `(${text})`),
    ),
  }));
  fc.assert(
    fc.property(sum, decimal(-900, 900, 2), decimal(100, 900, 2), rule("1", "0.01"), (amount, x, y, rounding) => {
      const { adjustmentBeforeTax } = priced(
        { amount, rounding: { adjustmentBeforeTax: rounding } },
        { x: [x], y: [y] },
      );
      const value = rounded(evaluate(amount.replaceAll("x(0)", x).replaceAll("y(0)", y)), rounding);
      expect(rounded(fraction(adjustmentBeforeTax), SHOWN)).toEqual(rounded(value, SHOWN));
    }),
    { numRuns: 1000 },
  );
});

test("a quotient that never ends tips no later rounding", () => {
  fc.assert(
    fc.property(decimal(30_000, 90_000, 0), fc.constantFrom("3", "7", "0.482"), rule("1"), (x, divisor, rounding) => {
      const steps = [{ name: "part", label: "一部", value: `x(0) / ${divisor}` }];
      expect(
        priced({ steps, averagePrice: `part * ${divisor}`, rounding: { averagePrice: rounding } }, { x: [x] })
          .averagePrice,
      ).toBe(x);
    }),
  );
  // 2,410 ÷ 482 is 5, and 1 ÷ 11 × 1.1 is 0.1.
  const rounding = { averagePrice: "none", priceChange: "none", adjustmentBeforeTax: "truncate 1" };
  expect(priced({ averagePrice: "x(0)", rounding }, { x: ["62410"] }).adjustmentBeforeTax).toBe("5.00");
  expect(priced({ amount: "x(0) / 11" }, { x: ["1"] }).adjustment).toBe("0.10");
});

test("reviews equal the reference on and beside the dead band and the cap", () => {
  const formula = fc.record({
    every: fc.constantFrom(undefined, 2, 3),
    deadBand: fc.constantFrom(undefined, "5"),
    movingBase: fc.boolean(),
    cap: fc.constantFrom(undefined, "64820"),
    rounding: fc.record({
      averagePrice: rule("1"),
      priceChange: fc.constant("none"),
      adjustmentBeforeTax: rule("1", "0.01"),
    }),
  });
  // Multiples of 241 yen a tonne are half a yen per m³: the band's edge, the cap, and each rounding's.
  const average = fc.tuple(fc.constantFrom(-20, -10, -9, 0, 9, 10, 19, 20, 30), fc.constantFrom(-1, 0, 1));
  fc.assert(
    fc.property(formula, fc.array(average, { minLength: 9, maxLength: 9 }), (own, steps) => {
      const x = steps.map(([halves, nudge]) => String(60_000 + halves * 241 + nudge));
      const { every = 1 } = own;
      const reviews = x.filter((_, index) => index % every === 0).map(fraction);
      const expected = reviewsOracle({ ...own, basePrice: "60000", coefficient: "1", perPriceChange: "482" }, reviews);
      for (const index of x.keys()) {
        const prices = priced({ ...own, averagePrice: "x(0)" }, { x }, index + 1);
        const value = expected[Math.floor(index / every)];
        expectSame(prices.adjustmentBeforeTax, rounded(value, SHOWN), "before tax");
        expectSame(prices.adjustment, rounded(multiply(value, fraction("1.1")), "floor 0.01"), "with tax");
      }
    }),
    { numRuns: 300 },
  );
});

test("bills equal the reference on and beside each block's limit and each discount's cap", () => {
  const wholeYen = rule("1", "10").filter((text) => text !== "none");
  const scenario = fc.record({
    plan: fc.record({
      basicCharge: decimal(100_000, 250_000, 2),
      equipmentCharge: fc.constantFrom(undefined, "0", "330.5"),
      blocks: fc
        .tuple(decimal(60_000, 80_000, 2), decimal(50_000, 60_000, 2))
        .map(([a, b]) => [
          { upTo: "4.7", baseUnitPrice: a },
          { upTo: "48.2", baseUnitPrice: b },
          { baseUnitPrice: "400" },
        ]),
      rounding: fc.record(
        { basicCharge: rule("1"), volumeCharge: rule("1", "0.1"), charge: wholeYen, tax: wholeYen },
        { requiredKeys: [] },
      ),
      discounts: fc.subarray([
        { id: "a", name: "甲", rate: "0.03", max: "150" },
        { id: "b", name: "乙", rate: "0.05", rounding: "up 1" },
        { id: "c", name: "丙", amount: "55" },
      ]),
    }),
    tax: fc.record({ rate: fc.constantFrom("0.08", "0.10"), prices: fc.constantFrom("included", "excluded") }),
    usage: fc.oneof(fc.constantFrom("0", "0.1", "4.6", "4.7", "4.8", "48.1", "48.2", "48.3"), decimal(0, 900, 1)),
    relief: fc.constantFrom("0", "1100", "2400"),
    move: decimal(-9000, 9000, 0),
  });
  fc.assert(
    fc.property(scenario, (input) => {
      const { plan, tax, usage, relief, move } = input;
      const rounding = { adjustment: "none", unitPrice: "none" };
      const prices = priced({ amount: "x(0) / 482", rounding }, { x: [move] }, 1, {
        tax,
        plans: [{ id: "general", name: "標準", ...plan }],
        reliefs: [{ label: "県の支援", amounts: { "2025-01": relief } }],
      });
      const bill = billFor(JSON.parse(JSON.stringify(prices)), {
        plan: "general",
        usage,
        discounts: plan.discounts.map(({ id }) => id),
      });
      const expected = blockBillOracle(input, { n: BigInt(move), d: 482n });
      expectSame(bill.charge, expected.charge, "charge");
      expectSame(bill.tax, expected.tax, "tax");
    }),
    { numRuns: 1500 },
  );
});
