import { add, divide, isAbove, multiply, roundFraction, subtract, toFraction } from "../../support/fraction.ts";
import {
  buildVersionFormula,
  buildVersionPlans,
  findPriceTableForMonth,
  findVersionForMonth,
  getFirstReviewMonth,
  getTaxRate,
  getTiersOrBlocks,
  SIMULATED_FORMULAS,
  usesNationalSubsidy,
} from "./tariff.ts";
import { buildFigureNeed, formatFraction } from "./world.ts";

// The calculation of docs/calculation.md, written independently of gencho in exact fractions.

const DEFAULT_ROUNDING_RULES = {
  averagePrice: "half-up 10",
  priceChange: "truncate 100",
  adjustmentBeforeTax: "none",
  adjustment: "floor 0.01",
  unitPrice: "truncate 0.01",
};
const ZERO = toFraction(0);
const getTaxMultiplier = (version) => add(toFraction(1), toFraction(getTaxRate(version)));
const pickSmaller = (a, b) => (isAbove(a, b) ? b : a);

export function findPriceReviewMonth(version, month) {
  return month - ((month - getFirstReviewMonth(version)) % (buildVersionFormula(version)?.every ?? 1));
}

function calculateAdjustmentBeforeTax(version, month, readFigure, rule) {
  const formula = buildVersionFormula(version);
  const last = findPriceReviewMonth(version, month);
  let base = toFraction(formula.basePrice);
  let total = ZERO;
  const first = formula.movingBase ? getFirstReviewMonth(version) : last;
  for (let review = first; review <= last; review += formula.every ?? 1) {
    const average = roundFraction(
      SIMULATED_FORMULAS[version.form.formula].average(readFigure, review),
      rule.averagePrice,
    );
    const upToCap = formula.cap ? pickSmaller(average, toFraction(formula.cap)) : average;
    const passedOn = add(upToCap, multiply(subtract(average, upToCap), toFraction(formula.capPassThrough ?? 0)));
    const priceChange = roundFraction(subtract(passedOn, base), rule.priceChange);
    const exact = divide(
      multiply(priceChange, toFraction(formula.coefficient)),
      toFraction(formula.perPriceChange ?? 100),
    );
    const change = roundFraction(exact, rule.adjustmentBeforeTax);
    const size = change.n < 0n ? subtract(ZERO, change) : change;
    if (size.n === 0n || isAbove(toFraction(formula.deadBand ?? 0), size)) continue;
    base = passedOn;
    total = add(total, change);
  }
  return total;
}

function calculateAdjustments(version, month, readFigure, rule) {
  const { amount, average } = SIMULATED_FORMULAS[version.form.formula];
  if (!amount && !average) return { beforeTax: ZERO, withTax: ZERO };
  const decided = amount?.(readFigure, findPriceReviewMonth(version, month));
  if (decided && version.form.prices === "included") return { withTax: decided };
  const beforeTax = decided ?? calculateAdjustmentBeforeTax(version, month, readFigure, rule);
  return { beforeTax, withTax: roundFraction(multiply(beforeTax, getTaxMultiplier(version)), rule.adjustment) };
}

function calculateBill({ plan, table, billed, isBeforeTax, taxRate, relief }, usage, takesDiscounts) {
  const rule = { volumeCharge: "none", total: "none", ...plan.rounding };
  const within = pickSmaller(usage, toFraction(getTiersOrBlocks(table)[0].upTo));
  const tier = isAbove(usage, within) ? 1 : 0;
  const slices = table.blocks ? [within, subtract(usage, within)] : [0, 1].map((at) => (at === tier ? usage : ZERO));
  const volume = slices.map((slice, at) => roundFraction(multiply(slice, billed[at]), rule.volumeCharge)).reduce(add);
  const fixed = add(
    toFraction(table.basicCharge ?? table.tiers[tier].basicCharge),
    toFraction(plan.equipmentCharge ?? 0),
  );
  const whole = roundFraction(add(fixed, volume), "truncate 1");
  const discounts = (takesDiscounts ? (plan.discounts ?? []) : []).map(({ amount, rate, max }) =>
    amount
      ? toFraction(amount)
      : pickSmaller(roundFraction(multiply(whole, toFraction(rate)), "truncate 1"), toFraction(max)),
  );
  const net = subtract(whole, pickSmaller(whole, discounts.reduce(add, toFraction(relief))));
  const tax = isBeforeTax ? roundFraction(multiply(net, toFraction(taxRate)), "truncate 1") : ZERO;
  return formatFraction(roundFraction(add(net, tax), rule.total));
}

/** The usage in m³ of the customer whose bill the simulation checks. That customer gets every discount. */
export const SAMPLE_BILL_USAGE = "7.5";

/**
 * Prices one month of an area. `readFigure` returns a figure as a fraction. The result's `shown` is what the notice
 * must show.
 */
export function calculateExpectedPrices(area, month, readFigure) {
  const version = findVersionForMonth(area, month);
  const formula = buildVersionFormula(version) ?? {};
  const rule = { ...DEFAULT_ROUNDING_RULES, ...formula.rounding };
  const { beforeTax, withTax } = calculateAdjustments(version, month, readFigure, rule);
  const subsidy = usesNationalSubsidy(version) ? readFigure(buildFigureNeed("subsidy", "subsidy", month)) : ZERO;
  const reductions = [toFraction(area.deductions[month] ?? 0), subsidy];
  const perVolume = toFraction(formula.perVolume ?? 1);
  const net = reductions.reduce(subtract, divide(withTax, perVolume));
  const isBeforeTax = version.form.prices === "excluded";
  const withoutTax = reductions.map((amount) => roundFraction(divide(amount, getTaxMultiplier(version)), "up 0.01"));
  const moved = isBeforeTax ? withoutTax.reduce(subtract, divide(beforeTax, perVolume)) : net;

  const priced = buildVersionPlans(version).map((plan) => {
    const table = findPriceTableForMonth(plan, month);
    const sums = getTiersOrBlocks(table).map(({ baseUnitPrice }) => add(toFraction(baseUnitPrice), moved));
    const unitPrices = sums.map((sum) =>
      roundFraction(isBeforeTax ? multiply(sum, getTaxMultiplier(version)) : sum, rule.unitPrice),
    );
    return {
      plan,
      table,
      unitPrices,
      billed: isBeforeTax ? sums : unitPrices,
      isBeforeTax,
      taxRate: getTaxRate(version),
      relief: area.reliefs[month] ?? 0,
    };
  });
  const [general] = priced;
  const shown = {
    netAdjustment: formatFraction(net, 2),
    unitPrices: priced.flatMap(({ unitPrices }) => unitPrices.map((price) => formatFraction(price, 2))),
    household: general ? calculateBill(general, toFraction(12), false) : null,
  };
  const bill = general && calculateBill(general, toFraction(SAMPLE_BILL_USAGE), true);
  return { shown, bill, version: structuredClone(version), deduction: area.deductions[month] ?? 0 };
}

/** Takes the prices out of a notice's JSON, in the shape of the `shown` that `calculateExpectedPrices` returns. */
export function extractShownPrices({ netAdjustment, plans, household }) {
  const rates = plans.flatMap(({ tiers, blocks = tiers }) => blocks);
  return {
    netAdjustment: formatFraction(toFraction(netAdjustment), 2),
    unitPrices: rates.map(({ unitPrice }) => formatFraction(toFraction(unitPrice), 2)),
    household: household ? formatFraction(toFraction(household.charge)) : null,
  };
}

export function listNeededFigures(area, month) {
  const needs = [];
  calculateExpectedPrices(area, month, (each) => needs.push(each) && ZERO);
  return needs;
}
