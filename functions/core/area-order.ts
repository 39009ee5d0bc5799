const japaneseCollator = /* @__PURE__ */ new Intl.Collator("ja", { numeric: true });

/** An area, or an item that belongs to an area. The area's id is in `id` or in `area`. */
type SortableByAreaName = { name: string; id?: string; area?: string };

/**
 * The order of areas in every list that people read: by name, and then by id. Numbers in names compare by value, so
 * "No. 2" (第2) comes before "No. 10" (第10).
 */
export function compareByAreaName(a: SortableByAreaName, b: SortableByAreaName): number {
  return (
    japaneseCollator.compare(a.name, b.name) || japaneseCollator.compare(a.id ?? a.area ?? "", b.id ?? b.area ?? "")
  );
}
