import { type Amount } from "../../core/decimal.ts";
import { toTaxInclusiveAmount } from "../../pricing/tax.ts";
import { type ConsumptionTaxSettings } from "../../pricing/terms.ts";
import { formatYen } from "../japanese-format.ts";
import { createYenCell, type DocumentCell, type NumericCell } from "./document.ts";

// Prices are shown to customers with tax included (総額表示). If a tariff states an amount before tax, that amount is
// shown beside the one with tax.

/** Creates a cell that shows one of the tariff's amounts with tax, adding the tax if the tariff excludes it. */
export function createYenCellWithTax(amount: Amount | null | undefined, tax: ConsumptionTaxSettings): DocumentCell {
  if (amount == null || tax.prices === "included") return createYenCell(amount);
  return createCellWithBeforeTaxAmount(toTaxInclusiveAmount(amount, tax), amount);
}

/** Creates a cell for an amount that already includes tax, with the amount before tax beside it if one is given. */
export function createCellWithBeforeTaxAmount(value: Amount, beforeTax: Amount | undefined): NumericCell {
  const cell = { text: formatYen(value), value };
  return beforeTax ? { ...cell, beforeTax: { text: `（税抜${formatYen(beforeTax)}）`, value: beforeTax } } : cell;
}

/**
 * Formats one of the tariff's amounts for use in a sentence. If the tariff excludes tax, the text gives the amount both
 * with and before tax.
 */
export function formatYenWithTax(amount: Amount, tax: ConsumptionTaxSettings): string {
  if (tax.prices === "included") return formatYen(amount);
  return `税込${formatYen(toTaxInclusiveAmount(amount, tax))}・税抜${formatYen(amount)}`;
}
