import { type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { listFormulaInputs } from "../figures.ts";
import { type PricedMonthWithTariffVersion, priceMonth } from "../price-month.ts";
import {
  type Figures,
  type FuelPrice,
  type Need,
  type PricedMonth,
  type Reading,
  type Subsidy,
} from "../priced-month-schema.ts";
import { getAdjustmentFormula, getFirstPriceReviewMonth, type Terms } from "../terms.ts";
import { type FormulaInputs } from "./input-lookup.ts";
import {
  getPriceReviewMonth,
  isCurrentFuelPriceNeed,
  needsOf,
  SUBSIDY_VARIABLE_NAME,
  toNeededFigureKey,
} from "./needs.ts";

/**
 * Looks up one figure that a month needs, such as a fuel price or the national subsidy. Returns undefined if it does
 * not have the figure.
 */
export type FigureSource = (need: Need) => Reading | undefined;

/** Combines sources into one that gives the first answer found. */
export function chainFigureSources(...sources: FigureSource[]): FigureSource {
  return (need) => sources.reduce<Reading | undefined>((found, source) => found ?? source(need), undefined);
}

export function createSubsidyNeed(month: Month): Need {
  return { kind: "subsidy", name: SUBSIDY_VARIABLE_NAME, window: { from: month, to: month } };
}

/** Creates a source of the fuel prices, other inputs and subsidy that a priced month used. */
export function createFigureSourceFromPrices(figures: Figures): FigureSource {
  const { month, subsidy } = figures;
  const subsidyReading = subsidy && {
    ...createSubsidyNeed(month),
    price: subsidy.yenPerM3,
    confirmed: subsidy.confirmed,
    standing: subsidy.standing,
  };
  const inputReadings = listFormulaInputs(figures).map(({ label, unit, earlier, ...reading }) => reading);
  const byNeed = new Map(
    keepTruthy<Reading>(subsidyReading, ...inputReadings).map((reading) => [toNeededFigureKey(reading), reading]),
  );
  return (need) => byNeed.get(toNeededFigureKey(need));
}

/**
 * Creates a source of the figures that `month` must reuse from a published month. Figures carry over only if the two
 * months share a price review, or a moving base.
 */
export function createCarriedOverFigureSource(
  published: PricedMonthWithTariffVersion,
  terms: Terms,
  month: Month,
): FigureSource {
  const sharesTheReview =
    getPriceReviewMonth(published.terms, published.prices.month) === getPriceReviewMonth(terms, month);
  const sharesTheBase =
    getAdjustmentFormula(terms)?.movingBase &&
    getFirstPriceReviewMonth(published.terms) === getFirstPriceReviewMonth(terms);
  if (!sharesTheReview && !sharesTheBase) return () => undefined;
  const inputKeys = new Set(listFormulaInputs(published.prices).map(toNeededFigureKey));
  const publishedSource = createFigureSourceFromPrices(published.prices);
  return (need) => (inputKeys.has(toNeededFigureKey(need)) ? publishedSource(need) : undefined);
}

export interface GatheredPricingInputs extends FormulaInputs {
  inputs: Reading[];
  subsidy: Subsidy | null;
  /** The figures that the source does not have. */
  missingFigures: Need[];
}

/** Collects from a source every figure that `priceMonth` needs for a month, and lists those that are missing. */
export function gatherPricingInputs(source: FigureSource, terms: Terms, month: Month): GatheredPricingInputs {
  const gathered: GatheredPricingInputs = { fuels: {}, inputs: [], subsidy: null, missingFigures: [] };
  for (const need of needsOf(terms, month)) {
    const reading = source(need);
    if (!reading) gathered.missingFigures.push(need);
    else if (isCurrentFuelPriceNeed(need)) gathered.fuels[need.name] = convertFigureReadingToFuelPrice(reading);
    else gathered.inputs.push(reading);
  }
  if (terms.subsidy === "none") return gathered;
  const subsidy = source(createSubsidyNeed(month));
  if (subsidy) gathered.subsidy = convertFigureReadingToSubsidy(subsidy);
  else gathered.missingFigures.push(createSubsidyNeed(month));
  return gathered;
}

function convertFigureReadingToSubsidy({ price, confirmed = true, standing }: Reading): Subsidy {
  return { yenPerM3: price, confirmed, ...(standing && { standing }) };
}

function convertFigureReadingToFuelPrice({
  kind,
  name,
  window,
  confirmed,
  basis = "given",
  ...price
}: Reading): FuelPrice {
  return { ...price, basis };
}

/**
 * Prices a month from a source of figures, for no particular area. Returns undefined if a figure is missing, or if
 * pricing is refused.
 */
export function priceMonthIfPossible(source: FigureSource, terms: Terms, month: Month): PricedMonth | undefined {
  const { missingFigures, ...gathered } = gatherPricingInputs(source, terms, month);
  if (missingFigures.length > 0) return undefined;
  const prices = catchRefusal(() =>
    priceMonth({ ...gathered, area: { id: "", name: "", sample: false }, month, terms }),
  );
  return prices instanceof Refusal ? undefined : prices;
}
