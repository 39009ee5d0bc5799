import { keepTruthy } from "../../../core/lists.ts";
import { parseDay, parseYear } from "../../dates.ts";
import { stripExcelTextMarkers } from "../../typed-values.ts";
import { cellMayHoldFigure, FOOTNOTE_START_PATTERN, parseAmountWithUnit } from "../cell-text.ts";
import { isMonthColumnHeading } from "../columns/month-columns.ts";
import {
  areAllCellsBlank,
  createInputSheetFromRows,
  getMergedCellText,
  type InputSheet,
  type InputSheetRow,
  listFilledCells,
  toSheetNote,
} from "../sheet.ts";
import { type ParsedMonthCell, parseFirstMonthOfCell, parseMonthCell } from "../values/month-cells.ts";

/**
 * Transposes a sheet whose months run across the columns, so that each month becomes a row. Gives undefined for any
 * other sheet.
 */
export function transposeIfMonthsRunAcross(sheet: InputSheet): InputSheet | undefined {
  const head = sheet.head.filter(({ hidden }) => !hidden);
  // A row of single months is preferred, because a title above it may name a span of months.
  const monthHeadings = findMonthHeadings(head, parseMonthCell) ?? findMonthHeadings(head, parseFirstMonthOfCell);
  if (!monthHeadings) return undefined;
  const { monthRow, at } = monthHeadings;
  const first = findFirstMonthIndex(monthRow, parseFirstMonthOfCell);
  const hasOtherFigures = monthRow.cells
    .slice(first)
    .some((cell) => cellMayHoldFigure(cell) && !parseFirstMonthOfCell(cell));
  if (hasOtherFigures || isUnmistakableMonth(monthRow.cells[0] ?? "", parseFirstMonthOfCell)) return undefined;

  const above = head[at - 1];
  const yearRow = above?.cells.slice(first).some((cell) => parseYear(cell)) ? above : undefined;
  const rows: InputSheetRow[] = [];
  sheet.scan((row) => rows.push(row));
  const start = (yearRow ?? monthRow).line;
  const titles = rows.filter(({ line }) => line < start);
  const lastOfFigures = rows.findLast((row) => listFilledCells(row).length > 1)?.line ?? start;
  const isFootnote = (row: InputSheetRow): boolean => {
    const [text = "", second] = listFilledCells(row).map(stripExcelTextMarkers);
    const isWords = second === undefined && !parseAmountWithUnit(text);
    return row.line > monthRow.line && isWords && (row.line > lastOfFigures || FOOTNOTE_START_PATTERN.test(text));
  };
  const table = rows.filter((row) => row.line >= start && !isFootnote(row));
  const notes = [...titles, ...rows.filter(isFootnote)]
    .filter(({ hidden }) => !hidden)
    .map((row) => toSheetNote(sheet, row, row.line < start));
  const getCornerHeading = (row: InputSheetRow): string => {
    const own = row.cells.slice(0, first);
    if (row.line === yearRow?.line) return own.some((cell) => /年度/.test(cell)) ? "年度" : "年";
    return own.find(isMonthColumnHeading) ?? "年月";
  };
  const getTransposedCellText = (row: InputSheetRow, index: number): string => {
    if (index >= first) return getMergedCellText(row, index);
    if (row.line > monthRow.line) return row.cells[index] ?? "";
    return index === 0 ? getCornerHeading(row) : "";
  };

  const width = rows.reduce((widest, row) => Math.max(widest, row.cells.length), 0);
  const columns = Array.from({ length: width }, (_, index): InputSheetRow => {
    const cells = table.map((row) => getTransposedCellText(row, index));
    const formats = table.flatMap((row, at) =>
      keepTruthy(row.formats?.get(index)).map((format) => [at, format] as const),
    );
    return { line: index + 1, cells, formats: new Map(formats), hidden: sheet.hiddenColumns?.has(index) };
  });
  // The corner has to stand in the first row that is seen, which an empty margin on the left is not.
  const margin = columns.findIndex(({ cells }) =>
    cells.some((cell, at) => (table[at]?.line ?? 0) > monthRow.line && cell.trim()),
  );
  const cornerRow = columns[0];
  const labels = columns[margin];
  if (cornerRow && labels && margin < first) labels.cells = labels.cells.map((cell, at) => cornerRow.cells[at] || cell);
  const kept = columns.slice(margin < first ? Math.max(margin, 0) : 0).filter(({ cells }) => !areAllCellsBlank(cells));
  const turnedFrom = table.map(({ line }) => line);
  const hiddenColumns = new Set(table.flatMap(({ hidden }, index) => (hidden ? index : [])));
  return createInputSheetFromRows(kept, {
    file: sheet.file,
    name: sheet.name,
    transposedLines: turnedFrom,
    hiddenColumns,
    notes: [...(sheet.notes ?? []), ...notes],
  });
}

type MonthCellParser = (text: string) => ParsedMonthCell | undefined;

/**
 * Finds the first row that has months after its first column. A row with only one may be a letterhead, so it comes
 * last.
 */
function findMonthHeadings(
  rows: readonly InputSheetRow[],
  parse: MonthCellParser,
): { monthRow: InputSheetRow; at: number } | undefined {
  const candidates = rows.filter((row) => findFirstMonthIndex(row, parse) > 0);
  const monthRow =
    candidates.find(({ cells }) => cells.filter((cell) => parse(cell)).length > 1) ??
    candidates.find(({ cells }) => !cells.some((cell) => parseDay(cell))) ??
    candidates[0];
  return monthRow && { monthRow, at: rows.indexOf(monthRow) };
}

/** Finds a row's first month. A bare number counts as one only after a heading that says so. */
function findFirstMonthIndex({ cells }: InputSheetRow, parse: MonthCellParser): number {
  const followsMonthHeading = (index: number): boolean => cells.slice(0, index).some(isMonthColumnHeading);
  return cells.findIndex(
    (cell, index) => index > 0 && (isUnmistakableMonth(cell, parse) || (followsMonthHeading(index) && parse(cell))),
  );
}

function isUnmistakableMonth(cell: string, parse: MonthCellParser): boolean {
  return parse(cell) !== undefined && !/^\d{1,5}$/.test(stripExcelTextMarkers(cell));
}
