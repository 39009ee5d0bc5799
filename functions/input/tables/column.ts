import { type Amount } from "../../core/decimal.ts";
import { listDistinct } from "../../core/lists.ts";
import { joinSentences, type LocalizedText } from "../../core/localization.ts";
import { FileRefusal, quoteUserText } from "../fault.ts";
import { normaliseUserEnteredText, stripExcelTextMarkers } from "../typed-values.ts";
import {
  type AmountWithUnit,
  describeSpreadsheetCellError,
  isBlankOrPlaceholder,
  normaliseHeading,
  parseAmountWithUnit,
} from "./cell-text.ts";
import {
  buildSheetFault,
  createSheetRowRefusal,
  describeRowNumbers,
  type InputSheet,
  type InputSheetRow,
  toExcelColumnLetters,
} from "./sheet.ts";

export const NEGATIVE_NUMBER_ADVICE: LocalizedText = {
  en: "Write a number of 0 or more.",
  ja: "0以上の数を入力してください。",
};

/**
 * One column of a sheet, through which its cells are read. Its refusals name the row, the column and what was found.
 */
export class InputSheetColumn {
  readonly sheet: InputSheet;
  readonly index: number;
  readonly title: string;
  /** The column's text in each row of the header, from the top. */
  readonly parts: readonly string[];

  constructor(sheet: InputSheet, index: number, ...parts: string[]) {
    this.sheet = sheet;
    this.index = index;
    this.parts = listDistinct(parts.map((part) => normaliseUserEnteredText(part).replace(/\s+/g, " ")).filter(Boolean));
    this.title = this.parts.join(" ");
  }

  /** Finds the column whose normalised heading matches a pattern. Refuses the file if two columns match. */
  static findByHeading(sheet: InputSheet, header: InputSheetRow, pattern: RegExp): InputSheetColumn | undefined {
    const columns = header.cells.map((title, index) => new InputSheetColumn(sheet, index, title));
    const matching = columns.filter(({ title }) => pattern.test(normaliseHeading(title)));
    return InputSheetColumn.requireAtMostOne(header, matching);
  }

  /**
   * Gives the only column of a list, if there is one. Refuses the file if there are two, since they would mean the
   * same.
   */
  static requireAtMostOne(
    header: InputSheetRow,
    [first, second]: readonly InputSheetColumn[],
  ): InputSheetColumn | undefined {
    if (!first || !second) return first;
    const a = first.displayNameWithPosition;
    const b = second.displayNameWithPosition;
    throw createSheetRowRefusal(first.sheet, header, {
      en: `${a.en} and ${b.en} mean the same. Remove or rename one.`,
      ja: `${a.ja}と${b.ja}は、同じ意味の見出しです。どちらかを削除するか、見出しを変えてください。`,
    });
  }

  /** The column as a message names it, such as `column "LNG"`. */
  get displayName(): LocalizedText {
    if (this.title === "") return this.displayNameWithPosition;
    const title = quoteUserText(this.title);
    return this.sheet.transposedLines
      ? { en: `row ${title.en}`, ja: `${title.ja}の行` }
      : { en: `column ${title.en}`, ja: `${title.ja}の列` };
  }

  /** The column as a message names it, with its letter, such as `column B ("LNG")`. */
  get displayNameWithPosition(): LocalizedText {
    const line = this.sheet.transposedLines?.[this.index];
    const letters = toExcelColumnLetters(this.index + 1);
    const place = line ? { en: `row ${line}`, ja: `${line}行目` } : { en: `column ${letters}`, ja: `${letters}列` };
    const title = quoteUserText(this.title);
    return this.title === "" ? place : { en: `${place.en} (${title.en})`, ja: `${place.ja}${title.ja}` };
  }

  getCellText(row: InputSheetRow): string {
    return stripExcelTextMarkers(row.cells[this.index] ?? "");
  }

  isCellEmpty(row: InputSheetRow): boolean {
    return isBlankOrPlaceholder(row.cells[this.index] ?? "");
  }

  /** Parses this column's cell in a row, and refuses the cell with `advice` if `parse` gives undefined. */
  parseCell<T>(row: InputSheetRow, parse: (text: string) => T | undefined, advice: LocalizedText): T {
    const value = parse(this.getCellText(row));
    if (value === undefined) throw this.refuseCell(row, advice);
    return value;
  }

  /** Reads a positive or negative number, with its unit if the cell has one. */
  requireAmountWithUnit(row: InputSheetRow): AmountWithUnit {
    const advice = /^[\d.]+e\+?\d+$/i.test(this.getCellText(row))
      ? {
          en: "A spreadsheet has shortened the number and lost digits. Use the original file.",
          ja: "表計算ソフトが数値を短く表示した形で保存されており、桁が失われています。元のファイルを使ってください。",
        }
      : {
          en: "Write a number alone, such as 94820 or 94,820.",
          ja: "94820 や 94,820 のように、数値だけを入力してください。",
        };
    return this.parseCell(row, parseAmountWithUnit, advice);
  }

  /** Reads a number of 0 or more from an official file, which has no words beside its figures. */
  requireUnitlessAmount(row: InputSheetRow): Amount {
    const { amount, unit } = this.requireAmountWithUnit(row);
    if (amount.startsWith("-")) throw this.refuseCell(row, NEGATIVE_NUMBER_ADVICE);
    if (unit === "") return amount;
    throw this.refuseCell(row, {
      en: "That is not this column's unit. Convert the figure.",
      ja: "この列で使う単位ではありません。換算して入力してください。",
    });
  }

  /** Names a cell for a message, such as `row 4, column "LNG"`. */
  describeCellPosition(row: InputSheetRow): LocalizedText {
    const where = describeRowNumbers(this.sheet, [row.line]);
    return { en: `${where.en}, ${this.displayName.en}`, ja: `${where.ja}の${this.displayName.ja}` };
  }

  /** Gives the number of the file's row that holds a cell, even if the sheet was transposed. */
  getCellLineNumber(row: InputSheetRow): number {
    return this.sheet.transposedLines?.[this.index] ?? row.line;
  }

  /** Creates the error for a bad cell, which says where the cell is, what it holds and what to do. */
  refuseCell(row: InputSheetRow, advice: LocalizedText): FileRefusal {
    const text = this.getCellText(row);
    const where = this.describeCellPosition(row);
    const found =
      text === ""
        ? { en: "is empty", ja: "空欄です" }
        : { en: `holds ${quoteUserText(text).en}`, ja: `${quoteUserText(text).ja}になっています` };
    const format = row.formats?.get(this.index);
    const shown = format && !format.isDate && quoteUserText(format.shown);
    const message = joinSentences(
      { en: `${where.en} ${found.en}.`, ja: `${where.ja}が${found.ja}。` },
      shown && { en: `Excel shows it as ${shown.en}.`, ja: `Excelでは${shown.ja}と表示されています。` },
      describeSpreadsheetCellError(text) ?? advice,
    );
    return new FileRefusal(buildSheetFault(this.sheet, this.getCellLineNumber(row), message));
  }
}
