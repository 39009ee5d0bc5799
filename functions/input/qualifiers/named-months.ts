import { addMonths, type Month, monthNumberOf, monthsBetween } from "../../core/calendar.ts";
import { parseMonthCell } from "../tables/months.ts";

/** With no year, "4月以降" reaches so many months. */
const HALF_A_YEAR = 6;

/** True where a month is one of those that a note names: "11月", "2026年11月・12月", "11月～1月" or "11月以降". */
export function isAmong(month: Month, named: string): boolean {
  return named.split(/[、,・と]/).some((part) => {
    const [first = "", last] = part.replace(/(の値)?$/, "").split(/[~〜]|以降|から/);
    const since = monthsSince(first, month);
    if (since === undefined || since < 0) return false;
    if (last === undefined) return since === 0;
    const end = parseMonthCell(last)?.number;
    if (end !== undefined) return since <= (end - monthNumberOf(addMonths(month, -since)) + 12) % 12;
    return parseMonthCell(first)?.month !== undefined || since < HALF_A_YEAR;
  });
}

function monthsSince(written: string, month: Month): number | undefined {
  const start = parseMonthCell(written);
  if (start?.month) return monthsBetween(start.month, month);
  return start?.number && (monthNumberOf(month) - start.number + 12) % 12;
}
