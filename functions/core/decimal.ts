import { Decimal } from "decimal.js";
import { remembered } from "./remember.ts";

export type { Decimal };

/** An exact number as text, such as "614.75". Money and volumes are stored and passed on only in this form. */
export type Amount = string;

// Input has at most 12 digits before the point and 8 after, so no sum or product here is ever cut short.
const Exact = Decimal.clone({ precision: 80, toExpNeg: -9e15, toExpPos: 9e15 });

export const ZERO: Decimal = new Exact(0);
export const ONE: Decimal = new Exact(1);

export function exact(value: Amount | Decimal): Decimal {
  return typeof value === "string" ? new Exact(value) : value;
}

/** `exact` for a tariff's own figures. Parsing them again each month would take longer than the arithmetic. */
export const constant: (amount: Amount) => Decimal = remembered((amount: Amount) => new Exact(amount));

export function sum(values: readonly (Amount | Decimal)[]): Decimal {
  return values.reduce<Decimal>((total, value) => total.plus(value), ZERO);
}

export function highest(values: readonly (Amount | Decimal)[]): Decimal {
  return Exact.max(...values);
}

/** Every digit, and no exponent. */
export function plain(value: Decimal): Amount {
  return value.toString();
}

const PADDING = [".00", "0"];

/** Every digit, with at least the two decimals (sen) that tariffs print. */
export function withSen(value: Decimal): Amount {
  return value.toString() + (PADDING[value.decimalPlaces()] ?? "");
}

/** "1683.00" as "1,683.00". */
export function grouped(amount: Amount): string {
  return amount.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

export function percent(ratio: Amount): string {
  return `${plain(exact(ratio).times(100))}%`;
}

/** With as many decimals as the two have. */
export function subtract(later: Amount, earlier: Amount): Amount {
  const decimals = Math.max(...[later, earlier].map((amount) => amount.split(".")[1]?.length ?? 0));
  return exact(later).minus(earlier).toFixed(decimals);
}

/** "+4.40", "-4.40", "0.00". */
export function signed(amount: Amount): string {
  return `${exact(amount).gt(0) ? "+" : ""}${grouped(amount)}`;
}

/** "+4.3%". */
export function percentChange(earlier: Amount, later: Amount): string {
  return `${signed(exact(later).minus(earlier).times(100).div(earlier).toDecimalPlaces(1).toFixed(1))}%`;
}

/** True where a figure lies more than that share of the reference away from it. */
export function isFarFrom(reference: Amount, figure: Amount, share: Amount): boolean {
  return exact(figure).minus(reference).abs().gt(exact(reference).abs().times(share));
}
