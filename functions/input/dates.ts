import {
  addDays,
  buildYearMonth,
  type Day,
  getMonthOfDay,
  isDay,
  isMonth,
  type Month,
  type MonthRange,
} from "../core/calendar.ts";
import { normaliseUserEnteredText, stripExcelTextMarkers } from "./typed-values.ts";

// Parses days, months and years in the many ways that people and spreadsheets write them, Japanese eras included.

/** Add a year of the Reiwa (R, 令和) or Heisei (H, 平成) era to its offset to get the Western year: Reiwa 8 is 2026. */
const JAPANESE_ERA_YEAR_OFFSETS: Record<string, number> = { r: 2018, 令和: 2018, h: 1988, 平成: 1988 };

export const ENGLISH_MONTH_ABBREVIATIONS = [
  "jan",
  "feb",
  "mar",
  "apr",
  "may",
  "jun",
  "jul",
  "aug",
  "sep",
  "oct",
  "nov",
  "dec",
];

/**
 * Matches a year that is written in both the Western and the Japanese calendar, such as "2026年(令和8年)" or
 * "令和8(2026)年".
 */
const YEAR_IN_BOTH_CALENDARS_PATTERN = /^([^()]+?)年?\(([^()]+?)年?\)年?/;

/**
 * Matches the words that may follow a month without changing it, such as "meter reading of" (検針分) or "applies to"
 * (適用分).
 */
const MONTH_SUFFIX_PATTERN = /((検針|適用)分?|分|度)$/;

/**
 * Prepares a date for parsing: converts a Japanese era year to a Western one, and removes spaces and any time of day.
 */
function normaliseDateText(text: string): string {
  return stripExcelTextMarkers(text)
    .toLowerCase()
    .replace(/[t ]\d{1,2}:\d\d(:\d\d(\.\d+)?)?z?$/, "")
    .replace(/\s/g, "")
    .replace(/[−‐―ー]/g, "-")
    .replace(YEAR_IN_BOTH_CALENDARS_PATTERN, (both, year: string, other: string) => {
      return parseYear(year) !== undefined && parseYear(year) === parseYear(other) ? `${year}年` : both;
    })
    .replace(/^(r|h|令和|平成)\.?(\d{1,2}|元)[-/.年]/, (_, era: string, year: string) => {
      return `${(JAPANESE_ERA_YEAR_OFFSETS[era] ?? 0) + (year === "元" ? 1 : Number(year))}年`;
    });
}

/** Converts the number under which Excel stores a date, which counts days from 30 December 1899. */
export function excelSerialToDay(serial: number): Day {
  return addDays("1899-12-30", Math.floor(serial));
}

/**
 * Tells whether five digits are Excel's serial number for a day from 1982 to 2036. Digits that could be a Japanese era
 * date (和暦) do not count, because billing systems write those as era, year and month: 43104 is April of Heisei 31
 * (2019), and 50803 is March of Reiwa 8 (2026).
 */
function isExcelDateSerial(normalised: string): boolean {
  return /^[34]\d{4}$/.test(normalised) && !/^(3([0-5]\d|6[0-4])|4([0-2]\d|3[01]))(0[1-9]|1[0-2])$/.test(normalised);
}

/** Parses a Western or Japanese year, such as 2026, 2026年, R8 or 令和8年, into the Western year. */
export function parseYear(text: string): number | undefined {
  const normalised = normaliseDateText(`${stripExcelTextMarkers(text).replace(/年度?$/, "")}年`);
  return /^(19|20)\d\d年$/.test(normalised) ? Number.parseInt(normalised, 10) : undefined;
}

/** Parses a month that has no year, such as 4, 4月 or Apr, into a number from 1 to 12. */
export function parseMonthNumber(text: string): number | undefined {
  const normalised = normaliseDateText(text).replace(MONTH_SUFFIX_PATTERN, "");
  const [, digits, name = ""] = /^(?:(\d\d?)月?|([a-z]{3})[a-z]{0,6}\.?)$/.exec(normalised) ?? [];
  const number = digits ? Number(digits) : ENGLISH_MONTH_ABBREVIATIONS.indexOf(name) + 1;
  return number >= 1 && number <= 12 ? number : undefined;
}

/**
 * Tells whether a text calls its month a usage month (使用分). That is the month before the meter month, so it must
 * never be read as a meter month.
 */
export function mentionsUsageMonth(text: string): boolean {
  return /使用(分|月|\)?$)/.test(normaliseUserEnteredText(text));
}

/** Parses a day, such as 2024-11-01, 2024年11月1日, 20241101 or an Excel serial number. */
export function parseDay(text: string): Day | undefined {
  const normalised = normaliseDateText(text);
  if (isExcelDateSerial(normalised)) return excelSerialToDay(Number(normalised));
  const match = /^(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?$/.exec(normalised) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(normalised);
  const day = match && `${buildYearMonth(Number(match[1]), Number(match[2]))}-${match[3]?.padStart(2, "0")}`;
  return day && isDay(day) ? day : undefined;
}

/**
 * Parses a month, such as 2024-11, 2024/11, 202411, 2024年11月, R6.11, 令和6年11月検針分, 11/2024 or Nov-24. A whole
 * date gives its month.
 */
export function parseMonth(text: string): Month | undefined {
  const day = parseDay(text);
  if (day) return getMonthOfDay(day);
  const month = parseYearAndMonth(normaliseDateText(text).replace(MONTH_SUFFIX_PATTERN, ""));
  return isMonth(month) ? month : undefined;
}

/** Parses a single month, or two months separated by ".." or a wave dash (～), into a range. */
export function parseMonthRange(text: string): MonthRange | undefined {
  const ends = normaliseUserEnteredText(text).split(/\.\.|[~〜]/);
  const from = parseMonth(ends[0] ?? "");
  const to = parseMonth(ends.at(-1) ?? "");
  return from && to && from <= to && ends.length <= 2 ? { from, to } : undefined;
}

/** Converts normalised text to the form YYYY-MM. The result may be invalid, so the caller has to check it. */
function parseYearAndMonth(normalised: string): string {
  // A spreadsheet shortens October's 2024.10 to 2024.1, so that form could be either month.
  const yearFirst = /^(?!\d{4}\.1$)(\d{4})(?:[-/.年](\d\d?)月?|(\d\d))$/.exec(normalised);
  if (yearFirst) return buildYearMonth(Number(yearFirst[1]), Number(yearFirst[2] ?? yearFirst[3]));
  const yearLast = /^(\d\d?)[-/](\d{4})$/.exec(normalised);
  if (yearLast) return buildYearMonth(Number(yearLast[2]), Number(yearLast[1]));
  const [, name = "", year = ""] = /^([a-z]{3})[a-z]{0,6}[-/.,]?(\d\d|\d{4})$/.exec(normalised) ?? [];
  return buildYearMonth(Number(year.length === 2 ? `20${year}` : year), ENGLISH_MONTH_ABBREVIATIONS.indexOf(name) + 1);
}
