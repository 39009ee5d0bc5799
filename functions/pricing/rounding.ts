import { Decimal } from "decimal.js";
import { type Amount, exact } from "./decimal.ts";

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

export function ruleOf(rounding: Exclude<Rounding, "none">): RoundingRule {
  const space = rounding.indexOf(" ");
  return { mode: rounding.slice(0, space) as RoundingMode, unit: rounding.slice(space + 1) };
}

export function round(value: Decimal, rounding: Rounding): Decimal {
  if (rounding === "none") return value;
  const { mode, unit } = ruleOf(rounding);
  return value.toNearest(exact(unit), MODES[mode]);
}
