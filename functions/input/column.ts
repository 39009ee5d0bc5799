import type { Month } from "../pricing/calendar.ts";
import type { Amount } from "../pricing/decimal.ts";
import { type FileRefusal, quoted } from "./fault.ts";
import { type Row, refuseRow, type Sheet } from "./sheet.ts";
import { bare, parseAmount, parseMonth, tidy } from "./values.ts";

/** A header as it is compared: in one case and width, with no spaces. */
export function headerKey(text: string): string {
  return bare(text).toLowerCase().replace(/[\s_]/g, "");
}

/** One column of a sheet. Its refusals name the row, the column and what was found. */
export class Column {
  readonly sheet: Sheet;
  readonly index: number;
  readonly title: string;

  constructor(sheet: Sheet, index: number, title: string) {
    this.sheet = sheet;
    this.index = index;
    this.title = tidy(title).replace(/\s+/g, " ");
  }

  /** The column of a header row whose key matches. Two of them are ambiguous. */
  static find(sheet: Sheet, header: Row, pattern: RegExp): Column | undefined {
    const [first, second] = header.cells.flatMap((title, index) =>
      pattern.test(headerKey(title)) ? [new Column(sheet, index, title)] : [],
    );
    if (first && second) throw second.repeats(header, first);
    return first;
  }

  text(row: Row): string {
    return bare(row.cells[this.index] ?? "");
  }

  /** Nothing, or the dash that stands for a figure not yet published. */
  isEmpty(row: Row): boolean {
    return /^[-−‐―—ー]*$/.test(this.text(row));
  }

  read<T>(row: Row, parse: (text: string) => T | undefined, advice: string): T {
    const value = parse(this.text(row));
    if (value === undefined) throw this.refuse(row, advice);
    return value;
  }

  amount(row: Row): Amount {
    const text = this.text(row);
    const amount = parseAmount(text);
    if (amount !== undefined && !amount.startsWith("-")) return amount;
    if (/^[\d.]+e\+?\d+$/i.test(text)) {
      throw this.refuse(row, "A spreadsheet has shortened the number and lost digits. Use the original file.");
    }
    throw this.refuse(row, "Write a number of 0 or more, such as 94820 or 94,820.");
  }

  month(row: Row): Month {
    return this.read(row, parseMonth, "Write a month that can be read one way only, such as 2024-11 or 2024年11月.");
  }

  refuse(row: Row, advice: string): FileRefusal {
    const text = this.text(row);
    const found = text === "" ? "is empty" : `holds ${quoted(text)}`;
    return refuseRow(this.sheet, row, `row ${row.line}, column ${quoted(this.title)} ${found}. ${advice}`);
  }

  repeats(header: Row, other: Column): FileRefusal {
    const both = `columns ${other.index + 1} (${quoted(other.title)}) and ${this.index + 1} (${quoted(this.title)})`;
    return refuseRow(this.sheet, header, `${both} mean the same. Remove or rename one.`);
  }
}
