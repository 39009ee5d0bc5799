import { keepTruthy, listDistinctByKey } from "../../../core/lists.ts";
import { quoteUserText } from "../../fault.ts";
import { normaliseUserEnteredText, stripExcelTextMarkers } from "../../typed-values.ts";
import {
  describeSpreadsheetCellError,
  FOOTNOTE_START_PATTERN,
  findSkipReasonInHeading,
  isDittoMark,
  isSentenceOrFootnote,
  normaliseHeading,
  parseAmountWithUnit,
  toNonFinalFigureSkipReason,
} from "../cell-text.ts";
import { type InputSheetColumn } from "../column.ts";
import { type InputTableHeader, UNITS_ROW_LABEL_PATTERN } from "../find/header.ts";
import { type SkipReason } from "../report/remarks.ts";
import {
  createSheetRowRefusal,
  describeRowNumbers,
  getFilledRowWidth,
  type InputSheetRow,
  listFilledCells,
  type SheetNote,
  type TextLocation,
  toSheetNote,
} from "../sheet.ts";
import {
  findExpectedInputColumn,
  type InputTableRow,
  listAmountColumns,
  listColumnsWithRole,
  type RecognisedTableColumns,
} from "../table.ts";
import {
  type LabelsAndProse,
  type QualifierLabel,
  splitTableTextIntoLabelsAndProse,
  type UnrecognisedTableProse,
} from "../words/labels.ts";
import {
  findNonFinalQualifier,
  isNonFinalQualifier,
  namesBilledMonth,
  normaliseSpacing,
  removeQualifiers,
} from "../words/qualifiers.ts";
import { splitCellIntoLabelsAndProse } from "./cell-words.ts";
import { parseFirstMonthOfCell } from "./month-cells.ts";

// Sorts the rows of a sheet into titles, notes, headings of sections, rows that are left out, and rows to read.

/** A sheet's rows, with the labels and the prose that are about the whole table. */
export interface InputTableRowsAndLabels extends LabelsAndProse {
  header: InputTableHeader;
  rowsAbove: InputSheetRow[];
  rows: InputTableRow[];
}

const TOTAL_WORDS = "合計|小計|総計|累計|計|total";
const TOTAL_CELL_PATTERN = new RegExp(`^(${TOTAL_WORDS})$`);
/** Matches the name of a row that is a total or a mean, such as "mean of all estates" (全団地平均). */
const TOTAL_OR_MEAN_KEY_PATTERN = new RegExp(`^(全.{0,3})?(${TOTAL_WORDS}|平均値?)$`);

export function readTableBody(header: InputTableHeader, layout: RecognisedTableColumns): InputTableRowsAndLabels {
  const { sheet, rows: headerRows, anchor } = header;
  const written: InputSheetRow[] = [];
  sheet.scan((row) => written.push(row));
  const headings = new Set(headerRows.map(toNormalisedRowText));
  const isUnderHeader = ({ line }: InputSheetRow): boolean => line > (headerRows.at(-1) ?? anchor).line;
  const rowsAbove = written.filter((row) => !isUnderHeader(row) && headerRows.every(({ line }) => line !== row.line));
  const rowsBelow = written.filter((row) => isUnderHeader(row) && !headings.has(toNormalisedRowText(row)));
  const sorter = new InputRowClassifier(header, layout, rowsBelow);
  for (const note of header.notes) sorter.addTableNote(note);
  sorter.addHeaderNotesAndSheetName();
  const rows = rowsBelow.map((row) => sorter.sortRow(row));
  // A note that is repeated under every row counts once, so that the time to read a figure does not grow with them.
  const labels = listDistinctByKey(sorter.labels, (label) => {
    const { aspect, value, words, months, columns } = label;
    return [
      value,
      aspect === "unit" && words,
      namesBilledMonth(label),
      months,
      columns?.map(({ index }) => index),
    ].join();
  });
  return { header, rowsAbove, rows, labels, prose: sorter.prose };
}

function toNormalisedRowText(row: InputSheetRow): string {
  return row.cells.map(normaliseHeading).join().replace(/,+$/, "");
}

/** Sorts the rows under a header from top to bottom, and collects the words that are about the whole table. */
class InputRowClassifier implements LabelsAndProse {
  readonly labels: QualifierLabel[] = [];
  readonly prose: UnrecognisedTableProse[] = [];
  private readonly header: InputTableHeader;
  private readonly layout: RecognisedTableColumns;
  private readonly rows: readonly InputSheetRow[];
  private readonly figureColumns: InputSheetColumn[];
  private readonly keyColumns: InputSheetColumn[];
  private readonly amountColumns: InputSheetColumn[];
  private readonly lastLineWithAmount: number;
  /**
   * The labels of the headings above. Those of a heading that is nothing but labels last until they are contradicted.
   */
  private lastingLabels: QualifierLabel[] = [];
  private sectionLabels: QualifierLabel[] = [];
  private previousRow?: InputTableRow;
  private previousDataRow?: InputTableRow;

  constructor(header: InputTableHeader, layout: RecognisedTableColumns, rows: readonly InputSheetRow[]) {
    this.header = header;
    this.layout = layout;
    this.rows = rows;
    this.figureColumns = listColumnsWithRole(layout, "figure");
    this.keyColumns = keepTruthy(layout.months?.month, ...listColumnsWithRole(layout, "key", "heading"));
    this.amountColumns = listAmountColumns(layout);
    this.lastLineWithAmount = rows.findLast((row) => this.hasAmount(row))?.line ?? Number.POSITIVE_INFINITY;
  }

  addTableNote({ text, isAbove, ...location }: SheetNote & Pick<QualifierLabel, "columns">): void {
    const isTitle = isAbove && !/^[※*注]/.test(text);
    const { labels, prose } = splitTableTextIntoLabelsAndProse(
      text,
      { ...location, scope: "table", isTitle },
      this.amountColumns,
    );
    this.labels.push(...labels);
    this.prose.push(...prose);
  }

  addHeaderNotesAndSheetName(): void {
    // With no figure under it, a heading such as （単位：千円） is a note that happens to stand in the header.
    const isNote = (column: InputSheetColumn): boolean =>
      (FOOTNOTE_START_PATTERN.test(column.title) || /^[([【]/.test(column.title)) &&
      !findExpectedInputColumn(this.layout, column.index) &&
      !this.rows.some((row) => parseAmountWithUnit(column.getCellText(row)));
    for (const column of this.header.columns.filter(isNote))
      this.addTableNote({ text: column.title, place: column.displayNameWithPosition, isAbove: true });
    const { name = "" } = this.header.sheet;
    const place = { en: "the sheet's name", ja: "シートの名前" };
    // A book's only sheet may be called "trial" (試算) whatever it holds, so such a name only raises a question.
    if (findNonFinalQualifier(name)) this.prose.push({ place, sentence: name, pieces: [normaliseSpacing(name)] });
    this.addTableNote({ text: removeQualifiers(name, "finality"), place, isAbove: true });
  }

  sortRow(written: InputSheetRow): InputTableRow {
    const row = this.isNoteRow(written) ? this.sortNoteRow(written) : this.sortDataRow(this.fillDittoMarks(written));
    this.previousRow = row;
    return row;
  }

  private hasAmount(row: InputSheetRow): boolean {
    return this.figureColumns.some((column) => parseAmountWithUnit(column.getCellText(row)));
  }

  private isNoteRow(row: InputSheetRow): boolean {
    const [first = "", second] = listFilledCells(row).map(stripExcelTextMarkers);
    const hasError = this.figureColumns.some((column) => describeSpreadsheetCellError(column.getCellText(row)));
    const month = this.layout.months?.month.getCellText(row) ?? "";
    if (this.hasAmount(row) || hasError || parseFirstMonthOfCell(month)) return false;
    // Seal boxes and signatures stand apart under the table, in several cells.
    const isSetOff = this.previousRow?.skip?.reason === "note" || this.previousRow?.line !== row.line - 1;
    const mayBeData =
      this.layout.columns.some(({ column, role, parse }) => {
        const text = column.getCellText(row);
        return role === "figure" && text !== "" && (/^\d[^年/]*$/.test(text) || parse?.(text) !== undefined);
      }) || /^[\w-]+$/.test(first);
    const isFooter = row.line > this.lastLineWithAmount && isSetOff && !mayBeData;
    return second === undefined || FOOTNOTE_START_PATTERN.test(first) || isFooter;
  }

  private sortNoteRow(row: InputSheetRow): InputTableRow {
    const sorted: InputTableRow = { ...row, labels: [], prose: [], skip: { reason: row.hidden ? "hidden" : "note" } };
    const { text, isAbove, ...location } = toSheetNote(this.header.sheet, row);
    if (row.hidden) return sorted;
    const isRowOfUnits =
      UNITS_ROW_LABEL_PATTERN.test(text.split(" ")[0] ?? "") &&
      this.amountColumns.some((column) => !column.isCellEmpty(row));
    if (isRowOfUnits)
      for (const column of this.amountColumns)
        this.addTableNote({ ...location, text: column.getCellText(row), columns: [column] });
    else if ((isSentenceOrFootnote(text) && !/^※?以下/.test(text)) || row.line > this.lastLineWithAmount)
      this.addTableNote({ ...location, text });
    else this.startSection(text, location);
    return sorted;
  }

  private startSection(heading: string, location: TextLocation): void {
    const { labels, prose } = splitTableTextIntoLabelsAndProse(
      heading,
      { ...location, scope: "section", isTitle: true },
      this.amountColumns,
    );
    this.sectionLabels = prose.length > 0 ? labels : [];
    this.lastingLabels = overrideQualifierLabels(this.lastingLabels, labels, prose.length === 0);
    this.prose.push(...prose);
  }

  /**
   * Replaces each ditto mark (〃) by the cell above it, unless a value would then come from a row that was left out. A
   * mark such as "forecast" to the left of everything that is read also goes on through the blank cells under it.
   */
  private fillDittoMarks(row: InputSheetRow): InputSheetRow {
    const above = this.previousDataRow;
    const firstReadIndex = Math.min(...this.layout.columns.map(({ column }) => column.index));
    const repeatsAbove = (index: number): boolean => {
      const text = normaliseUserEnteredText(row.cells[index] ?? "");
      if (findExpectedInputColumn(this.layout, index) && above?.skip) return false;
      const isNotes = findSkipReasonInHeading(this.header.anchor.cells[index] ?? "") === "note";
      return (
        isDittoMark(text) || (!isNotes && text === "" && index < firstReadIndex && above?.skip?.words !== undefined)
      );
    };
    if (!above || !row.cells.some((_, index) => repeatsAbove(index))) return row;
    const formats = [...(above.formats ?? [])].filter(([index]) => repeatsAbove(index));
    const cells = row.cells.map((cell, index) => (repeatsAbove(index) ? (above.cells[index] ?? "") : cell));
    return { ...row, cells, formats: new Map([...(row.formats ?? []), ...formats]) };
  }

  private sortDataRow(row: InputSheetRow): InputTableRow {
    const cells = row.cells.map((_, index) => splitCellIntoLabelsAndProse(this.header, this.layout, row, index));
    const own = cells.flatMap(({ labels }) => labels);
    const labels = [...own, ...this.sectionLabels, ...this.lastingLabels];
    const finality = own.find(isNonFinalQualifier) ?? labels.find(({ aspect }) => aspect === "finality");
    // "From here on, provisional" (以下暫定) in a memo holds until a row says that it is final.
    if (finality?.value === "final") this.lastingLabels = this.lastingLabels.filter(({ scope }) => scope !== "row");
    else if (finality && row.cells.some((cell) => /以[下降]/.test(cell)))
      this.lastingLabels = overrideQualifierLabels(this.lastingLabels, [finality], true);
    const reason = row.hidden ? "hidden" : this.findSkipReason(row);
    const skip =
      finality && isNonFinalQualifier(finality) && !row.hidden
        ? toNonFinalFigureSkipReason(finality)
        : reason && { reason };
    if (!skip) assertNoNumberSplitAtComma(this.header, row);
    this.previousDataRow = { ...row, labels, prose: cells.flatMap(({ prose }) => prose), skip };
    return this.previousDataRow;
  }

  private findSkipReason(row: InputSheetRow): SkipReason | undefined {
    const key = normaliseHeading(this.keyColumns.map((column) => column.getCellText(row)).join(""));
    const leadingCells = row.cells.slice(0, Math.min(...this.figureColumns.map(({ index }) => index)));
    const isTotal =
      TOTAL_OR_MEAN_KEY_PATTERN.test(key || normaliseHeading(leadingCells.join(""))) ||
      leadingCells.some((cell) => TOTAL_CELL_PATTERN.test(normaliseHeading(cell)));
    return isTotal ? "total" : this.layout.findRowSkipReason?.(row);
  }
}

/**
 * Drops the earlier labels of each aspect that the later ones speak of, and adds the later ones if they are to last.
 */
function overrideQualifierLabels(
  earlier: readonly QualifierLabel[],
  later: readonly QualifierLabel[],
  shouldLast: boolean,
): QualifierLabel[] {
  return [
    ...earlier.filter(({ aspect }) => later.every((label) => label.aspect !== aspect)),
    ...(shouldLast ? later : []),
  ];
}

/** Refuses a row of a CSV in which 94,610 has no quotation marks, and so has become two cells. */
function assertNoNumberSplitAtComma({ sheet, width }: InputTableHeader, row: InputSheetRow): void {
  if (sheet.name !== undefined || getFilledRowWidth(row) <= width) return;
  const cells = row.cells.map(normaliseUserEnteredText);
  const spillsOver = /^\d{3}(\.\d+)?\D*$/.test(cells[width] ?? "");
  if (!spillsOver && !/\t\d{1,3}\t\d{3}(\.\d+)?(\t|円|$)/.test(`\t${cells.join("\t")}`)) return;
  const where = describeRowNumbers(sheet, [row.line]);
  const { en, ja } = quoteUserText(listFilledCells(row).at(-1) ?? "");
  throw createSheetRowRefusal(sheet, row, {
    en: `${where.en} has ${row.cells.length} columns, but the header has ${width}, and ${en} stands beyond it. Put numbers that hold a comma in quotes, or remove the commas. A note needs a heading, such as 備考.`,
    ja: `${where.ja}は${row.cells.length}列ありますが、見出しは${width}列で、${ja}がはみ出しています。数値の桁区切りのカンマを消すか、Excelで保存し直してください。メモの列であれば、「備考」の見出しを付けます。`,
  });
}
