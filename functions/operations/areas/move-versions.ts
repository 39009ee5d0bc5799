import { addMonths, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { groupByKey, keepTruthy } from "../../core/lists.ts";
import { describeRemedy, joinSentences, type Message } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { diffTariffVersionFigures } from "../../pricing/changes/version-differences.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area } from "../../tariff/area.ts";
import { assertAdjustmentCycleContinues, canEditTariffVersionInPlace } from "../../tariff/editing/tariff-change.ts";
import { getFirstMonthAtNewRate } from "../../tariff/editing/tax-change.ts";
import {
  areTariffVersionsEqual,
  findTariffVersionBefore,
  listTariffVersionsAfter,
  moveTariffVersionStartMonth,
  type TariffTimeline,
} from "../../tariff/editing/timeline.ts";
import { type ParsedSheetArea } from "../../tariff/sheet/read/parsed-rows.ts";
import {
  describeDifferentStartMonths,
  describeTariffStartMoveBlocked,
  describeTaxVersionNotMovable,
  describeUpcomingTariffNotMoved,
} from "./area-messages.ts";
import { type AreaSheetApplyContext } from "./edit-with-sheet.ts";
import { assertMonthIsUnpublished, assertSupplyLastsUntil, listReschedulableTariffVersions } from "./month-limits.ts";
import { applySheetToBaseVersion } from "./sheet-version.ts";

// Finds the version whose first month was a mistake, and moves it to the month that the person names.

/**
 * Picks the version that the person means: the one that the sheet resembles most. Among equals, it is the newest that
 * can move to the month without passing another version.
 */
export function chooseTariffVersionToReschedule(
  sheetArea: ParsedSheetArea,
  timeline: TariffTimeline,
  context: AreaSheetApplyContext & { movedFrom?: Month },
): Terms | undefined {
  const { from, movedFrom, published, backdate } = context;
  const countSheetDifferences = (terms: Terms): number => {
    const applied = catchRefusal(() => applySheetToBaseVersion(sheetArea, timeline, terms, context));
    return applied instanceof Refusal
      ? Number.MAX_SAFE_INTEGER
      : diffTariffVersionFigures(terms, applied.wanted).length;
  };
  return listReschedulableTariffVersions(timeline, published.months, backdate)
    .filter((terms) => terms.from === (movedFrom ?? terms.from))
    .map((terms) => ({
      terms,
      differences: countSheetDifferences(terms),
      isBlocked: Boolean(findTariffVersionBlockingMove(timeline, terms, from)),
    }))
    .reverse()
    .sort((a, b) => a.differences - b.differences || Number(a.isBlocked) - Number(b.isBlocked))[0]?.terms;
}

/** Refuses to move versions that begin in different months, because they are not one tariff change. */
export function assertSameStartMonth(moves: readonly { area: Area; version: Terms }[]): void {
  const groups = groupByKey(moves, ({ version }) => version.from);
  if (groups.size <= 1) return;
  const namesByMonth = [...groups].map(([month, group]) => ({ month, names: group.map(({ area }) => area.name) }));
  throw new Refusal(describeDifferentStartMonths(namesByMonth));
}

/** Makes a version begin in the named month, or refuses. */
export function rescheduleTariffVersion(
  timeline: TariffTimeline,
  version: Terms,
  context: AreaSheetApplyContext,
): TariffTimeline {
  const { from, backdate, published } = context;
  if (version.from === from) return timeline;
  assertSupplyLastsUntil(from, version);
  if (!backdate) assertMonthIsUnpublished(from, published, "move-published");
  const previous = findTariffVersionBefore(timeline, version.from);
  if (previous && beginsNewTaxRate(timeline, version, context))
    throw new Refusal(describeTaxVersionNotMovable(version.from, previous.tax.rate));
  const obstacle = findTariffVersionBlockingMove(timeline, version, from);
  if (obstacle) throw new Refusal(describeTariffStartMoveBlocked(version.from, obstacle.from, !previous));
  if (previous) assertAdjustmentCycleContinues(previous, { ...version, from });
  return moveTariffVersionStartMonth(timeline, version, from);
}

/** The law decides the month of such a version, so it cannot move by itself. */
function beginsNewTaxRate(timeline: TariffTimeline, { from, tax }: Terms, { inputs }: AreaSheetApplyContext): boolean {
  const oldRate = findTariffVersionBefore(timeline, from)?.tax.rate ?? tax.rate;
  return (
    oldRate !== tax.rate && inputs.tariffs.national.taxRates.some((change) => getFirstMonthAtNewRate(change) === from)
  );
}

function findTariffVersionBlockingMove(timeline: TariffTimeline, version: Terms, from: Month): Terms | undefined {
  const previous = findTariffVersionBefore(timeline, version.from);
  const [next] = listTariffVersionsAfter(timeline, version.from);
  return keepTruthy(previous && from <= previous.from && previous, next && from >= next.from && next)[0];
}

/** A version that stays where it is, although the sheet suggests that its first month was a mistake. */
export interface SuspectedWrongTariffStart {
  /** The version's first month, if a plain move would work. */
  movable?: Month;
  warning: Message;
}

/**
 * Notices that an ordinary import may be meant as a move: it repeats the newest version for another month, or follows
 * a version that has not begun yet.
 */
export function findSuspectedWrongTariffStart(
  sheetArea: ParsedSheetArea,
  timeline: TariffTimeline,
  context: AreaSheetApplyContext,
): SuspectedWrongTariffStart | undefined {
  const { from, published } = context;
  const newest = timeline.at(-1);
  const lastPublished = published.months.at(-1);
  const isTariffChange = timeline.length > 1;
  const firstUpcomingMonth = lastPublished ? addMonths(lastPublished, 1) : getMonthOfDay(published.today);
  if (!newest || newest.from === from || beginsNewTaxRate(timeline, newest, context)) return undefined;
  if (newest.from < firstUpcomingMonth && !(isTariffChange && from < newest.from)) return undefined;

  const { wanted } = applySheetToBaseVersion(sheetArea, timeline, newest, context);
  const repeatsNewest = areTariffVersionsEqual(newest, wanted);
  if (!repeatsNewest && (!isTariffChange || canEditTariffVersionInPlace(newest, wanted, from))) return undefined;
  const isPossible = !findTariffVersionBlockingMove(timeline, newest, from) && from <= (newest.until ?? from);
  const reachesPublished = from <= (lastPublished ?? "");
  const remedy = isPossible && describeRemedy(reachesPublished ? "move-published" : "move");
  return {
    movable: isPossible && !reachesPublished ? newest.from : undefined,
    warning: joinSentences(describeUpcomingTariffNotMoved(newest.from, repeatsNewest), remedy),
  };
}
