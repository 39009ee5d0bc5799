import type { Month } from "../core/calendar.ts";
import type { Amount } from "../core/decimal.ts";
import type { Words } from "../core/language.ts";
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

  read<T>(row: Row, parse: (text: string) => T | undefined, advice: Words): T {
    const value = parse(this.text(row));
    if (value === undefined) throw this.refuse(row, advice);
    return value;
  }

  amount(row: Row): Amount {
    const text = this.text(row);
    const amount = parseAmount(text);
    if (amount !== undefined && !amount.startsWith("-")) return amount;
    if (/^[\d.]+e\+?\d+$/i.test(text)) {
      throw this.refuse(row, {
        en: "A spreadsheet has shortened the number and lost digits. Use the original file.",
        ja: "表計算ソフトが数値を短く表示した形で保存されており、桁が失われています。元のファイルを使ってください。",
      });
    }
    throw this.refuse(row, {
      en: "Write a number of 0 or more, such as 94820 or 94,820.",
      ja: "94820 や 94,820 のように、0以上の数を入力してください。",
    });
  }

  month(row: Row): Month {
    return this.read(row, parseMonth, {
      en: "Write a month that can be read one way only, such as 2024-11 or 2024年11月.",
      ja: "2024年11月 や 2024-11 のように、年と月がはっきり分かる形で入力してください。",
    });
  }

  refuse(row: Row, advice: Words): FileRefusal {
    const text = this.text(row);
    const found =
      text === ""
        ? { en: "is empty", ja: "空欄です" }
        : { en: `holds ${quoted(text).en}`, ja: `${quoted(text).ja}になっています` };
    return refuseRow(this.sheet, row, {
      en: `row ${row.line}, column ${quoted(this.title).en} ${found.en}. ${advice.en}`,
      ja: `${row.line}行目の${quoted(this.title).ja}の列が${found.ja}。${advice.ja}`,
    });
  }

  repeats(header: Row, other: Column): FileRefusal {
    const both = {
      en: `columns ${other.index + 1} (${quoted(other.title).en}) and ${this.index + 1} (${quoted(this.title).en})`,
      ja: `${other.index + 1}列目の${quoted(other.title).ja}と${this.index + 1}列目の${quoted(this.title).ja}`,
    };
    return refuseRow(this.sheet, header, {
      en: `${both.en} mean the same. Remove or rename one.`,
      ja: `${both.ja}は、同じ意味の見出しです。どちらかを削除するか、見出しを変えてください。`,
    });
  }
}
