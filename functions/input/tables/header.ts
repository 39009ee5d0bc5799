import { distinct } from "../../core/lists.ts";
import { parseMonth } from "../dates.ts";
import { readWords } from "../qualifiers/reading.ts";
import { tidy } from "../values.ts";
import { asideIn, headerKey, isUnfilled, parseQuantity, troubleWith } from "./cells.ts";
import { Column } from "./column.ts";
import { filledCells, type Row, type Sheet, shownAt, widthOf } from "./sheet.ts";

/** The rows that head a table, and the visible columns that they name. */
export interface Header {
  /** The row that was recognised. */
  anchor: Row;
  rows: Row[];
  columns: Column[];
  width: number;
  /** The text above the table. */
  titles: string[];
}

export interface HeaderWords {
  /** True of the heading of the column that says what a row is about, such as 検針月. */
  isKey(text: string): boolean;
  /** True of a heading that may stand over several columns, such as a fuel. */
  isGroup(text: string): boolean;
}

const MOST_ROWS_BELOW = 3;
const LABEL_OF_UNITS = /^\(?(単位|units?)\)?$/i;

/** Every place near the top of a sheet that could be the header. */
export function* headersIn(sheet: Sheet, words: HeaderWords): Generator<Header> {
  const head = sheet.head.filter(({ hidden }) => !hidden);
  for (const [at, anchor] of head.entries()) {
    const key = anchor.cells.findIndex((cell, index) => !sheet.hiddenColumns?.has(index) && words.isKey(cell));
    if (key < 0) continue;
    const rows = [
      ...rowsAbove(head.slice(0, at), anchor, key, words),
      anchor,
      ...rowsBelow(head.slice(at + 1), anchor, key),
    ];
    const width = Math.max(
      ...rows.map((row) => Math.max(widthOf(row), ...[...(row.mergedAcross?.keys() ?? [])].map((index) => index + 1))),
    );
    const titles = head
      .slice(0, at)
      .filter((row) => !rows.includes(row))
      .flatMap(filledCells)
      .map(tidy);
    yield { anchor, rows, columns: columnsUnder(sheet, rows, key, width), width, titles };
  }
}

function rowsAbove(before: Row[], anchor: Row, key: number, words: HeaderWords): Row[] {
  const above = before.at(-1);
  if (!above || shownAt(above, key) !== "") return [];
  const titles = filledCells(anchor).map(headerKey);
  const isGroup = (cell: string): boolean =>
    words.isGroup(cell) || /^(前月|前年|増減|実績|今月|当月)/.test(headerKey(cell)) || beginsWithQualifier(cell);
  const needsGroups = distinct(titles).length < titles.length;
  const repeatsItself = anchor.cells.some(words.isGroup) && filledCells(above).some(words.isGroup) && !needsGroups;
  return needsGroups || (!repeatsItself && filledCells(above).every(isGroup)) ? [above] : [];
}

function beginsWithQualifier(text: string): boolean {
  return readWords(text).qualifiers.some(({ aspect, start }) => start === 0 && aspect !== "date" && aspect !== "unit");
}

/** Rows of measures or units: they hold no number, and in the key's column nothing new. */
function rowsBelow(after: Row[], anchor: Row, key: number): Row[] {
  const isHeading = (row: Row): boolean => {
    const under = shownAt(row, key);
    const keyGoesOn =
      under === "" || under === shownAt(anchor, key) || /^([年月]|\(.*\))$/.test(under) || LABEL_OF_UNITS.test(under);
    return (
      keyGoesOn &&
      !row.cells.every(isUnfilled) &&
      row.cells.every((cell) => !parseQuantity(cell) && !parseMonth(cell) && !troubleWith(cell) && !/^\s*※/.test(cell))
    );
  };
  const end = after.findIndex((row, index) => index === MOST_ROWS_BELOW || !isHeading(row));
  return end < 0 ? after : after.slice(0, end);
}

function columnsUnder(sheet: Sheet, rows: Row[], key: number, width: number): Column[] {
  const hasMerges = rows.some(({ mergedAcross }) => mergedAcross);
  const hasBelow = (depth: number, index: number): boolean =>
    rows.slice(depth + 1).some((row) => shownAt(row, index) !== "");
  // A CSV keeps a merged heading in its first column alone.
  const textAt = (row: Row, depth: number, index: number): string => {
    const own = shownAt(row, index);
    if (index === key && LABEL_OF_UNITS.test(own)) return "";
    const continues = own === "" && !hasMerges && index > 0 && hasBelow(depth, index) && hasBelow(depth, index - 1);
    const startsGroup = rows.slice(0, depth).some((upper) => shownAt(upper, index) !== "");
    return continues && !startsGroup ? textAt(row, depth, index - 1) : own;
  };
  return Array.from({ length: width }, (_, index) => {
    const isOwn = rows.some(({ cells }) => cells[index]?.trim());
    return new Column(sheet, index, ...(isOwn ? rows.map((row, depth) => textAt(row, depth, index)) : []));
  }).filter(({ index }) => !sheet.hiddenColumns?.has(index));
}

/** The column whose title, or else whose lowest heading, is one of the names. Earlier names are preferred. */
export function columnNamed({ anchor, columns }: Header, ...names: string[]): Column | undefined {
  for (const name of names) {
    const named = columns.filter((column) => isNamed(column, name));
    const found = Column.only(anchor, named);
    if (found) return found;
  }
  return undefined;
}

/** `name` is a pattern. A unit or a remark may follow it in brackets. */
export function isNamed({ title, parts }: Pick<Column, "title" | "parts">, name: string): boolean {
  const pattern = new RegExp(`^(${name})([([【].*)?$`);
  return asideIn(title) === undefined && [title, parts.at(-1) ?? ""].some((text) => pattern.test(headerKey(text)));
}
