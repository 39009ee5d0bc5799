import { exact } from "../../core/decimal.ts";

// The one definition of what differs. It walks the data and knows no key, so a key that is added later counts.

/** The keys from the top down to one value. An item of a list goes by its id, or else by its place. */
export type KeyPath = readonly string[];

export interface Leaf {
  path: KeyPath;
  value: string;
}

/** Null on the side that has no such value. */
export interface KeyDifference {
  path: KeyPath;
  before: string | null;
  after: string | null;
}

export function isAmount(text: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(text);
}

/** A list of plain values, such as a season's months, is one value. */
export function leavesOf(data: unknown, path: KeyPath = []): Leaf[] {
  if (data === undefined || data === null) return [];
  if (typeof data !== "object") return [{ path, value: String(data) }];
  if (!Array.isArray(data)) return Object.entries(data).flatMap(([key, value]) => leavesOf(value, [...path, key]));
  if (data.some((item) => typeof item === "object"))
    return data.flatMap((item, index) => leavesOf(item, [...path, item.id ?? String(index + 1)]));
  return data.length > 0 ? [{ path, value: data.join(", ") }] : [];
}

/** 800 and 800.00 are the same. */
export function isSameValue(a: string | null, b: string | null): boolean {
  if (a === b) return true;
  return a !== null && b !== null && isAmount(a) && isAmount(b) && exact(a).eq(b);
}

/** In the order of `after`, and then what only `before` has. */
export function differencesIn(before: unknown, after: unknown): KeyDifference[] {
  const byPath = (data: unknown): Map<string, Leaf> =>
    new Map(leavesOf(data).map((leaf) => [JSON.stringify(leaf.path), leaf]));
  const old = byPath(before);
  const now = byPath(after);
  return [...new Map([...now, ...old])]
    .map(([key, { path }]) => ({ path, before: old.get(key)?.value ?? null, after: now.get(key)?.value ?? null }))
    .filter((difference) => !isSameValue(difference.before, difference.after));
}

export function isUnder(path: KeyPath, start: KeyPath): boolean {
  return start.every((key, index) => path[index] === key);
}
