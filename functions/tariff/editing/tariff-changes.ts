import { addMonths, formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { describeRemedy, joinSentences, type LocalizedText } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { areLeafValuesEqual } from "../../pricing/changes/deep-diff.ts";
import {
  diffVersionFigures,
  diffVersions,
  dropReductionsBeforeMonth,
  filterReductionsByMonth,
  stripVersionDates,
} from "../../pricing/changes/version-differences.ts";
import { getPriceReviewMonth } from "../../pricing/formula/needs.ts";
import { getAdjustmentFormula, type Terms } from "../../pricing/terms.ts";

// Edits an area's list of versions for a tariff change: adding a version, cancelling it, or moving its first month.

export function areVersionsEqual(a: Terms, b: Terms): boolean {
  return diffVersions(a, b).length === 0;
}

/**
 * Returns the second version with the dates of the first, so that the two can be compared by their contents alone.
 * Deductions and reliefs of months before the new start are dropped.
 */
export function copyDatesOntoVersion({ from, until, newCustomersFrom }: Terms, terms: Terms): Terms {
  return { ...dropReductionsBeforeMonth(terms, from), from, until, newCustomersFrom };
}

/** Removes the deductions and reliefs whose months all come before the version begins. */
export function dropExpiredDeductionsAndReliefs(terms: Terms): Terms {
  const dropExpired = (all: Terms["deductions"] = []): Terms["deductions"] =>
    all.filter(({ amounts }) => Object.keys(amounts).some((month) => month >= terms.from));
  return { ...terms, deductions: dropExpired(terms.deductions), reliefs: dropExpired(terms.reliefs) };
}

/** Returns the version with another first month, and without the deductions and reliefs that end before that month. */
export function withVersionStartMonth(terms: Terms, from: Month): Terms {
  return dropExpiredDeductionsAndReliefs({ ...terms, from });
}

/**
 * Tells whether `wanted` can replace `current` without a new version. A change to only the last month, the deductions
 * or the reliefs is not a tariff change. The exception is an area that ended earlier and starts again after a gap.
 */
export function canEditVersionInPlace(current: Terms, wanted: Terms, from: Month): boolean {
  const restartsAfterGap =
    current.until !== undefined && current.until < addMonths(from, -1) && (wanted.until ?? from) > current.until;
  return (
    !restartsAfterGap &&
    current.newCustomersFrom === wanted.newCustomersFrom &&
    areVersionsEqual(stripVersionDates(current), stripVersionDates(wanted))
  );
}

/**
 * Adds `newVersion` as the newest version. It replaces any version that begins in the same month or later, and an
 * earlier version loses an `until` that would overlap it.
 */
export function appendTariffVersion(versions: readonly Terms[], newVersion: Terms): Terms[] {
  const clearOverlappingEnd = (terms: Terms): Terms =>
    (terms.until ?? "") >= newVersion.from ? { ...terms, until: undefined } : terms;
  return [...versions.filter(({ from }) => from < newVersion.from).map(clearOverlappingEnd), newVersion];
}

/**
 * Cancels a tariff change when the old prices are entered for its month. If `newVersion` would replace the newest
 * version and only repeats the version before that, returns the list without the newest. Otherwise returns undefined.
 */
export function cancelRevertedTariffChange(versions: readonly Terms[], newVersion: Terms): Terms[] | undefined {
  const previous = versions.at(-2);
  if (!previous || previous.until || versions.at(-1)?.from !== newVersion.from) return undefined;
  const previousContinued = { ...copyDatesOntoVersion(newVersion, previous), newCustomersFrom: undefined };
  if (!areVersionsEqual(previousContinued, copyDatesOntoVersion(newVersion, newVersion))) return undefined;
  return [...versions.slice(0, -2), { ...previous, until: newVersion.until }];
}

/**
 * Makes the newest version begin in another month. Each month keeps its deductions and reliefs, which pass to whichever
 * version then covers that month.
 */
export function rescheduleNewestVersion(versions: readonly Terms[], from: Month): Terms[] {
  const newest = versions.at(-1);
  const previous = versions.at(-2);
  if (!newest) return [];
  const moved = { ...newest, newCustomersFrom: undefined };
  if (!previous) return [withVersionStartMonth(moved, from)];
  const isMonthGainedByNewest = (month: Month): boolean => month >= from && month < newest.from;
  const isMonthLostByNewest = (month: Month): boolean => month >= newest.from && month < from;
  const endsJustBeforeNewest = previous.until === addMonths(newest.from, -1);
  const before = copyDeductionsAndReliefs(
    { ...previous, until: endsJustBeforeNewest ? undefined : previous.until },
    newest,
    isMonthLostByNewest,
  );
  const after = withVersionStartMonth(copyDeductionsAndReliefs(moved, previous, isMonthGainedByNewest), from);
  return appendTariffVersion([...versions.slice(0, -2), before], after);
}

/** Returns `terms` with its deductions and reliefs for the chosen months replaced by those of `source`. */
function copyDeductionsAndReliefs(terms: Terms, source: Terms, shouldCopyMonth: (month: Month) => boolean): Terms {
  const retained = filterReductionsByMonth(terms, (month) => !shouldCopyMonth(month));
  const copied = filterReductionsByMonth(source, shouldCopyMonth);
  const mergeLists = (key: "deductions" | "reliefs"): Terms["deductions"] => {
    const lists = [...(retained[key] ?? [])];
    for (const list of copied[key] ?? []) {
      const hasNoOverlap = ({ amounts }: typeof list): boolean =>
        Object.keys(list.amounts).every((month) => !amounts[month]);
      const sameLabelList = lists.find((each) => each.label === list.label && hasNoOverlap(each));
      if (sameLabelList) Object.assign(sameLabelList.amounts, list.amounts);
      else lists.push(list);
    }
    return lists;
  };
  return { ...terms, deductions: mergeLists("deductions"), reliefs: mergeLists("reliefs") };
}

/**
 * Warns if a tariff change restarts a moving base but keeps the old unit prices. The adjustments that have built up so
 * far would be lost, unless they are added to the unit prices.
 */
export function findMovingBaseResetWarning(current: Terms, newVersion: Terms): LocalizedText | undefined {
  const changesUnitPrice = diffVersionFigures(current, newVersion).some(({ path }) => path.at(-1) === "baseUnitPrice");
  if (current.from === newVersion.from || !getAdjustmentFormula(current)?.movingBase || changesUnitPrice)
    return undefined;
  return {
    en: "the moving base begins afresh, and the unit prices are the old ones, so the adjustments so far are dropped. To keep them, add them to the unit prices.",
    ja: "基準単位料金が前のままのため、これまでに積み上げた調整額がなくなります。引き継ぐ場合は、基準単位料金を、それまでの調整額を含めた額にしてください。",
  };
}

/**
 * Refuses a new version that would accidentally reset a moving base, or shift the months of the price reviews. Both
 * count from a version's first month, so a copy that begins later would not continue as the current version does.
 */
export function assertNoFormulaRestart(current: Terms, newVersion: Terms): void {
  const { from } = newVersion;
  const before = getAdjustmentFormula(current);
  const after = getAdjustmentFormula(newVersion);
  if (current.from === from || !before || !after) return;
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
