import { listed, ranged, type Words } from "./language.ts";
import { distinct } from "./lists.ts";
import { remembered } from "./remember.ts";

/** `YYYY-MM`. Months sort and compare as text. */
export type Month = string;
/** `YYYY-MM-DD`. */
export type Day = string;

/** A run of months, both ends included. */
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
  if (!/^.{7}-\d\d$/.test(text) || !isMonth(monthOf(text))) return false;
  const day = Number(text.slice(8));
  return day >= 1 && day <= daysIn(monthOf(text));
}

export function toMonth(year: number, monthNumber: number): Month {
  return `${year}-${String(monthNumber).padStart(2, "0")}`;
}

export function monthOf(day: Day): Month {
  return day.slice(0, 7);
}

export function yearOf(month: Month | Day): number {
  return Number(month.slice(0, 4));
}

/** 1 for January. */
export function monthNumberOf(month: Month | Day): number {
  return Number(month.slice(5, 7));
}

function ordinalOf(month: Month): number {
  return yearOf(month) * 12 + monthNumberOf(month) - 1;
}

export function addMonths(month: Month, count: number): Month {
  const ordinal = ordinalOf(month) + count;
  return toMonth(Math.floor(ordinal / 12), (ordinal % 12) + 1);
}

export function monthsBetween(earlier: Month, later: Month): number {
  return ordinalOf(later) - ordinalOf(earlier);
}

export function earlierOf(a: Month, b: Month): Month {
  return monthsBetween(a, b) > 0 ? a : b;
}

export function monthsIn({ from, to }: MonthRange): Month[] {
  return Array.from({ length: Math.max(0, monthsBetween(from, to) + 1) }, (_, index) => addMonths(from, index));
}

/** The fewest ranges that hold exactly these months, oldest first. */
export function rangesOf(months: Iterable<Month>): MonthRange[] {
  const ranges: MonthRange[] = [];
  for (const month of [...new Set(months)].sort()) {
    const last = ranges.at(-1);
    if (last && addMonths(last.to, 1) === month) last.to = month;
    else ranges.push({ from: month, to: month });
  }
  return ranges;
}

/** "2024年11月". */
export function monthText(month: Month): string {
  return `${yearOf(month)}年${monthNumberOf(month)}月`;
}

export function dayText(day: Day): string {
  return `${monthText(day)}${Number(day.slice(8))}日`;
}

export function monthWords(month: Month): Words {
  return { en: month, ja: monthText(month) };
}

/** "2024-01 to 2024-03, 2024-06". */
export function describeMonths(months: Iterable<Month>): Words {
  return listed(rangesOf(months).map(({ from, to }) => ranged(distinct([from, to]).map(monthWords))));
}

/** The months of trade statistics that price a meter month. */
export const windowOf: (meterMonth: Month) => Readonly<MonthRange> = /* @__PURE__ */ remembered((meterMonth: Month) =>
  Object.freeze({ from: addMonths(meterMonth, -5), to: addMonths(meterMonth, -3) }),
);

export function daysIn(month: Month): number {
  return new Date(Date.UTC(yearOf(month), monthNumberOf(month), 0)).getUTCDate();
}

export function addDays(day: Day, count: number): Day {
  return new Date(Date.parse(day) + count * 24 * HOUR_MS).toISOString().slice(0, 10);
}

/** Japan keeps UTC+9 all year. */
export function dayInJapan(instant: Date): Day {
  return new Date(instant.getTime() + 9 * HOUR_MS).toISOString().slice(0, 10);
}

/** "12月～3月、7月". */
export function monthsOfYearText(months: readonly number[]): string {
  const next = (month: number): number => (month % 12) + 1;
  const starts = months.filter((month) => !months.some((other) => next(other) === month));
  const runs = starts.map((start) => {
    let end = start;
    while (months.includes(next(end))) end = next(end);
    return distinct([start, end])
      .map((month) => `${month}月`)
      .join("～");
  });
  return runs.join("、") || "毎月";
}

/** "2026年8月～10月". */
export function windowText({ from, to }: MonthRange): string {
  if (from === to) return monthText(from);
  return `${monthText(from)}～${yearOf(from) === yearOf(to) ? `${monthNumberOf(to)}月` : monthText(to)}`;
}
