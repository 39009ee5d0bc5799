import { type Amount, ONE, withSen } from "../core/decimal.ts";
import { remembered } from "../core/remember.ts";
import { type Result } from "./working.ts";

export const taxFactorOf: (rate: Amount) => Result = remembered((rate: Amount) => {
  const value = ONE.plus(rate);
  return { value, text: withSen(value) };
});
