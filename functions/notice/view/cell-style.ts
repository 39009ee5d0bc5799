import { type DocumentCell, type DocumentTable } from "./document.ts";

// The classes and labels that tables.css expects on a table cell. The static pages and the widget share them.

/** In the all-areas list, a name as short as "第1段階" (first block) is kept on one line. */
const MAX_UNWRAPPED_CELL_LENGTH = 5;

export function getCellCssClass(table: DocumentTable, cell: DocumentCell, index: number): string | undefined {
  const classes = [
    typeof cell === "string" && "words",
    index === table.emphasis && "now",
    table.layout === "list" && isLeftAlignedCell(table, cell, index) && "prose",
    table.layout === "list" && typeof cell === "string" && cell.length <= MAX_UNWRAPPED_CELL_LENGTH && "whole",
  ];
  return classes.filter(Boolean).join(" ") || undefined;
}

/** Tells whether a cell holds text, which is aligned left, rather than a figure, which is aligned right. */
export function isLeftAlignedCell(
  { layout, columns, textColumns = 1 }: DocumentTable,
  cell: DocumentCell,
  index: number,
): boolean {
  if (index < textColumns) return true;
  if (layout === "roll") return index > 3;
  return layout === "working" ? typeof cell === "string" : layout === "list" && columns[index] === "備考";
}

/**
 * Returns the column heading that a cell shows on a phone, where the rows of price tables, calculation steps and the
 * all-areas list become cards. Undefined for other tables.
 */
export function getMobileCellLabel({ layout, columns }: DocumentTable, index: number): string | undefined {
  return ["prices", "working", "list"].includes(layout) ? columns[index]?.replace(/\n/g, " ") : undefined;
}

export function getBeforeTaxText(cell: DocumentCell): string | undefined {
  return typeof cell === "object" ? cell.beforeTax?.text : undefined;
}
