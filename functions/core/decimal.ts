import { Decimal } from "decimal.js";
import { memoizeByString } from "./cache.ts";

export type { Decimal };

/**
 * An exact decimal number as a string, such as "614.75". Money and volumes are always stored and passed in this form,
 * and never as floating-point numbers.
 */
export type Amount = string;

// Input has at most 12 digits before the point and 8 after, so 80 digits of precision keep every sum and product exact.
// The exponent limits stop `toString` from using scientific notation.
const HighPrecisionDecimal = Decimal.clone({ precision: 80, toExpNeg: -9e15, toExpPos: 9e15 });

export const ZERO: Decimal = new HighPrecisionDecimal(0);
export const ONE: Decimal = new HighPrecisionDecimal(1);

export function toDecimal(value: Amount | Decimal): Decimal {
  return typeof value === "string" ? new HighPrecisionDecimal(value) : value;
}

/**
 * Parses an amount like `toDecimal`, and caches the result. Use it for a tariff's fixed figures, where parsing them
 * again for each month would take longer than the arithmetic.
 */
export const toCachedDecimal: (amount: Amount) => Decimal = memoizeByString(
  (amount: Amount) => new HighPrecisionDecimal(amount),
);

export function sumAmounts(values: readonly (Amount | Decimal)[]): Decimal {
  return values.reduce<Decimal>((total, value) => total.plus(value), ZERO);
}

export function findHighestAmount(values: readonly (Amount | Decimal)[]): Decimal {
  return HighPrecisionDecimal.max(...values);
}

/** Formats a decimal with all its digits, no padding and no exponent. */
export function formatDecimal(value: Decimal): Amount {
  return value.toString();
}

/** What to append to a number to give it two decimals, indexed by how many it already has. */
const TWO_DECIMALS_PADDING = [".00", "0"];

/**
 * Formats a decimal with at least the two decimals that tariffs print: 5 gives "5.00". It never rounds, so 5.125 gives
 * "5.125".
 */
export function formatAtLeastTwoDecimals(value: Decimal): Amount {
  return value.toString() + (TWO_DECIMALS_PADDING[value.decimalPlaces()] ?? "");
}

/** Adds thousands separators: "1683.00" gives "1,683.00". */
export function formatWithCommas(amount: Amount): string {
  return amount.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** Formats a ratio as a percentage: "0.03" gives "3%". */
export function formatAsPercent(ratio: Amount): string {
  return `${formatDecimal(toDecimal(ratio).times(100))}%`;
}

/**
 * Calculates `later` − `earlier`, with as many decimals as the more precise of the two: "5.50" − "1.5" gives "4.00".
 */
export function subtractAmounts(later: Amount, earlier: Amount): Amount {
  const decimals = Math.max(...[later, earlier].map((amount) => amount.split(".")[1]?.length ?? 0));
  return toDecimal(later).minus(earlier).toFixed(decimals);
}

/** Formats an amount with thousands separators, and a plus sign if it is positive: "+4.40", "-4.40", "0.00". */
export function formatWithSign(amount: Amount): string {
  return `${toDecimal(amount).gt(0) ? "+" : ""}${formatWithCommas(amount)}`;
}

/** Formats the change from `earlier` to `later` as a signed percentage with one decimal, such as "+4.3%". */
export function formatPercentChange(earlier: Amount, later: Amount): string {
  return `${formatWithSign(toDecimal(later).minus(earlier).times(100).div(earlier).toDecimalPlaces(1).toFixed(1))}%`;
}

/**
 * Tells whether `figure` differs from `reference` by more than `tolerance`, which is a share of the reference: "0.1"
 * allows 10% either way.
 */
export function exceedsRelativeTolerance(reference: Amount, figure: Amount, tolerance: Amount): boolean {
  return toDecimal(figure).minus(reference).abs().gt(toDecimal(reference).abs().times(tolerance));
}
