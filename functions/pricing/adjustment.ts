import { type Amount, exact, ONE, withSen, ZERO } from "./decimal.ts";
import type { Figures } from "./priced-month.ts";
import { Refusal } from "./refusal.ts";
import { DEFAULT_ROUNDING, type Formula, FUELS } from "./terms.ts";
import type { Result, Working } from "./working.ts";

export interface Adjustment {
  averagePrice: Result;
  priceChange: Result;
  adjustmentBeforeTax: Result;
  adjustment: Result;
}

/** From the fuels' prices to the adjustment per `perVolume` m³. */
export function adjustmentFor(
  formula: Formula,
  fuels: Figures["fuels"],
  taxRate: Amount,
  working: Working,
): Adjustment {
  const { basePrice, coefficient, perPriceChange, rounding } = formula;
  const averagePrice = weightedAverage(formula, fuels, working);
  const capped = cappedPrice(formula, averagePrice, working);
  const priceChange = working.add({
    name: "priceChange",
    formula: capped ? "cappedPrice − basePrice" : "averagePrice − basePrice",
    operands: capped ? { cappedPrice: capped.text, basePrice } : { averagePrice: averagePrice.text, basePrice },
    value: (capped ?? averagePrice).value.minus(exact(basePrice)),
    rounding: rounding.priceChange ?? DEFAULT_ROUNDING.priceChange,
  });
  const adjustmentBeforeTax = working.add({
    name: "adjustmentBeforeTax",
    formula: "coefficient × priceChange ÷ perPriceChange",
    operands: { coefficient, priceChange: priceChange.text, perPriceChange },
    value: priceChange.value.times(exact(coefficient)).div(exact(perPriceChange)),
    rounding: rounding.adjustmentBeforeTax ?? DEFAULT_ROUNDING.adjustmentBeforeTax,
    format: withSen,
  });
  const taxFactor = taxFactorOf(taxRate);
  const adjustment = working.add({
    name: "adjustment",
    formula: "adjustmentBeforeTax × taxFactor",
    operands: { adjustmentBeforeTax: adjustmentBeforeTax.text, taxFactor: taxFactor.text },
    value: adjustmentBeforeTax.value.times(taxFactor.value),
    rounding: rounding.adjustment ?? DEFAULT_ROUNDING.adjustment,
    format: withSen,
  });
  return { averagePrice, priceChange, adjustmentBeforeTax, adjustment };
}

export function taxFactorOf(rate: Amount): Result {
  const value = ONE.plus(exact(rate));
  return { value, text: withSen(value) };
}

function weightedAverage(formula: Formula, fuels: Figures["fuels"], working: Working): Result {
  const operands: Record<string, Amount> = {};
  const products: string[] = [];
  let value = ZERO;
  for (const fuel of FUELS) {
    const weight = formula.fuels[fuel];
    if (weight === undefined) continue;
    const price = fuels[fuel]?.price;
    if (price === undefined) throw new Refusal(`The formula needs a price for ${fuel}. Pass one with the others.`);
    operands[fuel] = price;
    operands[`${fuel}Weight`] = weight;
    products.push(`${fuel} × ${fuel}Weight`);
    value = value.plus(exact(price).times(exact(weight)));
  }
  const rounding = formula.rounding.averagePrice ?? DEFAULT_ROUNDING.averagePrice;
  return working.add({ name: "averagePrice", formula: products.join(" + "), operands, value, rounding });
}

/** Undefined unless the cap binds. */
function cappedPrice({ cap, capPassThrough }: Formula, averagePrice: Result, working: Working): Result | undefined {
  if (cap === undefined || averagePrice.value.lte(exact(cap))) return undefined;
  return working.add({
    name: "cappedPrice",
    formula: "cap + (averagePrice − cap) × capPassThrough",
    operands: { cap, averagePrice: averagePrice.text, capPassThrough },
    value: averagePrice.value.minus(cap).times(capPassThrough).plus(cap),
  });
}
