import { type Amount, exact, ONE, plain, withSen } from "../core/decimal.ts";
import { remembered } from "../core/remember.ts";
import { type Figures } from "./priced-month.ts";
import { round } from "./rounding.ts";
import { type Result } from "./working.ts";

export const taxFactorOf: (rate: Amount) => Result = remembered((rate: Amount) => {
  const value = ONE.plus(rate);
  return { value, text: withSen(value) };
});

/** An amount of a price table as the customer pays it. It is only for showing, since a bill is taxed as a whole. */
export function includingTax(amount: Amount, { rate, prices }: Figures["tax"]): Amount {
  if (prices === "included") return amount;
  const value = round(exact(amount).times(taxFactorOf(rate).value), "truncate 0.01");
  return value.isInteger() && !amount.includes(".") ? plain(value) : withSen(value);
}
