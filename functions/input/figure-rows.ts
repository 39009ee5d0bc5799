import type { Month } from "../core/calendar.ts";
import { type Column, headerKey } from "./column.ts";
import { filledCells, isBlank, type Row, refuseRow, type Sheet } from "./sheet.ts";
import { bare, parseAmount, parseMonth } from "./values.ts";

export interface TableShape {
  /** The last row of the header. */
  header: Row;
  /** How many columns the header has. */
  width: number;
  month: Column;
  figures: Column[];
}

const TOTAL = /^(合\s*計|総計|小計|年計|計|平均|total|sum|average)$/i;
const NOTE_MARK = /^[※*#]+|^\(?(注|出典|出所|備考|note|source)/i;

/** Visits the rows under a header that hold figures, and passes over notes, totals and repeats of the header. */
export function scanFigures(sheet: Sheet, shape: TableShape, visit: (row: Row, month: Month) => void): void {
  const headers = new Set(sheet.head.filter(({ line }) => line <= shape.header.line).map(wordsOf));
  let otherHeader: Row | undefined;
  sheet.scan((row) => {
    if (row.line <= shape.header.line) return;
    const kind = kindOf(row, shape);
    if (kind === "labels" && !headers.has(wordsOf(row))) otherHeader ??= row;
    if (kind !== "figures") return;
    if (otherHeader) {
      throw refuseRow(sheet, otherHeader, {
        en: `row ${otherHeader.line} starts another table. Put each on a worksheet or in a file of its own.`,
        ja: `${otherHeader.line}行目から別の表が始まっています。表ごとにシートかファイルを分けてください。`,
      });
    }
    if (!isBlank(row.cells.slice(shape.width))) {
      const counts = {
        en: `row ${row.line} has ${row.cells.length} columns, but the header has ${shape.width}`,
        ja: `${row.line}行目は${row.cells.length}列ありますが、見出しは${shape.width}列です`,
      };
      throw refuseRow(sheet, row, {
        en: `${counts.en}. Put numbers that hold a comma in quotes, or remove the commas.`,
        ja: `${counts.ja}。数値の桁区切りのカンマを消すか、Excelで保存し直してください。`,
      });
    }
    visit(row, shape.month.month(row));
  });
}

function wordsOf(row: Row): string {
  return row.cells.map(headerKey).join().replace(/,+$/, "");
}

/** Whatever might be figures counts as figures, so that it is read or refused, and never dropped. */
function kindOf(row: Row, { month, figures }: TableShape): "figures" | "labels" | "aside" {
  const label = month.text(row);
  const hasNumber = figures.some((column) => parseAmount(column.text(row)) !== undefined);
  if (parseMonth(label) || (hasNumber && parseMonth(label.replace(NOTE_MARK, "")))) return "figures";
  const filled = filledCells(row);
  const first = bare(filled[0] ?? "");
  if (TOTAL.test(first) || NOTE_MARK.test(first)) return "aside";
  // A row that has lost its separators begins like a month, and holds long numbers.
  if (hasNumber || /^\d{4}.*\d{5}/.test(row.cells.join("").replace(/,/g, ""))) return "figures";
  return filled.length > 1 && figures.some((column) => !column.isEmpty(row)) ? "labels" : "aside";
}
