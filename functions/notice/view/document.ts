import { type Day } from "../../core/calendar.ts";
import { type Amount, subtractAmounts, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type CompanyProfile } from "../../tariff/company.ts";
import { formatYen } from "../japanese-format.ts";

// The model of a document as paragraphs and tables. The HTML, PDF, workbook and widget renderers only lay these blocks
// out, and decide nothing about their wording. Each block and banner is written to widget.json as it is, so its field
// names are part of the site.

/**
 * A table cell that holds a number, usually of yen. `text` is shown to readers, and `value` is written to spreadsheets.
 */
export interface NumericCell {
  text: string;
  value: Amount;
  /** Set for a difference, which is shown with a plus sign when it is positive. */
  signed?: true;
  /** The same amount before tax, which is shown beside the amount with tax. */
  beforeTax?: { text: string; value: Amount };
}

export type DocumentCell = string | NumericCell;

export interface DocumentTable {
  kind: "table";
  /**
   * Chooses the column widths and styling: "figures" is a general table, "prices" a plan's price table, "working"
   * calculation steps, "grid" the quick-reference table, "list" the all-areas list, and "roll" a table of the approval
   * sheet.
   */
  layout: "figures" | "prices" | "working" | "grid" | "list" | "roll";
  caption: string;
  /** Hides the caption, for a table whose section heading already says the same. */
  quiet?: boolean;
  columns: string[];
  /** The first cell of each row is its header. */
  rows: DocumentCell[][];
  /** The index of the highlighted column, which holds this month's result. */
  emphasis?: number;
  /** The indexes of the columns that the compact widget keeps besides the highlighted one. */
  brief?: number[];
  /** For the all-areas list: how many columns on the left hold text rather than figures. */
  textColumns?: number;
  /** For the all-areas list: the address to which each row's header links. */
  links?: string[];
  /** The id of the plan that the table is about, so that the widget can show one plan alone. */
  plan?: string;
}

export interface DocumentParagraph {
  href?: string;
  kind: "text" | "note";
  text: string;
  /** The id of the plan that the paragraph is about, so that the widget can show one plan alone. */
  plan?: string;
}

export type DocumentBlock = DocumentTable | DocumentParagraph;

export interface DocumentSection {
  id: string;
  heading: string;
  blocks: DocumentBlock[];
}

/** A prominent label and message that a reader must not miss, such as "sample" (見本) or "correction" (訂正). */
export interface NoticeBanner {
  kind: "correction" | "sample" | "reference" | "assumption" | "draft" | "ended" | "outdated";
  label: string;
  text: string;
}

/** Marks prices that were calculated from revised statistics as "for reference only". */
export const REFERENCE_ONLY_BANNER: NoticeBanner = {
  kind: "reference",
  label: "参考値",
  text: "後日改訂された貿易統計から計算しているため、実際に適用された料金と異なる場合があります。",
};

/**
 * Anything that is rendered as a web page, a PDF or a workbook, such as a notice, the all-areas list or the approval
 * sheet.
 */
export interface PrintableDocument {
  title: string;
  company: CompanyProfile;
  retailer?: string;
  /** The area's name, which a PDF shows in large type. */
  subject?: string;
  /** The retailer and the area as one text, for titles and footers. */
  issuer: string;
  /** The issue date as the letterhead words it. */
  issueDateText: string;
  issuedOn: Day;
  banners: NoticeBanner[];
  greeting?: string;
  /** The opening paragraph. */
  lead: string;
  sections: DocumentSection[];
  /** A line that names the supply terms on which the prices are based. */
  source?: string;
  /** The lines of small print that end a PDF. */
  footnotes?: string[];
  /** The titles of the boxes in which approvers stamp their seals. */
  sealTitles?: string[];
  /** How far a PDF may shrink the document to fit it on one page, such as 0.8. By default it is not shrunk. */
  smallestScale?: number;
}

export function needsLandscapePage({ sections }: PrintableDocument): boolean {
  return sections.some(({ blocks }) => blocks.some((block) => block.kind === "table" && block.layout === "list"));
}

export const EMPTY_CELL_DASH = "―";

/** Returns a cell's main text, without the amount before tax that may be shown beside it. */
export function getCellText(cell: DocumentCell): string {
  return typeof cell === "string" ? cell : cell.text;
}

export function getAmountBeforeTax(cell: DocumentCell | undefined): Amount | undefined {
  return typeof cell === "object" ? cell.beforeTax?.value : undefined;
}

/** Returns a cell's main text followed by its amount before tax, if it has one. */
export function getFullCellText(cell: DocumentCell): string {
  return typeof cell === "string" ? cell : cell.text + (cell.beforeTax?.text ?? "");
}

export function createYenCell(value: Amount | null | undefined): DocumentCell {
  return value == null ? EMPTY_CELL_DASH : { text: formatYen(value), value };
}

/**
 * Creates a cell that shows the lowest and highest of the amounts, or the amount itself if there is only one. `values`
 * must be in ascending order.
 */
export function createYenRangeCell(values: readonly Amount[]): DocumentCell {
  const [lowest, ...others] = values;
  const highest = others.at(-1);
  return lowest && highest ? `${formatYen(lowest)}～${formatYen(highest)}` : createYenCell(lowest);
}

/** Creates a cell that shows `later` minus `earlier` with its sign, or a dash if either amount is missing. */
export function createDifferenceCell(
  earlier: Amount | null | undefined,
  later: Amount | null | undefined,
): DocumentCell {
  if (earlier == null || later == null) return EMPTY_CELL_DASH;
  const value = subtractAmounts(later, earlier);
  return { text: `${toDecimal(value).gt(0) ? "+" : ""}${formatYen(value)}`, value, signed: true };
}

export function createParagraph(content: string): DocumentParagraph {
  return { kind: "text", text: content };
}

/** Creates a small-print paragraph that begins with the Japanese note sign ※. */
export function createSmallPrintParagraph(content: string, plan?: string): DocumentParagraph {
  return { kind: "note", text: `※${content}`, plan };
}

/** Returns an array of one section that holds the blocks which are present, or an empty array if none is. */
export function createSectionUnlessEmpty(
  id: string,
  heading: string,
  ...blocks: (DocumentBlock | false | null | undefined | "")[]
): DocumentSection[] {
  const presentBlocks = keepTruthy(...blocks);
  return presentBlocks.length > 0 ? [{ id, heading, blocks: presentBlocks }] : [];
}

/**
 * Formats the footer of a printed page. It repeats the banners' labels, because a page may be separated from the rest.
 */
export function formatPageFooter({ banners, issuer, title }: PrintableDocument): string {
  return `${banners.map(({ label }) => `【${label}】`).join("")}${issuer}　${title.replace("\n", " ")}`;
}
