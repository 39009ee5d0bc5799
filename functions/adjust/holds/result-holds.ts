import { addMonths, countElapsedMonths, listMonthsInRange } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import {
  type BillChange,
  findBillChangesOverLimit,
  listBillChanges,
  pickRepresentativeBillChanges,
} from "../../pricing/changes/bill-changes.ts";
import {
  buildMonthInputSwapsByCause,
  createFigureSourceForOldTariff,
  type HypotheticalMonthInputs,
  priceHypotheticalMonth,
  toHypotheticalMonthInputs,
} from "../../pricing/changes/mixed-month.ts";
import { diffTariffVersionFigures } from "../../pricing/changes/version-differences.ts";
import { listFormulaInputs } from "../../pricing/figures.ts";
import {
  chainFigureSources,
  createFigureSourceFromPrices,
  createSubsidyNeed,
  type FigureSource,
} from "../../pricing/formula/figure-source.ts";
import { type PricedMonthWithTariffVersion } from "../../pricing/price-month.ts";
import { getMeterResolution, type Terms } from "../../pricing/terms.ts";
import { createComparisonFigureSource } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { type Area, isBeforePublishingStarts, versionIn } from "../../tariff/area.ts";
import { findTariffDoubts, type TariffDoubt } from "../../tariff/checks/doubts.ts";
import { type AreaPricer } from "../area-pricer.ts";
import {
  buildFigureAndValueKey,
  type ComparisonMonths,
  type PublicationHold,
  widenLimitForElapsedMonths,
} from "./hold.ts";

// Finds the holds that come from a month's resulting prices and bills, wherever its input figures came from.

/**
 * A month is held if its version moves a bill by more than this share, compared with the version before on the same
 * figures.
 */
const MAX_TARIFF_CHANGE_RATIO = "0.1";
/** A month is held if fuel prices and deductions move a bill by more than this share since the last published month. */
const MAX_MONTHLY_BILL_CHANGE_RATIO = "0.2";
/** The limit on a monthly bill change grows by this much for each month between the two that are compared. */
const EXTRA_BILL_CHANGE_RATIO_PER_MONTH = "0.05";

/**
 * Finds the holds on a month's resulting prices. A sample area has none. `hasVersionEditedHold` says that another hold
 * already reports the change of version, so that it is not reported twice.
 */
export function findHoldsOnResultingPrices(
  pricer: AreaPricer,
  priced: PricedMonthWithTariffVersion,
  comparisonMonths: ComparisonMonths,
  hasVersionEditedHold: boolean,
): PublicationHold[] {
  if (pricer.area.sample) return [];
  const fallbackFigures = createComparisonFigureSource(pricer.inputs, priced.prices);
  const billChangeHolds = comparisonMonths.earlier.flatMap((earlier) =>
    findLargeBillChangeHolds(earlier, priced, comparisonMonths, fallbackFigures),
  );
  const tariffChangeHolds = hasVersionEditedHold
    ? []
    : findLargeTariffChangeHolds(pricer.area, priced, comparisonMonths, fallbackFigures);
  return [...findTariffDoubtHolds(priced, comparisonMonths), ...tariffChangeHolds, ...billChangeHolds.slice(0, 1)];
}

/** Holds a month for each doubtful figure in its version, unless a published month already had the same doubt. */
function findTariffDoubtHolds(
  priced: PricedMonthWithTariffVersion,
  { publishedNeighbours }: ComparisonMonths,
): PublicationHold[] {
  const { terms } = priced;
  const toDoubtKey = (doubt: TariffDoubt): string => JSON.stringify({ ...doubt, table: undefined });
  const doubts = findTariffDoubts(terms).map(({ doubt }) => doubt);
  const publishedDoubts =
    doubts.length > 0 ? publishedNeighbours.flatMap((month) => findTariffDoubts(month.terms)) : [];
  return doubts
    .filter((doubt) => !publishedDoubts.some((other) => toDoubtKey(other.doubt) === toDoubtKey(doubt)))
    .map((doubt) => ({
      cause: "tariff-doubt",
      from: terms.from,
      doubt,
      moves: "table" in doubt ? [] : pickExampleBillsShowingAdjustment(priced),
    }));
}

/**
 * Finds the bill that best shows what the adjustment formula does, by comparing the month's prices with the base
 * prices.
 */
function pickExampleBillsShowingAdjustment({ terms, prices }: PricedMonthWithTariffVersion): BillChange[] {
  const atBasePrices = priceHypotheticalMonth({
    ...toHypotheticalMonthInputs({ terms, prices }),
    terms: { ...terms, adjustment: "none" },
  });
  if (!atBasePrices) return [];
  return pickRepresentativeBillChanges(
    findBillChangesOverLimit("0", atBasePrices, prices, getMeterResolution(terms)),
    prices,
  ).slice(0, 1);
}

/**
 * Holds a month whose version moves a bill by more than the limit, unless a month of that version is already published.
 */
function findLargeTariffChangeHolds(
  area: Area,
  priced: PricedMonthWithTariffVersion,
  comparisonMonths: ComparisonMonths,
  fallbackFigures: FigureSource,
): PublicationHold[] {
  const { terms } = priced;
  const { earlier, later, publishedNeighbours, held } = comparisonMonths;
  const hasSameFigures = (other: Terms): boolean => diffTariffVersionFigures(other, terms).length === 0;
  if (publishedNeighbours.some((month) => versionIn(area, month.prices.month) === terms && hasSameFigures(month.terms)))
    return [];

  const existingHolds = held.flatMap(({ holds }) => holds).filter((hold) => hold.cause === "large-revision");
  // If an earlier month of this version is held for the tariff change, this month is too. Its other figures might bring
  // it just under the limit.
  const holdOnThisVersion = existingHolds.find(({ from }) => from === terms.from);
  if (holdOnThisVersion) return [holdOnThisVersion];

  const comparisons = earlier.map((month) => ({
    old: month.terms,
    figures: createFigureSourceForOldTariff(month, priced, fallbackFigures),
  }));
  if (comparisons.length === 0) {
    // A version that began before `publishFrom` has long been billed, and its change is history.
    const olderVersions = isBeforePublishingStarts(area, terms.from) ? [] : area.versions;
    const previousVersion = olderVersions.findLast(
      ({ from }) => from < terms.from && !existingHolds.some((hold) => hold.from === from),
    );
    // A version that is added in front of published months is compared with the version of those months. That is
    // skipped if the first of them was already published with a comparison against this version.
    const wasAlreadyCompared = later?.former !== undefined && hasSameFigures(later.former.terms);
    const figures = chainFigureSources(createFigureSourceFromPrices(priced.prices), fallbackFigures);
    comparisons.push(
      ...keepTruthy(previousVersion, !wasAlreadyCompared && later?.terms).map((old) => ({ old, figures })),
    );
  }
  const moves = comparisons
    .filter(({ old }) => !hasSameFigures(old))
    .map(({ old, figures }) => findBillChangesBetweenVersions(MAX_TARIFF_CHANGE_RATIO, old, priced, figures))
    .find((each) => each.length > 0);
  return moves ? [{ cause: "large-revision", from: terms.from, moves, limit: MAX_TARIFF_CHANGE_RATIO }] : [];
}

/**
 * Finds the bills that move by more than `limit` from an old version to the month's version, when both are priced on
 * the same figures.
 */
export function findBillChangesBetweenVersions(
  limit: Amount,
  old: Terms,
  priced: PricedMonthWithTariffVersion,
  figures: FigureSource,
): BillChange[] {
  const current = {
    ...toHypotheticalMonthInputs(priced),
    figures,
    subsidy: figures(createSubsidyNeed(priced.prices.month)),
  };
  return pickRepresentativeBillChanges(
    findBillChangesInAnySeason(limit, { ...current, terms: old }, current),
    priced.prices,
  );
}

/**
 * Compares bills in every season. A change of season never causes a hold, so the price tables of a version's other
 * seasons have to be checked when the version begins.
 */
function findBillChangesInAnySeason(
  limit: Amount,
  old: HypotheticalMonthInputs,
  current: HypotheticalMonthInputs,
): BillChange[] {
  const hasSeasons = [...old.terms.plans, ...current.terms.plans].some(({ seasons }) => seasons);
  const months = listMonthsInRange({ from: current.month, to: addMonths(current.month, hasSeasons ? 11 : 0) });
  return months.flatMap((season) => {
    const before = priceHypotheticalMonth({ ...old, season });
    const after = priceHypotheticalMonth({ ...current, season });
    return before && after ? findBillChangesOverLimit(limit, before, after, getMeterResolution(current.terms)) : [];
  });
}

/** Holds a month if fuel prices and deductions alone move a bill by more than the limit since an earlier month. */
function findLargeBillChangeHolds(
  earlier: PricedMonthWithTariffVersion,
  priced: PricedMonthWithTariffVersion,
  { held }: ComparisonMonths,
  fallbackFigures: FigureSource,
): PublicationHold[] {
  const { month } = priced.prices;
  const since = earlier.prices.month;
  const limit = calculateBillChangeLimit(earlier, priced, held);
  const { fuel, subsidy, deductions } = buildMonthInputSwapsByCause(priced, earlier, fallbackFigures);
  const start = toHypotheticalMonthInputs(earlier);
  // Prices the earlier month's version again, with only the fuel prices and deductions of this month.
  const repricedEarlier = priceHypotheticalMonth(deductions(fuel(start)));
  // If the old version cannot price this month, the effect of the tariff change cannot be separated out, and so it
  // counts too.
  const moves = repricedEarlier
    ? findBillChangesOverLimit(limit, earlier.prices, repricedEarlier, getMeterResolution(priced.terms))
    : findBillChangesInAnySeason(limit, subsidy(start), toHypotheticalMonthInputs(priced));
  if (moves.length === 0) return [];
  const isolatedMoves = pickRepresentativeBillChanges(moves, priced.prices);
  // The subsidy, the season or the version may have changed too, so the hold quotes the same bills at the real prices.
  const realChanges = listBillChanges(earlier.prices, priced.prices, getMeterResolution(priced.terms));
  const realMoves = isolatedMoves.flatMap(
    (move) => realChanges.find((each) => isChangeOfSameExampleBill(each, move)) ?? [],
  );
  const quoted = realMoves.length > 0 ? realMoves : pickRepresentativeBillChanges(realChanges, priced.prices);
  return [{ cause: "large-change", month, since, moves: quoted, limit, isolatedMoves }];
}

function isChangeOfSameExampleBill(a: BillChange, b: BillChange): boolean {
  const identifyBill = ({ before, after, ...bill }: BillChange): string => JSON.stringify(bill);
  return identifyBill(a) === identifyBill(b);
}

/**
 * Calculates the share by which a bill may move since an earlier month. The limit widens with each month in between, to
 * allow for drift. A month that repeats a figure of a month held for a large change has not drifted, and so keeps that
 * month's limit.
 */
function calculateBillChangeLimit(
  earlier: PricedMonthWithTariffVersion,
  priced: PricedMonthWithTariffVersion,
  held: ComparisonMonths["held"],
): Amount {
  const earlierKeys = listPricingInputKeys(earlier);
  const newKeys = listPricingInputKeys(priced).filter((key) => !earlierKeys.includes(key));
  const repeatedHold = held
    .filter((month) => month.priced && listPricingInputKeys(month.priced).some((key) => newKeys.includes(key)))
    .flatMap(({ holds }) => holds)
    .find((hold) => hold.cause === "large-change");
  const monthsBetween = countElapsedMonths(earlier.prices.month, priced.prices.month) - 1;
  return (
    repeatedHold?.limit ??
    widenLimitForElapsedMonths(MAX_MONTHLY_BILL_CHANGE_RATIO, EXTRA_BILL_CHANGE_RATIO_PER_MONTH, monthsBetween)
  );
}

/** Lists keys for the version, input figures and deductions of a month, to find out what two months have in common. */
function listPricingInputKeys({ terms, prices }: PricedMonthWithTariffVersion): string[] {
  return [
    terms.from,
    ...listFormulaInputs(prices).map(buildFigureAndValueKey),
    ...prices.deductions.map(({ amount }) => amount),
  ];
}
