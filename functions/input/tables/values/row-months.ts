import {
  addMonths,
  formatJapaneseMonth,
  getMonthNumber,
  listMonthsInRange,
  type Month,
} from "../../../core/calendar.ts";
import { type Decimal, formatDecimal, toDecimal, ZERO } from "../../../core/decimal.ts";
import { type LocalizedText } from "../../../core/localization.ts";
import { catchRefusal } from "../../../core/refusal.ts";
import { mentionsUsageMonth } from "../../dates.ts";
import { type FileRefusal } from "../../fault.ts";
import { normaliseUserEnteredText, stripExcelTextMarkers } from "../../typed-values.ts";
import {
  cellMayHoldFigure,
  describeSpreadsheetCellError,
  FOOTNOTE_START_PATTERN,
  findSkipReasonInHeading,
  isSentenceOrFootnote,
  isTotalLabel,
  parseAmountWithUnit,
  toNonFinalFigureSkipReason,
} from "../cell-text.ts";
import { type InputSheetColumn } from "../column.ts";
import { type SkipReason } from "../report/remarks.ts";
import { type TableReadingSummaryBuilder } from "../report/table-report.ts";
import {
  createSheetRowRefusal,
  describeRowNumbers,
  type InputSheet,
  type InputSheetRow,
  listFilledCells,
} from "../sheet.ts";
import {
  type InputTableRow,
  listColumnsWithRole,
  type MonthColumnsWithRules,
  type RecognisedTableColumns,
} from "../table.ts";
import {
  listMonthKeysInNote,
  type ParsedMonthCell,
  type ParsedMonthSpan,
  parseMonthCell,
  parseMonthSpan,
} from "./month-cells.ts";
import { type InputTableRowsAndLabels } from "./rows.ts";
import { RowMonthReader } from "./year-inference.ts";

/** A line between the rows gives their year if it is as short as a heading, such as "2025年度（参考）". */
const MAX_YEAR_HEADING_LENGTH = 12;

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
 * Gives each row of figures its month, and leaves out the rows that have none, such as totals. A usage month is
 * converted to its meter month.
 */
export function assignRowMonths(
  { header, rows, labels }: InputTableRowsAndLabels,
  layout: RecognisedTableColumns,
  months: MonthColumnsWithRules,
  report: TableReadingSummaryBuilder,
): InputTableRow[] {
  const figures = listColumnsWithRole(layout, "figure");
  const keys = listColumnsWithRole(layout, "key", "heading");
  const reader = new RowMonthReader([...header.titles, months.month.title], months.year);
  const sums = new TotalRowDetector(figures);
  const nonFinalMonths = new Map(
    labels.flatMap((label) => listMonthKeysInNote(label.months ?? "").map((key) => [key, label] as const)),
  );
  /** The month of the row above, and the keys that it has had. A row with another key may leave its month blank. */
  let above: { month: Month; keys: Set<string> } | undefined;
  let otherHeader: InputSheetRow | undefined;

  const passOverRow = (row: InputTableRow, label: string): InputTableRow => {
    const [first = "", second] = listFilledCells(row);
    const isHeading =
      second === undefined && !row.hidden && !isSentenceOrFootnote(first) && first.length <= MAX_YEAR_HEADING_LENGTH;
    if (isHeading && !reader.trySetCurrentYear(first)) reader.takeYearFromTitles([normaliseUserEnteredText(first)]);
    // A row that has lost its separators begins like a month, and holds long numbers.
    if (!row.hidden && /^\d{4}[^ぁ-ん]*\d{5}/.test(label.replace(/,/g, "")) && !parseMonthCell(label))
      throw months.month.refuseCell(row, AMBIGUOUS_MONTH_ADVICE);
    if (!row.skip && figures.some((column) => !column.isCellEmpty(row))) otherHeader ??= row;
    // A later row may take its year from this one, but does not go on from the month before it.
    const cell = parseMonthCell(label);
    if (cell) catchRefusal(() => reader.readRowMonth(row, months.month, cell));
    if (cell && cell.number !== (above && getMonthNumber(above.month))) above = undefined;
    return { ...row, skip: row.skip ?? { reason: "note" } };
  };

  return rows.map((row): InputTableRow => {
    const label = months.month.getCellText(row);
    const span = parseMonthRangeOfRow(months, figures, row);
    const cell = span?.first ?? parseMonthCell(label);
    const hasFigures = figures
      .map((column) => column.getCellText(row))
      .some((text) => cellMayHoldFigure(text) || describeSpreadsheetCellError(text));
    if (row.skip || (!cell && !hasFigures)) return passOverRow(row, label);
    const key = keys.map((column) => column.getCellText(row)).join("\n");
    const monthCount = typeof span?.length === "number" ? span.length : 1;
    const written = cell && reader.readRowMonth(row, months.month, cell, monthCount);
    const goesOn = label === "" && key.trim() !== "" && !above?.keys.has(key);
    const isOfUse = cell && isUsageMonthRow(months, row, cell);
    const month = (written && addMonths(written, isOfUse ? 1 : 0)) ?? (goesOn ? above?.month : undefined);
    if (!month) return { ...row, skip: { reason: classifyRowWithoutMonth(months, figures, row, sums) } };
    if (otherHeader) throw createSecondTableRefusal(header.sheet, otherHeader);
    if (isOfUse) report.addRemarkOnce("usage-month", "", describeUsageMonthConversion(month));
    assertUsageMonthsPrecedeMeterMonths(months, row, month, span?.length);
    above = { month, keys: (above?.month === month ? above.keys : new Set<string>()).add(key) };
    sums.addRow(row);
    const [nonFinal] = listMonthsInRange({ from: month, to: addMonths(month, monthCount - 1) }).flatMap(
      (each) => nonFinalMonths.get(each) ?? nonFinalMonths.get(getMonthNumber(each)) ?? [],
    );
    const isMonthKindAssumed = months.isBilled && cell && !cell.says && !["meter", "usage"].includes(months.kind);
    return {
      ...row,
      month,
      spanLength: span?.length,
      isMonthKindAssumed,
      skip: nonFinal && toNonFinalFigureSkipReason(nonFinal),
    };
  });
}

function describeUsageMonthConversion(meterMonth: Month): LocalizedText {
  const used = addMonths(meterMonth, -1);
  return {
    en: `each month of use (使用分) was read as the next meter month: ${used} as ${meterMonth}.`,
    ja: `使用分の月は、翌月の検針分として読み込みました（${formatJapaneseMonth(used)}使用分は、${formatJapaneseMonth(meterMonth)}検針分）。`,
  };
}

/** Parses the span of months that a row names, if it names one. A row with no value is a note, whatever it names. */
function parseMonthRangeOfRow(
  { month: column, acceptsSpans }: MonthColumnsWithRules,
  figures: readonly InputSheetColumn[],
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
  { month: column, kind, byCalendar }: MonthColumnsWithRules,
  row: InputSheetRow,
  { says }: ParsedMonthCell,
): boolean {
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
  { usage, acceptsSpans }: MonthColumnsWithRules,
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
  months: MonthColumnsWithRules,
  figures: readonly InputSheetColumn[],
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

function createSecondTableRefusal(sheet: InputSheet, header: InputSheetRow): FileRefusal {
  const where = describeRowNumbers(sheet, [header.line]);
  return createSheetRowRefusal(sheet, header, {
    en: `${where.en} starts another table. Put each on a worksheet or in a file of its own.`,
    ja: `${where.ja}から別の表が始まっています。表ごとにシートかファイルを分けてください。`,
  });
}

/** Knows a total by its figure, which is the sum of two or more rows directly above it, whatever it is called. */
class TotalRowDetector {
  private readonly column: InputSheetColumn | undefined;
  private sum = ZERO;
  private sumBeforeLastRow = ZERO;
  /** The running sum at each point from which two or more rows have been added since. */
  private readonly earlierSums = new Set<string>();
  private rowCount = 0;

  constructor([column]: readonly InputSheetColumn[]) {
    this.column = column;
  }

  addRow(row: InputSheetRow): void {
    if (this.rowCount++ > 0) this.earlierSums.add(formatDecimal(this.sumBeforeLastRow));
    this.sumBeforeLastRow = this.sum;
    this.sum = this.sum.plus(this.parseRowAmount(row));
  }

  isSumOfPrecedingRows(row: InputSheetRow): boolean {
    const figure = this.parseRowAmount(row);
    return !figure.isZero() && this.earlierSums.has(formatDecimal(this.sum.minus(figure)));
  }

  private parseRowAmount(row: InputSheetRow): Decimal {
    return toDecimal(parseAmountWithUnit(this.column?.getCellText(row) ?? "")?.amount ?? "0");
  }
}
