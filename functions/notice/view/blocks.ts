import { type Day } from "../../core/calendar.ts";
import { type Amount, exact, subtract } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import { type Company } from "../../tariff/company.ts";
import { yenText } from "../japanese.ts";

// The notice as words and tables. Each format draws these blocks and decides nothing about what they say.

/** A sum of yen: `text` for readers, `value` for spreadsheets. */
export interface Figure {
  text: string;
  value: Amount;
  /** A change, which shows its plus sign. */
  signed?: true;
  /** The same amount before tax, which is shown beside it. */
  beforeTax?: { text: string; value: Amount };
}

export type Cell = string | Figure;

export interface Table {
  kind: "table";
  layout: "figures" | "prices" | "working" | "grid" | "list" | "roll";
  caption: string;
  /** True where the section's heading already says it. */
  quiet?: boolean;
  columns: string[];
  /** The first cell of each row is its header. */
  rows: Cell[][];
  /** The column that holds this month's result. */
  emphasis?: number;
  /** The columns that stay beside it where there is little room. */
  brief?: number[];
  /** In a list: how many columns on the left hold words, and the address that each row's header links to. */
  textColumns?: number;
  links?: string[];
  plan?: string;
}

export interface Paragraph {
  href?: string;
  kind: "text" | "note";
  text: string;
  plan?: string;
}

export type Block = Table | Paragraph;

export interface Section {
  id: string;
  heading: string;
  blocks: Block[];
}

/** What a reader must not miss. */
export interface Mark {
  kind: "correction" | "sample" | "reference" | "assumption" | "draft" | "ended";
  label: string;
  text: string;
}

/** Anything that is drawn as a page, a PDF or a workbook. */
export interface Paper {
  title: string;
  company: Company;
  retailer?: string;
  /** The area, which paper shows large. */
  subject?: string;
  /** The retailer and the area. */
  issuer: string;
  issued: string;
  issuedOn: Day;
  marks: Mark[];
  greeting?: string;
  lead: string;
  sections: Section[];
  source?: string;
  /** The titles of the boxes for seals. A paper that has them is kept to one page, where it can be. */
  seals?: string[];
}

export function isWide({ sections }: Paper): boolean {
  return sections.some(({ blocks }) => blocks.some((block) => block.kind === "table" && block.layout === "list"));
}

export const NOTHING = "―";

/** Without what stands beside it. */
export function textOf(cell: Cell): string {
  return typeof cell === "string" ? cell : cell.text;
}

export function beforeTaxIn(cell: Cell | undefined): Amount | undefined {
  return typeof cell === "object" ? cell.beforeTax?.value : undefined;
}

export function wholeTextOf(cell: Cell): string {
  return typeof cell === "string" ? cell : cell.text + (cell.beforeTax?.text ?? "");
}

export function yen(value: Amount | null | undefined): Cell {
  return value == null ? NOTHING : { text: yenText(value), value };
}

/** `values` are in order. */
export function yenRange(values: readonly Amount[]): Cell {
  const [least, ...others] = values;
  const most = others.at(-1);
  return least && most ? `${yenText(least)}～${yenText(most)}` : yen(least);
}

export function change(earlier: Amount | null | undefined, later: Amount | null | undefined): Cell {
  if (earlier == null || later == null) return NOTHING;
  const value = subtract(later, earlier);
  return { text: `${exact(value).gt(0) ? "+" : ""}${yenText(value)}`, value, signed: true };
}

export function text(words: string): Paragraph {
  return { kind: "text", text: words };
}

export function note(words: string, plan?: string): Paragraph {
  return { kind: "note", text: `※${words}`, plan };
}

/** No section where there is nothing to say. */
export function section(id: string, heading: string, ...blocks: (Block | false | null | undefined | "")[]): Section[] {
  const kept = present(...blocks);
  return kept.length > 0 ? [{ id, heading, blocks: kept }] : [];
}

/** Each page carries the marks, because pages get parted. */
export function footerOf({ marks, issuer, title }: Paper): string {
  return `${marks.map(({ label }) => `【${label}】`).join("")}${issuer}　${title.replace("\n", " ")}`;
}
