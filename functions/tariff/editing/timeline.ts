import { addMonths, type Month } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import { diffNestedValues } from "../../pricing/changes/deep-diff.ts";
import { diffTariffVersions, stripDatedPartsOfTariffVersion } from "../../pricing/changes/version-differences.ts";
import { toTariffVersionKeyChanges } from "../../pricing/changes/version-edits.ts";
import { getPriceReviewMonth } from "../../pricing/formula/needs.ts";
import {
  adjustmentDependsOnTariffStart,
  findTariffVersionForMonth,
  getAdjustmentFormula,
  getFirstPriceReviewMonth,
  type Terms,
} from "../../pricing/terms.ts";
import {
  addDatedAmounts,
  type DatedAmount,
  type DroppedDeductionOrRelief,
  findDroppedDeductionsOrReliefs,
  listDatedAmounts,
  removeDatedAmounts,
} from "../dated-amounts.ts";

// An area's tariff over time, and the four operations from which every change of it is made: putting a version in,
// moving a version, cancelling a version, and ending the tariff. No operation loses a deduction or a relief, and none
// knows what has been published.

/** An area's versions, oldest first. Each applies until its `until` month, or until the next version begins. */
export type TariffTimeline = readonly Terms[];

export function areTariffVersionsEqual(a: Terms, b: Terms): boolean {
  return diffTariffVersions(a, b).length === 0;
}

export function findTariffVersionBefore(timeline: TariffTimeline, month: Month): Terms | undefined {
  return timeline.findLast(({ from }) => from < month);
}

export function listTariffVersionsAfter(timeline: TariffTimeline, month: Month): Terms[] {
  return timeline.filter(({ from }) => from > month);
}

/** Makes the version that begins in `from`, and gives exactly the prices that `terms` would have gone on to give. */
export function continueTariffVersionFromMonth(terms: Terms, from: Month): Terms {
  if (terms.from === from) return terms;
  return {
    ...removeDatedAmounts(terms, ({ month }) => month < from),
    from,
    newCustomersFrom: undefined,
    reviewsFrom: adjustmentDependsOnTariffStart(terms) ? getFirstPriceReviewMonth(terms) : undefined,
  };
}

/**
 * Puts a version in, in place of any that begins in the same month. Later versions stay. An amount that the version
 * adds for a later version's month is handed on to that version.
 */
export function putTariffVersionInTimeline(timeline: TariffTimeline, terms: Terms): Terms[] {
  const earlier = timeline
    .filter(({ from }) => from < terms.from)
    .map((each) => ((each.until ?? "") >= terms.from ? { ...each, until: undefined } : each));
  const edited = [...earlier, terms, ...listTariffVersionsAfter(timeline, terms.from)];
  const handedOn = findNewlyDroppedDatedAmounts(timeline, edited).filter(({ listedIn }) => listedIn === terms);
  const listAmountsHandedTo = (later: Terms): DatedAmount[] =>
    handedOn.filter(({ versionInForce }) => versionInForce === later && later.from > terms.from);
  return removeLeftoverDatedAmounts(
    timeline,
    edited.map((each) => addDatedAmounts(each, listAmountsHandedTo(each))),
  );
}

/** Makes a version begin in another month, which has to lie between the first months of its neighbours. */
export function moveTariffVersionStartMonth(timeline: TariffTimeline, version: Terms, from: Month): Terms[] {
  const previous = findTariffVersionBefore(timeline, version.from);
  const hadNoGap = previous?.until === addMonths(version.from, -1);
  const moved = timeline.map((terms): Terms => {
    if (terms === version) return { ...terms, from, newCustomersFrom: undefined };
    if (terms === previous && (hadNoGap || (terms.until ?? "") >= from)) return { ...terms, until: undefined };
    return terms.reviewsFrom === version.from ? { ...terms, reviewsFrom: from } : terms;
  });
  // A first version keeps the amounts of the months that it gives up, because no other version can take them.
  return reassignDatedAmountsToVersions(timeline, moved).map((terms) =>
    previous && terms.from === from ? removeDatedAmounts(terms, ({ month }) => month < from) : terms,
  );
}

/** Removes a version, so that the version before it runs on in its place. */
export function removeTariffVersionFromTimeline(timeline: TariffTimeline, version: Terms): Terms[] {
  const previous = findTariffVersionBefore(timeline, version.from);
  const remaining = timeline
    .filter(({ from }) => from !== version.from)
    .map((terms) => (terms === previous ? { ...terms, until: version.until } : terms));
  return reassignDatedAmountsToVersions(timeline, remaining);
}

/** Gives the tariff a last month, or removes its last month. The versions that would begin after it are dropped. */
export function setTariffLastMonth(timeline: TariffTimeline, lastMonth: Month | undefined): Terms[] {
  const remaining = timeline.filter(({ from }) => from <= (lastMonth ?? from));
  // If later versions are dropped, and the last remaining one already ended before the new last month, it keeps that
  // earlier end.
  const keepsEarlierEnd = ({ until }: Terms): boolean =>
    remaining.length < timeline.length && until !== undefined && until < (lastMonth ?? "");
  return remaining.map((terms) =>
    terms === remaining.at(-1) && !keepsEarlierEnd(terms) ? { ...terms, until: lastMonth } : terms,
  );
}

/** Passes each month's amounts to whichever version applies to it, now that the versions' periods have changed. */
function reassignDatedAmountsToVersions(before: TariffTimeline, after: TariffTimeline): Terms[] {
  const listAmountsOfMonth = (terms: Terms, month: Month): DatedAmount[] =>
    listDatedAmounts(terms).filter((dated) => dated.month === month);
  const result = [...after];
  for (const month of listDistinct(before.flatMap(listDatedAmounts).map((dated) => dated.month))) {
    const oldVersion = findTariffVersionForMonth(before, month);
    const newVersion = findTariffVersionForMonth(result, month);
    if (!oldVersion || !newVersion) continue;
    const amounts = listAmountsOfMonth(oldVersion, month);
    if (diffNestedValues(amounts, listAmountsOfMonth(newVersion, month)).length === 0) continue;
    const emptied = removeDatedAmounts(newVersion, (dated) => dated.month === month);
    result[result.indexOf(newVersion)] = addDatedAmounts(emptied, amounts);
  }
  return removeLeftoverDatedAmounts(before, result);
}

function findNewlyDroppedDatedAmounts(before: TariffTimeline, after: TariffTimeline): DroppedDeductionOrRelief[] {
  const droppedBefore = findDroppedDeductionsOrReliefs(before);
  return findDroppedDeductionsOrReliefs(after).filter(
    (dropped) => !droppedBefore.some((each) => isSameDatedAmount(each, dropped)),
  );
}

/** Removes the other versions' copies of an amount that an edit has ended, which would look like a forgotten amount. */
function removeLeftoverDatedAmounts(before: TariffTimeline, after: TariffTimeline): Terms[] {
  const leftovers = findNewlyDroppedDatedAmounts(before, after);
  return after.map((terms) =>
    removeDatedAmounts(terms, (dated) =>
      leftovers.some((each) => each.listedIn === terms && isSameDatedAmount(each, dated)),
    ),
  );
}

function isSameDatedAmount(a: DatedAmount, b: DatedAmount): boolean {
  return a.key === b.key && a.label === b.label && a.month === b.month;
}

/** A run of meter months. `to` is null if it has no end. */
export interface OpenMonthRange {
  from: Month;
  to: Month | null;
}

/** Lists the months in which two timelines have different figures, or in which only one of them has a version. */
export function listMonthsWithDifferentFigures(before: TariffTimeline, after: TariffTimeline): OpenMonthRange[] {
  const differsInMonth = (month: Month): boolean => {
    const oldTerms = findTariffVersionForMonth(before, month);
    const newTerms = findTariffVersionForMonth(after, month);
    if (!oldTerms || !newTerms) return oldTerms !== newTerms;
    return (
      toTariffVersionKeyChanges(
        diffTariffVersions(
          stripTariffVersionDatesForMonth(oldTerms, month),
          stripTariffVersionDatesForMonth(newTerms, month),
        ),
      ).length > 0
    );
  };
  // The answer can change only where a version begins or ends, and around a month that has a dated amount.
  const boundaries = [...before, ...after].flatMap((terms) => [
    terms.from,
    addMonths(terms.until ?? terms.from, terms.until ? 1 : 0),
    ...listDatedAmounts(terms).flatMap(({ month }) => [month, addMonths(month, 1)]),
  ]);
  const ranges: OpenMonthRange[] = [];
  for (const month of listDistinct(boundaries).sort()) {
    const openRange = ranges.find(({ to }) => to === null);
    if (differsInMonth(month) === (openRange !== undefined)) continue;
    if (openRange) openRange.to = addMonths(month, -1);
    else ranges.push({ from: month, to: null });
  }
  return ranges;
}

/** Drops a version's dates. Of its price reviews, only a moving base depends on more than the month's own review. */
function stripTariffVersionDatesForMonth(terms: Terms, month: Month): Terms {
  const stripped = stripDatedPartsOfTariffVersion(terms, month);
  return getAdjustmentFormula(terms)?.movingBase ? stripped : { ...stripped, from: getPriceReviewMonth(terms, month) };
}
