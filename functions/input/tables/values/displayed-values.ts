import { type Amount, type Decimal, toDecimal } from "../../../core/decimal.ts";
import { type LocalizedText } from "../../../core/localization.ts";
import { normaliseUserEnteredText } from "../../typed-values.ts";
import { parseAmountWithUnit, splitNumberFromWords } from "../cell-text.ts";
import { type InputSheetColumn } from "../column.ts";
import { type InputSheetRow } from "../sheet.ts";
import { describeAccidentalExcelDate, MISLEADING_CELL_FORMAT_ADVICE } from "./figure-messages.ts";

// Reads a workbook's cells as Excel displays them, since a number format can round a value or add a unit to it.

export interface DisplayedCellFigure {
  amount: Amount;
  /** The words before and after the number, such as a unit. */
  words: string;
  /** The value that the cell stores, if its format rounds that value. */
  held?: Amount;
}

const countDecimalPlaces = (amount: Amount): number => amount.split(".")[1]?.length ?? 0;

/** Gives the place value of an amount's last digit, such as 0.01 for 946.20. */
export function calculateLastDigitPlaceValue(amount: Amount): Decimal {
  return toDecimal("10").pow(-countDecimalPlaces(amount));
}

/**
 * Refuses a cell whose format shows fewer decimals than such a figure normally has, because it may hide a part of the
 * figure.
 */
export function assertFormatShowsEnoughDecimals(
  row: InputSheetRow,
  column: InputSheetColumn,
  lastDigit: Decimal,
  decimals = Number.POSITIVE_INFINITY,
): void {
  if (lastDigit.gt(toDecimal("10").pow(-decimals))) throw column.refuseCell(row, MISLEADING_CELL_FORMAT_ADVICE);
}

/**
 * Reads a cell's number as Excel displays it. Refuses the cell if its format shows a different number, other than by
 * rounding.
 */
export function readDisplayedFigure(
  row: InputSheetRow,
  column: InputSheetColumn,
  decimals?: number,
): DisplayedCellFigure {
  if (holdsTwoFigures(column.getCellText(row), decimals)) throw column.refuseCell(row, TWO_FIGURES_ADVICE);
  const { amount: held, unit } = column.requireAmountWithUnit(row);
  const shown = row.formats?.get(column.index)?.shown;
  if (shown === undefined) return { amount: held, words: unit };
  const unbracketed = held.startsWith("-") ? shown.replace(/^\((.*)\)$/, "$1") : shown;
  const found = splitNumberFromWords(normaliseUserEnteredText(unbracketed).replace(/^1(\D+)=(.*)/, "$2/$1"));
  if (!found && toDecimal(held).isZero()) return { amount: held, words: unit };
  if (!found) throw column.refuseCell(row, MISLEADING_CELL_FORMAT_ADVICE);
  // A format may show a minus as brackets, or in red.
  const amount = held.startsWith("-") ? `-${found.amount.replace("-", "")}` : found.amount;
  if (toDecimal(amount).eq(held)) return { amount: held, words: found.unit };
  if (toDecimal(amount).minus(held).abs().gte(calculateLastDigitPlaceValue(amount)))
    throw column.refuseCell(row, MISLEADING_CELL_FORMAT_ADVICE);
  return { amount, words: found.unit, held };
}

const TWO_FIGURES_ADVICE: LocalizedText = {
  en: "That is two figures. Keep one in the cell, and move the other to a column of notes (備考).",
  ja: "1つのセルに、数値が2つ入っています。1つだけ残し、もう一方は「備考」の列に移してください。",
};

/** A space may also separate thousands, as in 118 250, but only in a figure that is always a large whole number. */
function holdsTwoFigures(text: string, decimals: number | undefined): boolean {
  if (!parseAmountWithUnit(text)) return /^\d[\d,.]*\s*[\s/→⇒~〜、(]\s*\d[\d,.]*\)?$/.test(text);
  return decimals !== 0 && /^\d{2,3}\s[1-9]\d\d(?!\d)/.test(text);
}

/**
 * Reads a cell that holds a name, a code or a phrase, as Excel displays it. Plain text is returned as typed. Refuses a
 * cell that Excel has turned into a date, unless `takesDates` is set.
 */
export function readDisplayedText(row: InputSheetRow, column: InputSheetColumn, takesDates = false): string {
  const typed = row.cells[column.index] ?? "";
  const format = row.formats?.get(column.index);
  if (!format || (format.isDate && takesDates)) return typed;
  if (format.isDate) throw column.refuseCell(row, describeAccidentalExcelDate(format.shown));
  const shown = splitNumberFromWords(format.shown)?.amount;
  const held = parseAmountWithUnit(typed)?.amount;
  const hasOneNumber = format.shown.match(/\d[\d,.]*/g)?.length === 1;
  const isAnother = shown && held && hasOneNumber && !toDecimal(shown).abs().eq(toDecimal(held).abs());
  if (isAnother || format.shown === "") throw column.refuseCell(row, MISLEADING_CELL_FORMAT_ADVICE);
  return format.shown;
}
