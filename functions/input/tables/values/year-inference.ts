import {
  addMonths,
  buildYearMonth,
  countElapsedMonths,
  getYear,
  type Month,
  type MonthRange,
} from "../../../core/calendar.ts";
import { listDistinctByKey } from "../../../core/lists.ts";
import { parseYear } from "../../dates.ts";
import { type InputSheetColumn } from "../column.ts";
import { type InputSheetRow } from "../sheet.ts";
import { type ParsedMonthCell } from "./month-cells.ts";

/** A row may leave its year to the rows above, if its month is this near to theirs. */
const MAX_MONTH_GAP_TO_INFER_YEAR = 3;

/** Reads the month of each row in turn, taking a missing year from the title or from earlier rows. */
export class RowMonthReader {
  private readonly yearColumn?: InputSheetColumn;
  /** The months of the row before. They are one month, unless that row named a range. */
  private previous?: MonthRange;
  private year?: { number: number; isFiscal: boolean };

  /** A year in the title or the corner serves until the table names one. */
  constructor(titles: readonly string[], yearColumn?: InputSheetColumn) {
    this.yearColumn = yearColumn;
    this.takeYearFromTitles(titles);
  }

  /** If the titles name exactly one year, makes it the year of the rows that follow. */
  takeYearFromTitles(titles: readonly string[]): void {
    const years = titles.flatMap((title) => title.match(/(\d{4}|(令和|R)\s*\d\d?)年(度|(?!\s*\d))/g) ?? []);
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
  readRowMonth(row: InputSheetRow, column: InputSheetColumn, cell: ParsedMonthCell, monthCount = 1): Month {
    const year = this.yearColumn;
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
