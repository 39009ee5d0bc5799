import { type DocumentBlock, type DocumentTable } from "./view/document.ts";

// Decides where the pages of a PDF or a printed workbook break.

/** Anything that takes up height on a printed page, such as a line of text or a table row. */
export interface PrintedPageItem {
  height: number;
  /** True if the item should be on the same page as the next item. */
  keepsWithNext?: boolean;
}

export function markKeepWithNext<T extends PrintedPageItem>(items: readonly T[]): T[] {
  return items.map((item) => ({ ...item, keepsWithNext: true }));
}

/**
 * Distributes items over pages, in order. Items that keep together move to the next page as a group, unless the group
 * is taller than a page. `getRepeatedHeader` gives the table header to put above an item that begins a page.
 */
export function splitIntoPages<T extends PrintedPageItem>(
  items: readonly T[],
  pageHeight: number,
  getRepeatedHeader?: (item: T) => T | undefined,
): T[][] {
  const pages: T[][] = [[]];
  let usedHeight = 0;
  let group: T[] = [];
  const startNewPage = (first: T): void => {
    const header = getRepeatedHeader?.(first);
    pages.push(header ? [header] : []);
    usedHeight = header?.height ?? 0;
  };
  for (const [index, item] of items.entries()) {
    group.push(item);
    if (item.keepsWithNext && index < items.length - 1) continue;
    const height = group.reduce((total, member) => total + member.height, 0);
    if (usedHeight + height > pageHeight && height <= pageHeight) startNewPage(group[0] ?? item);
    for (const member of group) {
      if (usedHeight + member.height > pageHeight) startNewPage(member);
      pages.at(-1)?.push(member);
      usedHeight += member.height;
    }
    group = [];
  }
  return pages;
}

const MAX_UNSPLIT_TABLE_ROWS = 24;

/**
 * Tells whether a table must not be split between pages, which is true of a short one. The all-areas list always flows
 * from page to page.
 */
export function isTableKeptOnOnePage({ layout, rows }: DocumentTable): boolean {
  return layout !== "list" && rows.length <= MAX_UNSPLIT_TABLE_ROWS;
}

/**
 * Counts the paragraphs before a section's first table. Those paragraphs and the heading are kept on the page where the
 * table begins.
 */
export function countIntroParagraphs(blocks: readonly DocumentBlock[]): number {
  const firstTable = blocks.findIndex(({ kind }) => kind === "table");
  return Math.max(0, firstTable);
}
