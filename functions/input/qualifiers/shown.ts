import { type Amount, type Decimal, exact } from "../../core/decimal.ts";
import { parseQuantity, splitAtNumber } from "../tables/cells.ts";
import { type Column } from "../tables/column.ts";
import { type Row } from "../tables/sheet.ts";
import { tidy } from "../values.ts";
import { describeDate, NOT_AS_SHOWN } from "./messages.ts";

// A workbook's cell is what Excel shows.

export interface ShownFigure {
  amount: Amount;
  /** What stands before and after the number. */
  words: string;
  /** What the cell holds, where its format rounds that. */
  held?: Amount;
}

const decimalsOf = (amount: Amount): number => amount.split(".")[1]?.length ?? 0;

/** 0.01 for 946.20. */
export function lastDigitOf(amount: Amount): Decimal {
  return exact("10").pow(-decimalsOf(amount));
}

/** A format that shows fewer decimals than such a figure has may hide a part of it. */
export function refuseCoarse(row: Row, column: Column, lastDigit: Decimal, decimals = Number.POSITIVE_INFINITY): void {
  if (lastDigit.gt(exact("10").pow(-decimals))) throw column.refuse(row, NOT_AS_SHOWN);
}

/** Refuses a figure that its format shows as another number. */
export function shownFigure(row: Row, column: Column): ShownFigure {
  const { amount: held, unit } = column.quantity(row);
  const shown = row.formats?.get(column.index)?.shown;
  if (shown === undefined) return { amount: held, words: unit };
  const unbracketed = held.startsWith("-") ? shown.replace(/^\((.*)\)$/, "$1") : shown;
  const found = splitAtNumber(tidy(unbracketed).replace(/^1(\D+)=(.*)/, "$2/$1"));
  if (!found && exact(held).isZero()) return { amount: held, words: unit };
  if (!found) throw column.refuse(row, NOT_AS_SHOWN);
  // A format may show a minus as brackets, or in red.
  const amount = held.startsWith("-") ? `-${found.amount.replace("-", "")}` : found.amount;
  if (exact(amount).eq(held)) return { amount: held, words: found.unit };
  if (exact(amount).minus(held).abs().gte(lastDigitOf(amount))) throw column.refuse(row, NOT_AS_SHOWN);
  return { amount, words: found.unit, held };
}

/** For a cell that holds a name, a code or a phrase. Typed text is given as it is typed. */
export function shownText(row: Row, column: Column, takesDates = false): string {
  const typed = row.cells[column.index] ?? "";
  const format = row.formats?.get(column.index);
  if (!format || (format.isDate && takesDates)) return typed;
  if (format.isDate) throw column.refuse(row, describeDate(format.shown));
  const shown = splitAtNumber(format.shown)?.amount;
  const held = parseQuantity(typed)?.amount;
  const hasOneNumber = format.shown.match(/\d[\d,.]*/g)?.length === 1;
  const isAnother = shown && held && hasOneNumber && !exact(shown).abs().eq(exact(held).abs());
  if (isAnother || format.shown === "") throw column.refuse(row, NOT_AS_SHOWN);
  return format.shown;
}
