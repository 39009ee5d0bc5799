import Fraction from "fraction.js";
import { type Amount, type Decimal, exact } from "./decimal.ts";
import { remembered } from "./remember.ts";

/** A number that is exact even where its decimals never end. It is a Decimal wherever it can be, which is faster. */
export type Rational = Decimal | Fraction;

/** With no more decimals than this, the products that follow still fit a Decimal whole. */
const SHORT = 10n ** 12n;

/** Only a quotient that never ends has more. */
export const MOST_EXACT_DECIMALS = 60;

export function fractionOf(value: Rational | Amount): Fraction {
  return value instanceof Fraction ? value : new Fraction(value.toString());
}

export function simplest(fraction: Fraction): Rational {
  return SHORT % fraction.d === 0n ? decimalOf(fraction) : fraction;
}

/** Where digits are cut off, a last 1 stands for them, so that the result rounds exactly as the fraction would. */
export function decimalOf(value: Rational): Decimal {
  if (!(value instanceof Fraction)) return value;
  const scaled = value.n * 10n ** BigInt(MOST_EXACT_DECIMALS);
  const digits = `${scaled / value.d}${scaled % value.d === 0n ? 0 : 1}`;
  return exact(`${value.s < 0n ? "-" : ""}${digits}e-${MOST_EXACT_DECIMALS + 1}`);
}

/** "1/3", for a value that no decimal can give. */
export function endlessForm(value: Rational): string | undefined {
  return value instanceof Fraction ? value.toFraction() : undefined;
}

export function plus(a: Rational, b: Rational): Rational {
  return a instanceof Fraction || b instanceof Fraction ? simplest(fractionOf(a).add(fractionOf(b))) : a.plus(b);
}

export function minus(a: Rational, b: Rational): Rational {
  return a instanceof Fraction || b instanceof Fraction ? simplest(fractionOf(a).sub(fractionOf(b))) : a.minus(b);
}

export function times(a: Rational, b: Rational): Rational {
  return a instanceof Fraction || b instanceof Fraction ? simplest(fractionOf(a).mul(fractionOf(b))) : a.times(b);
}

/** Division by one of a tariff's own figures. */
export function over(a: Rational, divisor: Amount): Rational {
  return times(a, reciprocal(divisor));
}

const reciprocal = remembered((amount: Amount) => simplest(fractionOf(amount).inverse()));
