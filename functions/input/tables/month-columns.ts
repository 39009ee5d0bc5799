import {
  addMonths,
  buildYearMonth,
  countElapsedMonths,
  getMonthNumber,
  getYear,
  type Month,
  type MonthRange,
} from "../../core/calendar.ts";
import { listDistinctByKey } from "../../core/lists.ts";
import { mentionsUsageMonth, parseMonth, parseMonthNumber, parseYear } from "../dates.ts";
import { type ColumnNamePatterns } from "../qualifiers/classify-words.ts";
import { stripExcelTextMarkers } from "../typed-values.ts";
import { getTextOutsideBrackets } from "./cell-text.ts";
import { InputSheetColumn } from "./column.ts";
import { columnMatchesName, findColumnByName, type TableHeader } from "./header.ts";
import { type InputSheet, type InputSheetRow } from "./sheet.ts";

/**
 * What a table's months are. `either` is for a heading that does not settle it, such as "month applied" (適用月), so
 * that each cell may say.
 */
export type MonthColumnKind = "meter" | "usage" | "either" | "calendar";

/** The columns that give the month of a table's rows. */
export interface MonthColumns {
  month: InputSheetColumn;
  year?: InputSheetColumn;
  kind: MonthColumnKind;
  /** The column of usage months (使用月), if the table has one beside its meter months (検針月). */
  usage?: InputSheetColumn;
  /** Other columns that could have been the month. */
  passedOver: InputSheetColumn[];
}

const MONTH_WORD_PATTERN = "(年・?月|月)分?";
const OPTIONAL_YEAR_PREFIX_PATTERN = "((\\d{4}|(令和|r)\\d\\d?)年度?の?)?";
const METER_MONTH_HEADING_PATTERN = `${OPTIONAL_YEAR_PREFIX_PATTERN}(料金)?(検針|適用)(${MONTH_WORD_PATTERN}|分)|検針年月日|検針日|meter(reading)?-?month|billing-?month`;
const USAGE_MONTH_HEADING_PATTERN = `${OPTIONAL_YEAR_PREFIX_PATTERN}(ガス|ご)?使用(${MONTH_WORD_PATTERN}|分)|usage-?month|month-?of-?use`;
const GENERIC_MONTH_HEADING_PATTERN = `(対象|統計|輸入|算定|実績|価格|暦)?${MONTH_WORD_PATTERN}|年月日|日付|(year-?/?)?months?|date|period`;
const STATISTICS_MONTH_HEADING_PATTERN = `(算定|統計|輸入|実績|価格)(${MONTH_WORD_PATTERN}|期間)`;
const YEAR_HEADING_PATTERN = "(検針|適用|使用|対象|暦)?年度?|西暦|和暦|令和|(fiscal)?year";

/** Patterns for the headings of columns of months and years. */
export const MONTH_HEADING_PATTERNS: ColumnNamePatterns = [
  METER_MONTH_HEADING_PATTERN,
  USAGE_MONTH_HEADING_PATTERN,
  GENERIC_MONTH_HEADING_PATTERN,
  STATISTICS_MONTH_HEADING_PATTERN,
  YEAR_HEADING_PATTERN,
];

/**
 * Tells whether a text heads a column of months. A fiscal year in the table's corner counts, since it heads that year's
 * months.
 */
export function isMonthColumnHeading(text: string): boolean {
  return (
    columnMatchesName(
      { title: text, parts: [] },
      [METER_MONTH_HEADING_PATTERN, USAGE_MONTH_HEADING_PATTERN, GENERIC_MONTH_HEADING_PATTERN].join("|"),
    ) || isFiscalYearHeading(text)
  );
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
  sheet: InputSheet,
  header: TableHeader,
  wants: "meter" | "calendar" = "meter",
): MonthColumns | undefined {
  const isYear = (column: InputSheetColumn): boolean =>
    columnMatchesName({ title: column.parts.at(-1) ?? "", parts: [] }, YEAR_HEADING_PATTERN);
  const rest = { ...header, columns: header.columns.filter((column) => !isYear(column)) };
  const findMonthColumn = (name: string): InputSheetColumn | undefined =>
    findColumnByName(rest, name, `(${GENERIC_MONTH_HEADING_PATTERN})\\((${name}).*`) ??
    rest.columns.find(
      ({ parts }) =>
        parts.length === 2 && parts[1] === "月" && columnMatchesName({ title: parts[0] ?? "", parts: [] }, name),
    );
  const meter = findMonthColumn(METER_MONTH_HEADING_PATTERN);
  const usage = findMonthColumn(USAGE_MONTH_HEADING_PATTERN);
  const billed = meter ?? usage;
  const ofMonths = { ...rest, columns: rest.columns.filter((column) => columnHoldsMonths(sheet, header, column)) };
  const own = wants === "calendar" ? findColumnByName(ofMonths, STATISTICS_MONTH_HEADING_PATTERN) : undefined;
  const neutral =
    own || (billed && wants === "meter") ? undefined : findColumnByName(rest, GENERIC_MONTH_HEADING_PATTERN);
  const named = own ?? neutral ?? billed ?? rest.columns.find(({ title }) => isFiscalYearHeading(title));
  if (!named) return undefined;
  const { month, year: beside } = findAdjacentYearAndMonthColumns(sheet, header, named);
  const year = header.columns.filter(isYear).findLast(({ index }) => index <= month.index + 1) ?? beside;
  const checked = named === meter ? usage : undefined;
  const others = rest.columns.filter((column) => ![named, checked].includes(column));
  const found = { month, year, passedOver: others.filter((column) => columnHoldsMonths(sheet, header, column)) };
  if (named !== meter) return { ...found, kind: named === usage ? "usage" : "calendar" };
  // 適用月 is the month that a price applies to, which a cell may still give as one of use.
  return { ...found, kind: /検針|meter/i.test(meter.title) ? "meter" : "either", usage };
}

function columnHoldsMonths(sheet: InputSheet, { anchor }: TableHeader, column: InputSheetColumn): boolean {
  const isMonth = (text: string): boolean => /\D/.test(text) && parseMonthCell(text) !== undefined;
  const cells = sheet.head.filter(({ line }) => line > anchor.line).map((row) => column.getCellText(row));
  return isMonthColumnHeading(column.title) || (/月|期間|month/i.test(column.title) && cells.some(isMonth));
}

/** The year may stand in a column with no heading, on the left, or under the heading with the month on its right. */
function findAdjacentYearAndMonthColumns(
  sheet: InputSheet,
  { rows, columns }: TableHeader,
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
  const other = parseMonthCell(inner);
  if (!other?.number || !other.says || other.says === says) return undefined;
  const precedes = (used: number, read: number): boolean => (used % 12) + 1 === read;
  if (other.says === "usage") return precedes(other.number, number) ? { month, number, says: "meter" } : undefined;
  if (!precedes(number, other.number)) return undefined;
  return { month: month && addMonths(month, 1), number: other.number, says: "meter" };
}

/** A row may leave its year to the rows above, if its month is this near to theirs. */
const MAX_MONTH_GAP_TO_INFER_YEAR = 3;

/** Reads the month of each row in turn, taking a missing year from the title or from earlier rows. */
export class RowMonthReader {
  private readonly columns: MonthColumns;
  /** The months of the row before. They are one month, unless that row named a range. */
  private previous?: MonthRange;
  private year?: { number: number; isFiscal: boolean };

  /** A year in the title or the corner serves until the table names one. */
  constructor(columns: MonthColumns, titles: readonly string[]) {
    this.columns = columns;
    const years = [...titles, columns.month.title].flatMap(
      (title) => title.match(/(\d{4}|(令和|R)\s*\d\d?)年(度|(?!\s*\d))/g) ?? [],
    );
    const [year, another] = listDistinctByKey(years, (each) => `${parseYear(each)} ${each.endsWith("度")}`);
    if (year && !another) this.trySetCurrentYear(year);
  }

  /** If a text is a year and nothing else, makes it the year of the rows that follow, and returns true. */
  trySetCurrentYear(text: string, heading = ""): boolean {
    const number = parseYear(text) ?? (/令和/.test(heading) ? parseYear(`令和${text}`) : undefined);
    if (number === undefined) return false;
    const year = { number, isFiscal: /年度|fiscal/i.test(text + heading) };
    // A year that only begins here owes nothing to the row before.
    if (number !== this.year?.number) this.previous = undefined;
    this.year = year;
    return true;
  }

  /**
   * Gives a row's month as it is written, without converting a usage month to a meter month. For a range of
   * `monthCount` months it gives the first.
   */
  readRowMonth(row: InputSheetRow, cell: ParsedMonthCell, monthCount = 1): Month {
    const { year, month: column } = this.columns;
    const hasYear = year !== undefined && year.getCellText(row) !== "";
    if (hasYear && !this.trySetCurrentYear(year.getCellText(row), year.title) && !cell.month)
      throw year.refuseCell(row, {
        en: "Write a year, such as 2026 or 令和8年.",
        ja: "2026 や 令和8年 のように、年を入力してください。",
      });
    const month = cell.month ?? this.inferFullMonth(cell.number ?? 0, hasYear);
    if (!month) {
      throw column.refuseCell(row, {
        en: "Its year is not certain. Write the year with the month, such as 2026年4月.",
        ja: "何年のことかが、はっきり分かりません。2026年4月 のように、年も入力してください。",
      });
    }
    this.previous = { from: month, to: addMonths(month, monthCount - 1) };
    return month;
  }

  /** A table may run forwards or backwards, so the year is not certain if the two ends of a range suggest two years. */
  private inferFullMonth(number: number, hasYear: boolean): Month | undefined {
    const month = this.inferMonthNear(this.previous?.to, number, hasYear);
    const alternative = this.inferMonthNear(this.previous?.from, number, hasYear) ?? month;
    return month === alternative ? month : undefined;
  }

  private inferMonthNear(previous: Month | undefined, number: number, hasYear: boolean): Month | undefined {
    const { year } = this;
    const inYear = year && buildYearMonth(year.number + (year.isFiscal && number <= 3 ? 1 : 0), number);
    if (!previous) return inYear;
    const near = [-1, 0, 1]
      .map((step) => buildYearMonth(getYear(previous) + step, number))
      .find((month) => Math.abs(countElapsedMonths(previous, month)) <= MAX_MONTH_GAP_TO_INFER_YEAR);
    if (!hasYear) return year?.isFiscal && inYear ? chooseMonthInFiscalYear(previous, near, inYear) : near;
    // January after December under one and the same 年 is a fiscal year that does not say so.
    return near && near !== inYear && !year?.isFiscal ? undefined : inYear;
  }
}

/** A table may run on past its fiscal year, but one that skips months stays within it. */
function chooseMonthInFiscalYear(previous: Month, near: Month | undefined, inYear: Month): Month | undefined {
  if (near === undefined || near === inYear) return inYear;
  if (Math.abs(countElapsedMonths(previous, near)) <= 1) return near;
  return inYear > previous ? inYear : undefined;
}
