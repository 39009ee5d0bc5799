import { addMonths, countElapsedMonths, getMonthNumber, type Month } from "../../core/calendar.ts";
import { parseMonthCell } from "../tables/month-columns.ts";

/** A range with no year and no end, such as "from April on" (4月以降), is taken to cover this many months. */
const OPEN_ENDED_RANGE_MONTHS = 6;

/**
 * Tells whether a month is one of those that a note names. The note may give one month ("11月"), a list
 * ("2026年11月・12月"), a range ("11月～1月") or a start ("11月以降").
 */
export function isMonthNamedInNote(month: Month, named: string): boolean {
  return named.split(/[、,・と]/).some((part) => {
    const [first = "", last] = part.replace(/(の値)?$/, "").split(/[~〜]|以降|から/);
    const since = countMonthsSinceWrittenMonth(first, month);
    if (since === undefined || since < 0) return false;
    if (last === undefined) return since === 0;
    const end = parseMonthCell(last)?.number;
    if (end !== undefined) return since <= (end - getMonthNumber(addMonths(month, -since)) + 12) % 12;
    return parseMonthCell(first)?.month !== undefined || since < OPEN_ENDED_RANGE_MONTHS;
  });
}

function countMonthsSinceWrittenMonth(written: string, month: Month): number | undefined {
  const start = parseMonthCell(written);
  if (start?.month) return countElapsedMonths(start.month, month);
  return start?.number && (getMonthNumber(month) - start.number + 12) % 12;
}
