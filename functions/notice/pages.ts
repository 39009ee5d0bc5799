import { type Block, type Table } from "./view/blocks.ts";

/** Anything that is stacked down a printed page. */
export interface Stacked {
  height: number;
  /** It does not end a page. */
  keepsWithNext?: boolean;
}

export function keptWithNext<T extends Stacked>(items: readonly T[]): T[] {
  return items.map((item) => ({ ...item, keepsWithNext: true }));
}

/** Fills pages in turn. What belongs together goes to the next page whole, unless no page could hold it. */
export function paginate<T extends Stacked>(
  items: readonly T[],
  room: number,
  headerOf?: (item: T) => T | undefined,
): T[][] {
  const pages: T[][] = [[]];
  let used = 0;
  let group: T[] = [];
  const turn = (first: T): void => {
    const header = headerOf?.(first);
    pages.push(header ? [header] : []);
    used = header?.height ?? 0;
  };
  for (const [index, item] of items.entries()) {
    group.push(item);
    if (item.keepsWithNext && index < items.length - 1) continue;
    const height = group.reduce((total, each) => total + each.height, 0);
    if (used + height > room && height <= room) turn(group[0] ?? item);
    for (const each of group) {
      if (used + each.height > room) turn(each);
      pages.at(-1)?.push(each);
      used += each.height;
    }
    group = [];
  }
  return pages;
}

const SHORT_TABLE = 24;

/** A short table is not divided between pages. A list fills them. */
export function isKeptWhole({ layout, rows }: Table): boolean {
  return layout !== "list" && rows.length <= SHORT_TABLE;
}

/** How many paragraphs stand before a section's first table. They and the heading go with it, and never end a page. */
export function openingOf(blocks: readonly Block[]): number {
  const firstTable = blocks.findIndex(({ kind }) => kind === "table");
  return Math.max(0, firstTable);
}
