import { labelled } from "../../core/language.ts";
import { tidy } from "../values.ts";
import { type Account, type Reason } from "./account.ts";
import { asideIn, headerKey, holdsFigure, marksForecast, troubleWith } from "./cells.ts";
import { Column } from "./column.ts";
import { type Header } from "./header.ts";
import { describeRows, filledCells, type Row, refuseRow, type Sheet, shownAt, widthOf } from "./sheet.ts";

/** Which columns of a table are read. */
export interface TableShape {
  header: Header;
  figures: Column[];
  /** Those that say what a row's figures are of. */
  labels: Column[];
  /** Why a column is not read, where its heading does not show it. */
  reasons?: ReadonlyMap<Column, Reason>;
  /** Words and dates are data here, so a column of them that is not read is named too, unless it is one of notes. */
  wordsCount?: boolean;
}

/** Reads a row, or returns the reason why it is left out. */
export type RowReader = (row: Row) => Reason | undefined;

/**
 * Walks a sheet so that every figure in it is either in a cell that `read` is given, or in the account. Hidden rows
 * and forecasts are shown to `skim`, since a later row may take its year from them.
 */
export function readBody(
  sheet: Sheet,
  shape: TableShape,
  account: Account,
  read: RowReader,
  skim?: (row: Row) => void,
): void {
  const { header } = shape;
  const used = new Set([...shape.figures, ...shape.labels].map(({ index }) => index));
  const headings = new Set(header.rows.map(wordsIn));
  const first = header.rows[0]?.line ?? 0;
  const last = header.rows.at(-1)?.line ?? 0;
  const readsAsForecast = forecastFinder(sheet, shape);
  sheet.scan((row) => {
    if (row.line <= last && row.hidden) return account.leaveRow(row, "hidden");
    if (row.line < first) return account.leaveRow(row, "outside");
    if (row.line <= last || headings.has(wordsIn(row))) return;
    const isForecast = readsAsForecast(row);
    if (row.hidden || isForecast) {
      skim?.(row);
      return account.leaveRow(row, row.hidden ? "hidden" : "forecast");
    }
    if (shape.figures.some((column) => holdsFigure(column.text(row)))) refuseSplitNumber(sheet, header, row);
    const reason = read(row);
    if (reason) return account.leaveRow(row, reason);
    for (const [index, cell] of row.cells.entries()) {
      if (used.has(index) || !(holdsFigure(cell) || (shape.wordsCount && cell.trim()))) continue;
      const column =
        header.columns.find((each) => each.index === index) ?? new Column(sheet, index, shownAt(header.anchor, index));
      if (!holdsFigure(cell) && asideIn(column.title) === "note") continue;
      const trouble = troubleWith(column.title);
      if (trouble) throw refuseRow(sheet, header.anchor, labelled(column.withPlace, trouble));
      account.leaveColumn(column, shape.reasons?.get(column) ?? reasonFor(column));
    }
  });
}

function wordsIn(row: Row): string {
  return row.cells.map(headerKey).join().replace(/,+$/, "");
}

function reasonFor({ sheet, index, title }: Column): Reason {
  if (sheet.hiddenColumns?.has(index)) return "hidden";
  if (title === "") return "outside";
  return asideIn(title) ?? (/計$|total/.test(headerKey(title)) ? "total" : "unknown");
}

/** In a CSV, 94,610 with no quotation marks is two cells. */
function refuseSplitNumber(sheet: Sheet, { width }: Header, row: Row): void {
  const spillsOver = /^\d{3}(\.\d+)?\D*$/.test(tidy(row.cells[width] ?? ""));
  if (sheet.name !== undefined || !(spillsOver || isShifted(row, width))) return;
  const where = describeRows(sheet, [row.line]);
  throw refuseRow(sheet, row, {
    en: `${where.en} has ${row.cells.length} columns, but the header has ${width}. Put numbers that hold a comma in quotes, or remove the commas.`,
    ja: `${where.ja}は${row.cells.length}列ありますが、見出しは${width}列です。数値の桁区切りのカンマを消すか、Excelで保存し直してください。`,
  });
}

/** Too long a row, with a short number and then three digits somewhere in it. */
function isShifted(row: Row, width: number): boolean {
  return widthOf(row) > width && /\t\d{1,3}\t\d{3}(\.\d+)?(\t|円|$)/.test(`\t${row.cells.map(tidy).join("\t")}`);
}

/** A row is a forecast if it says so, or stands under a heading or a 区分 that does. */
function forecastFinder(sheet: Sheet, { figures, labels }: TableShape): (row: Row) => boolean {
  const firstRead = Math.min(...[...figures, ...labels].map(({ index }) => index));
  let isUnderHeading = false;
  return (row) => {
    const cells = row.cells.map((cell, index) => (sheet.hiddenColumns?.has(index) ? "" : cell));
    const isHeading = figures.every((column) => column.isEmpty(row)) && filledCells(row).length === 1;
    const lead = (isHeading ? cells : cells.slice(0, firstRead)).join("").trim();
    // A footnote speaks of other rows, and a lone month is a row that is not filled in yet.
    if (/^\D{1,10}$/.test(lead) && !/^[※*注]/.test(lead)) isUnderHeading = marksForecast(lead);
    return isUnderHeading || cells.some(marksForecast);
  };
}
