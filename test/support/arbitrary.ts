import fc from "fast-check";
import { expect } from "vitest";
import { equals, fraction } from "./fraction.ts";

export const MODES = ["truncate", "up", "half-up", "floor"];
export const decimal = (min, max, places) =>
  fc.integer({ min, max }).map((units) => (units / 10 ** places).toFixed(places));
export const rule = (...units) =>
  fc.oneof(
    fc.constant("none"),
    fc.tuple(fc.constantFrom(...MODES), fc.constantFrom(...units)).map((parts) => parts.join(" ")),
  );

export function expectSame(text, value, name) {
  expect(text, name).not.toMatch(/^-0(\.0+)?$|e/);
  expect(equals(fraction(text), value), `${name} is ${text}, not ${value.n}/${value.d}`).toBe(true);
}
