import type { Decimal } from "../core/decimal.ts";
import { type Amount, constant, ONE, withSen } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { remembered } from "../core/remember.ts";
import type { Figures } from "./priced-month.ts";
import { DEFAULT_ROUNDING, type Formula, FUELS, fuelWords } from "./terms.ts";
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
    value: (capped ?? averagePrice).value.minus(constant(basePrice)),
    rounding: rounding.priceChange ?? DEFAULT_ROUNDING.priceChange,
  });
  const adjustmentBeforeTax = working.add({
    name: "adjustmentBeforeTax",
    formula: "coefficient × priceChange ÷ perPriceChange",
    operands: { coefficient, priceChange: priceChange.text, perPriceChange },
    value: priceChange.value.times(ratePer(perPriceChange)(coefficient)),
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

/** coefficient ÷ perPriceChange, which is exact, and the same every month. */
const ratePer = remembered((perPriceChange: Amount) =>
  remembered((coefficient: Amount) => constant(coefficient).div(perPriceChange)),
);

export const taxFactorOf: (rate: Amount) => Result = remembered((rate: Amount) => {
  const value = ONE.plus(rate);
  return { value, text: withSen(value) };
});

const WEIGHTED = FUELS.map((fuel) => ({ fuel, weightName: `${fuel}Weight`, term: `${fuel} × ${fuel}Weight` }));

function weightedAverage(formula: Formula, fuels: Figures["fuels"], working: Working): Result {
  const operands: Record<string, Amount> = {};
  let terms = "";
  let value: Decimal | undefined;
  for (const { fuel, weightName, term } of WEIGHTED) {
    const weight = formula.fuels[fuel];
    if (weight === undefined) continue;
    const price = fuels[fuel]?.price;
    if (price === undefined)
      throw new Refusal({
        en: `The formula needs a price for ${fuel}. Pass one with the others.`,
        ja: `算定式には${fuelWords(fuel).ja}の平均価格が必要です。ほかの原料と一緒に指定してください。`,
      });
    operands[fuel] = price;
    operands[weightName] = weight;
    terms = value ? `${terms} + ${term}` : term;
    const product = constant(weight).times(price);
    value = value?.plus(product) ?? product;
  }
  if (!value)
    throw new Refusal({
      en: "The formula names no fuel. Give at least one a weight.",
      ja: "算定式に原料がありません。少なくとも1つの原料の係数を書いてください。",
    });
  const rounding = formula.rounding.averagePrice ?? DEFAULT_ROUNDING.averagePrice;
  return working.add({ name: "averagePrice", formula: terms, operands, value, rounding });
}

/** Undefined unless the cap binds. */
function cappedPrice({ cap, capPassThrough }: Formula, averagePrice: Result, working: Working): Result | undefined {
  if (cap === undefined || averagePrice.value.lte(constant(cap))) return undefined;
  return working.add({
    name: "cappedPrice",
    formula: "cap + (averagePrice − cap) × capPassThrough",
    operands: { cap, averagePrice: averagePrice.text, capPassThrough },
    value: averagePrice.value.minus(cap).times(capPassThrough).plus(cap),
  });
}
