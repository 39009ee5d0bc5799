import { groupByKey, listDistinct } from "../../../core/lists.ts";
import { joinWithCommas, type LocalizedText, prefixWithLabel } from "../../../core/localization.ts";
import { quoteUserText } from "../../fault.ts";
import { stripExcelTextMarkers } from "../../typed-values.ts";
import {
  cellMayHoldFigure,
  describeSpreadsheetCellError,
  FOOTNOTE_START_PATTERN,
  findSkipReasonInHeading,
  isFigureNoteColumnHeading,
  normaliseHeading,
} from "../cell-text.ts";
import { InputSheetColumn } from "../column.ts";
import {
  createSheetRowRefusal,
  describeRowNumbers,
  getMergedCellText,
  type InputSheetRow,
  listFilledCells,
} from "../sheet.ts";
import {
  findExpectedInputColumn,
  type InputTableRow,
  listColumnsWithRole,
  type RecognisedTableColumns,
} from "../table.ts";
import { type RecognisedInputTable } from "../table-kind.ts";
import { type InputTableRowsAndLabels } from "../values/rows.ts";
import {
  buildTableReadingWarning,
  describeSkippedCells,
  type SkipReason,
  type TableReadingWarning,
} from "./remarks.ts";

// Names the rows and the columns of a table that were left out, so that no figure is skipped in silence.

/** Of rows that are left out for one reason, so many are quoted. All are numbered. */
const MAX_SKIPPED_ROWS_QUOTED = 3;

export function reportSkippedRows(
  { header: { sheet }, rowsAbove }: InputTableRowsAndLabels,
  rows: readonly InputTableRow[],
  layout: RecognisedTableColumns,
): TableReadingWarning[] {
  const hasWordsForFigures = (row: InputSheetRow): boolean => {
    const [first = "", second] = listFilledCells(row);
    const isNote = second === undefined || FOOTNOTE_START_PATTERN.test(first);
    return !isNote && listColumnsWithRole(layout, "figure").some((column) => !column.isCellEmpty(row));
  };
  const hasFigure = ({ cells }: InputSheetRow): boolean => cells.some(cellMayHoldFigure);
  const skipped: (NonNullable<InputTableRow["skip"]> & { row: InputSheetRow })[] = [
    ...rowsAbove.filter(hasFigure).map((row) => ({ row, reason: row.hidden ? "hidden" : "outside" }) as const),
    ...rows.flatMap((row) => (row.skip && (hasFigure(row) || hasWordsForFigures(row)) ? { row, ...row.skip } : [])),
  ];
  const quoteRow = (row: InputSheetRow): LocalizedText =>
    quoteUserText(listFilledCells(row).slice(0, 2).map(stripExcelTextMarkers).join(" "));
  return [...groupByKey(skipped, ({ reason }) => reason)].map(([reason, group]) => {
    const lines = group.map(({ row }) => row.line);
    const quotes = joinWithCommas(group.slice(0, MAX_SKIPPED_ROWS_QUOTED).map(({ row }) => quoteRow(row)));
    const where = describeRowNumbers(sheet, lines);
    const more = group.length > MAX_SKIPPED_ROWS_QUOTED ? "…" : "";
    const what = { en: `${where.en} (${quotes.en}${more})`, ja: `${where.ja}（${quotes.ja}${more}）` };
    const message = describeSkippedCells(what, reason, listDistinct(group.flatMap(({ words }) => words ?? [])));
    return { ...buildTableReadingWarning(sheet, reason, message), [sheet.transposedLines ? "columns" : "rows"]: lines };
  });
}

/** Names the columns that are not read, and that hold something worth a warning in the rows that are. */
export function reportSkippedColumns(
  { header, rows }: RecognisedInputTable,
  layout: RecognisedTableColumns,
): TableReadingWarning[] {
  const { sheet, anchor, columns } = header;
  const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  return [...Array(width).keys()].flatMap((index) => {
    const column =
      columns.find((each) => each.index === index) ??
      new InputSheetColumn(sheet, index, getMergedCellText(anchor, index));
    const reason = chooseColumnSkipReason(column, layout);
    const wordsMatter = reason !== "note" && (layout.wordsAreData || !isFigureNoteColumnHeading(column.title));
    const matters = (text: string): boolean => (wordsMatter ? text !== "" : cellMayHoldFigure(text));
    if (findExpectedInputColumn(layout, index) || !rows.some((row) => matters(column.getCellText(row)))) return [];
    const trouble = describeSpreadsheetCellError(column.title);
    if (trouble) throw createSheetRowRefusal(sheet, anchor, prefixWithLabel(column.displayNameWithPosition, trouble));
    const line = sheet.transposedLines?.[index];
    const remark = buildTableReadingWarning(
      sheet,
      reason,
      describeSkippedCells(column.displayNameWithPosition, reason),
    );
    return { ...remark, ...(line ? { rows: [line] } : { columns: [index + 1] }) };
  });
}

function chooseColumnSkipReason(
  column: InputSheetColumn,
  { months, findColumnSkipReason }: RecognisedTableColumns,
): SkipReason {
  const { sheet, index, title } = column;
  if (sheet.hiddenColumns?.has(index)) return "hidden";
  if (months?.passedOver.includes(column)) return "other-month";
  if (title === "") return "outside";
  const isTotal = /計$|total/.test(normaliseHeading(title));
  return findColumnSkipReason?.(column) ?? findSkipReasonInHeading(title) ?? (isTotal ? "total" : "unknown");
}
