import { type Month } from "../core/calendar.ts";
import { listDistinct } from "../core/lists.ts";
import { Refusal } from "../core/refusal.ts";
import { countAreaRecords, getNewestRecordedMonth } from "../ledger/area-index.ts";
import { listFormulaInputs } from "../pricing/figures.ts";
import {
  getMeterMonthOfNeed,
  getPriceReviewMonth,
  isFuel,
  needsOf,
  toNeededFigureKey,
} from "../pricing/formula/needs.ts";
import { type PricedMonthWithTariffVersion } from "../pricing/price-month.ts";
import { type Need } from "../pricing/priced-month-schema.ts";
import { type Fuel, getFirstPriceReviewMonth } from "../pricing/terms.ts";
import { findBlockingCommodityCodeChanges, type MissingFigure } from "../statistics/price-lookup/missing-figures.ts";
import { MissingFiguresRefusal } from "../statistics/price-lookup/price-with-current-figures.ts";
import { type AwaitedStatisticsFile } from "../statistics/price-lookup/release-day-imports.ts";
import { requireTariffVersionForMonth } from "../tariff/area.ts";
import { type AreaPricer } from "./area-pricer.ts";

/**
 * Why a month cannot be priced yet, and which figures it waits for. The kinds are:
 * - `lacking`: a figure is missing altogether.
 * - `revised`: only revised statistics exist, and the release-day figures are needed.
 * - `code-change`: a commodity code has changed, so gencho has to be updated.
 * - `release-file` and `year-check`: a file that can still be had would give the release-day figures.
 */
export type MonthWaitingReason = {
  fuels: Fuel[];
  series: string[];
  needs: MissingFigure[];
  /** The earlier meter months whose averages this month builds on, and which have no usable figures. */
  earlierMonths: Month[];
  /** For a moving base that cannot be built up from its start: the month from which a new version could take over. */
  restartFrom?: Month;
  /** The published months to correct, if this month inherits revised figures from them and better ones are known now. */
  monthsToCorrect?: { area: string; months: string };
} & ({ kind: "lacking" | "revised" | "code-change" } | AwaitedStatisticsFile);

/**
 * Finds what a month waits for, given the result of pricing it. A month that would use revised statistics waits
 * whatever else is wrong with it. `allowsRevised` ends that wait, unless a file can still give the release-day figures.
 */
export function findWaitingReason(
  pricer: AreaPricer,
  month: Month,
  priced: PricedMonthWithTariffVersion | Refusal,
  allowsRevised: boolean,
): MonthWaitingReason | undefined {
  const { fuelPrices } = pricer.inputs;
  const terms = requireTariffVersionForMonth(pricer.area, month);
  const readings =
    priced instanceof Refusal
      ? needsOf(terms, month).flatMap((need) => fuelPrices.findReading(need) ?? [])
      : listFormulaInputs(priced.prices);
  const revised = readings
    .filter(({ basis }) => basis === "revised")
    .map(({ kind, name, window }) => ({ kind, name, window }));
  const missing = priced instanceof MissingFiguresRefusal ? priced.missingFigures : [];
  const [awaitedFile] = revised.flatMap(({ name, window }) =>
    isFuel(name) ? (fuelPrices.findAwaitedFile(name, window) ?? []) : [],
  );
  const unusable = allowsRevised && !awaitedFile ? missing : [...missing, ...revised];
  if (unusable.length === 0) return undefined;

  const needs = missing.length > 0 ? missing : revised;
  const names = listDistinct(needs.map(({ name }) => name));
  const figures = {
    fuels: names.filter(isFuel),
    series: names.filter((name) => !isFuel(name)),
    needs,
    ...findUnusableEarlierPriceReviews(pricer, month, unusable),
  };
  const hasBetterFigure = (need: Need): boolean => (fuelPrices.findReading(need)?.basis ?? "revised") !== "revised";
  if (missing.length === 0 && revised.every(hasBetterFigure)) {
    const [first] = revised.map(getMeterMonthOfNeed).sort();
    const last = getNewestRecordedMonth(pricer.index);
    return { ...figures, kind: "revised", monthsToCorrect: { area: pricer.area.id, months: `${first}..${last}` } };
  }
  if (missing.length === 0) return { ...figures, ...(awaitedFile ?? { kind: "revised" }) };
  return {
    ...figures,
    kind: findBlockingCommodityCodeChanges(fuelPrices, missing).length > 0 ? "code-change" : "lacking",
  };
}

/**
 * Finds which of a month's unusable figures belong to earlier price reviews, as they can under `every` or `movingBase`.
 */
function findUnusableEarlierPriceReviews(
  pricer: AreaPricer,
  month: Month,
  unusable: readonly Need[],
): Pick<MonthWaitingReason, "earlierMonths" | "restartFrom"> {
  const { area, index } = pricer;
  const terms = requireTariffVersionForMonth(area, month);
  const averageMonths = unusable.filter(({ kind }) => kind === "average").map(getMeterMonthOfNeed);
  const earlierMonths = averageMonths.filter((each) => each < month);
  const firstReview = getFirstPriceReviewMonth(terms);
  const { publishFrom = firstReview } = area;
  if (publishFrom <= firstReview || countAreaRecords(index) > 0) return { earlierMonths };
  const unusableKeys = new Set(unusable.map(toNeededFigureKey));
  const isBaseUnknown = needsOf(terms, publishFrom).some(
    (need) => need.earlier && unusableKeys.has(toNeededFigureKey(need)),
  );
  return { earlierMonths, restartFrom: isBaseUnknown ? getPriceReviewMonth(terms, publishFrom) : undefined };
}
