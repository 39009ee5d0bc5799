import fc from "fast-check";
import { expect } from "vitest";
import { equals, toFraction } from "./fraction.ts";

// Generators and an assertion for the property tests of the arithmetic.

export const ROUNDING_MODE_NAMES = ["truncate", "up", "half-up", "floor"];
/** Generates decimal text. `min` and `max` count in the last place, so (0, 150, 2) gives "0.00" to "1.50". */
export const decimalTextArbitrary = (min, max, places) =>
  fc.integer({ min, max }).map((units) => (units / 10 ** places).toFixed(places));
export const roundingRuleArbitrary = (...units) =>
  fc.oneof(
    fc.constant("none"),
    fc.tuple(fc.constantFrom(...ROUNDING_MODE_NAMES), fc.constantFrom(...units)).map((parts) => parts.join(" ")),
  );

export function expectTextEqualsFraction(text, value, name) {
  expect(text, name).not.toMatch(/^-0(\.0+)?$|e/);
  expect(equals(toFraction(text), value), `${name} is ${text}, not ${value.n}/${value.d}`).toBe(true);
}
