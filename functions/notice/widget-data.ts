import { type Month } from "../core/calendar.ts";
import { type End } from "../ledger/area-index.ts";
import { type Block, type Mark, type Paper, type Table } from "./view/blocks.ts";
import { endMark } from "./view/endings.ts";
import { type NoticeView } from "./view/view.ts";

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
export const EMBEDDED_SECTIONS = ["correction", "remark", "summary", "breakdown", "prices"];

/** An area's widget.json, which says what to show. A withdrawn area has `instead` alone. */
export interface AreaWidgetData {
  month?: Month;
  /** The last meter month, and what is said up to it and after it. */
  end?: { month: Month; before: Mark; after: Mark };
  instead?: string;
}

export function areaWidgetJson(month: Month, end: End | undefined): string {
  const marks = end && { before: endMark({ ...end, isPast: false }), after: endMark({ ...end, isPast: true }) };
  const data: AreaWidgetData = { month, end: marks && { month: end.month, ...marks } };
  return JSON.stringify(data);
}

export function withdrawnWidgetJson({ title, lead }: Paper): string {
  return JSON.stringify({ instead: `【${title}】${lead}` } satisfies AreaWidgetData);
}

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
