import { type Cell, type Table } from "./blocks.ts";

// What tables.css expects of a cell, for the pages and the widget alike.

/** A name as short as 第1段階 is not broken. */
const SHORT = 5;

export function cellClass(table: Table, cell: Cell, index: number): string | undefined {
  const classes = [
    typeof cell === "string" && "words",
    index === table.emphasis && "now",
    table.layout === "list" && isProse(table, cell, index) && "prose",
    table.layout === "list" && typeof cell === "string" && cell.length <= SHORT && "whole",
  ];
  return classes.filter(Boolean).join(" ") || undefined;
}

/** Prose stands to the left, and figures to the right. */
export function isProse({ layout, columns, textColumns = 1 }: Table, cell: Cell, index: number): boolean {
  if (index < textColumns) return true;
  if (layout === "roll") return index > 3;
  return layout === "working" ? typeof cell === "string" : layout === "list" && columns[index] === "備考";
}

/** On a phone these layouts become cards, where each cell carries its column's name. */
export function cellLabel({ layout, columns }: Table, index: number): string | undefined {
  return layout === "prices" || layout === "working" ? columns[index]?.replace(/\n/g, " ") : undefined;
}

export function besideOf(cell: Cell): string | undefined {
  return typeof cell === "object" ? cell.beforeTax?.text : undefined;
}
