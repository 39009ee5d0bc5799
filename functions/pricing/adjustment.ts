import { type Month } from "../core/calendar.ts";
import { type Amount, constant, withSen, ZERO } from "../core/decimal.ts";
import { decimalOf, minus, over, plus, type Rational, times } from "../core/rational.ts";
import { remembered } from "../core/remember.ts";
import { averagePriceIn, cappedPrice } from "./average-price.ts";
import { earlierReviews } from "./formula/needs.ts";
import { ownLines, type Review } from "./formula/own-lines.ts";
import { taxFactorOf } from "./tax.ts";
import { DEFAULT_ROUNDING, roundingOf, type Terms } from "./terms.ts";
import { type Result, resultOf, Working } from "./working.ts";

/** Per `perVolume` m³. An amount that the seller decides has no average price, and with tax no figure before it. */
export interface Adjustment {
  averagePrice?: Result<Rational>;
  priceChange?: Result<Rational>;
  adjustmentBeforeTax?: Result<Rational>;
  adjustment: Result<Rational>;
}

/** What a review measures from, and what the reviews before it came to. */
interface Standing {
  base: Result<Rational>;
  carried?: Result<Rational>;
}

type BeforeTax = Adjustment & { adjustmentBeforeTax: Result<Rational> };

export function adjustmentFor(terms: Terms, month: Month, review: Review): Adjustment {
  const { formula, working } = review;
  if (formula.amount !== undefined) {
    const line = { ...ownLines(review)(formula.amount), format: withSen };
    const name = terms.tax.prices === "included" ? "adjustment" : "adjustmentBeforeTax";
    const amount = working.add({ name, ...line, rounding: roundingOf(terms, name) });
    return name === "adjustment"
      ? { adjustment: amount }
      : { [name]: amount, adjustment: withTax(amount, terms, working) };
  }
  let standing: Standing = { base: resultOf(formula.basePrice) };
  for (const earlier of earlierReviews(terms, month))
    standing = reviewed({ ...review, month: earlier, working: new Working() }, standing).next;
  const { averagePrice, priceChange, adjustmentBeforeTax } = reviewed(review, standing);
  return { averagePrice, priceChange, adjustmentBeforeTax, adjustment: withTax(adjustmentBeforeTax, terms, working) };
}

function reviewed(review: Review, standing: Standing): Omit<BeforeTax, "adjustment"> & { next: Standing } {
  const { formula, working } = review;
  const { coefficient, perPriceChange, rounding, deadBand } = formula;
  const { base, carried } = standing;
  const averagePrice = averagePriceIn(review);
  const capped = cappedPrice(review, averagePrice);
  const priceChange = working.add({
    name: "priceChange",
    formula: capped ? "cappedPrice − basePrice" : "averagePrice − basePrice",
    operands: capped
      ? { cappedPrice: capped.text, basePrice: base.text }
      : { averagePrice: averagePrice.text, basePrice: base.text },
    value: minus((capped ?? averagePrice).value, base.value),
    rounding: rounding.priceChange ?? DEFAULT_ROUNDING.priceChange,
  });
  const isFinal = deadBand === undefined && !carried;
  const change = working.add({
    name: isFinal ? "adjustmentBeforeTax" : "changeBeforeTax",
    formula: "coefficient × priceChange ÷ perPriceChange",
    operands: { coefficient, priceChange: priceChange.text, perPriceChange },
    value: times(priceChange.value, ratePer(perPriceChange)(coefficient)),
    rounding: rounding.adjustmentBeforeTax ?? DEFAULT_ROUNDING.adjustmentBeforeTax,
    format: withSen,
  });
  const size = decimalOf(change.value);
  const isInBand = deadBand !== undefined && size.abs().lt(deadBand);
  const adjustmentBeforeTax = isFinal ? change : total(change, carried, isInBand, working);
  const next = isInBand || size.isZero() ? standing : { base: capped ?? averagePrice, carried: adjustmentBeforeTax };
  return { averagePrice, priceChange, adjustmentBeforeTax, next };
}

function total(
  change: Result<Rational>,
  carried: Result<Rational> | undefined,
  isInBand: boolean,
  working: Working,
): Result<Rational> {
  return working.add({
    name: "adjustmentBeforeTax",
    formula: `${carried ? "carriedBeforeTax + " : ""}changeBeforeTax${isInBand ? " − withinDeadBand" : ""}`,
    operands: {
      ...(carried && { carriedBeforeTax: carried.text }),
      changeBeforeTax: change.text,
      ...(isInBand && { withinDeadBand: change.text }),
    },
    value: plus(carried?.value ?? ZERO, isInBand ? ZERO : change.value),
    format: withSen,
  });
}

function withTax(beforeTax: Result<Rational>, terms: Terms, working: Working): Result<Rational> {
  const taxFactor = taxFactorOf(terms.tax.rate);
  return working.add({
    name: "adjustment",
    formula: "adjustmentBeforeTax × taxFactor",
    operands: { adjustmentBeforeTax: beforeTax.text, taxFactor: taxFactor.text },
    value: times(beforeTax.value, taxFactor.value),
    rounding: roundingOf(terms, "adjustment"),
    format: withSen,
  });
}

/** coefficient ÷ perPriceChange is the same every month. */
const ratePer = remembered((perPriceChange: Amount) =>
  remembered((coefficient: Amount) => over(constant(coefficient), perPriceChange)),
);
