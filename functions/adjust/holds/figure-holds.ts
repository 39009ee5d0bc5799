import { countElapsedMonths, type Day, type Month } from "../../core/calendar.ts";
import { type Amount, exceedsRelativeTolerance, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { groupByKey, keepTruthy } from "../../core/lists.ts";
import { listFormulaInputs, listSubsidiesUsed } from "../../pricing/figures.ts";
import { getMeterMonthOfNeed, isFuel } from "../../pricing/formula/needs.ts";
import {
  type FigureCaption,
  type Input,
  type Need,
  type PricedMonth,
  type Subsidy,
} from "../../pricing/priced-month-schema.ts";
import { type SourceDisagreement } from "../../statistics/ledger-entries/entries.ts";
import { estimateAverageFromKnownMonths } from "../../statistics/price-lookup/estimate.ts";
import { type FuelPriceLookup } from "../../statistics/price-lookup/fuel-price-lookup.ts";
import { wasPricedFromRetractedFigure } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { type Area } from "../../tariff/area.ts";
import { isSubsidyImplausiblyHigh } from "../../tariff/national.ts";
import { type AreaWithPriceInputs, type TariffsAndFuelPrices } from "../price-inputs.ts";
import {
  buildFigureAndValueKey,
  type ComparisonMonths,
  type PublicationHold,
  widenLimitForElapsedMonths,
} from "./hold.ts";

// Finds the holds that come from the figures that a month is priced from: fuel prices, series and the subsidy.

/** A month is held if a fuel price or a series moves by more than this share of its last published value. */
const MAX_FUEL_PRICE_MOVE_RATIO = "0.3";
/**
 * The limit on a move grows by this much for each month in between that had no figures. LNG rose by 40% over three
 * months of 2022.
 */
const EXTRA_MOVE_RATIO_PER_SKIPPED_MONTH = "0.1";
/**
 * Where the formula has no average price, a move of up to this many yen per m³ is never held. An adjustment that the
 * seller decides swings around zero, where any move is a large percentage.
 */
const ALWAYS_ALLOWED_MOVE_YEN_PER_M3 = "20";
/** A month is held if an announced average differs from gencho's release-day figure by more than this share. */
const MAX_DEVIATION_FROM_STATISTICS_RATIO = "0.03";
/**
 * Where there is no release-day figure, an announced average may differ from gencho's estimate by this share for each
 * unknown month. Real estimates have missed by up to 8.1% with one month unknown, and 15.8% with two.
 */
const MAX_DEVIATION_FROM_ESTIMATE_PER_UNKNOWN_MONTH = "0.1";

/**
 * Finds the holds on a month's input figures. A figure that was already published is checked only for what has come to
 * light since.
 */
export function findInputFigureHolds(
  { area, inputs }: AreaWithPriceInputs,
  prices: PricedMonth,
  comparisonMonths: ComparisonMonths,
): PublicationHold[] {
  const { fuelPrices } = inputs;
  const neighbourFigures = comparisonMonths.publishedNeighbours.flatMap(listPublishedInputFigures);
  const publishedFigures = groupByKey(neighbourFigures, ({ input }) => buildFigureAndValueKey(input));
  const newInputs = listFormulaInputs(prices).filter((input) => !publishedFigures.has(buildFigureAndValueKey(input)));
  return [
    ...findStatisticsDisagreementHolds(prices, fuelPrices),
    ...newInputs.flatMap((input) => {
      const baselines = findPriceMoveBaselines(input, prices.month, fuelPrices, comparisonMonths);
      const moveHolds = findPriceMoveHolds(input, prices, baselines);
      // Both holds ask for the same check of the same figure, so one of them is enough.
      return moveHolds.length > 0 ? moveHolds : findAverageFarFromEstimateHolds(input, fuelPrices);
    }),
    ...newInputs.flatMap((input) => findAnnouncedAverageHolds(input, fuelPrices)),
    ...listFormulaInputs(prices).flatMap((input) =>
      findHoldsOnReusedFigure(publishedFigures.get(buildFigureAndValueKey(input)) ?? [], inputs),
    ),
    ...listSubsidiesUsed({ ...prices, inputs: newInputs }).flatMap((subsidy) => findSubsidyHolds(area, subsidy)),
  ];
}

function findSubsidyHolds(area: Area, { month, yenPerM3, confirmed }: Subsidy & { month: Month }): PublicationHold[] {
  return keepTruthy<PublicationHold>(
    !confirmed && !area.sample && { cause: "subsidy-unconfirmed", month, yenPerM3 },
    isSubsidyImplausiblyHigh(yenPerM3) && { cause: "subsidy-unlikely", month, yenPerM3 },
  );
}

/**
 * Finds the disagreements between e-Stat and the customs site in any month of statistics that these prices use. One
 * wrong row puts the whole file in doubt, so a disagreement about one fuel counts for every fuel of that month.
 */
export function findDisagreementsAffectingPrices(
  prices: PricedMonth,
  fuelPrices: FuelPriceLookup,
): SourceDisagreement[] {
  const months = listFormulaInputs(prices).flatMap(({ months = [] }) => months.map(({ month }) => month));
  return fuelPrices.disagreements.filter(({ estat }) => months.includes(estat.month));
}

function findStatisticsDisagreementHolds(prices: PricedMonth, fuelPrices: FuelPriceLookup): PublicationHold[] {
  const rows = listFormulaInputs(prices).flatMap(({ months = [] }) => months);
  // The sources may have come to agree on a new figure, while the month still uses the release-day figure that customs
  // contradicted.
  const changedSince = fuelPrices.supersededDisagreements.filter(({ estat }) =>
    rows.some(({ month, sha256 }) => month === estat.month && sha256 === estat.sha256),
  );
  return [...findDisagreementsAffectingPrices(prices, fuelPrices), ...changedSince].map((disagreement) => ({
    cause: "disagreement",
    disagreement,
    isWithdrawn: changedSince.includes(disagreement),
  }));
}

/** An earlier value of a figure, and the share by which the new value may differ from it. */
interface PriceMoveBaseline {
  before: Amount;
  limit: Amount;
}

/**
 * Finds the earlier values that a figure's move is measured from, which are normally its values in the comparison
 * months. Only if none of those used the figure does it fall back on the baseline of an earlier hold, or on the known
 * figure for the month before.
 */
function findPriceMoveBaselines(
  input: Input,
  month: Month,
  fuelPrices: FuelPriceLookup,
  { earlier, held }: ComparisonMonths,
): PriceMoveBaseline[] {
  if (input.kind === "subsidy") return [];
  const published = earlier.flatMap(({ prices }): PriceMoveBaseline[] => {
    const before = findMatchingInputFigure(prices, input);
    const heldBetween = held.filter((each) => each.month > prices.month);
    const skipped = countElapsedMonths(prices.month, month) - 1 - heldBetween.length;
    if (!before) return [];
    const limit = widenLimitForElapsedMonths(MAX_FUEL_PRICE_MOVE_RATIO, EXTRA_MOVE_RATIO_PER_SKIPPED_MONTH, skipped);
    return [{ before: before.price, limit }];
  });
  if (published.length > 0) return published;

  const lastMoveHolds = held.at(-1)?.holds.filter((hold) => hold.cause === "price-move");
  const before =
    lastMoveHolds?.find(({ figure }) => figure.name === input.name)?.before ??
    fuelPrices.findPreviousMonthFigure(input);
  return before === undefined ? [] : [{ before, limit: MAX_FUEL_PRICE_MOVE_RATIO }];
}

/**
 * Finds the same fuel or series among another month's inputs. If that month read several months of one series, it picks
 * the newest that is not later than the given input, or failing that the oldest.
 */
function findMatchingInputFigure(prices: PricedMonth, { kind, name, window }: Input): Input | undefined {
  const oldestFirst = listFormulaInputs(prices)
    .filter((input) => input.kind === kind && input.name === name)
    .sort((a, b) => a.window.to.localeCompare(b.window.to));
  return oldestFirst.findLast((input) => input.window.to <= window.to) ?? oldestFirst[0];
}

function findPriceMoveHolds(
  input: Input,
  prices: PricedMonth,
  baselines: readonly PriceMoveBaseline[],
): PublicationHold[] {
  const { price } = input;
  const isSmallMove = (before: Amount): boolean =>
    prices.averagePrice === null && toDecimal(price).minus(before).abs().lte(ALWAYS_ALLOWED_MOVE_YEN_PER_M3);
  const exceeded = baselines.find(
    ({ before, limit }) => exceedsRelativeTolerance(before, price, limit) && !isSmallMove(before),
  );
  return exceeded ? [{ cause: "price-move", figure: toLabelledFigure(input), ...exceeded, after: price }] : [];
}

/** An input figure as one month published it, with the day on which that month was recorded. */
interface PublishedInputFigure {
  input: Input;
  recordedOn?: Day;
}

export function listPublishedInputFigures({
  prices,
  recordedOn,
}: ComparisonMonths["publishedNeighbours"][number]): PublishedInputFigure[] {
  return listFormulaInputs(prices).map((input) => ({ input, recordedOn }));
}

/**
 * Finds the holds on a figure that was already published and is being used again. Such a figure is in doubt only for
 * what has come to light since it was last published: a retraction, or statistics that contradict it.
 */
function findHoldsOnReusedFigure(
  publishedFigures: readonly PublishedInputFigure[],
  inputs: TariffsAndFuelPrices,
): PublicationHold[] {
  const findDoubts = (publishedFigure: PublishedInputFigure): PublicationHold[] => {
    const { input } = publishedFigure;
    if (input.retracted || !wasPricedFromRetractedFigure(inputs, input))
      return findContradictedAverageHolds(publishedFigure, inputs.fuelPrices);
    return [{ cause: "retracted-figure", figure: toLabelledFigure(input), price: input.price }];
  };
  const doubts = publishedFigures.map(findDoubts);
  // A figure that any one of the published months leaves in no doubt is not held.
  return doubts.some((each) => each.length === 0) ? [] : (doubts[0] ?? []);
}

function toLabelledFigure({ kind, name, window, label, unit }: Input): Need & FigureCaption {
  return { kind, name, window, label, unit };
}

/**
 * Finds the holds on an announced average that was published before the statistics came out, and that they now
 * contradict. Skips an average that has since been replaced.
 */
export function findContradictedAverageHolds(
  { input, recordedOn }: PublishedInputFigure,
  fuelPrices: FuelPriceLookup,
): PublicationHold[] {
  if (!input.unchecked || input.earlier || fuelPrices.findReading(input)?.price !== input.price) return [];
  return findAnnouncedAverageHolds(input, fuelPrices, recordedOn).filter(
    (hold) => "own" in hold && hold.own !== undefined && !toDecimal(hold.own).eq(hold.price),
  );
}

/**
 * Checks an average that a person entered. It is held if it was entered before it could have been announced, or if it
 * is far from the statistics.
 */
function findAnnouncedAverageHolds(input: Input, fuelPrices: FuelPriceLookup, usedOn?: Day): PublicationHold[] {
  const { name: fuel, price, basis, window } = input;
  if (basis !== "announced" || !isFuel(fuel)) return [];
  const average = { fuel, month: getMeterMonthOfNeed(input), price };
  const calculatedPrice = fuelPrices.findReleaseDayPrice(fuel, window)?.price;
  const until = fuelPrices.findEarliestDayIfAveragePremature(fuel, average.month, usedOn);
  const isFar =
    calculatedPrice !== undefined &&
    exceedsRelativeTolerance(calculatedPrice, price, MAX_DEVIATION_FROM_STATISTICS_RATIO);
  return keepTruthy<PublicationHold>(
    until && { cause: "premature-average", ...average, until, own: calculatedPrice },
    isFar && {
      cause: "far-from-statistics",
      ...average,
      own: calculatedPrice,
      limit: MAX_DEVIATION_FROM_STATISTICS_RATIO,
    },
  );
}

/**
 * Checks an announced average that has no release-day figure to be compared with, against the months that are known.
 */
function findAverageFarFromEstimateHolds(input: Input, fuelPrices: FuelPriceLookup): PublicationHold[] {
  const { name: fuel, price, basis, window } = input;
  if (basis !== "announced" || !isFuel(fuel) || fuelPrices.findReleaseDayPrice(fuel, window)) return [];
  const estimate = estimateAverageFromKnownMonths(fuelPrices, fuel, window);
  if (!estimate) return [];
  const { price: own, unknownMonths } = estimate;
  // If every month is known, but only as revised, the limit is the same as for one unknown month.
  const limit = formatDecimal(toDecimal(MAX_DEVIATION_FROM_ESTIMATE_PER_UNKNOWN_MONTH).times(unknownMonths || 1));
  if (!exceedsRelativeTolerance(own, price, limit)) return [];
  return [{ cause: "far-from-statistics", fuel, month: getMeterMonthOfNeed(input), price, own, limit, unknownMonths }];
}
