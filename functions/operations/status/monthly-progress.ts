import { type AreaStatus } from "../../adjust/status/area-status.ts";
import { type AllAreasPublicationStatus, listAreasNotAheadOfLedger } from "../../adjust/status/company-status.ts";
import { addMonths, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import { calculateEarliestAllFiguresOutDay } from "../../statistics/release-schedule.ts";
import { isBeforePublishingStarts, versionIn } from "../../tariff/area.ts";

/** How far the work on one month has got. What is left to do is in the tasks. */
export interface MonthlyPublishingProgress {
  month: Month;
  /**
   * How many areas have a tariff for the month, and how many of them have reached each stage. `supplied` counts those
   * that have all their figures.
   */
  counts: Record<"areas" | "supplied" | "priced" | "held" | "published", number>;
}

export function calculatePublishingProgress(status: AllAreasPublicationStatus): MonthlyPublishingProgress {
  const { today, tariffs } = status.inputs;
  const areas = listAreasNotAheadOfLedger(status).filter(({ withdrawn }) => !withdrawn);
  const listAreasInForce = (month: Month): AreaStatus[] => {
    const inForce = tariffs.areas.filter((area) => versionIn(area, month) && !isBeforePublishingStarts(area, month));
    const ids = new Set(inForce.map(({ id }) => id));
    return areas.filter(({ area }) => ids.has(area));
  };
  // From the day on which a month's statistics may be out, that month is the one at hand.
  const monthAfterNext = addMonths(getMonthOfDay(today), 2);
  const upcoming =
    today >= calculateEarliestAllFiguresOutDay(undefined, monthAfterNext)
      ? monthAfterNext
      : addMonths(monthAfterNext, -1);
  const month = chooseCurrentWorkMonth(areas, upcoming, listAreasInForce);

  const due = listAreasInForce(month);
  const count = (has: (area: AreaStatus) => boolean): number => due.filter(has).length;
  const counts = {
    areas: due.length,
    supplied: count(({ gaps }) => !gaps.some((gap) => gap.month === month && "needs" in gap.obstacle)),
    priced: count(
      ({ months, unrecorded }) => months.includes(month) || unrecorded.some(({ prices }) => prices.month === month),
    ),
    held: count(({ held }) => held.some((each) => each.month === month)),
    published: count(
      ({ area, months, published }) =>
        months.includes(month) && (published ?? "") >= month && !status.site.behind.has(area),
    ),
  };
  return { month, counts };
}

function listReadyAndHeldMonths({ ready, held }: AreaStatus): Month[] {
  return [...ready, ...held.map(({ month }) => month)];
}

/**
 * Chooses the month that the clerk is working on. An area with no monthly price review can be priced further ahead than
 * the others, and does not move this month forward.
 */
function chooseCurrentWorkMonth(
  areas: readonly AreaStatus[],
  upcoming: Month,
  listAreasInForce: (month: Month) => AreaStatus[],
): Month {
  const isCommon = (month: Month): boolean =>
    month <= upcoming ||
    listAreasInForce(month).every((area) => [...area.months, ...listReadyAndHeldMonths(area)].includes(month));
  const open = listDistinct(areas.flatMap(listReadyAndHeldMonths)).sort();
  const unfinished = open.findLast(isCommon) ?? open[0] ?? areas.find(({ overdue }) => overdue)?.overdue?.month;
  if (unfinished) return unfinished;
  // A formula's own figures may come before the statistics do.
  if (areas.some(({ gaps }) => gaps.some(({ month }) => month === upcoming))) return upcoming;
  const later = listDistinct(areas.flatMap(({ recorded }) => recorded ?? [])).filter((month) => month > upcoming);
  return later.sort().findLast(isCommon) ?? upcoming;
}
