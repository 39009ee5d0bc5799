import type { Cell, Table } from "./blocks.ts";

// What tables.css expects of a cell, for the pages and the widget alike.

export function cellClass(table: Table, cell: Cell, index: number): string | undefined {
  return `${typeof cell === "string" ? "words" : ""} ${index === table.emphasis ? "now" : ""}`.trim() || undefined;
}

/** On a phone these layouts become cards, where each cell carries its column's name. */
export function cellLabel({ layout, columns }: Table, index: number): string | undefined {
  return layout === "prices" || layout === "working" ? columns[index]?.replace(/\n/g, " ") : undefined;
}
