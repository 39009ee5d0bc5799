import { joinAsRange, joinSentences, joinWithCommas, type LocalizedText } from "../../core/localization.ts";
import { type Fault, FileRefusal } from "../fault.ts";
import { BYTES_PER_MEGABYTE } from "../file.ts";
import { stripExcelTextMarkers } from "../typed-values.ts";

export const MAX_TABLE_FILE_BYTES = 50 * BYTES_PER_MEGABYTE;

/** A table's header is looked for within this many rows that are not blank. */
export const HEADER_SEARCH_ROWS = 60;

export interface InputSheetRow {
  /** The row's number in the file, from 1. In a transposed sheet, it is the number of the file's column. */
  line: number;
  /** The text of each cell. A cell that is merged downwards is repeated in each of its rows. */
  cells: string[];
  hidden?: boolean;
  /** By column index: for a cell that is merged into one on its left, that cell's text. */
  mergedAcross?: ReadonlyMap<number, string>;
  /** By column index: how Excel displays a number or a date, if that differs from its text in `cells`. */
  formats?: ReadonlyMap<number, CellDisplayFormat>;
}

export interface CellDisplayFormat {
  shown: string;
  isDate?: boolean;
}

/** A file, or a part of one, seen as rows: a worksheet, or a text split at one separator. Blank rows are left out. */
export interface InputSheet {
  file: string;
  /** The worksheet's name. */
  name?: string;
  hidden?: boolean;
  hiddenColumns?: ReadonlySet<number>;
  /**
   * Set only if the sheet was transposed. For each column index, it gives the number of the file's row that became that
   * column.
   */
  transposedLines?: readonly number[];
  /** The text that stands outside the rows: text boxes, and the titles and footnotes of a transposed sheet. */
  notes?: readonly SheetNote[];
  /** The first rows, among which the header is looked for. */
  head: InputSheetRow[];
  /** Calls `visit` with each row, without storing the rows, so that a large file takes little memory. */
  scan(visit: (row: InputSheetRow) => void): void;
}

/** Where some words stand in a file. */
export interface TextLocation {
  /** The location as a message names it, such as `column B ("LNG")`. */
  place: LocalizedText;
  /** The row's number in the file. */
  line?: number;
}

export interface SheetNote extends TextLocation {
  text: string;
  /** True if the text stands above the table, as a title does. */
  isAbove?: boolean;
}

export function toSheetNote(sheet: InputSheet, row: InputSheetRow, isAbove = false): SheetNote {
  const text = listFilledCells(row).map(stripExcelTextMarkers).join(" ");
  const line = sheet.transposedLines ? undefined : row.line;
  return { text, isAbove, line, place: describeRowNumbers(sheet, [row.line]) };
}

export function createInputSheetFromRows(rows: InputSheetRow[], about: Omit<InputSheet, "head" | "scan">): InputSheet {
  return { ...about, head: rows.slice(0, HEADER_SEARCH_ROWS), scan: (visit) => rows.forEach((row) => void visit(row)) };
}

export function areAllCellsBlank(cells: string[]): boolean {
  return cells.every((cell) => cell.trim() === "");
}

export function listFilledCells({ cells }: InputSheetRow): string[] {
  return cells.filter((cell) => cell.trim() !== "");
}

/** Gives a cell's text. A cell that is merged into its left neighbour gives that neighbour's text. */
export function getMergedCellText({ cells, mergedAcross }: InputSheetRow, index: number): string {
  return stripExcelTextMarkers(mergedAcross?.get(index) ?? cells[index] ?? "");
}

/** Counts a row's columns, without the empty ones that a spreadsheet leaves on the right. */
export function getFilledRowWidth({ cells }: InputSheetRow): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}

/** Converts a column's number to the letters that Excel uses, such as "C" for 3. */
export function toExcelColumnLetters(number: number): string {
  return number === 0
    ? ""
    : toExcelColumnLetters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26));
}

/**
 * Names rows for a message, such as "row 4" or "rows 4, 6 to 9". In a transposed sheet it names the file's columns,
 * such as "column D".
 */
export function describeRowNumbers({ transposedLines }: InputSheet, lines: readonly number[]): LocalizedText {
  const name = transposedLines ? toExcelColumnLetters : String;
  const runs: number[][] = [];
  for (const line of lines) {
    const run = runs.at(-1);
    if (run?.at(-1) === line - 1) run.splice(1, 1, line);
    else runs.push([line]);
  }
  const list = joinWithCommas(runs.map((run) => joinAsRange(run.map((line) => name(line)))));
  return {
    en: `${transposedLines ? "column" : "row"}${lines.length > 1 ? "s" : ""} ${list.en}`,
    ja: `${list.ja}${transposedLines ? "列" : "行目"}`,
  };
}

export function buildSheetFault({ file, name }: InputSheet, line: number | undefined, message: LocalizedText): Fault {
  const where = name !== undefined && { en: `sheet "${name}",`, ja: `シート「${name}」：` };
  return { file, line, message: joinSentences(where, message) };
}

/** Creates the error to throw for a problem in one row. */
export function createSheetRowRefusal(sheet: InputSheet, row: InputSheetRow, message: LocalizedText): FileRefusal {
  return new FileRefusal(buildSheetFault(sheet, sheet.transposedLines ? undefined : row.line, message));
}

/**
 * Thrown for a header that only looks like one that gencho reads. It refuses the file only if no other sheet has a
 * table.
 */
export class UnrelatedTableRefusal extends FileRefusal {}
