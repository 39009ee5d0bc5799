import { toDecimal } from "../../core/decimal.ts";

// The generic comparison that every diff of versions or prices is built on. It knows no particular key, so a key that
// is added to the data later is compared too.

/**
 * The keys that lead from the root of an object to one value. An array item is keyed by its `id`, or else by its
 * position, counted from 1.
 */
export type NestedKeyPath = readonly string[];

export interface LeafValueWithPath {
  path: NestedKeyPath;
  value: string;
}

/** A value that differs between two objects. `before` or `after` is null if that object has no such value. */
export interface ValueDifferenceAtPath {
  path: NestedKeyPath;
  before: string | null;
  after: string | null;
}

export function isDecimalString(text: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(text);
}

/**
 * Lists every primitive value in nested data, with its path. An array of primitives, such as a season's months, counts
 * as one value.
 */
export function flattenToLeafValues(data: unknown, path: NestedKeyPath = []): LeafValueWithPath[] {
  if (data === undefined || data === null) return [];
  if (typeof data !== "object") return [{ path, value: String(data) }];
  if (!Array.isArray(data))
    return Object.entries(data).flatMap(([key, value]) => flattenToLeafValues(value, [...path, key]));
  if (data.some((item) => typeof item === "object"))
    return data.flatMap((item, index) => flattenToLeafValues(item, [...path, item.id ?? String(index + 1)]));
  return data.length > 0 ? [{ path, value: data.join(", ") }] : [];
}

/** Compares numbers by value, so that "800" equals "800.00", and anything else as text. */
export function areLeafValuesEqual(a: string | null, b: string | null): boolean {
  if (a === b) return true;
  return a !== null && b !== null && isDecimalString(a) && isDecimalString(b) && toDecimal(a).eq(b);
}

/**
 * Lists the values that differ between two objects, in the order of `after`, followed by those that only `before` has.
 */
export function diffNestedValues(before: unknown, after: unknown): ValueDifferenceAtPath[] {
  // Nearly every month that `status` prices again is unchanged, and this comparison is much quicker than the full one.
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  const indexLeavesByPath = (data: unknown): Map<string, LeafValueWithPath> =>
    new Map(flattenToLeafValues(data).map((leaf) => [JSON.stringify(leaf.path), leaf]));
  const oldLeaves = indexLeavesByPath(before);
  const newLeaves = indexLeavesByPath(after);
  return [...new Map([...newLeaves, ...oldLeaves])]
    .map(([key, { path }]) => ({
      path,
      before: oldLeaves.get(key)?.value ?? null,
      after: newLeaves.get(key)?.value ?? null,
    }))
    .filter((difference) => !areLeafValuesEqual(difference.before, difference.after));
}

export function hasPathPrefix(path: NestedKeyPath, prefix: NestedKeyPath): boolean {
  return prefix.every((key, index) => path[index] === key);
}
