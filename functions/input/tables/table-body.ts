import { prefixWithLabel } from "../../core/localization.ts";
import { quoteUserText } from "../fault.ts";
import { createNonFinalRowDetector } from "../qualifiers/non-final-rows.ts";
import { TableQualifierChecker } from "../qualifiers/qualifier-checker.ts";
import { normaliseTypedText } from "../typed-values.ts";
import {
  cellMayHoldFigure,
  describeSpreadsheetCellError,
  findSkipReasonInHeading,
  isDittoMark,
  normaliseHeading,
  SKIP_REASON_BY_FINALITY,
} from "./cell-text.ts";
import { InputSheetColumn } from "./column.ts";
import { type TableHeader } from "./header.ts";
import {
  describeRowNumbers,
  getFilledRowWidth,
  getMergedCellText,
  type InputSheet,
  type InputSheetRow,
  listFilledCells,
  refuseRow,
} from "./sheet.ts";
import { type SkippedCellsReport, type SkipReason } from "./skipped-cells-report.ts";
import { type TableLayout } from "./table-layout.ts";

/** A callback that reads one row of a table, or returns the reason why the row is left out. */
export type TableRowReader = (row: InputSheetRow, words: TableQualifierChecker) => SkipReason | undefined;

/**
 * Passes each data row of a table to `read`. Every figure in the sheet is either given to `read` or recorded as
 * skipped, and every word is either acted on or quoted. Hidden and non-final rows go to `skim` instead, since a later
 * row may take its year from them.
 */
export function readTableBody(
  sheet: InputSheet,
  shape: TableLayout,
  report: SkippedCellsReport,
  read: TableRowReader,
  skim?: (row: InputSheetRow, words?: string) => void,
): void {
  const { header } = shape;
  const used = new Set([...shape.figures, ...shape.labels].map(({ index }) => index));
  const headings = new Set(header.rows.map(toNormalisedRowText));
  const first = header.rows[0]?.line ?? 0;
  const last = header.rows.at(-1)?.line ?? 0;
  const words = new TableQualifierChecker(sheet, shape, report);
  const unfinalOf = createNonFinalRowDetector(sheet, shape, words);
  const isDescriptiveColumn = (index: number): boolean =>
    !used.has(index) || Boolean(shape.describing?.some((each) => each.index === index));
  let above: InputSheetRow | undefined;
  sheet.scan((written) => {
    const cells = written.cells.map(
      (cell, index) =>
        (isDittoMark(normaliseTypedText(cell)) && isDescriptiveColumn(index) && above?.cells[index]) || cell,
    );
    const row = { ...written, cells };
    above = row.hidden || row.line <= last ? above : row;
    if (row.line <= last && row.hidden) return report.recordSkippedRow(row, "hidden");
    if (row.line < first) return report.recordSkippedRow(row, "outside");
    if (row.line <= last || headings.has(toNormalisedRowText(row))) return;
    const unfinal = unfinalOf(row);
    if (row.hidden || unfinal) skim?.(row, row.hidden ? undefined : unfinal?.words);
    if (row.hidden) return report.recordSkippedRow(row, "hidden");
    if (unfinal) return report.recordSkippedRow(row, SKIP_REASON_BY_FINALITY[unfinal.value], unfinal.words);
    if (shape.figures.some((column) => cellMayHoldFigure(column.getCellText(row))))
      assertNoNumberSplitAtComma(sheet, header, row);
    const reason = read(row, words);
    if (reason === "note") words.collector.collectFromUnreadRow(row);
    if (reason) return report.recordSkippedRow(row, reason);
    for (const [index, cell] of row.cells.entries()) {
      if (used.has(index) || cell.trim() === "") continue;
      const isUnheard =
        shape.wordsCount || sheet.hiddenColumns?.has(index) || words.collector.classifyColumnHeading(index).isForeign;
      if (!cellMayHoldFigure(cell) && !isUnheard) continue;
      const column =
        header.columns.find((each) => each.index === index) ??
        new InputSheetColumn(sheet, index, getMergedCellText(header.anchor, index));
      if (!cellMayHoldFigure(cell) && findSkipReasonInHeading(column.title) === "note") continue;
      const trouble = describeSpreadsheetCellError(column.title);
      if (trouble) throw refuseRow(sheet, header.anchor, prefixWithLabel(column.displayNameWithPosition, trouble));
      report.recordSkippedColumn(column, shape.reasons?.get(column) ?? chooseColumnSkipReason(column));
    }
  });
  words.reportUnusedQualifiers();
}

function toNormalisedRowText(row: InputSheetRow): string {
  return row.cells.map(normaliseHeading).join().replace(/,+$/, "");
}

function chooseColumnSkipReason({ sheet, index, title }: InputSheetColumn): SkipReason {
  if (sheet.hiddenColumns?.has(index)) return "hidden";
  if (title === "") return "outside";
  return findSkipReasonInHeading(title) ?? (/計$|total/.test(normaliseHeading(title)) ? "total" : "unknown");
}

/** In a CSV, 94,610 with no quotation marks is two cells. */
function assertNoNumberSplitAtComma(sheet: InputSheet, { width }: TableHeader, row: InputSheetRow): void {
  const spillsOver = /^\d{3}(\.\d+)?\D*$/.test(normaliseTypedText(row.cells[width] ?? ""));
  if (sheet.name !== undefined || !(spillsOver || looksLikeSplitNumberRow(row, width))) return;
  const where = describeRowNumbers(sheet, [row.line]);
  const { en, ja } = quoteUserText(listFilledCells(row).at(-1) ?? "");
  throw refuseRow(sheet, row, {
    en: `${where.en} has ${row.cells.length} columns, but the header has ${width}, and ${en} stands beyond it. Put numbers that hold a comma in quotes, or remove the commas. A note needs a heading, such as 備考.`,
    ja: `${where.ja}は${row.cells.length}列ありますが、見出しは${width}列で、${ja}がはみ出しています。数値の桁区切りのカンマを消すか、Excelで保存し直してください。メモの列であれば、「備考」の見出しを付けます。`,
  });
}

/** Too long a row, with a short number and then three digits somewhere in it. */
function looksLikeSplitNumberRow(row: InputSheetRow, width: number): boolean {
  return (
    getFilledRowWidth(row) > width &&
    /\t\d{1,3}\t\d{3}(\.\d+)?(\t|円|$)/.test(`\t${row.cells.map(normaliseTypedText).join("\t")}`)
  );
}
