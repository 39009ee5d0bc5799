import { add, divide, fraction as f, isAbove, multiply, rounded, subtract } from "../../support/fraction.ts";
import { FORMULAS, formulaOf, plansOf, rowsOf, tableIn, takesSubsidy, versionIn } from "./tariff.ts";
import { need, textOf } from "./world.ts";

// docs/calculation.md, in fractions.

const RULES = {
  averagePrice: "half-up 10",
  priceChange: "truncate 100",
  adjustmentBeforeTax: "none",
  adjustment: "floor 0.01",
  unitPrice: "truncate 0.01",
};
const ZERO = f(0);
const WITH_TAX = f("1.1");
const least = (a, b) => (isAbove(a, b) ? b : a);

export function reviewOf(version, month) {
  return month - ((month - version.from) % (formulaOf(version)?.every ?? 1));
}

function adjustmentBeforeTax(version, month, read, rule) {
  const formula = formulaOf(version);
  const last = reviewOf(version, month);
  let base = f(formula.basePrice);
  let total = ZERO;
  for (let review = formula.movingBase ? version.from : last; review <= last; review += formula.every ?? 1) {
    const average = rounded(FORMULAS[version.form.formula].average(read, review), rule.averagePrice);
    const upToCap = formula.cap ? least(average, f(formula.cap)) : average;
    const passedOn = add(upToCap, multiply(subtract(average, upToCap), f(formula.capPassThrough ?? 0)));
    const priceChange = rounded(subtract(passedOn, base), rule.priceChange);
    const exact = divide(multiply(priceChange, f(formula.coefficient)), f(formula.perPriceChange ?? 100));
    const change = rounded(exact, rule.adjustmentBeforeTax);
    const size = change.n < 0n ? subtract(ZERO, change) : change;
    if (size.n === 0n || isAbove(f(formula.deadBand ?? 0), size)) continue;
    base = passedOn;
    total = add(total, change);
  }
  return total;
}

function adjustments(version, month, read, rule) {
  const { amount, average } = FORMULAS[version.form.formula];
  if (!amount && !average) return { beforeTax: ZERO, withTax: ZERO };
  const decided = amount?.(read, reviewOf(version, month));
  if (decided && version.form.prices === "included") return { withTax: decided };
  const beforeTax = decided ?? adjustmentBeforeTax(version, month, read, rule);
  return { beforeTax, withTax: rounded(multiply(beforeTax, WITH_TAX), rule.adjustment) };
}

function billOf({ plan, table, billed, isBeforeTax, relief }, usage, takesDiscounts) {
  const rule = { volumeCharge: "none", total: "none", ...plan.rounding };
  const within = least(usage, f(rowsOf(table)[0].upTo));
  const tier = isAbove(usage, within) ? 1 : 0;
  const slices = table.blocks ? [within, subtract(usage, within)] : [0, 1].map((at) => (at === tier ? usage : ZERO));
  const volume = slices.map((slice, at) => rounded(multiply(slice, billed[at]), rule.volumeCharge)).reduce(add);
  const fixed = add(f(table.basicCharge ?? table.tiers[tier].basicCharge), f(plan.equipmentCharge ?? 0));
  const whole = rounded(add(fixed, volume), "truncate 1");
  const discounts = (takesDiscounts ? (plan.discounts ?? []) : []).map(({ amount, rate, max }) =>
    amount ? f(amount) : least(rounded(multiply(whole, f(rate)), "truncate 1"), f(max)),
  );
  const net = subtract(whole, least(whole, discounts.reduce(add, f(relief))));
  const tax = isBeforeTax ? rounded(multiply(net, f("0.1")), "truncate 1") : ZERO;
  return textOf(rounded(add(net, tax), rule.total));
}

/** The usage of the customer whose bill is asked for, with every discount. */
export const USAGE = "7.5";

/** `read` gives a figure as a fraction. `shown` is what a notice has to show. */
export function priceMonth(area, month, read) {
  const version = versionIn(area, month);
  const formula = formulaOf(version) ?? {};
  const rule = { ...RULES, ...formula.rounding };
  const { beforeTax, withTax } = adjustments(version, month, read, rule);
  const subsidy = takesSubsidy(version) ? read(need("subsidy", "subsidy", month)) : ZERO;
  const reductions = [f(area.deductions[month] ?? 0), subsidy];
  const perVolume = f(formula.perVolume ?? 1);
  const net = reductions.reduce(subtract, divide(withTax, perVolume));
  const isBeforeTax = version.form.prices === "excluded";
  const withoutTax = reductions.map((amount) => rounded(divide(amount, WITH_TAX), "up 0.01"));
  const moved = isBeforeTax ? withoutTax.reduce(subtract, divide(beforeTax, perVolume)) : net;

  const priced = plansOf(version).map((plan) => {
    const table = tableIn(plan, month);
    const sums = rowsOf(table).map(({ baseUnitPrice }) => add(f(baseUnitPrice), moved));
    const unitPrices = sums.map((sum) => rounded(isBeforeTax ? multiply(sum, WITH_TAX) : sum, rule.unitPrice));
    return {
      plan,
      table,
      unitPrices,
      billed: isBeforeTax ? sums : unitPrices,
      isBeforeTax,
      relief: area.reliefs[month] ?? 0,
    };
  });
  const [general] = priced;
  const shown = {
    netAdjustment: textOf(net, 2),
    unitPrices: priced.flatMap(({ unitPrices }) => unitPrices.map((price) => textOf(price, 2))),
    household: general ? billOf(general, f(12), false) : null,
  };
  const bill = general && billOf(general, f(USAGE), true);
  return { shown, bill, version: structuredClone(version), deduction: area.deductions[month] ?? 0 };
}

/** The same from a notice's JSON. */
export function shownIn({ netAdjustment, plans, household }) {
  const rates = plans.flatMap(({ tiers, blocks = tiers }) => blocks);
  return {
    netAdjustment: textOf(f(netAdjustment), 2),
    unitPrices: rates.map(({ unitPrice }) => textOf(f(unitPrice), 2)),
    household: household ? textOf(f(household.charge)) : null,
  };
}

export function needsOf(area, month) {
  const needs = [];
  priceMonth(area, month, (each) => needs.push(each) && ZERO);
  return needs;
}
