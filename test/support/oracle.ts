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
