import { addMonths, type Month, monthNumberOf, monthText } from "../../core/calendar.ts";
import { type Amount, type Decimal, exact, ZERO } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { attempt } from "../../core/refusal.ts";
import { saysUsageMonth } from "../dates.ts";
import { type FileRefusal } from "../fault.ts";
import { type Names } from "../qualifiers/reading.ts";
import { type TableWords } from "../qualifiers/table-words.ts";
import { bare } from "../values.ts";
import { type Account, type Reason } from "./account.ts";
import { type RowReader, readBody } from "./body.ts";
import {
  asideIn,
  headerKey,
  holdsFigure,
  isDittoMark,
  NOTE_MARK,
  namesTotal,
  parseQuantity,
  troubleWith,
  UNFINAL_REASONS,
} from "./cells.ts";
import { type Column } from "./column.ts";
import { MONTH_HEADINGS, type MonthCell, type MonthColumns, MonthReader, parseMonthCell } from "./months.ts";
import { type TableShape } from "./shape.ts";
import { describeRows, filledCells, type Row, refuseRow, type Sheet } from "./sheet.ts";

/** A table with a row for each month, or several. */
export interface MonthTable extends TableShape {
  months: MonthColumns;
  /** Columns that tell the rows of one month apart, so that its later rows may leave the month blank. */
  keys?: Column[];
  /** False where the months are no meter months, whatever a title says. */
  isBilled: boolean;
  /** True where the figures go by the month in which they arose, so that 使用分 means nothing. */
  byCalendar?: boolean;
}

const ONE_WAY: Words = {
  en: "Write a month that can be read one way only, such as 2024-11 or 2024年11月.",
  ja: "2024年11月 や 2024-11 のように、年と月がはっきり分かる形で入力してください。",
};

/** Its footnote may call the figure a forecast, or say something harmless. */
const MARKED: Words = {
  en: "Take the mark off the month if the figure is final. If it is a forecast, write 予測 in its row.",
  ja: "確定した値であれば、月に付いた印（※など）を消してください。予測の値であれば、同じ行に「予測」と書いてください。",
};

/** Gives `visit` each row of figures with its month, a month of use as its meter month. `visit` may still leave it out. */
export function readMonthRows(
  sheet: Sheet,
  table: MonthTable,
  account: Account,
  visit: (row: Row, month: Month, words: TableWords) => Reason | undefined,
): void {
  const { months, figures, keys = [] } = table;
  const reader = new MonthReader(months, table.header.titles);
  const sums = new RunningSums(figures);
  let last: { month: Month; keys: Set<string> } | undefined;
  let otherHeader: Row | undefined;

  const monthOfRow = (row: Row, cell: MonthCell, words: TableWords): Month => {
    const month = reader.read(row, cell);
    const isOfUse = isUsage(table, row, cell);
    const isCertain = cell.says !== undefined || months.kind === "meter" || months.kind === "usage";
    if (table.isBilled) words.month(row, months.month, isOfUse ? "usage" : "meter", isCertain);
    if (!isOfUse) return month;
    account.noteUsageMonth(month, addMonths(month, 1));
    return addMonths(month, 1);
  };
  const readNote = (row: Row, label: string): Reason => {
    const [first = "", second] = filledCells(row);
    if (second === undefined && reader.takeYear(first)) return "note";
    // A row that has lost its separators begins like a month, and holds long numbers.
    if (/^\d{4}.*\d{5}/.test(label.replace(/,/g, ""))) throw months.month.refuse(row, ONE_WAY);
    const headsFigures = second !== undefined && figures.some((column) => !column.isEmpty(row));
    if (headsFigures && !NOTE_MARK.test(bare(first))) otherHeader ??= row;
    return "note";
  };

  const read: RowReader = (row, words) => {
    const label = months.month.text(row);
    const cell = parseMonthCell(label);
    const key = keys.map((column) => column.text(row)).join("\n");
    const hasFigures = figures.some((column) => holdsFigure(column.text(row)) || troubleWith(column.text(row)));
    if (!cell && !hasFigures) return readNote(row, label);
    const goesOn = label === "" && key.trim() !== "" && last !== undefined && !last.keys.has(key) && !namesTotal(key);
    const monthAbove = goesOn || isDittoMark(label) ? last?.month : undefined;
    const month = cell ? monthOfRow(row, cell, words) : monthAbove;
    if (!month) return whyNoMonth(table, row, sums);
    if (row.cells.some((text) => /^(合計|小計|総計|累計|total)$/.test(headerKey(text)))) return "total";
    if (otherHeader) throw anotherTable(sheet, otherHeader);
    refuseOtherUsage(months, row, month);
    last = { month, keys: new Set(last?.month === month ? last.keys : []).add(key) };
    sums.add(row);
    words.around.hearFormat(row, months.month);
    const unfinal = words.unfinalMonth(month);
    if (unfinal) return void account.leaveRow(row, UNFINAL_REASONS[unfinal.value], unfinal.words);
    return visit(row, month, words);
  };
  const skim = (row: Row): void => {
    const cell = parseMonthCell(months.month.text(row));
    if (!cell) return;
    attempt(() => reader.read(row, cell));
    // The rows that go on from this one are no rows of the month before.
    last = undefined;
  };
  const ofMonths = present(months.month, months.year, months.usage);
  const labels = [...ofMonths, ...keys, ...table.labels];
  const namesOf = (column: Column): Names => (ofMonths.includes(column) ? MONTH_HEADINGS : table.namesOf(column));
  for (const column of months.passedOver) account.leaveColumn(column, "other-month");
  readBody(sheet, { ...table, labels, namesOf, hasMonths: true }, account, read, skim);
}

function isUsage({ months, byCalendar }: MonthTable, row: Row, { says }: MonthCell): boolean {
  const { month: column, kind } = months;
  if (says === "usage" && (kind === "meter" || byCalendar)) {
    throw column.refuse(row, {
      en: "A month of use (使用分) is not this column's month: gas used in March is read in April. Write the month that the heading names.",
      ja: "「使用分」の月は、この列の月とは異なります（3月使用分は4月検針分です）。見出しに合わせた月を入力してください。",
    });
  }
  if (says === "meter" && kind === "usage" && !saysUsageMonth(column.text(row))) {
    throw column.refuse(row, {
      en: "The heading says that these are months of use. Make the two agree.",
      ja: "見出しは使用月ですが、検針分と書かれています。どちらかに合わせてください。",
    });
  }
  return says === "usage" || (kind === "usage" && says !== "meter");
}

function refuseOtherUsage({ usage }: MonthColumns, row: Row, meterMonth: Month): void {
  if (!usage || usage.isEmpty(row)) return;
  const used = parseMonthCell(usage.text(row));
  const expected = addMonths(meterMonth, -1);
  if (!used || (used.month ? used.month === expected : used.number === monthNumberOf(expected))) return;
  throw usage.refuse(row, {
    en: `The gas of meter month ${meterMonth} is used in ${expected}. Correct one of the two.`,
    ja: `${monthText(meterMonth)}検針分は、${monthText(expected)}使用分です。どちらかを直してください。`,
  });
}

/** A label that has a number in it may be a month that was mistyped, and is never passed over. */
function whyNoMonth({ months, figures }: MonthTable, row: Row, sums: RunningSums): Reason {
  const label = months.month.text(row);
  const words = row.cells.filter((_, index) => figures.every((column) => column.index !== index)).map(bare);
  if (sums.isSumOfRowsAbove(row) || words.some(namesTotal)) return "total";
  if (words.some((word) => asideIn(word) === "comparison")) return "comparison";
  if (label === "" && words.some((word) => NOTE_MARK.test(word))) return "note";
  if (label === "" || /\d/.test(label) || troubleWith(label))
    throw months.month.refuse(row, /[※*]/.test(label) ? MARKED : ONE_WAY);
  return "no-month";
}

function anotherTable(sheet: Sheet, header: Row): FileRefusal {
  const where = describeRows(sheet, [header.line]);
  return refuseRow(sheet, header, {
    en: `${where.en} starts another table. Put each on a worksheet or in a file of its own.`,
    ja: `${where.ja}から別の表が始まっています。表ごとにシートかファイルを分けてください。`,
  });
}

/** Knows a total by its figures, whatever it is called. */
class RunningSums {
  private readonly column: Column | undefined;
  /** The sum so far, after each row. */
  private readonly sums: Decimal[] = [ZERO];

  constructor([column]: readonly Column[]) {
    this.column = column;
  }

  add(row: Row): void {
    this.sums.push((this.sums.at(-1) ?? ZERO).plus(this.figureIn(row) ?? 0));
  }

  isSumOfRowsAbove(row: Row): boolean {
    const figure = this.figureIn(row);
    const all = this.sums.at(-1) ?? ZERO;
    return (
      figure !== undefined &&
      !exact(figure).isZero() &&
      this.sums.slice(0, -2).some((before) => all.minus(before).eq(figure))
    );
  }

  private figureIn(row: Row): Amount | undefined {
    return this.column && parseQuantity(this.column.text(row))?.amount;
  }
}
