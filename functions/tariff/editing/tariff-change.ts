import { addMonths, formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { toDecimal } from "../../core/decimal.ts";
import { describeRemedy, joinSentences, type LocalizedText } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { areLeafValuesEqual } from "../../pricing/changes/deep-diff.ts";
import { diffTariffVersionFigures, stripDatedPartsOfTariffVersion } from "../../pricing/changes/version-differences.ts";
import { getPriceReviewMonth } from "../../pricing/formula/needs.ts";
import {
  findLastStartedTariffVersion,
  getAdjustmentFormula,
  getFirstPriceReviewMonth,
  type Terms,
} from "../../pricing/terms.ts";
import { findTaxRateForMonth, isTaxRateValidForMonth, type National } from "../national.ts";
import {
  areTariffVersionsEqual,
  continueTariffVersionFromMonth,
  findTariffVersionBefore,
  putTariffVersionInTimeline,
  removeTariffVersionFromTimeline,
  type TariffTimeline,
} from "./timeline.ts";

// Decides what "from this month on, the tariff is this" does to a timeline: it edits a version in place, adds a
// version, or cancels one.

export interface TariffChangeResult {
  versions: Terms[];
  /** The version that now begins in the month of the change. Absent if a version was edited in place, or cancelled. */
  newVersion?: Terms;
  isCancellation: boolean;
}

/**
 * Makes `wanted` the tariff from a month on, until the next version begins. `wanted` is an edited copy of the version
 * in force, and still has the first month of that version.
 */
export function changeTariffFromMonth(timeline: TariffTimeline, from: Month, wanted: Terms): TariffChangeResult {
  const current = findLastStartedTariffVersion(timeline, from);
  if (current && canEditTariffVersionInPlace(current, wanted, from))
    return { versions: putTariffVersionInTimeline(timeline, wanted), isCancellation: false };

  const newVersion = buildTariffVersionStartingInMonth(from, wanted, current);
  const versions = putTariffVersionInTimeline(timeline, newVersion);
  const previous = findTariffVersionBefore(timeline, from);
  if (previous && current?.from === from && repeatsPreviousTariffVersion(newVersion, previous))
    return { versions: removeTariffVersionFromTimeline(versions, newVersion), isCancellation: true };
  // A version that continues the reviews may be replaced by one that does not, which then follows the previous version.
  const followed = current?.from === from && current.reviewsFrom ? previous : current;
  if (followed) assertAdjustmentCycleContinues(followed, newVersion);
  return { versions, newVersion, isCancellation: false };
}

/**
 * Tells whether `wanted` can replace `current` without a new version. A change to only the last month, the deductions
 * or the reliefs is not a tariff change. The exception is an area that ended earlier and starts again after a gap.
 */
export function canEditTariffVersionInPlace(current: Terms, wanted: Terms, from: Month): boolean {
  const restartsAfterGap =
    current.until !== undefined && current.until < addMonths(from, -1) && (wanted.until ?? from) > current.until;
  return (
    !restartsAfterGap &&
    current.newCustomersFrom === wanted.newCustomersFrom &&
    areTariffVersionsEqual(stripDatedPartsOfTariffVersion(current), stripDatedPartsOfTariffVersion(wanted))
  );
}

/** Gives a new version the national tax rate of its first month, if its own rate is no longer valid by then. */
export function adoptCurrentTaxRate(wanted: Terms, from: Month, national: National): Terms {
  if (isTaxRateValidForMonth(national, from, wanted.tax.rate)) return wanted;
  return { ...wanted, tax: { ...wanted.tax, rate: findTaxRateForMonth(national, from) ?? "0" } };
}

/** Gives the wanted version its first month. It continues the price reviews only across a change of the tax rate. */
function buildTariffVersionStartingInMonth(from: Month, wanted: Terms, current: Terms | undefined): Terms {
  const isReplacement = current?.from === from;
  const keepsFormula =
    current && diffTariffVersionFigures(current, wanted).every(({ path }) => path[0] !== "adjustment");
  const continuesReviews = keepsFormula && (isReplacement || !toDecimal(current.tax.rate).eq(wanted.tax.rate));
  // A new version does not inherit the old version's start day for new customers. The sheet has to give another.
  const isInheritedDay = !isReplacement && wanted.newCustomersFrom === current?.newCustomersFrom;
  const continued = continueTariffVersionFromMonth(wanted, from);
  return {
    ...continued,
    newCustomersFrom: isInheritedDay ? undefined : wanted.newCustomersFrom,
    reviewsFrom: continuesReviews ? continued.reviewsFrom : undefined,
  };
}

/** Tells whether a version only repeats the one before it, as when the old prices are entered to cancel a change. */
function repeatsPreviousTariffVersion(terms: Terms, previous: Terms): boolean {
  const stripAllDates = (each: Terms): Terms => ({ ...stripDatedPartsOfTariffVersion(each), from: "" });
  return (
    !previous.until && !terms.newCustomersFrom && areTariffVersionsEqual(stripAllDates(previous), stripAllDates(terms))
  );
}

/**
 * Warns if a tariff change restarts a moving base but keeps the old unit prices. The adjustments that have built up so
 * far would be lost, unless they are added to the unit prices.
 */
export function findMovingBaseResetWarning(current: Terms, newVersion: Terms): LocalizedText | undefined {
  const changesUnitPrice = diffTariffVersionFigures(current, newVersion).some(
    ({ path }) => path.at(-1) === "baseUnitPrice",
  );
  if (!restartsPriceReviewCycle(current, newVersion) || !getAdjustmentFormula(current)?.movingBase || changesUnitPrice)
    return undefined;
  return {
    en: "the moving base begins afresh, and the unit prices are the old ones, so the adjustments so far are dropped. To keep them, add them to the unit prices.",
    ja: "基準単位料金が前のままのため、これまでに積み上げた調整額がなくなります。引き継ぐ場合は、基準単位料金を、それまでの調整額を含めた額にしてください。",
  };
}

function restartsPriceReviewCycle(current: Terms, newVersion: Terms): boolean {
  return getFirstPriceReviewMonth(current) !== getFirstPriceReviewMonth(newVersion);
}

/**
 * Refuses a new version that would accidentally reset a moving base, or shift the months of the price reviews. Both
 * count from the first review, so a copy that begins them later would not continue as the current version does.
 */
export function assertAdjustmentCycleContinues(current: Terms, newVersion: Terms): void {
  const { from } = newVersion;
  const before = getAdjustmentFormula(current);
  const after = getAdjustmentFormula(newVersion);
  if (!restartsPriceReviewCycle(current, newVersion) || !before || !after) return;
  if (before.movingBase && areLeafValuesEqual(before.basePrice, after.basePrice))
    throw new Refusal({
      en: "a new version would begin the area's moving base afresh. Give the current base price (基準平均原料価格) and unit prices, including the adjustments so far.",
      ja: "調整額を積み上げる区域では、改定すると、それまでの調整額が引き継がれません。「基準平均原料価格」を直近の見直しのときの平均原料価格に、基準単位料金をそれまでの調整額を含めた額に、書き換えてください。",
    });
  const review = getPriceReviewMonth(current, from);
  if (review === from || before.every !== after.every) return;
  const next = addMonths(review, before.every ?? 1);
  const problem = {
    en: `a new version would begin the area's price reviews afresh. The next review is in ${next}.`,
    ja: `数か月ごとに見直す区域のため、この月から改定すると、見直しの月がずれます。次の見直しは${formatJapaneseMonth(next)}検針分です。`,
  };
  throw new Refusal(joinSentences(problem, describeRemedy("begin-later")));
}
