const collator = /* @__PURE__ */ new Intl.Collator("ja", { numeric: true });

/** As people order names: 第2 before 第10. */
export function byName(a: { name: string }, b: { name: string }): number {
  return collator.compare(a.name, b.name);
}
