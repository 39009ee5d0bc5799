import { memoizeByString } from "../core/cache.ts";
import { type Amount, formatAtLeastTwoDecimals, formatDecimal, ONE, toDecimal } from "../core/decimal.ts";
import { type CalculationStepResult } from "./calculation-steps.ts";
import { type Figures } from "./priced-month-schema.ts";
import { applyRounding } from "./rounding.ts";

/** Gives 1 + the tax rate: "0.1" gives 1.10. */
export const getTaxFactor: (rate: Amount) => CalculationStepResult = memoizeByString((rate: Amount) => {
  const value = ONE.plus(rate);
  return { value, text: formatAtLeastTwoDecimals(value) };
});

/**
 * Adds tax to an amount of a price table, unless the table already includes tax. Use the result only for display,
 * because a bill is taxed as a whole.
 */
export function toTaxInclusiveAmount(amount: Amount, { rate, prices }: Figures["tax"]): Amount {
  if (prices === "included") return amount;
  const value = applyRounding(toDecimal(amount).times(getTaxFactor(rate).value), "truncate 0.01");
  return value.isInteger() && !amount.includes(".") ? formatDecimal(value) : formatAtLeastTwoDecimals(value);
}
