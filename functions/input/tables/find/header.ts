import { listDistinct } from "../../../core/lists.ts";
import { parseMonth } from "../../dates.ts";
import {
  describeSpreadsheetCellError,
  isBlankOrPlaceholder,
  isSentence,
  isSentenceOrFootnote,
  normaliseHeading,
  parseAmountWithUnit,
} from "../cell-text.ts";
import { InputSheetColumn } from "../column.ts";
import {
  getFilledRowWidth,
  getMergedCellText,
  type InputSheet,
  type InputSheetRow,
  listFilledCells,
  type SheetNote,
  toSheetNote,
} from "../sheet.ts";
import { parseHeadingWords } from "../words/heading-words.ts";

/** The rows that head a table, and the visible columns that they name. */
export interface InputTableHeader {
  sheet: InputSheet;
  /** The row in which the key heading was recognised. */
  anchor: InputSheetRow;
  rows: InputSheetRow[];
  columns: InputSheetColumn[];
  width: number;
  /** The text above the table, and the sheet's text that stands outside its rows. */
  notes: SheetNote[];
  /** The text above the table that may give its year or month. What cites a source is left out. */
  titles: string[];
}

/** The tests by which a table's reader recognises its header. */
export interface HeaderRowDetectors {
  /** Tells whether a text heads the column that says what each row is about, such as "meter month" (検針月). */
  isKeyHeading(text: string): boolean;
  /** Tells whether a text is a heading that may span several columns, such as a fuel's name. */
  isGroupHeading(text: string): boolean;
}

const MAX_SUBHEADING_ROWS = 3;
/** Matches a citation, from "source:" (出典) to the end of its line, or up to "made from" (より作成). */
const CITATION_PATTERN = /(出典|出所|資料:|source:).*|\S*(より|から|を[も基元]と?に)(作成|転記|抜粋|引用)/gi;
export const UNITS_ROW_LABEL_PATTERN = /^\(?(単位|units?)\)?$/i;

/** Yields every group of rows near the top of a sheet that could be a table's header. */
export function* findCandidateHeaderRows(sheet: InputSheet, words: HeaderRowDetectors): Generator<InputTableHeader> {
  const head = sheet.head.filter(({ hidden }) => !hidden);
  for (const [at, anchor] of head.entries()) {
    const key = anchor.cells.findIndex((cell, index) => !sheet.hiddenColumns?.has(index) && words.isKeyHeading(cell));
    if (key < 0) continue;
    const rows = [
      ...findGroupHeadingRows(head.slice(0, at), anchor, key, words),
      anchor,
      ...findSubheadingRows(head.slice(at + 1), anchor, key, words),
    ];
    const width = Math.max(
      ...rows.map((row) =>
        Math.max(getFilledRowWidth(row), ...[...(row.mergedAcross?.keys() ?? [])].map((index) => index + 1)),
      ),
    );
    const rowsAbove = head.slice(0, at).filter((row) => !rows.includes(row));
    const notes = [...(sheet.notes ?? []), ...rowsAbove.map((row) => toSheetNote(sheet, row, true))];
    const titles = listTitlesThatMayGiveYear(notes);
    yield { sheet, anchor, rows, columns: buildColumnsFromHeaderRows(sheet, rows, key, width), width, notes, titles };
  }
}

/**
 * Lists the lines above a table from which its year or month may be taken. A sentence may speak of any year, so
 * sentences are listed only if no title names a year. The date of a letter does not count as naming one.
 */
function listTitlesThatMayGiveYear(notes: readonly SheetNote[]): string[] {
  const lines = notes.filter(({ isAbove }) => isAbove).map(({ text }) => text.replace(CITATION_PATTERN, ""));
  const titles = lines.filter((line) => !isSentenceOrFootnote(line));
  return titles.some((title) => /\d年(?!\s*\d+月\s*\d)/.test(title)) ? titles : lines;
}

function findGroupHeadingRows(
  before: InputSheetRow[],
  anchor: InputSheetRow,
  key: number,
  words: HeaderRowDetectors,
): InputSheetRow[] {
  const above = before.at(-1);
  if (!above || getMergedCellText(above, key) !== "" || hasSentence(above)) return [];
  const titles = listFilledCells(anchor).map(normaliseHeading);
  const isGroup = (cell: string): boolean =>
    words.isGroupHeading(cell) ||
    /^(前月|前年|増減|実績|今月|当月)/.test(normaliseHeading(cell)) ||
    isQualifierHeading(cell);
  const needsGroups = listDistinct(titles).length < titles.length;
  const repeatsItself =
    anchor.cells.some(words.isGroupHeading) && listFilledCells(above).some(words.isGroupHeading) && !needsGroups;
  return needsGroups || (!repeatsItself && listFilledCells(above).every(isGroup)) ? [above] : [];
}

/** Tells whether a cell says only something such as "with tax" (税込) or "actual" (実績) of the columns under it. */
function isQualifierHeading(text: string): boolean {
  const { qualifiers, unknown } = parseHeadingWords(
    text,
    [],
    ["tax", "price", "payment", "finality", "band", "month", "unit", "date"],
  );
  return (
    unknown.length === 0 &&
    qualifiers.some(({ aspect, start }) => start === 0 && aspect !== "date" && aspect !== "unit")
  );
}

function hasSentence({ cells }: InputSheetRow): boolean {
  return cells.some((cell) => /^\s*※/.test(cell) || isSentence(cell));
}

/** Finds the rows of measures, units or months under a heading. They hold no number, and nothing new under the key. */
function findSubheadingRows(
  after: InputSheetRow[],
  anchor: InputSheetRow,
  key: number,
  words: HeaderRowDetectors,
): InputSheetRow[] {
  const isHeading = (row: InputSheetRow): boolean => {
    const under = getMergedCellText(row, key);
    const keyGoesOn =
      under === "" ||
      under === getMergedCellText(anchor, key) ||
      /^([年月]|\((?!単位:).*\))$/.test(under) ||
      UNITS_ROW_LABEL_PATTERN.test(under);
    return (
      keyGoesOn &&
      !hasSentence(row) &&
      !row.cells.every(isBlankOrPlaceholder) &&
      !row.cells.some((cell, index) => {
        const isRowsMonth = parseMonth(cell) && words.isKeyHeading(getMergedCellText(anchor, index));
        return isRowsMonth || parseAmountWithUnit(cell) || describeSpreadsheetCellError(cell);
      })
    );
  };
  const end = after.findIndex((row, index) => index === MAX_SUBHEADING_ROWS || !isHeading(row));
  return end < 0 ? after : after.slice(0, end);
}

function buildColumnsFromHeaderRows(
  sheet: InputSheet,
  rows: InputSheetRow[],
  key: number,
  width: number,
): InputSheetColumn[] {
  const hasMerges = rows.some(({ mergedAcross }) => mergedAcross);
  const hasBelow = (depth: number, index: number): boolean =>
    rows.slice(depth + 1).some((row) => getMergedCellText(row, index) !== "");
  // A CSV keeps a merged heading in its first column alone.
  const getHeadingText = (row: InputSheetRow, depth: number, index: number): string => {
    const own = getMergedCellText(row, index);
    if (index === key && UNITS_ROW_LABEL_PATTERN.test(own)) return "";
    const continues = own === "" && !hasMerges && index > 0 && hasBelow(depth, index) && hasBelow(depth, index - 1);
    const startsGroup = rows.slice(0, depth).some((upper) => getMergedCellText(upper, index) !== "");
    return continues && !startsGroup ? getHeadingText(row, depth, index - 1) : own;
  };
  return Array.from({ length: width }, (_, index) => {
    const isOwn = rows.some(({ cells }) => cells[index]?.trim());
    return new InputSheetColumn(
      sheet,
      index,
      ...(isOwn ? rows.map((row, depth) => getHeadingText(row, depth, index)) : []),
    );
  }).filter(({ index }) => !sheet.hiddenColumns?.has(index));
}
