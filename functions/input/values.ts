import type { MonthRange } from "../core/calendar.ts";
import { addDays, type Day, isDay, isMonth, type Month, monthOf, toMonth } from "../core/calendar.ts";
import type { Amount } from "../core/decimal.ts";

/** Full-width letters and digits as plain ones, with no invisible marks and no space around. */
export function tidy(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/[\u200B-\u200D\u2060\uFEFF]/g, "")
    .trim();
}

/** Without what keeps Excel from converting a value: 'x, 'x' and ="x". */
export function bare(text: string): string {
  return tidy(text)
    .replace(/^="(.*)"$/, "$1")
    .replace(/^'|'$/g, "");
}

/** A number as people type it: "１，０４５．００円" is "1045.00". Undefined for anything that could mean two things. */
export function parseAmount(text: string): Amount | undefined {
  const digits = bare(text)
    .replace(/^[¥\\]\s*|\s*円$/g, "")
    .replace(/^[−△▲]/, "-");
  const match = /^([-+]?)(\d{1,15}|[1-9]\d{0,2}(?:[, ]\d{3}){1,4})(\.\d{1,8})?$/.exec(digits);
  if (!match) return undefined;
  const [, sign, whole = "", fraction = ""] = match;
  const amount = whole.replace(/[, ]/g, "").replace(/^0+(?=\d)/, "") + fraction;
  return sign === "-" && /[1-9]/.test(amount) ? `-${amount}` : amount;
}

const YEAR_BEFORE_ERA: Record<string, number> = { r: 2018, 令和: 2018, h: 1988, 平成: 1988 };

export const MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** The text with a Western year, and with no spaces or time of day. */
function westernised(text: string): string {
  return bare(text)
    .toLowerCase()
    .replace(/[t ]\d{1,2}:\d\d(:\d\d(\.\d+)?)?z?$/, "")
    .replace(/\s/g, "")
    .replace(/[−‐―ー]/g, "-")
    .replace(/^(r|h|令和|平成)\.?(\d{1,2}|元)[-/.年]/, (_, era: string, year: string) => {
      return `${(YEAR_BEFORE_ERA[era] ?? 0) + (year === "元" ? 1 : Number(year))}年`;
    });
}

export function parseDay(text: string): Day | undefined {
  const written = westernised(text);
  // Excel counts days from 1899-12-30. These bounds are 1982 and 2064.
  if (/^[3-5]\d{4}$/.test(written)) return addDays("1899-12-30", Number(written));
  const match = /^(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?$/.exec(written) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(written);
  const day = match && `${toMonth(Number(match[1]), Number(match[2]))}-${match[3]?.padStart(2, "0")}`;
  return day && isDay(day) ? day : undefined;
}

/** 2024-11, 2024/11, 202411, 2024年11月, R6.11, 令和6年11月検針分, 11/2024, Nov-24, or a whole date. */
export function parseMonth(text: string): Month | undefined {
  const day = parseDay(text);
  if (day) return monthOf(day);
  const [year, monthNumber] = yearAndMonth(westernised(text).replace(/(検針分|検針|使用分|分|度)$/, ""));
  const month = toMonth(year, monthNumber);
  return isMonth(month) ? month : undefined;
}

/** One month, or two around ".." or a wave dash. */
export function parseMonthRange(text: string): MonthRange | undefined {
  const ends = tidy(text).split(/\.\.|[~〜]/);
  const [from, to] = [ends[0], ends.at(-1)].map((end) => parseMonth(end ?? ""));
  return from && to && from <= to && ends.length <= 2 ? { from, to } : undefined;
}

function yearAndMonth(written: string): [number, number] {
  // A spreadsheet shortens October's 2024.10 to 2024.1, so that form could be either month.
  const yearFirst = /^(?!\d{4}\.1$)(\d{4})(?:[-/.年](\d\d?)月?|(\d\d))$/.exec(written);
  if (yearFirst) return [Number(yearFirst[1]), Number(yearFirst[2] ?? yearFirst[3])];
  const yearLast = /^(\d\d?)[-/](\d{4})$/.exec(written);
  if (yearLast) return [Number(yearLast[2]), Number(yearLast[1])];
  const [, name = "", year = ""] = /^([a-z]{3})[a-z]{0,6}[-/.,]?(\d\d|\d{4})$/.exec(written) ?? [];
  return [Number(year.length === 2 ? `20${year}` : year), MONTH_NAMES.indexOf(name) + 1];
}
