import { addMonths, formatJapaneseMonth, getMonthNumber, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { type Amount, type Decimal, toDecimal, ZERO } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { catchRefusal } from "../../core/refusal.ts";
import { mentionsUsageMonth } from "../dates.ts";
import { type FileRefusal } from "../fault.ts";
import { type ColumnNamePatterns } from "../qualifiers/classify-words.ts";
import { type TableQualifierChecker } from "../qualifiers/qualifier-checker.ts";
import { stripExcelTextMarkers } from "../typed-values.ts";
import {
  cellMayHoldFigure,
  describeSpreadsheetCellError,
  FOOTNOTE_START_PATTERN,
  findSkipReasonInHeading,
  isDittoMark,
  isTotalLabel,
  normaliseHeading,
  parseAmountWithUnit,
  SKIP_REASON_BY_FINALITY,
} from "./cell-text.ts";
import { type InputSheetColumn } from "./column.ts";
import {
  MONTH_HEADING_PATTERNS,
  type MonthColumns,
  type ParsedMonthCell,
  parseMonthCell,
  RowMonthReader,
} from "./month-columns.ts";
import { type ParsedMonthSpan, parseMonthSpan } from "./month-spans.ts";
import { describeRowNumbers, type InputSheet, type InputSheetRow, listFilledCells, refuseRow } from "./sheet.ts";
import { type SkippedCellsReport, type SkipReason } from "./skipped-cells-report.ts";
import { readTableBody, type TableRowReader } from "./table-body.ts";
import { type TableLayout } from "./table-layout.ts";

/** The layout of a table that has one or several rows for each month. */
export interface MonthlyTableLayout extends TableLayout {
  months: MonthColumns;
  /** The columns that tell the rows of one month apart, so that its later rows may leave the month blank. */
  keys?: InputSheetColumn[];
  /** False if the months are not meter months, whatever a title says. */
  isBilled: boolean;
  /**
   * True if the figures go by the calendar month in which they arose, so that "usage month" (使用分) makes no sense.
   */
  byCalendar?: boolean;
  /** True if a row may name a span of months. */
  acceptsSpans?: boolean;
}

/** Receives a row with its month. For a row that names a span, that is its first month, and `spanLength` is set. */
export type MonthRowVisitor = (
  row: InputSheetRow,
  month: Month,
  words: TableQualifierChecker,
  spanLength?: ParsedMonthSpan["length"],
) => SkipReason | undefined;

const AMBIGUOUS_MONTH_ADVICE: LocalizedText = {
  en: "Write a month that can be read one way only, such as 2024-11 or 2024年11月.",
  ja: "2024年11月 や 2024-11 のように、年と月がはっきり分かる形で入力してください。",
};

/** Its footnote may call the figure a forecast, or say something harmless. */
const FOOTNOTED_MONTH_ADVICE: LocalizedText = {
  en: "Take the mark off the month if the figure is final. If it is a forecast, write 予測 in its row.",
  ja: "確定した値であれば、月に付いた印（※など）を消してください。予測の値であれば、同じ行に「予測」と書いてください。",
};

/**
 * Calls `visit` with each row of figures and its month. A usage month is converted to its meter month. `visit` may
 * return a reason to leave the row out.
 */
export function readMonthRows(
  sheet: InputSheet,
  table: MonthlyTableLayout,
  report: SkippedCellsReport,
  visit: MonthRowVisitor,
): void {
  const { months, figures, keys = [] } = table;
  const reader = new RowMonthReader(months, table.header.titles);
  const sums = new TotalRowDetector(figures);
  let last: { month: Month; keys: Set<string> } | undefined;
  let otherHeader: InputSheetRow | undefined;

  const resolveRowMonth = (
    row: InputSheetRow,
    cell: ParsedMonthCell,
    monthCount: number,
    words: TableQualifierChecker,
  ): Month => {
    const month = reader.readRowMonth(row, cell, monthCount);
    const isOfUse = isUsageMonthRow(table, row, cell);
    const isCertain = cell.says !== undefined || months.kind === "meter" || months.kind === "usage";
    if (table.isBilled) words.checkMonthKind(row, months.month, isOfUse ? "usage" : "meter", isCertain);
    if (!isOfUse) return month;
    report.addUsageMonthRemark(month, addMonths(month, 1));
    return addMonths(month, 1);
  };
  const readNote = (row: InputSheetRow, label: string): SkipReason => {
    const [first = "", second] = listFilledCells(row);
    if (second === undefined && reader.trySetCurrentYear(first)) return "note";
    // A row that has lost its separators begins like a month, and holds long numbers.
    if (/^\d{4}.*\d{5}/.test(label.replace(/,/g, ""))) throw months.month.refuseCell(row, AMBIGUOUS_MONTH_ADVICE);
    const headsFigures = second !== undefined && figures.some((column) => !column.isCellEmpty(row));
    if (headsFigures && !FOOTNOTE_START_PATTERN.test(stripExcelTextMarkers(first))) otherHeader ??= row;
    return "note";
  };

  const read: TableRowReader = (row, words) => {
    const label = months.month.getCellText(row);
    const key = keys.map((column) => column.getCellText(row)).join("\n");
    const hasFigures = figures.some(
      (column) => cellMayHoldFigure(column.getCellText(row)) || describeSpreadsheetCellError(column.getCellText(row)),
    );
    const span = parseSpanOfRow(table, row);
    const monthCount = typeof span?.length === "number" ? span.length : 1;
    const cell = span?.first ?? parseMonthCell(label);
    if (!cell && !hasFigures) return readNote(row, label);
    const goesOn = label === "" && key.trim() !== "" && last !== undefined && !last.keys.has(key) && !isTotalLabel(key);
    const monthAbove = goesOn || isDittoMark(label) ? last?.month : undefined;
    const month = cell ? resolveRowMonth(row, cell, monthCount, words) : monthAbove;
    if (!month) return classifyRowWithoutMonth(table, row, sums);
    if (row.cells.some((text) => /^(合計|小計|総計|累計|total)$/.test(normaliseHeading(text)))) return "total";
    if (otherHeader) throw refuseSecondTable(sheet, otherHeader);
    assertUsageMonthsPrecedeMeterMonths(table, row, month, span?.length);
    last = { month, keys: new Set(last?.month === month ? last.keys : []).add(key) };
    sums.addRow(row);
    words.collector.collectFromMonthFormat(row, months.month);
    const [unfinal] = listMonthsInRange({ from: month, to: addMonths(month, monthCount - 1) }).flatMap(
      (each) => words.findNonFinalMarkForMonth(each) ?? [],
    );
    if (unfinal) return void report.recordSkippedRow(row, SKIP_REASON_BY_FINALITY[unfinal.value], unfinal.words);
    return visit(row, month, words, span?.length);
  };
  const skim = (row: InputSheetRow): void => {
    const cell = parseMonthCell(months.month.getCellText(row));
    if (!cell) return;
    catchRefusal(() => reader.readRowMonth(row, cell));
    // The rows that go on from this one are no rows of the month before.
    last = undefined;
  };
  const ofMonths = keepTruthy(months.month, months.year, months.usage);
  const labels = [...ofMonths, ...keys, ...table.labels];
  const getColumnNamePatterns = (column: InputSheetColumn): ColumnNamePatterns =>
    ofMonths.includes(column) ? MONTH_HEADING_PATTERNS : table.getColumnNamePatterns(column);
  for (const column of months.passedOver) report.recordSkippedColumn(column, "other-month");
  readTableBody(sheet, { ...table, labels, getColumnNamePatterns, hasMonths: true }, report, read, skim);
}

/** Parses the span of months that a row names, if it names one. A row with no value is a note, whatever it names. */
function parseSpanOfRow(
  { months: { month: column }, figures, acceptsSpans }: MonthlyTableLayout,
  row: InputSheetRow,
): ParsedMonthSpan | undefined {
  if (!acceptsSpans || figures.every((figure) => figure.isCellEmpty(row))) return undefined;
  const label = column.getCellText(row);
  const span = parseMonthSpan(label);
  const isNextCellFree = figures.every(({ index }) => index !== column.index + 1);
  if (!span && isNextCellFree && parseMonthSpan(label + (row.cells[column.index + 1] ?? "")))
    throw column.refuseCell(row, {
      en: "The months go on in the next cell. Write them in one cell, as in 2027年8月～9月 or 2027年4月以降.",
      ja: "期間が、隣のセルに分かれています。「2027年8月～9月」や「2027年4月以降」のように、1つのセルに入力してください。",
    });
  return span;
}

function isUsageMonthRow(
  { months, byCalendar }: MonthlyTableLayout,
  row: InputSheetRow,
  { says }: ParsedMonthCell,
): boolean {
  const { month: column, kind } = months;
  if (says === "usage" && (kind === "meter" || byCalendar)) {
    throw column.refuseCell(row, {
      en: "A month of use (使用分) is not this column's month: gas used in March is read in April. Write the month that the heading names.",
      ja: "「使用分」の月は、この列の月とは異なります（3月使用分は4月検針分です）。見出しに合わせた月を入力してください。",
    });
  }
  if (says === "meter" && kind === "usage" && !mentionsUsageMonth(column.getCellText(row))) {
    throw column.refuseCell(row, {
      en: "The heading says that these are months of use. Make the two agree.",
      ja: "見出しは使用月ですが、検針分と書かれています。どちらかに合わせてください。",
    });
  }
  return says === "usage" || (kind === "usage" && says !== "meter");
}

function assertUsageMonthsPrecedeMeterMonths(
  { months: { usage }, acceptsSpans }: MonthlyTableLayout,
  row: InputSheetRow,
  meterMonth: Month,
  meterMonthCount: ParsedMonthSpan["length"] = 1,
): void {
  if (!usage) return;
  const usageSpan = acceptsSpans ? parseMonthSpan(usage.getCellText(row)) : undefined;
  const used = usageSpan?.first ?? parseMonthCell(usage.getCellText(row));
  if (!used) return;
  const expected = addMonths(meterMonth, -1);
  if (used.month ? used.month !== expected : used.number !== getMonthNumber(expected))
    throw usage.refuseCell(row, {
      en: `The gas of meter month ${meterMonth} is used in ${expected}. Correct one of the two.`,
      ja: `${formatJapaneseMonth(meterMonth)}検針分は、${formatJapaneseMonth(expected)}使用分です。どちらかを直してください。`,
    });
  // A meter is read during the month, so the use may be written as running into the last meter month.
  const fittingLengths = meterMonthCount === "open" ? ["open"] : [meterMonthCount, meterMonthCount + 1];
  if (!fittingLengths.some((length) => length === (usageSpan?.length ?? 1)))
    throw usage.refuseCell(row, {
      en: "The months of use and the meter months do not cover the same number of months. Correct one of the two.",
      ja: "使用月と検針月で、期間の長さが合いません。どちらかを直してください。",
    });
}

/** A label that has a number in it may be a month that was mistyped, and is never passed over. */
function classifyRowWithoutMonth(
  { months, figures }: MonthlyTableLayout,
  row: InputSheetRow,
  sums: TotalRowDetector,
): SkipReason {
  const label = months.month.getCellText(row);
  const words = row.cells
    .filter((_, index) => figures.every((column) => column.index !== index))
    .map(stripExcelTextMarkers);
  if (sums.isSumOfPrecedingRows(row) || words.some(isTotalLabel)) return "total";
  if (words.some((word) => findSkipReasonInHeading(word) === "comparison")) return "comparison";
  if (label === "" && words.some((word) => FOOTNOTE_START_PATTERN.test(word))) return "note";
  if (label === "" || /\d/.test(label) || describeSpreadsheetCellError(label))
    throw months.month.refuseCell(row, /[※*]/.test(label) ? FOOTNOTED_MONTH_ADVICE : AMBIGUOUS_MONTH_ADVICE);
  return "no-month";
}

function refuseSecondTable(sheet: InputSheet, header: InputSheetRow): FileRefusal {
  const where = describeRowNumbers(sheet, [header.line]);
  return refuseRow(sheet, header, {
    en: `${where.en} starts another table. Put each on a worksheet or in a file of its own.`,
    ja: `${where.ja}から別の表が始まっています。表ごとにシートかファイルを分けてください。`,
  });
}

/** Knows a total by its figures, whatever it is called. */
class TotalRowDetector {
  private readonly column: InputSheetColumn | undefined;
  /** The sum so far, after each row. */
  private readonly sums: Decimal[] = [ZERO];

  constructor([column]: readonly InputSheetColumn[]) {
    this.column = column;
  }

  addRow(row: InputSheetRow): void {
    this.sums.push((this.sums.at(-1) ?? ZERO).plus(this.parseRowAmount(row) ?? 0));
  }

  isSumOfPrecedingRows(row: InputSheetRow): boolean {
    const figure = this.parseRowAmount(row);
    const all = this.sums.at(-1) ?? ZERO;
    return (
      figure !== undefined &&
      !toDecimal(figure).isZero() &&
      this.sums.slice(0, -2).some((before) => all.minus(before).eq(figure))
    );
  }

  private parseRowAmount(row: InputSheetRow): Amount | undefined {
    return this.column && parseAmountWithUnit(this.column.getCellText(row))?.amount;
  }
}
