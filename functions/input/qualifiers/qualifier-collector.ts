import { groupByKey, keepTruthy, listDistinct } from "../../core/lists.ts";
import { keepUntranslated } from "../../core/localization.ts";
import {
  FOOTNOTE_START_PATTERN,
  findSkipReasonInHeading,
  getTextOutsideBrackets,
  isBlankOrPlaceholder,
  parseAmountWithUnit,
} from "../tables/cell-text.ts";
import { InputSheetColumn } from "../tables/column.ts";
import { parseMonthCell } from "../tables/month-columns.ts";
import { describeRowNumbers, type InputSheet, type InputSheetRow, listFilledCells } from "../tables/sheet.ts";
import { type TableLayout } from "../tables/table-layout.ts";
import { stripExcelTextMarkers } from "../typed-values.ts";
import {
  type ColumnNamePatterns,
  classifyWords,
  findQualifierInText,
  isNonFinalQualifier,
  type NonFinalQualifier,
  removeQualifierWords,
} from "./classify-words.ts";
import {
  type LocatedQualifier,
  parseQualifiersInNote,
  parseQualifiersInPhrase,
  type QualifierLocation,
  type QualifierScope,
  type QualifiersAndUnknownWords,
  type ReadColumnNamePatterns,
  setDefaultQualifierSubject,
} from "./located-qualifiers.ts";

/** True of the heading of a column that says something of the figures beside it. */
function isQualifierColumnHeading(title: string): boolean {
  const isKnown = /^(単位|units?|(消費税?|税|価格|料金|確定)?(区分|種別)?|税|状[態況]|status|算定期間)$/.test(
    getTextOutsideBrackets(title),
  );
  return isKnown || findSkipReasonInHeading(title) === "note";
}

/**
 * Collects the qualifiers that a table has around its figures, in headings, titles, footnotes and neighbouring cells.
 * It also remembers the words that could not be understood.
 */
export class TableQualifierCollector {
  /** Every qualifier that was found, so that none is forgotten. */
  readonly all: LocatedQualifier[] = [];
  /**
   * The qualifiers that say what kind of month the table has. These and the next list are kept apart because every row
   * needs them.
   */
  readonly monthKindQualifiers: LocatedQualifier[] = [];
  readonly nonFinalMonthQualifiers: (LocatedQualifier & NonFinalQualifier)[] = [];
  readonly unknown: { source: QualifierLocation; phrases: string[] }[] = [];
  private readonly vocabulary: ReadColumnNamePatterns;
  private readonly sheet: InputSheet;
  private readonly shape: TableLayout;
  private readonly tableQualifiers: LocatedQualifier[] = [];
  private readonly qualifiersByColumn = new Map<number, LocatedQualifier[]>();
  private readonly sections: { line: number; statements: LocatedQualifier[]; isOuter: boolean }[] = [];
  private readonly titleAndNoteLines = new Set<number>();
  private readonly filledColumns = new Set<number>();
  private lastRowCache?: { line: number; statements: Map<number | undefined, LocatedQualifier[]> };

  constructor(sheet: InputSheet, shape: TableLayout) {
    this.sheet = sheet;
    this.shape = shape;
    const read = [...shape.figures, ...shape.labels];
    this.vocabulary = {
      all: listDistinct([...read.flatMap((column) => shape.getColumnNamePatterns(column))]),
      harmless: shape.harmless,
      ofAmounts: listDistinct(
        (shape.amounts ?? shape.figures).flatMap((column) => shape.getColumnNamePatterns(column)),
      ),
    };
    for (const column of read) this.collectFromHeading(column, shape.getColumnNamePatterns(column));
    this.collectFromTitlesAndFootnotes();
    for (const column of shape.header.columns.filter(({ index }) => !this.qualifiersByColumn.has(index)))
      this.collectFromUnreadHeading(column);
    if (sheet.name !== undefined) this.collectFromSheetName(sheet.name);
  }

  /** Lists every qualifier that may apply to a cell: those of its column, its row, its section and the table. */
  listQualifiersForCell(row: InputSheetRow, { index }: InputSheetColumn): LocatedQualifier[] {
    const ofRow = this.groupRowQualifiersByColumn(row);
    return [
      ...(this.qualifiersByColumn.get(index) ?? []),
      ...(ofRow.get(index) ?? []),
      ...(ofRow.get(undefined) ?? []),
      ...this.listSectionQualifiers(row),
      ...this.tableQualifiers,
    ];
  }

  /**
   * Lists the qualifiers in the heading of a row's section. A heading that has another directly under it also applies
   * to that heading's section, and to the sections that follow.
   */
  listSectionQualifiers(row: InputSheetRow): LocatedQualifier[] {
    const above = this.sections.filter(({ line }) => line < row.line);
    const outer = above.findLast(({ isOuter }) => isOuter);
    return listDistinct(keepTruthy(outer, above.at(-1))).flatMap(({ statements }) => statements);
  }

  /**
   * Collects the words of a row that has no figure, so that they are quoted, unless they were already collected as a
   * title or a note.
   */
  collectFromUnreadRow(row: InputSheetRow): void {
    if (this.titleAndNoteLines.has(row.line)) return;
    const words = listFilledCells(row).filter((cell) => !isBlankOrPlaceholder(cell) && !parseMonthCell(cell));
    this.collectFromNote(this.getRowLocation(row, "row"), words.join(" "));
  }

  collectFromPhrase(source: QualifierLocation, text: string, names: ColumnNamePatterns): LocatedQualifier[] {
    return this.recordQualifiers(source, parseQualifiersInPhrase(source, text, names));
  }

  /** Finds what a note says about the figures that are read, without recording anything. */
  peekQualifiersInNote(text: string): LocatedQualifier[] {
    return parseQualifiersInNote({ level: "row", place: keepUntranslated("") }, text, this.vocabulary).statements;
  }

  /** Records any unknown words that a cell's number format adds to a month, so that they are quoted. */
  collectFromMonthFormat(row: InputSheetRow, column: InputSheetColumn): void {
    const words = row.formats?.get(column.index)?.shown.replace(/^[\d -~]+$/, "") ?? "";
    const source: QualifierLocation = { level: "cell", place: column.displayNameWithPosition };
    this.recordQualifiers(source, { statements: [], unknown: classifyWords(words).unknown });
  }

  listHeadingQualifiers({ index }: InputSheetColumn): LocatedQualifier[] {
    return this.qualifiersByColumn.get(index) ?? [];
  }

  private collectFromNote(source: QualifierLocation, text: string): LocatedQualifier[] {
    return this.recordQualifiers(source, parseQualifiersInNote(source, text, this.vocabulary));
  }

  /**
   * Tells from a column's heading which figures its cells are about (`subject`), or that they are about something that
   * is not read (`isForeign`).
   */
  classifyColumnHeading(index: number): { subject?: string; isForeign: boolean } {
    const title = this.shape.header.columns.find((column) => column.index === index)?.title ?? "";
    const isDescribing = this.shape.describing?.some((column) => column.index === index);
    if (isDescribing || isQualifierColumnHeading(title)) return { isForeign: false };
    const { unknown, hasName } = classifyWords(title, this.vocabulary.ofAmounts);
    return hasName && unknown.length === 0 ? { subject: title, isForeign: false } : { isForeign: true };
  }

  private recordQualifiers(
    source: QualifierLocation,
    { statements, unknown }: QualifiersAndUnknownWords,
  ): LocatedQualifier[] {
    this.all.push(...statements);
    this.monthKindQualifiers.push(...statements.filter(({ aspect, level }) => aspect === "month" && level !== "row"));
    this.nonFinalMonthQualifiers.push(...statements.filter(isNonFinalQualifier).filter(({ months }) => months));
    if (unknown.length > 0) this.unknown.push({ source, phrases: unknown });
    return statements;
  }

  private getRowLocation(row: InputSheetRow, level: QualifierScope, sheet = this.sheet): QualifierLocation {
    return { level, place: describeRowNumbers(sheet, [row.line]), line: sheet.transposedLines ? undefined : row.line };
  }

  private collectFromHeading(column: InputSheetColumn, names: ColumnNamePatterns): void {
    const line = this.sheet.transposedLines?.[column.index] ?? this.shape.header.anchor.line;
    const source: QualifierLocation = { level: "heading", place: column.displayNameWithPosition, line };
    this.qualifiersByColumn.set(column.index, this.collectFromPhrase(source, column.title, names));
  }

  /** With nothing under it, a heading such as （単位：千円） is a note that happens to stand in the header. */
  private collectFromUnreadHeading(column: InputSheetColumn): void {
    const source: QualifierLocation = { level: "table", place: column.displayNameWithPosition };
    const isNote = FOOTNOTE_START_PATTERN.test(column.title) || /^[([【]/.test(column.title);
    const isEmpty = !this.filledColumns.has(column.index);
    if (isQualifierColumnHeading(column.title) || (isNote && isEmpty))
      this.tableQualifiers.push(...this.collectFromNote(source, column.title));
  }

  /** A sheet may be called anything, so only its qualifiers count. */
  private collectFromSheetName(name: string): void {
    const source: QualifierLocation = { level: "table", place: { en: "the sheet's name", ja: "シートの名前" } };
    const { statements } = parseQualifiersInPhrase(source, name, this.vocabulary.all);
    const unknown = statements.filter(isNonFinalQualifier).map(({ words }) => words);
    this.tableQualifiers.push(
      ...this.recordQualifiers(source, {
        statements: statements.filter((each) => !isNonFinalQualifier(each)),
        unknown,
      }),
    );
  }

  /** Titles, footnotes, and the headings of sections, which have figures under them. */
  private collectFromTitlesAndFootnotes(): void {
    const { header, figures } = this.shape;
    const asides: InputSheetRow[] = [];
    const overFigures = new Set<InputSheetRow | undefined>();
    let lastOfFigures = 0;
    this.sheet.scan((row) => {
      if (row.hidden || row.line === 0 || header.rows.some(({ line }) => line === row.line)) return;
      if (row.line < header.anchor.line || this.isTitleOrNoteRow(row)) return void asides.push(row);
      lastOfFigures = row.line;
      overFigures.add(asides.at(-1));
      for (const [index, cell] of row.cells.entries()) if (cell.trim()) this.filledColumns.add(index);
    });
    for (const row of this.sheet.captions ?? []) {
      const source = this.getRowLocation(row, "table", { ...this.sheet, transposedLines: undefined });
      const text = listFilledCells(row).join(" ");
      const isTitle = row.line < (this.sheet.transposedLines?.[0] ?? 0) && !/^[※*注]/.test(text);
      this.tableQualifiers.push(...this.collectFromNote({ ...source, isTitle }, text));
    }
    for (const row of asides) {
      this.titleAndNoteLines.add(row.line);
      const [first = "", second] = listFilledCells(row).map(stripExcelTextMarkers);
      const isInside = row.line > header.anchor.line;
      const hasLabel = isInside && second !== undefined && figures.every((column) => column.getCellText(row) !== first);
      const ofColumns = hasLabel ? figures.filter((column) => column.getCellText(row) !== "") : [];
      for (const column of ofColumns) {
        const statements = this.collectFromNote(this.getRowLocation(row, "heading"), column.getCellText(row));
        this.qualifiersByColumn.get(column.index)?.push(...statements);
      }
      const text = row.cells.filter((_, index) => ofColumns.every((column) => column.index !== index)).join(" ");
      const isSection = isInside && row.line < lastOfFigures && !FOOTNOTE_START_PATTERN.test(first);
      const isTitle = isSection || (!isInside && !/^[※*注]/.test(first));
      const statements = this.collectFromNote(
        { ...this.getRowLocation(row, isSection ? "row" : "table"), isTitle },
        text,
      );
      if (isSection) this.sections.push({ line: row.line, statements, isOuter: !overFigures.has(row) });
      else this.tableQualifiers.push(...statements);
    }
  }

  private isTitleOrNoteRow(row: InputSheetRow): boolean {
    const [first = "", second] = listFilledCells(row).map(stripExcelTextMarkers);
    if (this.shape.figures.some((column) => parseAmountWithUnit(column.getCellText(row)))) return false;
    return second === undefined ? !parseMonthCell(first) : FOOTNOTE_START_PATTERN.test(first);
  }

  /**
   * Lists the qualifiers in a row's other cells. The key is the index of the one column that they are about, or
   * undefined for the whole row.
   */
  groupRowQualifiersByColumn(row: InputSheetRow): Map<number | undefined, LocatedQualifier[]> {
    if (this.lastRowCache?.line === row.line) return this.lastRowCache.statements;
    const { figures, labels, describing = [], header } = this.shape;
    const isRead = (index: number): boolean => [...figures, ...labels].some((column) => column.index === index);
    const heard = row.cells.flatMap((cell, index) => {
      const isWorded = !isRead(index) || describing.some((column) => column.index === index);
      if (!isWorded || !/[^\d\s.,/-]/.test(cell) || parseAmountWithUnit(cell) || this.sheet.hiddenColumns?.has(index))
        return [];
      const column = header.columns.find((each) => each.index === index) ?? new InputSheetColumn(this.sheet, index);
      return { index, statements: this.collectFromCell(row, column) };
    });
    // Where several figures each have a unit on their right, each is its neighbour's.
    const units = heard.filter(({ statements }) => statements.some(({ aspect }) => aspect === "unit"));
    const isRightOfFigureColumn = ({ index }: (typeof heard)[number]): boolean =>
      figures.some((each) => each.index === index - 1);
    const paired = units.length > 1 ? units.filter(isRightOfFigureColumn) : [];
    const groups = groupByKey(heard, (each) => (paired.includes(each) ? each.index - 1 : undefined));
    const statements = new Map([...groups].map(([index, all]) => [index, all.flatMap((each) => each.statements)]));
    this.lastRowCache = { line: row.line, statements };
    return statements;
  }

  private collectFromCell(row: InputSheetRow, column: InputSheetColumn): LocatedQualifier[] {
    const source: QualifierLocation = {
      level: "row",
      place: column.describeCellPosition(row),
      column: column.displayNameWithPosition,
      line: column.getCellLineNumber(row),
    };
    const text = column.getCellText(row);
    const { subject, isForeign } = this.classifyColumnHeading(column.index);

    if (isForeign) {
      // The column is named as left out. A cell of it that is nothing but a qualifier may still be meant for ours.
      const isQualifier = removeQualifierWords(text, "tax", "unit", "price", "payment") === "";
      return this.recordQualifiers(source, { statements: [], unknown: isQualifier ? [text] : [] });
    }
    // 別 under 消費税 says what 消費税別 does.
    const joined = getTextOutsideBrackets(column.title) + text;
    const heard = parseQualifiersInNote(
      source,
      findQualifierInText("tax", joined)?.words === joined ? joined : text,
      this.vocabulary,
    );
    return this.recordQualifiers(source, subject === undefined ? heard : setDefaultQualifierSubject(heard, subject));
  }
}
