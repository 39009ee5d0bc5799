import { memoizeByString } from "./cache.ts";
import { listDistinct } from "./lists.ts";
import { joinAsRange, joinWithCommas, type LocalizedText } from "./localization.ts";

/** A calendar month as `YYYY-MM`, such as "2024-11". Months sort and compare correctly as strings. */
export type Month = string;
/** A calendar day as `YYYY-MM-DD`, such as "2024-11-12". Days sort and compare correctly as strings. */
export type Day = string;

/** A range of consecutive months that includes both ends. */
export interface MonthRange {
  from: Month;
  to: Month;
}

export const MONTH_PATTERN = /^(19|20)\d\d-(0[1-9]|1[0-2])$/;

export const MONTH_NUMBERS: number[] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
const HOUR_MS = 3_600_000;

export function isMonth(text: string): boolean {
  return MONTH_PATTERN.test(text);
}

export function isDay(text: string): boolean {
  if (!/^.{7}-\d\d$/.test(text) || !isMonth(getMonthOfDay(text))) return false;
  const day = Number(text.slice(8));
  return day >= 1 && day <= countDaysInMonth(getMonthOfDay(text));
}

export function buildYearMonth(year: number, monthNumber: number): Month {
  return `${year}-${String(monthNumber).padStart(2, "0")}`;
}

export function getMonthOfDay(day: Day): Month {
  return day.slice(0, 7);
}

export function getYear(month: Month | Day): number {
  return Number(month.slice(0, 4));
}

/** Gives the month of the year, from 1 for January to 12 for December. */
export function getMonthNumber(month: Month | Day): number {
  return Number(month.slice(5, 7));
}

function toMonthsSinceYearZero(month: Month): number {
  return getYear(month) * 12 + getMonthNumber(month) - 1;
}

export function addMonths(month: Month, count: number): Month {
  const ordinal = toMonthsSinceYearZero(month) + count;
  return buildYearMonth(Math.floor(ordinal / 12), (ordinal % 12) + 1);
}

/** Counts the months from `earlier` to `later`: 0 for the same month, and negative if `later` comes first. */
export function countElapsedMonths(earlier: Month, later: Month): number {
  return toMonthsSinceYearZero(later) - toMonthsSinceYearZero(earlier);
}

export function pickEarlierMonth(a: Month, b: Month): Month {
  return countElapsedMonths(a, b) > 0 ? a : b;
}

export function pickLaterMonth(a: Month, b: Month): Month {
  return a > b ? a : b;
}

export function listMonthsInRange({ from, to }: MonthRange): Month[] {
  return Array.from({ length: Math.max(0, countElapsedMonths(from, to) + 1) }, (_, index) => addMonths(from, index));
}

/** Groups months into the fewest ranges that hold exactly those months, oldest first. */
export function groupIntoMonthRanges(months: Iterable<Month>): MonthRange[] {
  const ranges: MonthRange[] = [];
  for (const month of [...new Set(months)].sort()) {
    const last = ranges.at(-1);
    if (last && addMonths(last.to, 1) === month) last.to = month;
    else ranges.push({ from: month, to: month });
  }
  return ranges;
}

/** Formats "2024-11" as "2024年11月". */
export function formatJapaneseMonth(month: Month): string {
  return `${getYear(month)}年${getMonthNumber(month)}月`;
}

/** Formats "2024-11-12" as "2024年11月12日". */
export function formatJapaneseDay(day: Day): string {
  return `${formatJapaneseMonth(day)}${Number(day.slice(8))}日`;
}

export function toLocalizedMonth(month: Month): LocalizedText {
  return { en: month, ja: formatJapaneseMonth(month) };
}

/** Lists months with consecutive ones shortened to a range, such as "2024-01 to 2024-03, 2024-06". */
export function describeMonthRanges(months: Iterable<Month>): LocalizedText {
  return joinWithCommas(
    groupIntoMonthRanges(months).map(({ from, to }) => joinAsRange(listDistinct([from, to]).map(toLocalizedMonth))),
  );
}

/**
 * Gives a meter month's window: the three months of trade statistics that price it, from five to three months before.
 * The window of 2024-11 is 2024-06 to 2024-08.
 */
export const windowOf: (meterMonth: Month) => Readonly<MonthRange> = /* @__PURE__ */ memoizeByString(
  (meterMonth: Month) => Object.freeze({ from: addMonths(meterMonth, -5), to: addMonths(meterMonth, -3) }),
);

export function countDaysInMonth(month: Month): number {
  return new Date(Date.UTC(getYear(month), getMonthNumber(month), 0)).getUTCDate();
}

export function addDays(day: Day, count: number): Day {
  return new Date(Date.parse(day) + count * 24 * HOUR_MS).toISOString().slice(0, 10);
}

/** Gives the date in Japan at an instant. Japan is at UTC+9 all year. */
export function toDayInJapan(instant: Date): Day {
  return new Date(instant.getTime() + 9 * HOUR_MS).toISOString().slice(0, 10);
}

/**
 * Formats month numbers as Japanese ranges, which may cross New Year: [12, 1, 2, 3, 7] gives "12月～3月、7月". All
 * twelve give "every month" (毎月).
 */
export function formatJapaneseMonthsOfYear(months: readonly number[]): string {
  const getNextMonthNumber = (month: number): number => (month % 12) + 1;
  const starts = months.filter((month) => !months.some((other) => getNextMonthNumber(other) === month));
  const ranges = starts.map((start) => {
    let end = start;
    while (months.includes(getNextMonthNumber(end))) end = getNextMonthNumber(end);
    return listDistinct([start, end])
      .map((month) => `${month}月`)
      .join("～");
  });
  return ranges.join("、") || "毎月";
}

/** Formats a range such as "2026年8月～10月". The year is repeated only if it changes. */
export function formatJapaneseMonthRange({ from, to }: MonthRange): string {
  if (from === to) return formatJapaneseMonth(from);
  return `${formatJapaneseMonth(from)}～${getYear(from) === getYear(to) ? `${getMonthNumber(to)}月` : formatJapaneseMonth(to)}`;
}
