import { present } from "../../core/lists.ts";
import { parseYear } from "../dates.ts";
import { bare } from "../values.ts";
import { holdsFigure, NOTE_MARK, parseQuantity } from "./cells.ts";
import { namesMonths, parseMonthCell } from "./months.ts";
import { filledCells, isBlank, type Row, type Sheet, sheetOf, shownAt } from "./sheet.ts";

/** A sheet whose months run across the columns, seen with its columns as rows. Undefined for any other. */
export function turned(sheet: Sheet): Sheet | undefined {
  const head = sheet.head.filter(({ hidden }) => !hidden);
  const isMonth = (cell: string): boolean => parseMonthCell(cell) !== undefined && !/^\d{1,5}$/.test(bare(cell));
  // Bare numbers are months only where the row says so.
  const firstMonthIn = ({ cells }: Row): number =>
    cells.findIndex(
      (cell, index) =>
        index > 0 && (isMonth(cell) || (cells.slice(0, index).some(namesMonths) && parseMonthCell(cell))),
    );
  const at = head.findIndex((row) => firstMonthIn(row) > 0);
  const monthRow = head[at];
  if (!monthRow || isMonth(monthRow.cells[0] ?? "")) return undefined;
  const first = firstMonthIn(monthRow);
  if (monthRow.cells.slice(first).some((cell) => holdsFigure(cell) && !parseMonthCell(cell))) return undefined;

  const above = head[at - 1];
  const yearRow = above?.cells.slice(first).some((cell) => parseYear(cell)) ? above : undefined;
  const rows: Row[] = [];
  sheet.scan((row) => rows.push(row));
  const start = (yearRow ?? monthRow).line;
  const titles = rows.filter(({ line }) => line < start);
  const lastOfFigures = rows.findLast((row) => filledCells(row).length > 1)?.line ?? start;
  const isFootnote = (row: Row): boolean => {
    const [text = "", second] = filledCells(row).map(bare);
    const isWords = second === undefined && !parseQuantity(text);
    return row.line > monthRow.line && isWords && (row.line > lastOfFigures || NOTE_MARK.test(text));
  };
  const table = rows.filter((row) => row.line >= start && !isFootnote(row));
  const captions = [...titles, ...rows.filter(isFootnote)].filter(({ hidden }) => !hidden);
  const corner = (row: Row): string => {
    const own = row.cells.slice(0, first);
    if (row.line === yearRow?.line) return own.some((cell) => /年度/.test(cell)) ? "年度" : "年";
    return own.find(namesMonths) ?? "年月";
  };
  const textAt = (row: Row, index: number): string => {
    if (index >= first) return shownAt(row, index);
    if (row.line > monthRow.line) return row.cells[index] ?? "";
    return index === 0 ? corner(row) : "";
  };

  const width = rows.reduce((widest, row) => Math.max(widest, row.cells.length), 0);
  const columns = Array.from({ length: width }, (_, index): Row => {
    const cells = table.map((row) => textAt(row, index));
    const formats = table.flatMap((row, at) => present(row.formats?.get(index)).map((format) => [at, format] as const));
    return { line: index + 1, cells, formats: new Map(formats), hidden: sheet.hiddenColumns?.has(index) };
  });
  // The corner has to stand in the first row that is seen, which an empty margin on the left is not.
  const margin = columns.findIndex(({ cells }) =>
    cells.some((cell, at) => (table[at]?.line ?? 0) > monthRow.line && cell.trim()),
  );
  const cornerRow = columns[0];
  const labels = columns[margin];
  if (cornerRow && labels && margin < first) labels.cells = labels.cells.map((cell, at) => cornerRow.cells[at] || cell);
  const kept = columns.slice(margin < first ? Math.max(margin, 0) : 0).filter(({ cells }) => !isBlank(cells));
  const titleRows = titles.map((row) => ({ line: 0, cells: [filledCells(row).join(" ")] }));
  const turnedFrom = table.map(({ line }) => line);
  const hiddenColumns = new Set(table.flatMap(({ hidden }, index) => (hidden ? index : [])));
  const labelHeadings = monthRow.cells.slice(0, first).map(bare).filter(Boolean);
  return sheetOf([...titleRows, ...kept], {
    file: sheet.file,
    name: sheet.name,
    turnedFrom,
    hiddenColumns,
    captions,
    labelHeadings,
  });
}
