import { addDays, type Day, isDay, isMonth, type Month, type MonthRange, monthOf, toMonth } from "../core/calendar.ts";
import { bare, tidy } from "./values.ts";

const YEAR_BEFORE_ERA: Record<string, number> = { r: 2018, 令和: 2018, h: 1988, 平成: 1988 };

export const MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** "2026年(令和8年)", "令和8(2026)年". */
const BOTH_CALENDARS = /^([^()]+?)年?\(([^()]+?)年?\)年?/;

/** The text with a Western year, and with no spaces or time of day. */
function westernised(text: string): string {
  return bare(text)
    .toLowerCase()
    .replace(/[t ]\d{1,2}:\d\d(:\d\d(\.\d+)?)?z?$/, "")
    .replace(/\s/g, "")
    .replace(/[−‐―ー]/g, "-")
    .replace(BOTH_CALENDARS, (both, year: string, other: string) => {
      return parseYear(year) !== undefined && parseYear(year) === parseYear(other) ? `${year}年` : both;
    })
    .replace(/^(r|h|令和|平成)\.?(\d{1,2}|元)[-/.年]/, (_, era: string, year: string) => {
      return `${(YEAR_BEFORE_ERA[era] ?? 0) + (year === "元" ? 1 : Number(year))}年`;
    });
}

export function excelDay(serial: number): Day {
  return addDays("1899-12-30", Math.floor(serial));
}

/** From 1982 to 2036. Billing systems write 和暦 as era, year and month: 43104 is 平成31年4月, and 50803 令和8年3月. */
function isExcelDay(written: string): boolean {
  return /^[34]\d{4}$/.test(written) && !/^(3([0-5]\d|6[0-4])|4([0-2]\d|3[01]))(0[1-9]|1[0-2])$/.test(written);
}

/** 2026, 2026年, R8 or 令和8年. */
export function parseYear(text: string): number | undefined {
  const written = westernised(`${bare(text).replace(/年度?$/, "")}年`);
  return /^(19|20)\d\d年$/.test(written) ? Number.parseInt(written, 10) : undefined;
}

/** 4, 4月 or Apr. */
export function parseMonthNumber(text: string): number | undefined {
  const written = westernised(text).replace(MONTH_SUFFIX, "");
  const [, digits, name = ""] = /^(?:(\d\d?)月?|([a-z]{3})[a-z]{0,6}\.?)$/.exec(written) ?? [];
  const number = digits ? Number(digits) : MONTH_NAMES.indexOf(name) + 1;
  return number >= 1 && number <= 12 ? number : undefined;
}

const MONTH_SUFFIX = /((検針|適用)分?|分|度)$/;

/** 使用分 is the month before the meter month, so it is never read as one. */
export function saysUsageMonth(text: string): boolean {
  return /使用(分|月|\)?$)/.test(tidy(text));
}

export function parseDay(text: string): Day | undefined {
  const written = westernised(text);
  if (isExcelDay(written)) return excelDay(Number(written));
  const match = /^(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?$/.exec(written) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(written);
  const day = match && `${toMonth(Number(match[1]), Number(match[2]))}-${match[3]?.padStart(2, "0")}`;
  return day && isDay(day) ? day : undefined;
}

/** 2024-11, 2024/11, 202411, 2024年11月, R6.11, 令和6年11月検針分, 11/2024, Nov-24, or a whole date. */
export function parseMonth(text: string): Month | undefined {
  const day = parseDay(text);
  if (day) return monthOf(day);
  const month = monthWrittenAs(westernised(text).replace(MONTH_SUFFIX, ""));
  return isMonth(month) ? month : undefined;
}

/** One month, or two around ".." or a wave dash. */
export function parseMonthRange(text: string): MonthRange | undefined {
  const ends = tidy(text).split(/\.\.|[~〜]/);
  const from = parseMonth(ends[0] ?? "");
  const to = parseMonth(ends.at(-1) ?? "");
  return from && to && from <= to && ends.length <= 2 ? { from, to } : undefined;
}

function monthWrittenAs(written: string): string {
  // A spreadsheet shortens October's 2024.10 to 2024.1, so that form could be either month.
  const yearFirst = /^(?!\d{4}\.1$)(\d{4})(?:[-/.年](\d\d?)月?|(\d\d))$/.exec(written);
  if (yearFirst) return toMonth(Number(yearFirst[1]), Number(yearFirst[2] ?? yearFirst[3]));
  const yearLast = /^(\d\d?)[-/](\d{4})$/.exec(written);
  if (yearLast) return toMonth(Number(yearLast[2]), Number(yearLast[1]));
  const [, name = "", year = ""] = /^([a-z]{3})[a-z]{0,6}[-/.,]?(\d\d|\d{4})$/.exec(written) ?? [];
  return toMonth(Number(year.length === 2 ? `20${year}` : year), MONTH_NAMES.indexOf(name) + 1);
}
