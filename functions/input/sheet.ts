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

export function refuseRow(sheet: Sheet, row: Row, message: string): FileRefusal {
  const where = sheet.name === undefined ? "" : `sheet "${sheet.name}", `;
  return new FileRefusal({ file: sheet.file, line: row.line, message: `${where}${message}` });
}
