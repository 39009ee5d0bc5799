import { addMonths, countElapsedMonths, getMonthNumber, type Month } from "../../../core/calendar.ts";
import { listDistinct } from "../../../core/lists.ts";
import { mentionsUsageMonth, parseMonth, parseMonthNumber } from "../../dates.ts";
import { stripExcelTextMarkers } from "../../typed-values.ts";
import { findQualifier } from "../words/qualifiers.ts";

// Parses a cell that names one month, or several at once, such as "August to September" or "from April on".

/** A month as one cell gives it, with or without a year. */
export interface ParsedMonthCell {
  month?: Month;
  /** The month's number, from 1 to 12, which is all that a cell with no year gives. */
  number?: number;
  /** Set if the cell itself says that it is a meter month or a usage month. */
  says?: "meter" | "usage";
}

/**
 * Parses a cell that holds a month. A cell may give both kinds, as in "2026年4月検針分(3月使用分)" (read in April, used
 * in March). The meter month then counts, and the usage month has to be the one before it.
 */
export function parseMonthCell(text: string): ParsedMonthCell | undefined {
  const [, outer = "", inner] = /^(.*?)\s*(?:\(([^(]*)\))?$/s.exec(stripExcelTextMarkers(text)) ?? [];
  if (inner !== undefined && /^(ご?使用|検針)分?$/.test(inner)) return parseMonthCell(outer + inner);
  const saysMeter = /検針/.test(outer) ? "meter" : undefined;
  const says = mentionsUsageMonth(outer) ? "usage" : saysMeter;
  const written = outer.replace(/\s*ご?使用分?$/, "");
  const month = parseMonth(written);
  const number = month ? getMonthNumber(month) : parseMonthNumber(written);
  if (number === undefined) return undefined;
  if (inner === undefined) return { month, number, says };
  if (findQualifier("finality", inner)?.words === inner) return { month, number, says };
  // The brackets give the other kind of month, or both. All that they give has to lead to one meter month.
  const others = inner.split(/[・、,]/).map(parseMonthCell);
  const toMeterNumber = (other: ParsedMonthCell | undefined): number | undefined =>
    other?.says && other.number && (other.says === "usage" ? (other.number % 12) + 1 : other.number);
  const [meterNumber, another] = listDistinct(others.map(toMeterNumber));
  if (!meterNumber || another !== undefined || others.some((other) => !other?.says)) return undefined;
  if (meterNumber === number && says !== "usage") return { month, number, says: "meter" };
  const isUsageMonth = meterNumber === (number % 12) + 1 && says !== "meter";
  return isUsageMonth ? { month: month && addMonths(month, 1), number: meterNumber, says: "meter" } : undefined;
}

/** The months that one cell names. */
export interface ParsedMonthSpan {
  /** The first month. It also carries whether the cell speaks of meter months or of usage months. */
  first: ParsedMonthCell;
  /** How many months the cell names, or "open" if it names no last month. */
  length: number | "open";
}

/** Matches what stands between the two ends: a wave dash, "..", "from" (から), or a dash after a month or a space. */
const SPAN_SEPARATOR_PATTERN = /[~〜]|\.\.|から|より|以降|以後|(?<=[月分)\s])[-−‐–—―ー]/;

/** Matches the words that may stand for the missing end, such as "for the time being" (当面の間). */
const OPEN_END_PATTERN = /^(当面|当分)?(の間)?$|^ずっと$/;

/**
 * An end with no year may lie in the next year, as in "December to February", only in a span of up to this many months.
 * A longer one is more likely to have its two ends swapped.
 */
const MAX_SPAN_OVER_UNNAMED_NEW_YEAR = 6;

/** Parses a range such as 2027年8月～9月, or an open end such as 2027年4月以降. A single month gives undefined. */
export function parseMonthSpan(text: string): ParsedMonthSpan | undefined {
  const [start = "", end, surplus] = stripExcelTextMarkers(text)
    .split(SPAN_SEPARATOR_PATTERN)
    .map((part) => part.trim());
  // In "2027年8～9月" the first month has no 月 of its own, which a month cell does not need.
  const first = parseMonthCell(start);
  if (!first || end === undefined || surplus !== undefined) return undefined;
  if (OPEN_END_PATTERN.test(end)) return { first, length: "open" };
  const last = parseMonthCell(end.replace(/(まで|迄)$/, ""));
  const length = last && countMonthsInSpan(first, last);
  if (!length || (first.says && last.says && first.says !== last.says)) return undefined;
  return { first: { ...first, says: first.says ?? last.says }, length };
}

/** Counts the months from one end to the other, or gives undefined if the ends are in the wrong order. */
function countMonthsInSpan(first: ParsedMonthCell, last: ParsedMonthCell): number | undefined {
  if (first.month && last.month)
    return first.month <= last.month ? countElapsedMonths(first.month, last.month) + 1 : undefined;
  if (last.month || !first.number || !last.number) return undefined;
  const length = ((last.number - first.number + 12) % 12) + 1;
  return first.number <= last.number || length <= MAX_SPAN_OVER_UNNAMED_NEW_YEAR ? length : undefined;
}

/** Parses a cell that holds one month or a span of months, and gives its first month. */
export function parseFirstMonthOfCell(text: string): ParsedMonthCell | undefined {
  return parseMonthCell(text) ?? parseMonthSpan(text)?.first;
}

/** A note's "from April on" (4月以降) covers this many months if it names no year, and otherwise ten years. */
const OPEN_ENDED_NOTE_MONTHS = { withoutYear: 6, withYear: 120 };

/**
 * Lists the months that a note names, such as "11月", "2026年11月・12月", "11月～1月" or "11月以降". A month with no year is
 * given by its number.
 */
export function listMonthKeysInNote(text: string): (Month | number)[] {
  const spans = text
    .replace(/の値$/, "")
    .split(/[、,・と]/)
    .map((part) => parseMonthSpan(part) ?? { first: parseMonthCell(part), length: 1 });
  if (spans.some(({ first }) => !first)) return [];
  return spans.flatMap(({ first: { month, number = 0 } = {}, length }) => {
    const count = length === "open" ? OPEN_ENDED_NOTE_MONTHS[month ? "withYear" : "withoutYear"] : length;
    return Array.from({ length: count }, (_, step) =>
      month ? addMonths(month, step) : ((number + step - 1) % 12) + 1,
    );
  });
}
