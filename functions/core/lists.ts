/** Lists the arguments that are truthy, so that a caller can write an optional item as `condition && item`. */
export function keepTruthy<T>(...items: (T | false | null | undefined | "")[]): T[] {
  return items.filter((item): item is T => Boolean(item));
}

export function listDistinct<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** Does what `Map.groupBy` does, which Node 20 does not have. Groups are in the order of their first items. */
export function groupByKey<T, Key>(items: Iterable<T>, getKey: (item: T) => Key): Map<Key, [T, ...T[]]> {
  const groups = new Map<Key, [T, ...T[]]>();
  for (const item of items) {
    const key = getKey(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function listGroupsByKey<T>(items: Iterable<T>, getKey: (item: T) => unknown): [T, ...T[]][] {
  return [...groupByKey(items, getKey).values()];
}

/** Keeps only the first item for each key. */
export function listDistinctByKey<T>(items: Iterable<T>, getKey: (item: T) => unknown): T[] {
  return listGroupsByKey(items, getKey).map(([first]) => first);
}
