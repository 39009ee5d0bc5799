import { verbatim } from "../../core/language.ts";
import { distinct, groupBy, present } from "../../core/lists.ts";
import { asideIn, isUnfilled, NOTE_MARK, outsideBrackets, parseQuantity } from "../tables/cells.ts";
import { Column } from "../tables/column.ts";
import { parseMonthCell } from "../tables/months.ts";
import { type TableShape } from "../tables/shape.ts";
import { describeRows, filledCells, type Row, type Sheet } from "../tables/sheet.ts";
import { bare } from "../values.ts";
import { isUnfinal, type Names, readWords, saidOf, type Unfinal, withoutQualifiers } from "./reading.ts";
import {
  type Heard,
  type Level,
  phraseAt,
  proseAt,
  type Source,
  type Statement,
  type Vocabulary,
  withSubject,
} from "./statements.ts";

/** True of the heading of a column that says something of the figures beside it. */
function describesFigures(title: string): boolean {
  const isKnown = /^(単位|units?|(消費税?|税|価格|料金|確定)?(区分|種別)?|税|状[態況]|status|算定期間)$/.test(
    outsideBrackets(title),
  );
  return isKnown || asideIn(title) === "note";
}

/** Collects what a table says around its figures, and keeps what could not be understood. */
export class Surroundings {
  /** Every statement, so that none is forgotten. */
  readonly all: Statement[] = [];
  /** Those of them that every row asks for: what kind of month the table has, and which months are not final. */
  readonly ofMonths: Statement[] = [];
  readonly unfinalMonths: (Statement & Unfinal)[] = [];
  readonly unknown: { source: Source; phrases: string[] }[] = [];
  private readonly vocabulary: Vocabulary;
  private readonly sheet: Sheet;
  private readonly shape: TableShape;
  private readonly ofTable: Statement[] = [];
  private readonly ofColumns = new Map<number, Statement[]>();
  private readonly sections: { line: number; statements: Statement[]; isOuter: boolean }[] = [];
  private readonly asides = new Set<number>();
  private readonly filled = new Set<number>();
  private current?: { line: number; statements: Map<number | undefined, Statement[]> };

  constructor(sheet: Sheet, shape: TableShape) {
    this.sheet = sheet;
    this.shape = shape;
    const read = [...shape.figures, ...shape.labels];
    this.vocabulary = {
      all: distinct([...read.flatMap((column) => shape.namesOf(column))]),
      harmless: shape.harmless,
      ofAmounts: distinct((shape.amounts ?? shape.figures).flatMap((column) => shape.namesOf(column))),
    };
    for (const column of read) this.hearHeading(column, shape.namesOf(column));
    this.hearAsides();
    for (const column of shape.header.columns.filter(({ index }) => !this.ofColumns.has(index)))
      this.hearLoneHeading(column);
    if (sheet.name !== undefined) this.hearSheetName(sheet.name);
  }

  /** All that may bear on one cell. */
  of(row: Row, { index }: Column): Statement[] {
    const ofRow = this.ofRow(row);
    return [
      ...(this.ofColumns.get(index) ?? []),
      ...(ofRow.get(index) ?? []),
      ...(ofRow.get(undefined) ?? []),
      ...this.sectionOf(row),
      ...this.ofTable,
    ];
  }

  /** A heading with another right under it holds for that one's section too, and for those that follow. */
  sectionOf(row: Row): Statement[] {
    const above = this.sections.filter(({ line }) => line < row.line);
    const outer = above.findLast(({ isOuter }) => isOuter);
    return distinct(present(outer, above.at(-1))).flatMap(({ statements }) => statements);
  }

  /** A row with no figure of its own, whose words are quoted unless they were heard as a title or a note. */
  hearUnread(row: Row): void {
    if (this.asides.has(row.line)) return;
    const words = filledCells(row).filter((cell) => !isUnfilled(cell) && !parseMonthCell(cell));
    this.hearProse(this.sourceOf(row, "row"), words.join(" "));
  }

  hearPhrase(source: Source, text: string, names: Names): Statement[] {
    return this.kept(source, phraseAt(source, text, names));
  }

  /** What a note says of the figures that are read, with no account kept. */
  saysOfOurs(text: string): Statement[] {
    return proseAt({ level: "row", place: verbatim("") }, text, this.vocabulary).statements;
  }

  /** Quotes the words that a month's format adds to it. */
  hearFormat(row: Row, column: Column): void {
    const words = row.formats?.get(column.index)?.shown.replace(/^[\d -~]+$/, "") ?? "";
    const source: Source = { level: "cell", place: column.withPlace };
    this.kept(source, { statements: [], unknown: readWords(words).unknown });
  }

  ofHeading({ index }: Column): Statement[] {
    return this.ofColumns.get(index) ?? [];
  }

  private hearProse(source: Source, text: string): Statement[] {
    return this.kept(source, proseAt(source, text, this.vocabulary));
  }

  /** A column's heading tells what its cells are about, or that they are about something that is not read. */
  headingOf(index: number): { subject?: string; isForeign: boolean } {
    const title = this.shape.header.columns.find((column) => column.index === index)?.title ?? "";
    const isDescribing = this.shape.describing?.some((column) => column.index === index);
    if (isDescribing || describesFigures(title)) return { isForeign: false };
    const { unknown, hasName } = readWords(title, this.vocabulary.ofAmounts);
    return hasName && unknown.length === 0 ? { subject: title, isForeign: false } : { isForeign: true };
  }

  private kept(source: Source, { statements, unknown }: Heard): Statement[] {
    this.all.push(...statements);
    this.ofMonths.push(...statements.filter(({ aspect, level }) => aspect === "month" && level !== "row"));
    this.unfinalMonths.push(...statements.filter(isUnfinal).filter(({ months }) => months));
    if (unknown.length > 0) this.unknown.push({ source, phrases: unknown });
    return statements;
  }

  private sourceOf(row: Row, level: Level, sheet = this.sheet): Source {
    return { level, place: describeRows(sheet, [row.line]), line: sheet.turnedFrom ? undefined : row.line };
  }

  private hearHeading(column: Column, names: Names): void {
    const line = this.sheet.turnedFrom?.[column.index] ?? this.shape.header.anchor.line;
    const source: Source = { level: "heading", place: column.withPlace, line };
    this.ofColumns.set(column.index, this.hearPhrase(source, column.title, names));
  }

  /** With nothing under it, a heading such as （単位：千円） is a note that happens to stand in the header. */
  private hearLoneHeading(column: Column): void {
    const source: Source = { level: "table", place: column.withPlace };
    const isNote = NOTE_MARK.test(column.title) || /^[([【]/.test(column.title);
    const isEmpty = !this.filled.has(column.index);
    if (describesFigures(column.title) || (isNote && isEmpty))
      this.ofTable.push(...this.hearProse(source, column.title));
  }

  /** A sheet may be called anything, so only its qualifiers count. */
  private hearSheetName(name: string): void {
    const source: Source = { level: "table", place: { en: "the sheet's name", ja: "シートの名前" } };
    const { statements } = phraseAt(source, name, this.vocabulary.all);
    const unknown = statements.filter(isUnfinal).map(({ words }) => words);
    this.ofTable.push(...this.kept(source, { statements: statements.filter((each) => !isUnfinal(each)), unknown }));
  }

  /** Titles, footnotes, and the headings of sections, which have figures under them. */
  private hearAsides(): void {
    const { header, figures } = this.shape;
    const asides: Row[] = [];
    const overFigures = new Set<Row | undefined>();
    let lastOfFigures = 0;
    this.sheet.scan((row) => {
      if (row.hidden || row.line === 0 || header.rows.some(({ line }) => line === row.line)) return;
      if (row.line < header.anchor.line || this.isAside(row)) return void asides.push(row);
      lastOfFigures = row.line;
      overFigures.add(asides.at(-1));
      for (const [index, cell] of row.cells.entries()) if (cell.trim()) this.filled.add(index);
    });
    for (const row of this.sheet.captions ?? []) {
      const source = this.sourceOf(row, "table", { ...this.sheet, turnedFrom: undefined });
      const text = filledCells(row).join(" ");
      const isTitle = row.line < (this.sheet.turnedFrom?.[0] ?? 0) && !/^[※*注]/.test(text);
      this.ofTable.push(...this.hearProse({ ...source, isTitle }, text));
    }
    for (const row of asides) {
      this.asides.add(row.line);
      const [first = "", second] = filledCells(row).map(bare);
      const isInside = row.line > header.anchor.line;
      const hasLabel = isInside && second !== undefined && figures.every((column) => column.text(row) !== first);
      const ofColumns = hasLabel ? figures.filter((column) => column.text(row) !== "") : [];
      for (const column of ofColumns) {
        const statements = this.hearProse(this.sourceOf(row, "heading"), column.text(row));
        this.ofColumns.get(column.index)?.push(...statements);
      }
      const text = row.cells.filter((_, index) => ofColumns.every((column) => column.index !== index)).join(" ");
      const isSection = isInside && row.line < lastOfFigures && !NOTE_MARK.test(first);
      const isTitle = isSection || (!isInside && !/^[※*注]/.test(first));
      const statements = this.hearProse({ ...this.sourceOf(row, isSection ? "row" : "table"), isTitle }, text);
      if (isSection) this.sections.push({ line: row.line, statements, isOuter: !overFigures.has(row) });
      else this.ofTable.push(...statements);
    }
  }

  private isAside(row: Row): boolean {
    const [first = "", second] = filledCells(row).map(bare);
    if (this.shape.figures.some((column) => parseQuantity(column.text(row)))) return false;
    return second === undefined ? !parseMonthCell(first) : NOTE_MARK.test(first);
  }

  /** What the row's other cells say, under the index of the one column that they are about, if any. */
  ofRow(row: Row): Map<number | undefined, Statement[]> {
    if (this.current?.line === row.line) return this.current.statements;
    const { figures, labels, describing = [], header } = this.shape;
    const isRead = (index: number): boolean => [...figures, ...labels].some((column) => column.index === index);
    const heard = row.cells.flatMap((cell, index) => {
      const isWorded = !isRead(index) || describing.some((column) => column.index === index);
      if (!isWorded || !/[^\d\s.,/-]/.test(cell) || parseQuantity(cell) || this.sheet.hiddenColumns?.has(index))
        return [];
      const column = header.columns.find((each) => each.index === index) ?? new Column(this.sheet, index);
      return { index, statements: this.hearCell(row, column) };
    });
    // Where several figures each have a unit on their right, each is its neighbour's.
    const units = heard.filter(({ statements }) => statements.some(({ aspect }) => aspect === "unit"));
    const isBeside = ({ index }: (typeof heard)[number]): boolean => figures.some((each) => each.index === index - 1);
    const paired = units.length > 1 ? units.filter(isBeside) : [];
    const groups = groupBy(heard, (each) => (paired.includes(each) ? each.index - 1 : undefined));
    const statements = new Map([...groups].map(([index, all]) => [index, all.flatMap((each) => each.statements)]));
    this.current = { line: row.line, statements };
    return statements;
  }

  private hearCell(row: Row, column: Column): Statement[] {
    const source: Source = {
      level: "row",
      place: column.placeIn(row),
      column: column.withPlace,
      line: column.lineOf(row),
    };
    const text = column.text(row);
    const { subject, isForeign } = this.headingOf(column.index);

    if (isForeign) {
      // The column is named as left out. A cell of it that is nothing but a qualifier may still be meant for ours.
      const isQualifier = withoutQualifiers(text, "tax", "unit", "price", "payment") === "";
      return this.kept(source, { statements: [], unknown: isQualifier ? [text] : [] });
    }
    // 別 under 消費税 says what 消費税別 does.
    const joined = outsideBrackets(column.title) + text;
    const heard = proseAt(source, saidOf("tax", joined)?.words === joined ? joined : text, this.vocabulary);
    return this.kept(source, subject === undefined ? heard : withSubject(heard, subject));
  }
}
