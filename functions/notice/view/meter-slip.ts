import { monthNumberOf } from "../../core/calendar.ts";
import { type Amount, type Decimal, signed, sum, withSen } from "../../core/decimal.ts";
import { subsidyIn } from "../../pricing/figures.ts";
import { type Figures } from "../../pricing/priced-month.ts";

/** Per m³ with tax, before deductions and the subsidy. Null where prices are fixed. */
export function adjustmentPerM3(prices: Figures): Amount | null {
  return prices.adjustment === null ? null : withSen(reductionIn(prices).plus(prices.netAdjustment));
}

function reductionIn(prices: Figures): Decimal {
  return sum([...prices.deductions.map(({ amount }) => amount), subsidyIn(prices) ?? "0"]);
}

/** For the 検針票 of the month before. It is short, and has only characters of Shift_JIS, which lacks ³. */
export function meterSlipLine(prices: Figures): string | undefined {
  const adjustment = adjustmentPerM3(prices);
  if (adjustment === null) return undefined;
  const line = `${monthNumberOf(prices.month)}月検針分の原料費調整額 ${signed(adjustment)}円/m3（税込）`;
  return reductionIn(prices).isZero() ? line : `${line} 値引き後 ${signed(prices.netAdjustment)}円/m3`;
}
