import { listDistinct, listGroupsByKey } from "../../../core/lists.ts";
import { joinWithCommas, type LocalizedText, prefixWithLabel } from "../../../core/localization.ts";
import { quoteUserText } from "../../fault.ts";
import { stripExcelTextMarkers } from "../../typed-values.ts";
import {
  cellMayHoldFigure,
  describeSpreadsheetCellError,
  FOOTNOTE_START_PATTERN,
  findSkipReasonInHeading,
  isMemoHeading,
  normaliseHeading,
} from "../cell-text.ts";
import { InputSheetColumn } from "../column.ts";
import { type TableHeader } from "../find/header.ts";
import {
  buildSheetFault,
  describeRowNumbers,
  getMergedCellText,
  type InputSheetRow,
  listFilledCells,
  refuseRow,
} from "../sheet.ts";
import {
  type FigureDeclaration,
  findDeclaration,
  listColumnsWithRole,
  type TableLayout,
  type TableRow,
} from "../table.ts";
import { type Prose } from "../words/labels.ts";
import { type TaxInclusion } from "../words/qualifiers.ts";
import { buildColumnReading, type FigureReading, type TableReport } from "./column-readings.ts";
import { describeSkippedCells, type SkipReason, type TableReadingWarning } from "./remarks.ts";

/** Of rows that are left out for one reason, so many are quoted. All are numbered. */
const MAX_SKIPPED_ROWS_QUOTED = 3;
/** A sentence is quoted whole, since its last words may be the ones that matter. */
const MAX_QUOTED_SENTENCE_LENGTH = 300;
const MAX_QUESTIONS = 50;

/** Collects how one table was read, and reports that together with everything in the sheet that was left out. */
export class TableReportBuilder {
  private readonly header: TableHeader;
  private readonly layout: TableLayout;
  private readonly remarks = new Map<string, TableReadingWarning>();
  private readonly readings = new Map<string, [FigureDeclaration, FigureReading]>();
  private readonly unknownWords = new Map<InputSheetColumn, Set<string>>();

  constructor(header: TableHeader, layout: TableLayout) {
    this.header = header;
    this.layout = layout;
  }

  /** Adds a warning about how something was read, at most once for each reason and subject. */
  addRemarkOnce(
    reason: TableReadingWarning["reason"],
    subject: InputSheetColumn | string,
    message: LocalizedText,
    fields: Partial<TableReadingWarning> = {},
  ): void {
    const key = `${reason} ${typeof subject === "string" ? subject : subject.index}`;
    if (!this.remarks.has(key)) this.remarks.set(key, this.buildRemark(reason, message, fields));
  }

  addColumnReading(declared: FigureDeclaration, reading: FigureReading): void {
    this.readings.set([declared.column.index, declared.meaning.en, ...Object.values(reading)].join(), [
      declared,
      reading,
    ]);
  }

  addUnknownWords(column: InputSheetColumn, phrases: readonly string[]): void {
    for (const phrase of phrases)
      this.unknownWords.set(column, (this.unknownWords.get(column) ?? new Set<string>()).add(phrase));
  }

  /** Asks a person about prose that could change a price. */
  addQuestion({ place, line, sentence }: Prose, unlessTaxIs?: TaxInclusion): void {
    const { en, ja } = quoteUserText(sentence, MAX_QUOTED_SENTENCE_LENGTH);
    const message = {
      en: `${place.en} says ${en}. gencho does not act on sentences. Check that the columns were read as you mean them.`,
      ja: `${place.ja}に、${ja}とあります。genchoは、文章の内容を計算に使いません。各項目の読み方が合っているか、確かめてください。`,
    };
    if (this.remarks.size < MAX_QUESTIONS) this.addRemarkOnce("words", sentence, message, { line, unlessTaxIs });
  }

  /** Tells whether the table has figures other than those that are read, which a unit in its title may be about. */
  hasUnreadFigureColumns(rows: readonly TableRow[]): boolean {
    return this.listSkippedColumns(rows).some(([, reason]) => reason === "unknown" || reason === "comparison");
  }

  build(rowsAbove: readonly InputSheetRow[], allRows: readonly TableRow[]): TableReport {
    const { sheet } = this.header;
    const rows = allRows.filter(({ skip }) => !skip);
    const skippedColumns = this.listSkippedColumns(rows).map(([column, reason]) => {
      const line = sheet.transposedLines?.[column.index];
      const place = line ? { rows: [line] } : { columns: [column.index + 1] };
      return this.buildRemark(reason, describeSkippedCells(column.displayNameWithPosition, reason), place);
    });
    const hasWordsForFigures = (row: InputSheetRow): boolean =>
      listFilledCells(row).length > 1 &&
      !FOOTNOTE_START_PATTERN.test(listFilledCells(row)[0] ?? "") &&
      listColumnsWithRole(this.layout, "figure").some((column) => !column.isCellEmpty(row));
    const skippedRows = [
      ...rowsAbove.map((row) => ({ row, reason: row.hidden ? "hidden" : "outside", words: undefined }) as const),
      ...allRows.flatMap((row) => (row.skip ? { row, ...row.skip } : [])),
    ].filter(
      ({ row, reason }) => row.cells.some(cellMayHoldFigure) || (reason !== "outside" && hasWordsForFigures(row)),
    );
    const filled = this.layout.columns.filter(({ column }) => rows.some((row) => !column.isCellEmpty(row)));
    const unknownWords = filled.flatMap(({ column }) => this.reportUnknownWords(column));
    const columns = filled
      .toSorted((a, b) => a.column.index - b.column.index)
      .flatMap((declared) => {
        const readings = [...this.readings.values()].filter(([{ column }]) => column === declared.column);
        return (readings.length > 0 ? readings : [[declared, {}] as const]).map(([{ column, meaning }, reading]) =>
          buildColumnReading({
            file: sheet.file,
            sheet: sheet.name,
            heading: column.title.replace(/m3/g, "m³") || column.displayNameWithPosition.ja,
            meaning,
            ...reading,
          }),
        );
      });
    const rowRemarks = listGroupsByKey(skippedRows, ({ reason }) => reason).map((group) =>
      this.reportSkippedRows(group),
    );
    return { remarks: [...skippedColumns, ...rowRemarks, ...this.remarks.values(), ...unknownWords], columns };
  }

  private buildRemark(
    reason: TableReadingWarning["reason"],
    message: LocalizedText,
    fields: Partial<TableReadingWarning>,
  ): TableReadingWarning {
    return {
      ...buildSheetFault(this.header.sheet, undefined, message),
      reason,
      sheet: this.header.sheet.name,
      ...fields,
    };
  }

  private reportUnknownWords(column: InputSheetColumn): TableReadingWarning[] {
    const phrases = [...(this.unknownWords.get(column) ?? [])].slice(0, MAX_QUESTIONS);
    const { en, ja } = joinWithCommas(phrases.map((phrase) => quoteUserText(phrase)));
    const place = column.displayNameWithPosition;
    const message = {
      en: `${place.en} says ${en}, of which gencho cannot tell the meaning. Check that these words do not change what the figures are.`,
      ja: `${place.ja}の${ja}には、genchoが意味を判断できない言葉があります。この言葉で数値の意味が変わらないか、確かめてください。`,
    };
    return phrases.length > 0
      ? [this.buildRemark("words", message, { line: column.getCellLineNumber(this.header.anchor) })]
      : [];
  }

  private reportSkippedRows(group: [SkippedRow, ...SkippedRow[]]): TableReadingWarning {
    const { sheet } = this.header;
    const [{ reason }] = group;
    const lines = group.map(({ row }) => row.line);
    const quotes = group
      .slice(0, MAX_SKIPPED_ROWS_QUOTED)
      .map(({ row }) => quoteUserText(listFilledCells(row).slice(0, 2).map(stripExcelTextMarkers).join(" ")));
    const labels = joinWithCommas(quotes);
    const where = describeRowNumbers(sheet, lines);
    const more = group.length > MAX_SKIPPED_ROWS_QUOTED ? "…" : "";
    const what = { en: `${where.en} (${labels.en}${more})`, ja: `${where.ja}（${labels.ja}${more}）` };
    const message = describeSkippedCells(what, reason, listDistinct(group.flatMap(({ words }) => words ?? [])));
    return this.buildRemark(reason, message, sheet.transposedLines ? { columns: lines } : { rows: lines });
  }

  /** Lists the columns that are not read, and that hold something worth a warning in the rows that are. */
  private listSkippedColumns(rows: readonly TableRow[]): [InputSheetColumn, SkipReason][] {
    const { sheet, anchor, columns } = this.header;
    const { months, wordsAreData, findColumnSkipReason } = this.layout;
    const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
    return Array.from({ length: width }).flatMap((_, index): [InputSheetColumn, SkipReason][] => {
      const column =
        columns.find((each) => each.index === index) ??
        new InputSheetColumn(sheet, index, getMergedCellText(anchor, index));
      if (findDeclaration(this.layout, index)) return [];
      if (months?.passedOver.includes(column)) return [[column, "other-month"]];
      const reason = findColumnSkipReason?.(column) ?? chooseColumnSkipReason(column);
      const reportsWords = reason !== "note" && (wordsAreData || reason === "hidden" || !isMemoHeading(column.title));
      if (!rows.some(({ cells: { [index]: text = "" } }) => (reportsWords ? text.trim() : cellMayHoldFigure(text))))
        return [];
      const trouble = describeSpreadsheetCellError(column.title);
      if (trouble) throw refuseRow(sheet, anchor, prefixWithLabel(column.displayNameWithPosition, trouble));
      return [[column, reason]];
    });
  }
}

interface SkippedRow {
  row: InputSheetRow;
  reason: SkipReason;
  /** The words that marked the row. */
  words?: string;
}

function chooseColumnSkipReason({ sheet, index, title }: InputSheetColumn): SkipReason {
  if (sheet.hiddenColumns?.has(index)) return "hidden";
  if (title === "") return "outside";
  return findSkipReasonInHeading(title) ?? (/計$|total/.test(normaliseHeading(title)) ? "total" : "unknown");
}
