import { add, divide, isAbove, multiply, roundFraction, subtract, toFraction } from "./fraction.ts";

const DEFAULT_ROUNDING_RULES = {
  averagePrice: "half-up 10",
  priceChange: "truncate 100",
  adjustmentBeforeTax: "none",
  adjustment: "floor 0.01",
  unitPriceBeforeTax: "none",
  unitPrice: "truncate 0.01",
};

/**
 * Calculates a month's prices and a bill as docs/calculation.md describes, in exact fractions and independently of
 * gencho.
 */
export function calculateReferencePrices({ formula, tax, prices, reductions, tiers, usage }) {
  const rule = { ...DEFAULT_ROUNDING_RULES, ...formula.rounding };
  const withTax = add(toFraction(1), toFraction(tax.rate));
  const weighted = Object.entries(formula.fuels).map(([fuel, weight]) =>
    multiply(toFraction(weight), toFraction(prices[fuel])),
  );
  const averagePrice = roundFraction(weighted.reduce(add), rule.averagePrice);
  const excess =
    formula.cap && isAbove(averagePrice, toFraction(formula.cap))
      ? subtract(averagePrice, toFraction(formula.cap))
      : toFraction(0);
  const capped = subtract(averagePrice, multiply(excess, subtract(toFraction(1), toFraction(formula.capPassThrough))));
  const priceChange = roundFraction(subtract(capped, toFraction(formula.basePrice)), rule.priceChange);
  const perChange = divide(toFraction(formula.coefficient), toFraction(formula.perPriceChange));
  const adjustmentBeforeTax = roundFraction(multiply(perChange, priceChange), rule.adjustmentBeforeTax);
  const adjustment = roundFraction(multiply(adjustmentBeforeTax, withTax), rule.adjustment);
  const netAdjustment = reductions.map(toFraction).reduce(subtract, divide(adjustment, toFraction(formula.perVolume)));
  const netBeforeTax = reductions
    .map((amount) => roundFraction(divide(toFraction(amount), withTax), "up 0.01"))
    .reduce(subtract, divide(adjustmentBeforeTax, toFraction(formula.perVolume)));

  const included = tax.prices === "included";
  const calculateBilledPrice = (tier) =>
    included
      ? roundFraction(add(toFraction(tier.baseUnitPrice), netAdjustment), rule.unitPrice)
      : roundFraction(add(toFraction(tier.baseUnitPrice), netBeforeTax), rule.unitPriceBeforeTax);
  const unitPrices = tiers.map((tier) =>
    included
      ? calculateBilledPrice(tier)
      : roundFraction(multiply(calculateBilledPrice(tier), withTax), rule.unitPrice),
  );
  const tier = tiers.find(({ upTo }) => upTo === undefined || !isAbove(toFraction(usage), toFraction(upTo)));
  const subtotal = roundFraction(
    add(toFraction(tier.basicCharge), multiply(calculateBilledPrice(tier), toFraction(usage))),
    "truncate 1",
  );
  const charge = included
    ? subtotal
    : add(subtotal, roundFraction(multiply(subtotal, toFraction(tax.rate)), "truncate 1"));
  return { averagePrice, priceChange, adjustmentBeforeTax, adjustment, netAdjustment, unitPrices, charge };
}

const toAbsoluteValue = (value) => (value.n < 0n ? { n: -value.n, d: value.d } : value);

/**
 * Calculates the adjustment before tax after each of a series of price reviews, given each review's average price
 * before rounding.
 */
export function calculateReferenceReviewAdjustments(
  { basePrice, coefficient, perPriceChange, cap, deadBand = "0", movingBase, rounding },
  averages,
) {
  const rule = { ...DEFAULT_ROUNDING_RULES, ...rounding };
  let [base, total] = [toFraction(basePrice), toFraction(0)];
  return averages.map((unrounded) => {
    const average = roundFraction(unrounded, rule.averagePrice);
    const passedOn = cap && isAbove(average, toFraction(cap)) ? toFraction(cap) : average;
    const priceChange = roundFraction(subtract(passedOn, base), rule.priceChange);
    const change = roundFraction(
      divide(multiply(priceChange, toFraction(coefficient)), toFraction(perPriceChange)),
      rule.adjustmentBeforeTax,
    );
    const counted = isAbove(toFraction(deadBand), toAbsoluteValue(change)) ? toFraction(0) : change;
    if (!movingBase) return counted;
    if (counted.n !== 0n) [base, total] = [passedOn, add(total, counted)];
    return total;
  });
}

/**
 * Calculates a bill by blocks. Each unit price is its base plus `adjustment`, which includes tax only if the price
 * table does.
 */
export function calculateReferenceBlockBill({ plan, tax, usage, relief }, adjustment) {
  const rule = { basicCharge: "none", volumeCharge: "none", charge: "truncate 1", tax: "truncate 1", ...plan.rounding };
  const pickSmaller = (a, b) => (isAbove(a, b) ? b : a);
  let [sum, billed] = [
    add(roundFraction(toFraction(plan.basicCharge), rule.basicCharge), toFraction(plan.equipmentCharge ?? 0)),
    toFraction(0),
  ];
  for (const { upTo = usage, baseUnitPrice } of plan.blocks) {
    const reached = pickSmaller(toFraction(upTo), toFraction(usage));
    sum = add(
      sum,
      roundFraction(multiply(subtract(reached, billed), add(toFraction(baseUnitPrice), adjustment)), rule.volumeCharge),
    );
    billed = reached;
  }
  const whole = roundFraction(sum, rule.charge);
  const discounts = plan.discounts.map(({ rate, max = "999999999", rounding = "truncate 1", amount }) => {
    if (amount) return toFraction(amount);
    return toFraction(usage).n === 0n
      ? toFraction(0)
      : pickSmaller(roundFraction(multiply(whole, toFraction(rate)), rounding), toFraction(max));
  });
  const net = subtract(whole, pickSmaller(whole, discounts.reduce(add, toFraction(relief))));
  const taxed = multiply(net, toFraction(tax.rate));
  if (tax.prices === "included")
    return { charge: net, tax: roundFraction(divide(taxed, add(toFraction(1), toFraction(tax.rate))), rule.tax) };
  return { charge: add(net, roundFraction(taxed, rule.tax)), tax: roundFraction(taxed, rule.tax) };
}
