import { type Amount, constant, type Decimal } from "../core/decimal.ts";
import { decimalOf, minus, plus, type Rational, times } from "../core/rational.ts";
import { Refusal } from "../core/refusal.ts";
import { ownLines, type Review } from "./formula/own-lines.ts";
import { DEFAULT_ROUNDING, FUELS } from "./terms.ts";
import { type Line, type Result } from "./working.ts";

const WEIGHTED = FUELS.map((fuel) => ({ fuel, weightName: `${fuel}Weight`, term: `${fuel} × ${fuel}Weight` }));

/** By the formula's own arithmetic, or else by its weights. */
export function averagePriceIn(review: Review): Result<Rational> {
  const { formula, working } = review;
  const rounding = formula.rounding.averagePrice ?? DEFAULT_ROUNDING.averagePrice;
  const line = formula.averagePrice === undefined ? weighted(review) : ownLines(review)(formula.averagePrice);
  return working.add({ name: "averagePrice", ...line, rounding });
}

function weighted({ formula: { fuels }, month, readings }: Review): Omit<Line, "name"> {
  const operands: Record<string, Amount> = {};
  let formula = "";
  let value: Decimal | undefined;
  for (const { fuel, weightName, term } of WEIGHTED) {
    const weight = fuels[fuel];
    if (weight === undefined) continue;
    const price = readings.fuelPrice(fuel, month);
    operands[fuel] = price;
    operands[weightName] = weight;
    formula = value ? `${formula} + ${term}` : term;
    const product = constant(weight).times(price);
    value = value?.plus(product) ?? product;
  }
  if (value) return { formula, operands, value };
  throw new Refusal({
    en: "The formula names no fuel. Give at least one a weight.",
    ja: "算定式に原料がありません。少なくとも1つの原料の係数を書いてください。",
  });
}

/** Undefined unless the cap binds. */
export function cappedPrice(
  { formula, working }: Review,
  averagePrice: Result<Rational>,
): Result<Rational> | undefined {
  const { cap, capPassThrough } = formula;
  if (cap === undefined || decimalOf(averagePrice.value).lte(constant(cap))) return undefined;
  return working.add({
    name: "cappedPrice",
    formula: "cap + (averagePrice − cap) × capPassThrough",
    operands: { cap, averagePrice: averagePrice.text, capPassThrough },
    value: plus(times(minus(averagePrice.value, constant(cap)), constant(capPassThrough)), constant(cap)),
  });
}
