// Reads a cell that names several months at once, such as "August to September" or "from April on".

import { countElapsedMonths } from "../../core/calendar.ts";
import { stripExcelTextMarkers } from "../typed-values.ts";
import { type ParsedMonthCell, parseMonthCell } from "./month-columns.ts";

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
