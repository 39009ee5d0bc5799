import {
  addMonths,
  countElapsedMonths,
  formatJapaneseMonth,
  listMonthsInRange,
  type Month,
  type MonthRange,
  pickEarlierMonth,
} from "../../core/calendar.ts";
import { type Amount, type Decimal, formatDecimal, formatWithCommas, toDecimal, ZERO } from "../../core/decimal.ts";
import { joinSentences, type LocalizedText } from "../../core/localization.ts";
import { isFuel, shiftNeededFigureByMonths } from "../../pricing/formula/needs.ts";
import { calculateFuelPriceFromImports } from "../../pricing/fuel-price.ts";
import { type Need } from "../../pricing/priced-month-schema.ts";
import { applyRounding } from "../../pricing/rounding.ts";
import { type Fuel } from "../../pricing/terms.ts";
import { type FuelPriceLookup } from "./fuel-price-lookup.ts";

// Estimates figures that are not published yet, by assuming that the newest known month repeats.

/** An estimated figure and how it was made. `gencho calc --estimate --json` prints these fields. */
export interface FigureEstimate {
  price: Amount;
  /** The newest known month, whose figures are used for the later months. */
  repeats: Month;
  /** How wrong such estimates have been. Set only for a fuel that has enough history. */
  miss?: PastEstimateErrors;
}

/**
 * How far past estimates, made the same number of months ahead, were from the real statistics. Errors are in yen a
 * tonne, to the nearest 100.
 */
export interface PastEstimateErrors {
  /** The number of past months that were compared. */
  months: number;
  median: Amount;
  /** The 90th percentile: one estimate in ten was wrong by this much or more. */
  tenth: Amount;
}

/** With fewer past estimates than this, the 90th percentile would mean little. */
const MIN_ESTIMATE_ERROR_SAMPLES = 12;

/**
 * Estimates a figure by repeating the newest known month, or gives undefined if there is no earlier month. An unknown
 * subsidy is estimated as 0.
 */
export function estimateMissingFigure(
  fuelPrices: FuelPriceLookup,
  need: Need,
): Omit<FigureEstimate, "miss"> | undefined {
  const { kind, name, window } = need;
  if (kind === "subsidy") return { price: "0", repeats: window.to };
  if (!isFuel(name)) {
    const last = fuelPrices.series.findLastEarlierValue(name, window.to);
    return last && { price: last.value, repeats: last.month };
  }
  const months = fuelPrices.listLatestImportsByMonth(name).map(({ month }) => month);
  const lastKnownMonth = months.sort().findLast((month) => month <= window.to);
  const price = lastKnownMonth && calculatePriceRepeatingLastMonth(fuelPrices, need, lastKnownMonth);
  return lastKnownMonth && price ? { price, repeats: lastKnownMonth } : undefined;
}

/**
 * Estimates a fuel's average from those months of its window that are known. An unknown month repeats the known month
 * before it, or else the first known one. Gives undefined if no month of the window is known.
 */
export function estimateAverageFromKnownMonths(
  fuelPrices: FuelPriceLookup,
  fuel: Fuel,
  window: MonthRange,
): { price: Amount; unknownMonths: number } | undefined {
  const months = listMonthsInRange(window);
  const known = months.flatMap((month) => fuelPrices.findLatestImports(fuel, month) ?? []);
  const rows = months.flatMap((month) => known.findLast((row) => row.month <= month) ?? known.slice(0, 1));
  const price = calculateFuelPriceFromImports(rows, "given")?.price;
  return price === undefined ? undefined : { price, unknownMonths: months.length - known.length };
}

/** Estimates a figure and, for a fuel, measures how wrong the same method would have been in past months. */
export function estimateFigureWithPastErrors(fuelPrices: FuelPriceLookup, need: Need): FigureEstimate | undefined {
  const estimate = estimateMissingFigure(fuelPrices, need);
  if (!estimate || !isFuel(need.name)) return estimate;
  const monthsAhead = countElapsedMonths(estimate.repeats, need.window.to);
  const errors = fuelPrices.listLatestImportsByMonth(need.name).flatMap(({ month }) => {
    const pastNeed = shiftNeededFigureByMonths(need, countElapsedMonths(need.window.to, month));
    const estimatedPrice = calculatePriceRepeatingLastMonth(fuelPrices, pastNeed, addMonths(month, -monthsAhead));
    const actualPrice = calculatePriceRepeatingLastMonth(fuelPrices, pastNeed, month);
    return estimatedPrice && actualPrice ? toDecimal(estimatedPrice).minus(actualPrice).abs() : [];
  });
  return { ...estimate, miss: summariseEstimateErrors(errors) };
}

/**
 * Calculates a window's fuel price as if `lastKnownMonth` were the newest statistics, and every later month repeated
 * it.
 */
function calculatePriceRepeatingLastMonth(
  fuelPrices: FuelPriceLookup,
  { kind, name, window }: Need,
  lastKnownMonth: Month,
): Amount | undefined {
  const rows = listMonthsInRange(window).map((month) =>
    isFuel(name) ? fuelPrices.findLatestImports(name, pickEarlierMonth(month, lastKnownMonth)) : undefined,
  );
  if (!rows.every((row) => row !== undefined)) return undefined;
  return calculateFuelPriceFromImports(rows, "given", kind === "average" ? undefined : "half-up 1")?.price;
}

function summariseEstimateErrors(errors: readonly Decimal[]): PastEstimateErrors | undefined {
  const { length } = errors;
  if (length < MIN_ESTIMATE_ERROR_SAMPLES) return undefined;
  const sorted = errors.toSorted((a, b) => a.cmp(b));
  const getPercentile = (share: number): Amount =>
    formatDecimal(applyRounding(sorted[Math.floor(length * share)] ?? ZERO, "half-up 100"));
  return { months: length, median: getPercentile(0.5), tenth: getPercentile(0.9) };
}

/** Says what an estimate assumes, and how wrong such estimates have been. */
export function describeFigureEstimate({ kind, name }: Need, { repeats, miss }: FigureEstimate): LocalizedText {
  if (kind === "subsidy")
    return { en: "It is not known yet, and is taken as 0.", ja: "まだ分からないため、0円としています。" };
  if (!isFuel(name))
    return {
      en: `The figure of ${repeats} repeats.`,
      ja: `${formatJapaneseMonth(repeats)}と同じ値が続くとした見込みです。`,
    };
  return joinSentences(
    {
      en: `The statistics of ${repeats} repeat.`,
      ja: `${formatJapaneseMonth(repeats)}の貿易統計と同じ輸入が続くとした見込みです。`,
    },
    miss && {
      en: `Over ${miss.months} past months, that missed by about ${formatWithCommas(miss.median)} yen a tonne in a typical month, and by ${formatWithCommas(miss.tenth)} or more in one month of ten.`,
      ja: `過去${miss.months}か月の実績との差は、通常1トンあたり${formatWithCommas(miss.median)}円程度、10回に1回は${formatWithCommas(miss.tenth)}円以上でした。`,
    },
  );
}
