import Fraction from "fraction.js";
import { memoizeByString } from "./cache.ts";
import { type Amount, type Decimal, toDecimal } from "./decimal.ts";

/**
 * A number that stays exact even if its decimals never end, such as 1/3. It is a Decimal whenever possible, because
 * Decimal arithmetic is faster.
 */
export type Rational = Decimal | Fraction;

/**
 * A fraction becomes a Decimal only if its denominator divides this, which means at most 12 decimals. Later products of
 * such numbers still fit within a Decimal's precision.
 */
const MAX_DECIMAL_DENOMINATOR = 10n ** 12n;

/** A value with more decimal places than this is taken to be a quotient whose decimals never end. */
export const MAX_EXACT_DECIMAL_PLACES = 60;

export function toFraction(value: Rational | Amount): Fraction {
  return value instanceof Fraction ? value : new Fraction(value.toString());
}

/** Converts a fraction to a Decimal if 12 decimals hold it exactly, and otherwise returns the fraction. */
export function toDecimalIfExact(fraction: Fraction): Rational {
  return MAX_DECIMAL_DENOMINATOR % fraction.d === 0n ? convertRationalToDecimal(fraction) : fraction;
}

/**
 * Converts to a Decimal, cutting a fraction off after `MAX_EXACT_DECIMAL_PLACES`. If digits were lost, a final 1 is
 * appended, so that the result rounds exactly as the fraction would.
 */
export function convertRationalToDecimal(value: Rational): Decimal {
  if (!(value instanceof Fraction)) return value;
  // fraction.js keeps the sign in `s`, the numerator in `n` and the denominator in `d`.
  const scaled = value.n * 10n ** BigInt(MAX_EXACT_DECIMAL_PLACES);
  const digits = `${scaled / value.d}${scaled % value.d === 0n ? 0 : 1}`;
  return toDecimal(`${value.s < 0n ? "-" : ""}${digits}e-${MAX_EXACT_DECIMAL_PLACES + 1}`);
}

/** Formats a value that is held as a fraction, such as "1/3". Returns undefined for a Decimal. */
export function formatIfFraction(value: Rational): string | undefined {
  return value instanceof Fraction ? value.toFraction() : undefined;
}

export function addRationals(a: Rational, b: Rational): Rational {
  return a instanceof Fraction || b instanceof Fraction
    ? toDecimalIfExact(toFraction(a).add(toFraction(b)))
    : a.plus(b);
}

export function subtractRationals(a: Rational, b: Rational): Rational {
  return a instanceof Fraction || b instanceof Fraction
    ? toDecimalIfExact(toFraction(a).sub(toFraction(b)))
    : a.minus(b);
}

export function multiplyRationals(a: Rational, b: Rational): Rational {
  return a instanceof Fraction || b instanceof Fraction
    ? toDecimalIfExact(toFraction(a).mul(toFraction(b)))
    : a.times(b);
}

/** Divides exactly by one of a tariff's fixed figures, whose reciprocal is cached. */
export function divideRationalByAmount(a: Rational, divisor: Amount): Rational {
  return multiplyRationals(a, getCachedReciprocal(divisor));
}

const getCachedReciprocal = memoizeByString((amount: Amount) => toDecimalIfExact(toFraction(amount).inverse()));
