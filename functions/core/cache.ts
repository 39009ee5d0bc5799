const MAX_MEMOIZED_RESULTS = 10_000;

/**
 * Memoizes a pure function of one string, such as a parser for the few texts that every month of a tariff uses again.
 * All stored results are dropped once there are `MAX_MEMOIZED_RESULTS`.
 */
export function memoizeByString<Key extends string, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const results = new Map<Key, Value>();
  return (key) => {
    const cached = results.get(key);
    if (cached !== undefined) return cached;
    if (results.size >= MAX_MEMOIZED_RESULTS) results.clear();
    const value = compute(key);
    results.set(key, value);
    return value;
  };
}

/** Compares byte arrays and arrays by their contents, and everything else by identity. */
function areCacheInputsEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a instanceof Uint8Array && b instanceof Uint8Array)
    return a.length === b.length && a.every((byte, index) => byte === b[index]);
  if (!Array.isArray(a) || !Array.isArray(b)) return false;
  return a.length === b.length && a.every((item, index) => areCacheInputsEqual(item, b[index]));
}

/**
 * Caches the latest result for each key, with the inputs that it was computed from. A long-running process such as the
 * desk keeps one cache for its whole life. Results are shared between callers, so they must not be mutated.
 */
export class ResultCache {
  private readonly entries = new Map<string, { inputs: readonly unknown[]; result: unknown }>();

  /**
   * Returns the cached result for `key` if its inputs are unchanged. Otherwise calls `compute`, and caches its result.
   */
  getOrCompute<T>(key: string, inputs: readonly unknown[], compute: () => T): T {
    const cached = this.entries.get(key);
    if (cached && areCacheInputsEqual(cached.inputs, inputs)) return cached.result as T;
    const result = compute();
    this.entries.set(key, { inputs, result });
    // A rejected promise is dropped from the cache, because the failure may be temporary.
    if (result instanceof Promise) result.catch(() => this.entries.delete(key));
    return result;
  }
}

/** Either a real `ResultCache` or `DISABLED_CACHE`. */
export type ResultCacheLike = Pick<ResultCache, "getOrCompute">;

/** A cache that stores nothing, and computes every result again. */
export const DISABLED_CACHE: ResultCacheLike = { getOrCompute: (_, __, compute) => compute() };
