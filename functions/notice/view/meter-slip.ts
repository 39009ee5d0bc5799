import { getMonthNumber } from "../../core/calendar.ts";
import { type Amount, type Decimal, formatAtLeastTwoDecimals, formatWithSign, sumAmounts } from "../../core/decimal.ts";
import { getNonZeroSubsidy } from "../../pricing/figures.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";

/**
 * Calculates the adjustment per m³ with tax, before the deductions and the subsidy are taken off. Null for a tariff
 * with fixed prices.
 */
export function calculateAdjustmentPerM3(prices: Figures): Amount | null {
  return prices.adjustment === null
    ? null
    : formatAtLeastTwoDecimals(sumDeductionsAndSubsidy(prices).plus(prices.netAdjustment));
}

function sumDeductionsAndSubsidy(prices: Figures): Decimal {
  return sumAmounts([...prices.deductions.map(({ amount }) => amount), getNonZeroSubsidy(prices) ?? "0"]);
}

/**
 * Writes the line that announces a month's adjustment on the previous month's meter slip (検針票). The line is short
 * and uses only Shift_JIS characters, so it has "m3" for "m³".
 */
export function formatMeterSlipLine(prices: Figures): string | undefined {
  const adjustment = calculateAdjustmentPerM3(prices);
  if (adjustment === null) return undefined;
  const line = `${getMonthNumber(prices.month)}月検針分の原料費調整額 ${formatWithSign(adjustment)}円/m3（税込）`;
  return sumDeductionsAndSubsidy(prices).isZero()
    ? line
    : `${line} 値引き後 ${formatWithSign(prices.netAdjustment)}円/m3`;
}
