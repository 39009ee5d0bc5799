import type { Block, Mark, Table } from "./view/blocks.ts";
import type { NoticeView } from "./view/view.ts";

/** A month's widget.json: the notice's own words and tables, which the widget only has to lay out. */
export interface WidgetData {
  title: string;
  issuer: string;
  marks: Mark[];
  lead: string;
  full: Block[];
  compact: Block[];
}

/** The sections that are shown on a retailer's own page. */
export const EMBEDDED_SECTIONS = ["correction", "summary", "prices"];

export function widgetJson({ title, issuer, marks, lead, sections }: NoticeView): string {
  const blocksOf = (ids: string[]): Block[] =>
    sections.filter(({ id }) => ids.includes(id)).flatMap(({ blocks }) => blocks);
  const prices = blocksOf(["prices"]);
  const compact =
    prices.length > 0
      ? prices.map((block) => (block.kind === "table" ? narrowed(block) : block))
      : blocksOf(["summary"]);
  const data: WidgetData = { title, issuer, marks, lead, full: blocksOf(EMBEDDED_SECTIONS), compact };
  return JSON.stringify(data);
}

function narrowed(table: Table): Table {
  const { brief, emphasis } = table;
  if (!brief) return table;
  const keep = <T>(cells: T[]): T[] => cells.filter((_, index) => brief.includes(index) || index === emphasis);
  return {
    ...table,
    layout: "figures",
    columns: keep(table.columns),
    rows: table.rows.map(keep),
    emphasis: brief.length,
  };
}
