import { labelled } from "../../core/language.ts";
import { quoted } from "../fault.ts";
import { TableWords } from "../qualifiers/table-words.ts";
import { unfinalFinder } from "../qualifiers/unfinal.ts";
import { tidy } from "../values.ts";
import { type Account, type Reason } from "./account.ts";
import { asideIn, headerKey, holdsFigure, isDittoMark, troubleWith, UNFINAL_REASONS } from "./cells.ts";
import { Column } from "./column.ts";
import { type Header } from "./header.ts";
import { type TableShape } from "./shape.ts";
import { describeRows, filledCells, type Row, refuseRow, type Sheet, shownAt, widthOf } from "./sheet.ts";

/** Reads a row, or returns the reason why it is left out. */
export type RowReader = (row: Row, words: TableWords) => Reason | undefined;

/**
 * Walks a sheet so that every figure in it is either in a cell that `read` is given, or in the account, and every word
 * is acted on or quoted. Hidden rows and forecasts are shown to `skim`, since a later row may take its year from them.
 */
export function readBody(
  sheet: Sheet,
  shape: TableShape,
  account: Account,
  read: RowReader,
  skim?: (row: Row, words?: string) => void,
): void {
  const { header } = shape;
  const used = new Set([...shape.figures, ...shape.labels].map(({ index }) => index));
  const headings = new Set(header.rows.map(wordsIn));
  const first = header.rows[0]?.line ?? 0;
  const last = header.rows.at(-1)?.line ?? 0;
  const words = new TableWords(sheet, shape, account);
  const unfinalOf = unfinalFinder(sheet, shape, words);
  const describes = (index: number): boolean =>
    !used.has(index) || Boolean(shape.describing?.some((each) => each.index === index));
  let above: Row | undefined;
  sheet.scan((written) => {
    const cells = written.cells.map(
      (cell, index) => (isDittoMark(tidy(cell)) && describes(index) && above?.cells[index]) || cell,
    );
    const row = { ...written, cells };
    above = row.hidden || row.line <= last ? above : row;
    if (row.line <= last && row.hidden) return account.leaveRow(row, "hidden");
    if (row.line < first) return account.leaveRow(row, "outside");
    if (row.line <= last || headings.has(wordsIn(row))) return;
    const unfinal = unfinalOf(row);
    if (row.hidden || unfinal) skim?.(row, row.hidden ? undefined : unfinal?.words);
    if (row.hidden) return account.leaveRow(row, "hidden");
    if (unfinal) return account.leaveRow(row, UNFINAL_REASONS[unfinal.value], unfinal.words);
    if (shape.figures.some((column) => holdsFigure(column.text(row)))) refuseSplitNumber(sheet, header, row);
    const reason = read(row, words);
    if (reason === "note") words.around.hearUnread(row);
    if (reason) return account.leaveRow(row, reason);
    for (const [index, cell] of row.cells.entries()) {
      if (used.has(index) || cell.trim() === "") continue;
      const isUnheard = shape.wordsCount || sheet.hiddenColumns?.has(index) || words.around.headingOf(index).isForeign;
      if (!holdsFigure(cell) && !isUnheard) continue;
      const column =
        header.columns.find((each) => each.index === index) ?? new Column(sheet, index, shownAt(header.anchor, index));
      if (!holdsFigure(cell) && asideIn(column.title) === "note") continue;
      const trouble = troubleWith(column.title);
      if (trouble) throw refuseRow(sheet, header.anchor, labelled(column.withPlace, trouble));
      account.leaveColumn(column, shape.reasons?.get(column) ?? reasonFor(column));
    }
  });
  words.finish();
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
  const { en, ja } = quoted(filledCells(row).at(-1) ?? "");
  throw refuseRow(sheet, row, {
    en: `${where.en} has ${row.cells.length} columns, but the header has ${width}, and ${en} stands beyond it. Put numbers that hold a comma in quotes, or remove the commas. A note needs a heading, such as 備考.`,
    ja: `${where.ja}は${row.cells.length}列ありますが、見出しは${width}列で、${ja}がはみ出しています。数値の桁区切りのカンマを消すか、Excelで保存し直してください。メモの列であれば、「備考」の見出しを付けます。`,
  });
}

/** Too long a row, with a short number and then three digits somewhere in it. */
function isShifted(row: Row, width: number): boolean {
  return widthOf(row) > width && /\t\d{1,3}\t\d{3}(\.\d+)?(\t|円|$)/.test(`\t${row.cells.map(tidy).join("\t")}`);
}
