import { Decimal } from "decimal.js";
import { memoizeByString } from "../core/cache.ts";
import { type Amount, formatWithCommas, toDecimal } from "../core/decimal.ts";

const DECIMAL_ROUNDING_MODES = {
  truncate: Decimal.ROUND_DOWN,
  up: Decimal.ROUND_UP,
  "half-up": Decimal.ROUND_HALF_UP,
  floor: Decimal.ROUND_FLOOR,
} as const;

export type RoundingMode = keyof typeof DECIMAL_ROUNDING_MODES;

/**
 * How to round a value, as tariff files write it: a mode and the multiple to round to, such as "half-up 10" or "floor
 * 0.01". "truncate" rounds toward zero, "up" away from zero, and "floor" toward minus infinity.
 */
export type Rounding = "none" | `${RoundingMode} ${Amount}`;

export const ROUNDING_PATTERN = /^(none|(truncate|up|half-up|floor) (?=.*[1-9])\d{1,6}(\.\d{1,8})?)$/;

export function isRounding(text: unknown): text is Rounding {
  return typeof text === "string" && ROUNDING_PATTERN.test(text);
}

export interface RoundingRule {
  mode: RoundingMode;
  unit: Amount;
}

function parseRoundingRule(rounding: Exclude<Rounding, "none">): RoundingRule {
  const space = rounding.indexOf(" ");
  return { mode: rounding.slice(0, space) as RoundingMode, unit: rounding.slice(space + 1) };
}

export function applyRounding(value: Decimal, rounding: Rounding): Decimal {
  return rounding === "none" ? value : getCachedRoundingFunction(rounding)(value);
}

/**
 * Gives the function that applies one rounding. It avoids `toNearest` where it can, because that divides and is slow:
 * rounding to a power of ten only needs to drop digits.
 */
const getCachedRoundingFunction = memoizeByString(
  (rounding: Exclude<Rounding, "none">): ((value: Decimal) => Decimal) => {
    const rule = parseRoundingRule(rounding);
    const mode = DECIMAL_ROUNDING_MODES[rule.mode];
    const unit = toDecimal(rule.unit);
    // A Decimal's `e` is the exponent of its first digit: 2 for 100, and -2 for 0.01.
    const isPowerOfTen = unit.eq(`1e${unit.e}`);
    return (value) => {
      const digitsKept = value.e - unit.e + 1;
      if (!isPowerOfTen || digitsKept < 1) return value.toNearest(unit, mode);
      return value.precision() <= digitsKept ? value : value.toSignificantDigits(digitsKept, mode);
    };
  },
);

/**
 * Names a rounding in Japanese, in the unit `measure` (yen by default). Japanese words "floor" differently for negative
 * values, so with a `value` the text names what happened to that value, and without one it states both cases.
 */
export function formatRoundingInJapanese(rounding: Rounding, value?: Amount, measure = "円"): string {
  if (rounding === "none") return "なし";
  const { mode, unit } = parseRoundingRule(rounding);
  const belowUnitText = `${formatWithCommas(unit)}${measure.replace(/\/.*/, "")}未満`;
  if (mode !== "floor") return belowUnitText + { truncate: "切り捨て", up: "切り上げ", "half-up": "四捨五入" }[mode];
  if (value === undefined) return `${belowUnitText}切り捨て（マイナスのときは切り上げ）`;
  return toDecimal(value).lt(0) ? `${belowUnitText}切り上げ（マイナスのため）` : `${belowUnitText}切り捨て`;
}
