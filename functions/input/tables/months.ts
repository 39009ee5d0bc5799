import { addMonths, type Month, monthNumberOf, monthsBetween, toMonth, yearOf } from "../../core/calendar.ts";
import { distinctBy } from "../../core/lists.ts";
import { parseMonth, parseMonthNumber, parseYear, saysUsageMonth } from "../dates.ts";
import { type Names } from "../qualifiers/reading.ts";
import { bare } from "../values.ts";
import { outsideBrackets } from "./cells.ts";
import { Column } from "./column.ts";
import { columnNamed, type Header, isNamed } from "./header.ts";
import { type Row, type Sheet } from "./sheet.ts";

/** What a table's months are. `either` is a column that does not say, such as 年月, where its cells may. */
export type MonthKind = "meter" | "usage" | "either" | "calendar";

export interface MonthColumns {
  month: Column;
  year?: Column;
  kind: MonthKind;
  /** The other of 検針月 and 使用月, where both are there. */
  usage?: Column;
  /** Other columns that could have been the month. */
  passedOver: Column[];
}

const PERIOD = "(年・?月|月)分?";
const OF_A_YEAR = "((\\d{4}|(令和|r)\\d\\d?)年度?の?)?";
const METER = `${OF_A_YEAR}(料金)?(検針|適用)(${PERIOD}|分)|検針年月日|検針日|meter(reading)?-?month|billing-?month`;
const USAGE = `${OF_A_YEAR}(ガス|ご)?使用(${PERIOD}|分)|usage-?month|month-?of-?use`;
const NEUTRAL = `(対象|統計|輸入|算定|実績|価格|暦)?${PERIOD}|年月日|日付|(year-?/?)?months?|date|period`;
const OF_THE_FIGURE = `(算定|統計|輸入|実績|価格)(${PERIOD}|期間)`;
const YEAR = "(検針|適用|使用|対象|暦)?年度?|西暦|和暦|令和|(fiscal)?year";

/** The words that head the columns of months and years. */
export const MONTH_HEADINGS: Names = [METER, USAGE, NEUTRAL, OF_THE_FIGURE, YEAR];

/** A year in the corner heads the months of that year. */
export function namesMonths(text: string): boolean {
  return isNamed({ title: text, parts: [] }, [METER, USAGE, NEUTRAL].join("|")) || isFiscalYear(text);
}

export function isFiscalYear(text: string): boolean {
  const name = outsideBrackets(text);
  return name.endsWith("年度") && parseYear(name) !== undefined;
}

/** Where there are several, a table of figures by the month in which they arose takes that, and any other the meter month. */
export function monthColumnsIn(
  sheet: Sheet,
  header: Header,
  wants: "meter" | "calendar" = "meter",
): MonthColumns | undefined {
  const isYear = (column: Column): boolean => isNamed({ title: column.parts.at(-1) ?? "", parts: [] }, YEAR);
  const rest = { ...header, columns: header.columns.filter((column) => !isYear(column)) };
  const grouped = (name: string): Column | undefined =>
    columnNamed(rest, name, `(${NEUTRAL})\\((${name}).*`) ??
    rest.columns.find(
      ({ parts }) => parts.length === 2 && parts[1] === "月" && isNamed({ title: parts[0] ?? "", parts: [] }, name),
    );
  const meter = grouped(METER);
  const usage = grouped(USAGE);
  const billed = meter ?? usage;
  const ofMonths = { ...rest, columns: rest.columns.filter((column) => holdsMonths(sheet, header, column)) };
  const own = wants === "calendar" ? columnNamed(ofMonths, OF_THE_FIGURE) : undefined;
  const neutral = own || (billed && wants === "meter") ? undefined : columnNamed(rest, NEUTRAL);
  const named = own ?? neutral ?? billed ?? rest.columns.find(({ title }) => isFiscalYear(title));
  if (!named) return undefined;
  const { month, year: beside } = splitFromYear(sheet, header, named);
  const year = header.columns.filter(isYear).findLast(({ index }) => index <= month.index + 1) ?? beside;
  const checked = named === meter ? usage : undefined;
  const others = rest.columns.filter((column) => ![named, checked].includes(column));
  const found = { month, year, passedOver: others.filter((column) => holdsMonths(sheet, header, column)) };
  if (named !== meter) return { ...found, kind: named === usage ? "usage" : "calendar" };
  // 適用月 is the month that a price applies to, which a cell may still give as one of use.
  return { ...found, kind: /検針|meter/i.test(meter.title) ? "meter" : "either", usage };
}

function holdsMonths(sheet: Sheet, { anchor }: Header, column: Column): boolean {
  const isMonth = (text: string): boolean => /\D/.test(text) && parseMonthCell(text) !== undefined;
  const cells = sheet.head.filter(({ line }) => line > anchor.line).map((row) => column.text(row));
  return namesMonths(column.title) || (/月|期間|month/i.test(column.title) && cells.some(isMonth));
}

/** The year may stand in a column with no heading, on the left, or under the heading with the month on its right. */
function splitFromYear(sheet: Sheet, { rows, columns }: Header, named: Column): Pick<MonthColumns, "month" | "year"> {
  const body = sheet.head.filter(({ line }) => rows.every((row) => row.line < line));
  const untitled = (index: number): Column | undefined =>
    columns.find((column) => column.index === index && column.title === "");
  const holds = (column: Column | undefined, parse: (text: string) => unknown): column is Column =>
    column !== undefined && body.some((row) => parse(column.text(row)));
  const left = untitled(named.index - 1);
  const right = untitled(named.index + 1);
  if (holds(right, parseMonthNumber) && body.some((row) => parseYear(named.text(row))))
    return { month: new Column(sheet, right.index, named.title), year: named };
  return { month: named, year: holds(left, parseYear) ? left : undefined };
}

/** A month as one cell gives it. */
export interface MonthCell {
  month?: Month;
  /** Where the cell has no year. */
  number?: number;
  says?: "meter" | "usage";
}

/** Of "2026年4月検針分(3月使用分)", the meter month counts, and the other has to be the one before it. */
export function parseMonthCell(text: string): MonthCell | undefined {
  const [, outer = "", inner] = /^(.*?)\s*(?:\(([^(]*)\))?$/s.exec(bare(text)) ?? [];
  if (inner !== undefined && /^(ご?使用|検針)分?$/.test(inner)) return parseMonthCell(outer + inner);
  const saysMeter = /検針/.test(outer) ? "meter" : undefined;
  const says = saysUsageMonth(outer) ? "usage" : saysMeter;
  const written = outer.replace(/\s*ご?使用分?$/, "");
  const month = parseMonth(written);
  const number = month ? monthNumberOf(month) : parseMonthNumber(written);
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
const LONGEST_STEP = 3;

/** Reads the month of each row in turn. */
export class MonthReader {
  private readonly columns: MonthColumns;
  private previous?: Month;
  private year?: { number: number; isFiscal: boolean };

  /** A year in the title or the corner serves until the table names one. */
  constructor(columns: MonthColumns, titles: readonly string[]) {
    this.columns = columns;
    const years = [...titles, columns.month.title].flatMap(
      (title) => title.match(/(\d{4}|(令和|R)\s*\d\d?)年(度|(?!\s*\d))/g) ?? [],
    );
    const [year, another] = distinctBy(years, (each) => `${parseYear(each)} ${each.endsWith("度")}`);
    if (year && !another) this.takeYear(year);
  }

  /** True for a text that is a year and no more, which then holds for the rows that follow. */
  takeYear(text: string, heading = ""): boolean {
    const number = parseYear(text) ?? (/令和/.test(heading) ? parseYear(`令和${text}`) : undefined);
    if (number === undefined) return false;
    const year = { number, isFiscal: /年度|fiscal/i.test(text + heading) };
    // A year that only begins here owes nothing to the row before.
    if (number !== this.year?.number) this.previous = undefined;
    this.year = year;
    return true;
  }

  /** The month as it is written, whether of use or of the reading. */
  read(row: Row, cell: MonthCell): Month {
    const { year, month: column } = this.columns;
    const hasYear = year !== undefined && year.text(row) !== "";
    if (hasYear && !this.takeYear(year.text(row), year.title) && !cell.month)
      throw year.refuse(row, {
        en: "Write a year, such as 2026 or 令和8年.",
        ja: "2026 や 令和8年 のように、年を入力してください。",
      });
    const month = cell.month ?? this.complete(cell.number ?? 0, hasYear);
    if (!month) {
      throw column.refuse(row, {
        en: "Its year is not certain. Write the year with the month, such as 2026年4月.",
        ja: "何年のことかが、はっきり分かりません。2026年4月 のように、年も入力してください。",
      });
    }
    this.previous = month;
    return month;
  }

  private complete(number: number, hasYear: boolean): Month | undefined {
    const { previous, year } = this;
    const inYear = year && toMonth(year.number + (year.isFiscal && number <= 3 ? 1 : 0), number);
    if (!previous) return inYear;
    const near = [-1, 0, 1]
      .map((step) => toMonth(yearOf(previous) + step, number))
      .find((month) => Math.abs(monthsBetween(previous, month)) <= LONGEST_STEP);
    if (!hasYear) return year?.isFiscal && inYear ? withinFiscalYear(previous, near, inYear) : near;
    // January after December under one and the same 年 is a fiscal year that does not say so.
    return near && near !== inYear && !year?.isFiscal ? undefined : inYear;
  }
}

/** A table may run on past its fiscal year, but one that skips months stays within it. */
function withinFiscalYear(previous: Month, near: Month | undefined, inYear: Month): Month | undefined {
  if (near === undefined || near === inYear) return inYear;
  if (Math.abs(monthsBetween(previous, near)) <= 1) return near;
  return inYear > previous ? inYear : undefined;
}
