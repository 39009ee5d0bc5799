import { type Amount } from "../../core/decimal.ts";
import { sentences, type Words } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { FileRefusal, quoted } from "../fault.ts";
import { bare, tidy } from "../values.ts";
import { headerKey, isUnfilled, parseQuantity, type Quantity, troubleWith } from "./cells.ts";
import { columnLetters, describeRows, faultIn, type Row, refuseRow, type Sheet } from "./sheet.ts";

export const NOT_BELOW_ZERO: Words = { en: "Write a number of 0 or more.", ja: "0以上の数を入力してください。" };

/** One column of a sheet. Its refusals name the row, the column and what was found. */
export class Column {
  readonly sheet: Sheet;
  readonly index: number;
  readonly title: string;
  /** What each row of the header says of it, from the top. */
  readonly parts: readonly string[];

  constructor(sheet: Sheet, index: number, ...parts: string[]) {
    this.sheet = sheet;
    this.index = index;
    this.parts = distinct(parts.map((part) => tidy(part).replace(/\s+/g, " ")).filter(Boolean));
    this.title = this.parts.join(" ");
  }

  /** The column of a header row whose key matches. Two of them are ambiguous. */
  static find(sheet: Sheet, header: Row, pattern: RegExp): Column | undefined {
    const columns = header.cells.map((title, index) => new Column(sheet, index, title));
    const matching = columns.filter(({ title }) => pattern.test(headerKey(title)));
    return Column.only(header, matching);
  }

  /** Refuses two columns that mean the same. */
  static only(header: Row, [first, second]: readonly Column[]): Column | undefined {
    if (!first || !second) return first;
    const a = first.withPlace;
    const b = second.withPlace;
    throw refuseRow(first.sheet, header, {
      en: `${a.en} and ${b.en} mean the same. Remove or rename one.`,
      ja: `${a.ja}と${b.ja}は、同じ意味の見出しです。どちらかを削除するか、見出しを変えてください。`,
    });
  }

  /** `column "LNG"`. */
  get name(): Words {
    if (this.title === "") return this.withPlace;
    const title = quoted(this.title);
    return this.sheet.turnedFrom
      ? { en: `row ${title.en}`, ja: `${title.ja}の行` }
      : { en: `column ${title.en}`, ja: `${title.ja}の列` };
  }

  /** `column B ("LNG")`. */
  get withPlace(): Words {
    const line = this.sheet.turnedFrom?.[this.index];
    const letters = columnLetters(this.index + 1);
    const place = line ? { en: `row ${line}`, ja: `${line}行目` } : { en: `column ${letters}`, ja: `${letters}列` };
    const title = quoted(this.title);
    return this.title === "" ? place : { en: `${place.en} (${title.en})`, ja: `${place.ja}${title.ja}` };
  }

  text(row: Row): string {
    return bare(row.cells[this.index] ?? "");
  }

  isEmpty(row: Row): boolean {
    return isUnfilled(row.cells[this.index] ?? "");
  }

  read<T>(row: Row, parse: (text: string) => T | undefined, advice: Words): T {
    const value = parse(this.text(row));
    if (value === undefined) throw this.refuse(row, advice);
    return value;
  }

  /** A number of either sign, with its unit where the cell has one. */
  quantity(row: Row): Quantity {
    const advice = /^[\d.]+e\+?\d+$/i.test(this.text(row))
      ? {
          en: "A spreadsheet has shortened the number and lost digits. Use the original file.",
          ja: "表計算ソフトが数値を短く表示した形で保存されており、桁が失われています。元のファイルを使ってください。",
        }
      : {
          en: "Write a number alone, such as 94820 or 94,820.",
          ja: "94820 や 94,820 のように、数値だけを入力してください。",
        };
    return this.read(row, parseQuantity, advice);
  }

  /** A number of 0 or more in an official file, which has no words beside its figures. */
  amount(row: Row): Amount {
    const { amount, unit } = this.quantity(row);
    if (amount.startsWith("-")) throw this.refuse(row, NOT_BELOW_ZERO);
    if (unit === "") return amount;
    throw this.refuse(row, {
      en: "That is not this column's unit. Convert the figure.",
      ja: "この列で使う単位ではありません。換算して入力してください。",
    });
  }

  /** `row 4, column "LNG"`. */
  placeIn(row: Row): Words {
    const where = describeRows(this.sheet, [row.line]);
    return { en: `${where.en}, ${this.name.en}`, ja: `${where.ja}の${this.name.ja}` };
  }

  /** The file's row that a cell stands in. */
  lineOf(row: Row): number {
    return this.sheet.turnedFrom?.[this.index] ?? row.line;
  }

  refuse(row: Row, advice: Words): FileRefusal {
    const text = this.text(row);
    const where = this.placeIn(row);
    const found =
      text === ""
        ? { en: "is empty", ja: "空欄です" }
        : { en: `holds ${quoted(text).en}`, ja: `${quoted(text).ja}になっています` };
    const format = row.formats?.get(this.index);
    const shown = format && !format.isDate && quoted(format.shown);
    const message = sentences(
      { en: `${where.en} ${found.en}.`, ja: `${where.ja}が${found.ja}。` },
      shown && { en: `Excel shows it as ${shown.en}.`, ja: `Excelでは${shown.ja}と表示されています。` },
      troubleWith(text) ?? advice,
    );
    return new FileRefusal(faultIn(this.sheet, this.lineOf(row), message));
  }
}
