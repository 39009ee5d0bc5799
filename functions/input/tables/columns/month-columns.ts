import { keepTruthy } from "../../../core/lists.ts";
import { parseMonthNumber, parseYear } from "../../dates.ts";
import { getTextOutsideBrackets } from "../cell-text.ts";
import { InputSheetColumn } from "../column.ts";
import { type InputTableHeader } from "../find/header.ts";
import { type ExpectedInputColumn, type MonthColumns } from "../table.ts";
import { parseFirstMonthOfCell, parseMonthCell } from "../values/month-cells.ts";
import { findInputColumnByHeading, headingMatches } from "./headings.ts";

const MONTH_WORD_PATTERN = "(年・?月|月)分?";
const OPTIONAL_YEAR_PREFIX_PATTERN = "((\\d{4}|(令和|r)\\d\\d?)年度?の?)?";
const METER_MONTH_HEADING_PATTERN = `${OPTIONAL_YEAR_PREFIX_PATTERN}(料金)?(適用)?(検針|適用)(${MONTH_WORD_PATTERN}|分)|検針年月日|検針日|meter(reading)?-?month|billing-?month`;
const USAGE_MONTH_HEADING_PATTERN = `${OPTIONAL_YEAR_PREFIX_PATTERN}(ガス|ご)?使用(${MONTH_WORD_PATTERN}|分)|usage-?month|month-?of-?use`;
const GENERIC_MONTH_HEADING_PATTERN = `(対象|統計|輸入|算定|実績|価格|暦)?${MONTH_WORD_PATTERN}|年月日|日付|(year-?/?)?months?|date|period`;
const STATISTICS_MONTH_HEADING_PATTERN = `(算定|統計|輸入|実績|価格)(${MONTH_WORD_PATTERN}|期間)`;
/** Matches "period" or "applies to", which heads a column of months only if its cells say so, as 2027年1月使用分 does. */
const PERIOD_HEADING_PATTERN = "適用|対象|(適用|対象|支援)?期間";
const YEAR_HEADING_PATTERN = "(検針|適用|使用|対象|暦)?年度?|西暦|和暦|令和|(fiscal)?year";

/** Patterns for the headings of columns of months and years. */
const MONTH_HEADING_PATTERNS = [
  METER_MONTH_HEADING_PATTERN,
  USAGE_MONTH_HEADING_PATTERN,
  GENERIC_MONTH_HEADING_PATTERN,
  STATISTICS_MONTH_HEADING_PATTERN,
  PERIOD_HEADING_PATTERN,
  YEAR_HEADING_PATTERN,
];

/**
 * Tells whether a text heads a column of months. A fiscal year in the table's corner counts, since it heads that year's
 * months.
 */
export function isMonthColumnHeading(text: string): boolean {
  const patterns = [METER_MONTH_HEADING_PATTERN, USAGE_MONTH_HEADING_PATTERN, GENERIC_MONTH_HEADING_PATTERN];
  return headingMatches(text, ...patterns) || isFiscalYearHeading(text);
}

/** Also accepts a heading such as "period" (期間), whose cells then have to show that they are months. */
export function mayHeadMonthColumn(text: string): boolean {
  return isMonthColumnHeading(text) || headingMatches(text, PERIOD_HEADING_PATTERN);
}

export function isFiscalYearHeading(text: string): boolean {
  const name = getTextOutsideBrackets(text);
  return name.endsWith("年度") && parseYear(name) !== undefined;
}

/**
 * Finds the columns that give each row's month. If several could, `wants` decides between the meter month and the
 * calendar month in which the figures arose.
 */
export function findMonthColumns(
  header: InputTableHeader,
  wants: "meter" | "calendar" = "meter",
): MonthColumns | undefined {
  const isYear = (column: InputSheetColumn): boolean => headingMatches(column.parts.at(-1) ?? "", YEAR_HEADING_PATTERN);
  const rest = { ...header, columns: header.columns.filter((column) => !isYear(column)) };
  const findMonthColumn = (name: string): InputSheetColumn | undefined =>
    findInputColumnByHeading(rest, [name, `(${GENERIC_MONTH_HEADING_PATTERN})\\((${name}).*`]);
  const meter = findMonthColumn(METER_MONTH_HEADING_PATTERN);
  const usage = findMonthColumn(USAGE_MONTH_HEADING_PATTERN);
  const billed = meter ?? usage;
  const ofMonths = { ...rest, columns: rest.columns.filter((column) => columnHoldsMonths(header, column)) };
  const own = wants === "calendar" ? findInputColumnByHeading(ofMonths, [STATISTICS_MONTH_HEADING_PATTERN]) : undefined;
  const neutral =
    own || (billed && wants === "meter") ? undefined : findInputColumnByHeading(rest, [GENERIC_MONTH_HEADING_PATTERN]);
  const isPeriodOfMonths = (column: InputSheetColumn): boolean =>
    headingMatches(column, PERIOD_HEADING_PATTERN) &&
    header.sheet.head.some((row) => parseFirstMonthOfCell(column.getCellText(row))?.says);
  const named =
    own ??
    neutral ??
    billed ??
    rest.columns.find((column) => isFiscalYearHeading(column.title) || isPeriodOfMonths(column));
  if (!named) return undefined;
  const { month, year: beside } = findAdjacentYearAndMonthColumns(header, named);
  const year = header.columns.filter(isYear).findLast(({ index }) => index <= month.index + 1) ?? beside;
  const checked = named === meter ? usage : undefined;
  const others = rest.columns.filter((column) => ![named, checked].includes(column));
  const found = { month, year, passedOver: others.filter((column) => columnHoldsMonths(header, column)) };
  if (named !== meter) return { ...found, kind: named === usage ? "usage" : "calendar" };
  // 適用月 is the month that a price applies to, which a cell may still give as one of use.
  return { ...found, kind: /検針|meter/i.test(meter.title) ? "meter" : "either", usage };
}

function columnHoldsMonths({ sheet, anchor }: InputTableHeader, column: InputSheetColumn): boolean {
  const isMonth = (text: string): boolean => /\D/.test(text) && parseMonthCell(text) !== undefined;
  const cells = sheet.head.filter(({ line }) => line > anchor.line).map((row) => column.getCellText(row));
  return isMonthColumnHeading(column.title) || (/月|期間|month/i.test(column.title) && cells.some(isMonth));
}

/** The year may stand in a column with no heading, on the left, or under the heading with the month on its right. */
function findAdjacentYearAndMonthColumns(
  { sheet, rows, columns }: InputTableHeader,
  named: InputSheetColumn,
): Pick<MonthColumns, "month" | "year"> {
  const body = sheet.head.filter(({ line }) => rows.every((row) => row.line < line));
  const findUntitledColumn = (index: number): InputSheetColumn | undefined =>
    columns.find((column) => column.index === index && column.title === "");
  const holds = (column: InputSheetColumn | undefined, parse: (text: string) => unknown): column is InputSheetColumn =>
    column !== undefined && body.some((row) => parse(column.getCellText(row)));
  const left = findUntitledColumn(named.index - 1);
  const right = findUntitledColumn(named.index + 1);
  if (holds(right, parseMonthNumber) && body.some((row) => parseYear(named.getCellText(row))))
    return { month: new InputSheetColumn(sheet, right.index, named.title), year: named };
  return { month: named, year: holds(left, parseYear) ? left : undefined };
}

/** Declares the columns of months and years to the pipeline. */
export function declareMonthColumns(
  { month, year, usage, kind }: MonthColumns,
  isBilled: boolean,
): ExpectedInputColumn[] {
  const usageMonth = { en: "month of use", ja: "使用月" };
  const meterMonth =
    kind === "meter"
      ? { en: "meter month", ja: "検針月" }
      : {
          en: "meter month, or the month before it where a cell says 使用分",
          ja: "検針月（「使用分」とある月は、その翌月が検針月）",
        };
  const ownMonth = isBilled ? meterMonth : { en: "month that the figures are of", ja: "数値の対象月" };
  const meanings = [
    [month, kind === "usage" ? usageMonth : ownMonth],
    [year, { en: "year", ja: "年" }],
    [usage, usageMonth],
  ] as const;
  const knownWords = keepTruthy(...MONTH_HEADING_PATTERNS, kind === "meter" && "検針");
  return meanings.flatMap(([column, meaning]) => (column ? { column, meaning, role: "other", knownWords } : []));
}
