import { listed, ranged, sentences, type Words } from "../../core/language.ts";
import { type Fault, FileRefusal } from "../fault.ts";
import { MEGABYTE } from "../file.ts";
import { bare } from "../values.ts";

export const MAX_TABLE_BYTES = 50 * MEGABYTE;

/** How far down a header is looked for. */
export const HEAD_ROWS = 60;

export interface Row {
  /** From 1. In a turned sheet, the number of the file's column. */
  line: number;
  /** A cell that is merged downwards stands in each of its rows. */
  cells: string[];
  hidden?: boolean;
  /** For each cell that is merged into one on its left, that cell's text. */
  mergedAcross?: ReadonlyMap<number, string>;
  /** For each number or date that Excel shows as something other than its text in `cells`. */
  formats?: ReadonlyMap<number, Format>;
}

export interface Format {
  shown: string;
  isDate?: boolean;
}

/** One way of seeing a file as rows: a worksheet, or a text split at one separator. Blank rows are left out. */
export interface Sheet {
  file: string;
  /** The worksheet's name. */
  name?: string;
  hidden?: boolean;
  hiddenColumns?: ReadonlySet<number>;
  /** Where the file's columns are seen as rows: the file's line for each cell of a row. */
  turnedFrom?: readonly number[];
  /** For a turned sheet: the file's titles and footnotes. */
  captions?: readonly Row[];
  /** For a turned sheet: the headings of the file's columns to the left of the months. */
  labelHeadings?: readonly string[];
  head: Row[];
  /** Passes each row on without keeping it, so that a large file takes little memory. */
  scan(visit: (row: Row) => void): void;
}

export function sheetOf(rows: Row[], about: Omit<Sheet, "head" | "scan">): Sheet {
  return { ...about, head: rows.slice(0, HEAD_ROWS), scan: (visit) => rows.forEach((row) => void visit(row)) };
}

export function isBlank(cells: string[]): boolean {
  return cells.every((cell) => cell.trim() === "");
}

export function filledCells({ cells }: Row): string[] {
  return cells.filter((cell) => cell.trim() !== "");
}

/** A cell's text, also where it is merged into its left neighbour. */
export function shownAt({ cells, mergedAcross }: Row, index: number): string {
  return bare(mergedAcross?.get(index) ?? cells[index] ?? "");
}

/** Without the empty columns that a spreadsheet leaves on the right. */
export function widthOf({ cells }: Row): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}

/** "C" for 3, as Excel heads its columns. */
export function columnLetters(number: number): string {
  return number === 0
    ? ""
    : columnLetters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26));
}

/** Where rows stand in the file: "row 4", "rows 4, 6 to 9", or in a turned sheet "column D". */
export function describeRows({ turnedFrom }: Sheet, lines: readonly number[]): Words {
  const name = turnedFrom ? columnLetters : String;
  const runs: number[][] = [];
  for (const line of lines) {
    const run = runs.at(-1);
    if (run?.at(-1) === line - 1) run.splice(1, 1, line);
    else runs.push([line]);
  }
  const list = listed(runs.map((run) => ranged(run.map((line) => name(line)))));
  return {
    en: `${turnedFrom ? "column" : "row"}${lines.length > 1 ? "s" : ""} ${list.en}`,
    ja: `${list.ja}${turnedFrom ? "列" : "行目"}`,
  };
}

export function faultIn({ file, name }: Sheet, line: number | undefined, message: Words): Fault {
  const where = name !== undefined && { en: `sheet "${name}",`, ja: `シート「${name}」：` };
  return { file, line, message: sentences(where, message) };
}

export function refuseRow(sheet: Sheet, row: Row, message: Words): FileRefusal {
  return new FileRefusal(faultIn(sheet, sheet.turnedFrom ? undefined : row.line, message));
}

/** A header that only looks like one of ours. It refuses the file where no other sheet has a table. */
export class NotOurTable extends FileRefusal {}
