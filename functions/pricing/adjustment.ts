import { memoizeByString } from "../core/cache.ts";
import { type Month } from "../core/calendar.ts";
import { type Amount, type Decimal, formatAtLeastTwoDecimals, toCachedDecimal, ZERO } from "../core/decimal.ts";
import {
  addRationals,
  convertRationalToDecimal,
  divideRationalByAmount,
  multiplyRationals,
  type Rational,
  subtractRationals,
} from "../core/rational.ts";
import { Refusal } from "../core/refusal.ts";
import {
  type CalculationStepInput,
  type CalculationStepResult,
  CalculationSteps,
  toCalculationStepResult,
} from "./calculation-steps.ts";
import { evaluateCustomFormulaSteps, type FormulaEvaluationContext } from "./formula/custom-steps.ts";
import { listEarlierPriceReviewMonths } from "./formula/needs.ts";
import { getTaxFactor } from "./tax.ts";
import { DEFAULT_FORMULA_ROUNDING, FUELS, getFormulaStepRounding, type Terms } from "./terms.ts";

// Calculates a month's fuel cost adjustment, from the fuel prices through the average price to the amount with tax.

/** For each fuel, the operand name of its weight, and its term in the formula of the average price. */
const WEIGHTED_FUEL_OPERANDS = FUELS.map((fuel) => ({
  fuel,
  weightName: `${fuel}Weight`,
  term: `${fuel} × ${fuel}Weight`,
}));

/**
 * Calculates the average price from the formula's custom expression if it has one, and otherwise from its fuel weights.
 */
function calculateAveragePrice(review: FormulaEvaluationContext): CalculationStepResult<Rational> {
  const { formula, calculation } = review;
  const rounding = formula.rounding.averagePrice ?? DEFAULT_FORMULA_ROUNDING.averagePrice;
  const step =
    formula.averagePrice === undefined
      ? buildWeightedAverageStep(review)
      : evaluateCustomFormulaSteps(review)(formula.averagePrice);
  return calculation.add({ name: "averagePrice", ...step, rounding });
}

function buildWeightedAverageStep({
  formula: { fuels },
  month,
  readings,
}: FormulaEvaluationContext): Omit<CalculationStepInput, "name"> {
  const operands: Record<string, Amount> = {};
  let formula = "";
  let value: Decimal | undefined;
  for (const { fuel, weightName, term } of WEIGHTED_FUEL_OPERANDS) {
    const weight = fuels[fuel];
    if (weight === undefined) continue;
    const price = readings.requireFuelPrice(fuel, month);
    operands[fuel] = price;
    operands[weightName] = weight;
    formula = value ? `${formula} + ${term}` : term;
    const product = toCachedDecimal(weight).times(price);
    value = value?.plus(product) ?? product;
  }
  if (value) return { formula, operands, value };
  throw new Refusal({
    en: "The formula names no fuel. Give at least one a weight.",
    ja: "算定式に原料がありません。少なくとも1つの原料の係数を書いてください。",
  });
}

/**
 * Limits the average price to the formula's cap, plus the share of the excess that is passed on. Returns undefined if
 * there is no cap, or the average price does not exceed it.
 */
function capAveragePrice(
  { formula, calculation }: FormulaEvaluationContext,
  averagePrice: CalculationStepResult<Rational>,
): CalculationStepResult<Rational> | undefined {
  const { cap, capPassThrough } = formula;
  if (cap === undefined || convertRationalToDecimal(averagePrice.value).lte(toCachedDecimal(cap))) return undefined;
  return calculation.add({
    name: "cappedPrice",
    formula: "cap + (averagePrice − cap) × capPassThrough",
    operands: { cap, averagePrice: averagePrice.text, capPassThrough },
    value: addRationals(
      multiplyRationals(subtractRationals(averagePrice.value, toCachedDecimal(cap)), toCachedDecimal(capPassThrough)),
      toCachedDecimal(cap),
    ),
  });
}

/**
 * A month's adjustment, in yen per `perVolume` m³, with the results that lead to it. A formula that gives the `amount`
 * directly has no average price or price change. If that amount includes tax, it has no figure before tax either.
 */
export interface FuelCostAdjustment {
  averagePrice?: CalculationStepResult<Rational>;
  priceChange?: CalculationStepResult<Rational>;
  adjustmentBeforeTax?: CalculationStepResult<Rational>;
  adjustment: CalculationStepResult<Rational>;
}

/** What one price review hands on to the next when the formula has a moving base. */
interface MovingBaseState {
  /** The base price that the review measures its price change from. */
  base: CalculationStepResult<Rational>;
  /** The adjustment before tax that the earlier reviews have added up to. */
  carried?: CalculationStepResult<Rational>;
}

type AdjustmentWithPreTaxAmount = FuelCostAdjustment & { adjustmentBeforeTax: CalculationStepResult<Rational> };

/**
 * Calculates a meter month's adjustment. With a moving base, it first replays the version's earlier price reviews to
 * find the current base price.
 */
export function calculateAdjustment(terms: Terms, month: Month, review: FormulaEvaluationContext): FuelCostAdjustment {
  const { formula, calculation } = review;
  if (formula.amount !== undefined) {
    const step = { ...evaluateCustomFormulaSteps(review)(formula.amount), format: formatAtLeastTwoDecimals };
    const name = terms.tax.prices === "included" ? "adjustment" : "adjustmentBeforeTax";
    const amount = calculation.add({ name, ...step, rounding: getFormulaStepRounding(terms, name) });
    return name === "adjustment"
      ? { adjustment: amount }
      : { [name]: amount, adjustment: addTaxToAdjustment(amount, terms, calculation) };
  }
  let state: MovingBaseState = { base: toCalculationStepResult(formula.basePrice) };
  for (const earlierMonth of listEarlierPriceReviewMonths(terms, month))
    state = calculateReviewMonthAdjustment(
      { ...review, month: earlierMonth, calculation: new CalculationSteps() },
      state,
    ).next;
  const { averagePrice, priceChange, adjustmentBeforeTax } = calculateReviewMonthAdjustment(review, state);
  return {
    averagePrice,
    priceChange,
    adjustmentBeforeTax,
    adjustment: addTaxToAdjustment(adjustmentBeforeTax, terms, calculation),
  };
}

/**
 * Calculates one price review up to the adjustment before tax. `next` is the state for the following review, which is
 * unchanged if this review's change was 0 or within the dead band.
 */
function calculateReviewMonthAdjustment(
  review: FormulaEvaluationContext,
  state: MovingBaseState,
): Omit<AdjustmentWithPreTaxAmount, "adjustment"> & { next: MovingBaseState } {
  const { formula, calculation } = review;
  const { coefficient, perPriceChange, rounding, deadBand } = formula;
  const { base, carried } = state;
  const averagePrice = calculateAveragePrice(review);
  const capped = capAveragePrice(review, averagePrice);
  const priceChange = calculation.add({
    name: "priceChange",
    formula: capped ? "cappedPrice − basePrice" : "averagePrice − basePrice",
    operands: capped
      ? { cappedPrice: capped.text, basePrice: base.text }
      : { averagePrice: averagePrice.text, basePrice: base.text },
    value: subtractRationals((capped ?? averagePrice).value, base.value),
    rounding: rounding.priceChange ?? DEFAULT_FORMULA_ROUNDING.priceChange,
  });
  // With no dead band and nothing carried from earlier reviews, this review's change is the adjustment itself.
  const isWholeAdjustment = deadBand === undefined && !carried;
  const change = calculation.add({
    name: isWholeAdjustment ? "adjustmentBeforeTax" : "changeBeforeTax",
    formula: "coefficient × priceChange ÷ perPriceChange",
    operands: { coefficient, priceChange: priceChange.text, perPriceChange },
    value: multiplyRationals(priceChange.value, getCachedAdjustmentRate(perPriceChange)(coefficient)),
    rounding: rounding.adjustmentBeforeTax ?? DEFAULT_FORMULA_ROUNDING.adjustmentBeforeTax,
    format: formatAtLeastTwoDecimals,
  });
  const changeAmount = convertRationalToDecimal(change.value);
  const isInDeadBand = deadBand !== undefined && changeAmount.abs().lt(deadBand);
  const adjustmentBeforeTax = isWholeAdjustment
    ? change
    : accumulateAdjustmentBeforeTax(change, carried, isInDeadBand, calculation);
  const next =
    isInDeadBand || changeAmount.isZero() ? state : { base: capped ?? averagePrice, carried: adjustmentBeforeTax };
  return { averagePrice, priceChange, adjustmentBeforeTax, next };
}

/** Adds a review's change to the total of the earlier reviews. A change within the dead band counts as 0. */
function accumulateAdjustmentBeforeTax(
  change: CalculationStepResult<Rational>,
  carried: CalculationStepResult<Rational> | undefined,
  isInDeadBand: boolean,
  calculation: CalculationSteps,
): CalculationStepResult<Rational> {
  return calculation.add({
    name: "adjustmentBeforeTax",
    formula: `${carried ? "carriedBeforeTax + " : ""}changeBeforeTax${isInDeadBand ? " − withinDeadBand" : ""}`,
    operands: {
      ...(carried && { carriedBeforeTax: carried.text }),
      changeBeforeTax: change.text,
      ...(isInDeadBand && { withinDeadBand: change.text }),
    },
    value: addRationals(carried?.value ?? ZERO, isInDeadBand ? ZERO : change.value),
    format: formatAtLeastTwoDecimals,
  });
}

function addTaxToAdjustment(
  beforeTax: CalculationStepResult<Rational>,
  terms: Terms,
  calculation: CalculationSteps,
): CalculationStepResult<Rational> {
  const taxFactor = getTaxFactor(terms.tax.rate);
  return calculation.add({
    name: "adjustment",
    formula: "adjustmentBeforeTax × taxFactor",
    operands: { adjustmentBeforeTax: beforeTax.text, taxFactor: taxFactor.text },
    value: multiplyRationals(beforeTax.value, taxFactor.value),
    rounding: getFormulaStepRounding(terms, "adjustment"),
    format: formatAtLeastTwoDecimals,
  });
}

/** Gives coefficient ÷ perPriceChange, which is cached because it is the same every month. */
const getCachedAdjustmentRate = memoizeByString((perPriceChange: Amount) =>
  memoizeByString((coefficient: Amount) => divideRationalByAmount(toCachedDecimal(coefficient), perPriceChange)),
);
