import { type Amount, exact } from "../../core/decimal.ts";
import { parseQuantity, splitAtNumber } from "../tables/cells.ts";
import { type Column } from "../tables/column.ts";
import { type Row } from "../tables/sheet.ts";
import { describeDate, describeHidden } from "./messages.ts";

// A workbook's cell is what Excel shows.

export interface ShownFigure {
  amount: Amount;
  /** What stands before and after the number. */
  words: string;
  /** What the cell holds, where its format rounds that. */
  held?: Amount;
}

const decimalsOf = (amount: Amount): number => amount.split(".")[1]?.length ?? 0;

/** Refuses a figure that its format shows with fewer decimals than such a figure has, or as another number. */
export function shownFigure(row: Row, column: Column, decimals = Number.POSITIVE_INFINITY): ShownFigure {
  const { amount: held, unit } = column.quantity(row);
  const shown = row.formats?.get(column.index)?.shown;
  if (shown === undefined) return { amount: held, words: unit };
  const found = splitAtNumber(held.startsWith("-") ? shown.replace(/^\((.*)\)$/, "$1") : shown);
  if (!found && exact(held).isZero()) return { amount: held, words: unit };
  if (!found) throw column.refuse(row, describeHidden(shown));
  // A format may show a minus as brackets, or in red.
  const amount = held.startsWith("-") ? `-${found.amount.replace("-", "")}` : found.amount;
  if (exact(amount).eq(held)) return { amount: held, words: found.unit };
  const step = exact("10").pow(-decimalsOf(amount));
  const isRounded = exact(amount).minus(held).abs().lt(step);
  if (!isRounded || decimalsOf(amount) < decimals) throw column.refuse(row, describeHidden(shown));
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
  if (isAnother || format.shown === "") throw column.refuse(row, describeHidden(format.shown));
  return format.shown;
}
