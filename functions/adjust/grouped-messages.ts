import { compareByAreaName } from "../core/area-order.ts";
import { describeMonthRanges, type Month } from "../core/calendar.ts";
import { groupByKey, listDistinct, listGroupsByKey } from "../core/lists.ts";
import {
  joinMessages,
  joinWithCommas,
  type LocalizedText,
  type Message,
  removeDuplicateMessages,
} from "../core/localization.ts";
import { describeAreaName } from "../pricing/price-month.ts";
import { type Area } from "../tariff/area.ts";

// Helpers for messages that state a cause once, and list all the areas and months that it affects.

export interface AreaAndMonth {
  /** The area's id. */
  area: string;
  /** The area's display name. */
  name: string;
  month: Month;
}

/** At most this many sentences are shown under one heading. `status --json` has them all. */
const MAX_DETAILS_PER_HEADING = 6;

export function toAreaAndMonth({ id, name }: Pick<Area, "id" | "name">, month: Month): AreaAndMonth {
  return { area: id, name, month };
}

/**
 * Lists areas with their months for a person. Areas that have the same months are named together, followed by those
 * months once.
 */
export function describeAreaMonths(items: readonly AreaAndMonth[]): LocalizedText {
  const areas = [...groupByKey(items.toSorted(compareByAreaName), ({ area }) => area)].map(([id, areaItems]) => ({
    area: describeAreaName({ id, name: areaItems[0].name }),
    months: describeMonthRanges(areaItems.map(({ month }) => month)),
  }));
  const groups = listGroupsByKey(areas, ({ months }) => months.en).map((group): LocalizedText => {
    const names = joinWithCommas(group.map(({ area }) => area));
    const { months } = group[0];
    return { en: `${names.en} ${months.en}`, ja: `${names.ja}の${months.ja}検針分` };
  });
  return joinMessages(groups, { en: "; ", ja: "／" });
}

/** Removes duplicate messages and keeps the first few. If any are left out, it adds "…and N more like these." */
export function truncateDetailMessages<Each extends Message>(details: readonly Each[]): (Each | LocalizedText)[] {
  const all = removeDuplicateMessages(details);
  const omittedCount = all.length - MAX_DETAILS_PER_HEADING;
  if (omittedCount <= 0) return all;
  return [
    ...all.slice(0, MAX_DETAILS_PER_HEADING),
    { en: `…and ${omittedCount} more like these.`, ja: `ほかに、同様のものが${omittedCount}件あります。` },
  ];
}

/**
 * Formats the value of `--month` that covers these months, such as "2026-12..2027-01", or "2026-12" for a single month.
 */
export function formatMonthRangeArgument(items: readonly AreaAndMonth[]): string {
  const months = items.map(({ month }) => month).sort();
  return listDistinct([months[0], months.at(-1)]).join("..");
}

/** Gives the `--month` value that covers these months, and their area if they all have the same one. */
export function toRemedyMonthAndAreaArguments(months: readonly AreaAndMonth[]): { area?: string; months: string } {
  const [area, otherArea] = listDistinct(months.map((each) => each.area));
  return { area: otherArea === undefined ? area : undefined, months: formatMonthRangeArgument(months) };
}
