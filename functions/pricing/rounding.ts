import { Decimal } from "decimal.js";
import { type Amount, exact, grouped } from "../core/decimal.ts";
import { remembered } from "../core/remember.ts";

const MODES = {
  truncate: Decimal.ROUND_DOWN,
  up: Decimal.ROUND_UP,
  "half-up": Decimal.ROUND_HALF_UP,
  floor: Decimal.ROUND_FLOOR,
} as const;

export type RoundingMode = keyof typeof MODES;

/** A mode and the multiple to round to, as tariff files write it: "half-up 10", "floor 0.01". */
export type Rounding = "none" | `${RoundingMode} ${Amount}`;

export const ROUNDING_PATTERN = /^(none|(truncate|up|half-up|floor) (?=.*[1-9])\d{1,6}(\.\d{1,8})?)$/;

export function isRounding(text: unknown): text is Rounding {
  return typeof text === "string" && ROUNDING_PATTERN.test(text);
}

export interface RoundingRule {
  mode: RoundingMode;
  unit: Amount;
}

function ruleOf(rounding: Exclude<Rounding, "none">): RoundingRule {
  const space = rounding.indexOf(" ");
  return { mode: rounding.slice(0, space) as RoundingMode, unit: rounding.slice(space + 1) };
}

export function round(value: Decimal, rounding: Rounding): Decimal {
  return rounding === "none" ? value : rounderFor(rounding)(value);
}

/** `toNearest` divides, which is slow. Rounding to a power of ten needs only to drop digits. */
const rounderFor = remembered((rounding: Exclude<Rounding, "none">): ((value: Decimal) => Decimal) => {
  const rule = ruleOf(rounding);
  const mode = MODES[rule.mode];
  const unit = exact(rule.unit);
  const isPowerOfTen = unit.eq(`1e${unit.e}`);
  return (value) => {
    const digitsKept = value.e - unit.e + 1;
    if (!isPowerOfTen || digitsKept < 1) return value.toNearest(unit, mode);
    return value.precision() <= digitsKept ? value : value.toSignificantDigits(digitsKept, mode);
  };
});

/** Names a rounding: for one value where that is given, and else as a rule. */
export function roundingText(rounding: Rounding, value?: Amount, measure = "円"): string {
  if (rounding === "none") return "なし";
  const { mode, unit } = ruleOf(rounding);
  const fraction = `${grouped(unit)}${measure.replace(/\/.*/, "")}未満`;
  if (mode !== "floor") return fraction + { truncate: "切り捨て", up: "切り上げ", "half-up": "四捨五入" }[mode];
  if (value === undefined) return `${fraction}切り捨て（マイナスのときは切り上げ）`;
  return exact(value).lt(0) ? `${fraction}切り上げ（マイナスのため）` : `${fraction}切り捨て`;
}
