import type { Month } from "../pricing/calendar.ts";
import { describeMonths } from "../pricing/calendar.ts";
import { distinct, groupBy } from "../pricing/lists.ts";

// A cause is said once, with its areas and months, however many of them there are.

export interface AreaAndMonth {
  area: string;
  month: Month;
}

/** Of the sentences under one heading, so many are shown. `status --json` has them all. */
const MOST_DETAILS = 6;

/** "north, south 2026-12 to 2027-01; east 2027-01". */
export function describeAreaMonths(items: readonly AreaAndMonth[]): string {
  const areas = [...groupBy(items, ({ area }) => area)].sort(([a], [b]) => a.localeCompare(b));
  const byMonths = groupBy(areas, ([, own]) => describeMonths(own.map(({ month }) => month)));
  return [...byMonths].map(([months, group]) => `${group.map(([area]) => area).join(", ")} ${months}`).join("; ");
}

export function someOf(details: readonly string[]): string[] {
  const all = distinct(details);
  return all.length > MOST_DETAILS
    ? [...all.slice(0, MOST_DETAILS), `…and ${all.length - MOST_DETAILS} more like these.`]
    : all;
}

export function paragraph(heading: string, lines: readonly string[]): string {
  return [heading, ...lines.map((line) => line.replace(/^/gm, "  "))].join("\n");
}
