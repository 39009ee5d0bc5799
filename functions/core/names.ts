const collator = /* @__PURE__ */ new Intl.Collator("ja", { numeric: true });

/** An area, or something of one. */
type Named = { name: string; id?: string; area?: string };

/** The one order of areas wherever people read them: by name, with 第2 before 第10, and namesakes by code. */
export function byName(a: Named, b: Named): number {
  return collator.compare(a.name, b.name) || collator.compare(a.id ?? a.area ?? "", b.id ?? b.area ?? "");
}
