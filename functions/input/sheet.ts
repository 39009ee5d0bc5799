import type { Words } from "../core/language.ts";
import { sentences } from "../core/language.ts";
import { FileRefusal } from "./fault.ts";
import { MEGABYTE } from "./file.ts";

export const MAX_TABLE_BYTES = 50 * MEGABYTE;

/** How far down a header is looked for. */
export const HEAD_ROWS = 60;

export interface Row {
  line: number;
  cells: string[];
}

/** One way of seeing a file as rows: a worksheet, or a text split at one separator. Blank rows are left out. */
export interface Sheet {
  file: string;
  /** The worksheet's name. */
  name?: string;
  head: Row[];
  /** Passes each row on without keeping it, so that a large file takes little memory. */
  scan(visit: (row: Row) => void): void;
}

export function isBlank(cells: string[]): boolean {
  return cells.every((cell) => cell.trim() === "");
}

export function filledCells({ cells }: Row): string[] {
  return cells.filter((cell) => cell.trim() !== "");
}

/** Without the empty columns that a spreadsheet leaves on the right. */
export function widthOf({ cells }: Row): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}

export function refuseRow(sheet: Sheet, row: Row, message: Words): FileRefusal {
  const { file, name } = sheet;
  const where = name !== undefined && { en: `sheet "${name}",`, ja: `シート「${name}」：` };
  return new FileRefusal({ file, line: row.line, message: sentences(where, message) });
}
