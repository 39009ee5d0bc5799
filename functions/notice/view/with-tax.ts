import { type Amount } from "../../core/decimal.ts";
import { includingTax } from "../../pricing/tax.ts";
import { type Tax } from "../../pricing/terms.ts";
import { yenText } from "../japanese.ts";
import { type Cell, type Figure, yen } from "./blocks.ts";

// 総額表示: an amount of a table that is before tax is shown with tax, and as the table has it beside that.

export function yenWithTax(amount: Amount | null | undefined, tax: Tax): Cell {
  if (amount == null || tax.prices === "included") return yen(amount);
  return withBeforeTax(includingTax(amount, tax), amount);
}

export function withBeforeTax(value: Amount, beforeTax: Amount | undefined): Figure {
  const figure = { text: yenText(value), value };
  return beforeTax ? { ...figure, beforeTax: { text: `（税抜${yenText(beforeTax)}）`, value: beforeTax } } : figure;
}

/** For running text. */
export function yenTextWithTax(amount: Amount, tax: Tax): string {
  if (tax.prices === "included") return yenText(amount);
  return `税込${yenText(includingTax(amount, tax))}・税抜${yenText(amount)}`;
}
