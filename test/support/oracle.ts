import { add, divide, fraction as f, isAbove, multiply, rounded, subtract } from "./fraction.ts";

const RULES = {
  averagePrice: "half-up 10",
  priceChange: "truncate 100",
  adjustmentBeforeTax: "none",
  adjustment: "floor 0.01",
  unitPriceBeforeTax: "none",
  unitPrice: "truncate 0.01",
};

/** The calculation of docs/calculation.md, written a second time in fractions. */
export function oracle({ formula, tax, prices, reductions, tiers, usage }) {
  const rule = { ...RULES, ...formula.rounding };
  const withTax = add(f(1), f(tax.rate));
  const weighted = Object.entries(formula.fuels).map(([fuel, weight]) => multiply(f(weight), f(prices[fuel])));
  const averagePrice = rounded(weighted.reduce(add), rule.averagePrice);
  const excess = formula.cap && isAbove(averagePrice, f(formula.cap)) ? subtract(averagePrice, f(formula.cap)) : f(0);
  const capped = subtract(averagePrice, multiply(excess, subtract(f(1), f(formula.capPassThrough))));
  const priceChange = rounded(subtract(capped, f(formula.basePrice)), rule.priceChange);
  const perChange = divide(f(formula.coefficient), f(formula.perPriceChange));
  const adjustmentBeforeTax = rounded(multiply(perChange, priceChange), rule.adjustmentBeforeTax);
  const adjustment = rounded(multiply(adjustmentBeforeTax, withTax), rule.adjustment);
  const netAdjustment = reductions.map(f).reduce(subtract, divide(adjustment, f(formula.perVolume)));
  const netBeforeTax = reductions
    .map((amount) => rounded(divide(f(amount), withTax), "up 0.01"))
    .reduce(subtract, divide(adjustmentBeforeTax, f(formula.perVolume)));

  const included = tax.prices === "included";
  const billedPrice = (tier) =>
    included
      ? rounded(add(f(tier.baseUnitPrice), netAdjustment), rule.unitPrice)
      : rounded(add(f(tier.baseUnitPrice), netBeforeTax), rule.unitPriceBeforeTax);
  const unitPrices = tiers.map((tier) =>
    included ? billedPrice(tier) : rounded(multiply(billedPrice(tier), withTax), rule.unitPrice),
  );
  const tier = tiers.find(({ upTo }) => upTo === undefined || !isAbove(f(usage), f(upTo)));
  const subtotal = rounded(add(f(tier.basicCharge), multiply(billedPrice(tier), f(usage))), "truncate 1");
  const charge = included ? subtotal : add(subtotal, rounded(multiply(subtotal, f(tax.rate)), "truncate 1"));
  return { averagePrice, priceChange, adjustmentBeforeTax, adjustment, netAdjustment, unitPrices, charge };
}

const sizeOf = (value) => (value.n < 0n ? { n: -value.n, d: value.d } : value);

/** The adjustment before tax after each of some reviews, given each one's average price before rounding. */
export function reviewsOracle(
  { basePrice, coefficient, perPriceChange, cap, deadBand = "0", movingBase, rounding },
  averages,
) {
  const rule = { ...RULES, ...rounding };
  let [base, total] = [f(basePrice), f(0)];
  return averages.map((unrounded) => {
    const average = rounded(unrounded, rule.averagePrice);
    const passedOn = cap && isAbove(average, f(cap)) ? f(cap) : average;
    const priceChange = rounded(subtract(passedOn, base), rule.priceChange);
    const change = rounded(divide(multiply(priceChange, f(coefficient)), f(perPriceChange)), rule.adjustmentBeforeTax);
    const counted = isAbove(f(deadBand), sizeOf(change)) ? f(0) : change;
    if (!movingBase) return counted;
    if (counted.n !== 0n) [base, total] = [passedOn, add(total, counted)];
    return total;
  });
}

/** A bill by blocks, where each unit price is its base plus `adjustment`, in the table's own terms. */
export function blockBillOracle({ plan, tax, usage, relief }, adjustment) {
  const rule = { basicCharge: "none", volumeCharge: "none", charge: "truncate 1", tax: "truncate 1", ...plan.rounding };
  const least = (a, b) => (isAbove(a, b) ? b : a);
  let [sum, billed] = [add(rounded(f(plan.basicCharge), rule.basicCharge), f(plan.equipmentCharge ?? 0)), f(0)];
  for (const { upTo = usage, baseUnitPrice } of plan.blocks) {
    const reached = least(f(upTo), f(usage));
    sum = add(sum, rounded(multiply(subtract(reached, billed), add(f(baseUnitPrice), adjustment)), rule.volumeCharge));
    billed = reached;
  }
  const whole = rounded(sum, rule.charge);
  const off = plan.discounts.map(({ rate, max = "999999999", rounding = "truncate 1", amount }) => {
    if (amount) return f(amount);
    return f(usage).n === 0n ? f(0) : least(rounded(multiply(whole, f(rate)), rounding), f(max));
  });
  const net = subtract(whole, least(whole, off.reduce(add, f(relief))));
  const taxed = multiply(net, f(tax.rate));
  if (tax.prices === "included") return { charge: net, tax: rounded(divide(taxed, add(f(1), f(tax.rate))), rule.tax) };
  return { charge: add(net, rounded(taxed, rule.tax)), tax: rounded(taxed, rule.tax) };
}
