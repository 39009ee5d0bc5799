import pLimit from "p-limit";
import pdfmake from "pdfmake";
import type { Content, CustomTableLayout, Size, TableCell, TDocumentDefinitions } from "pdfmake/interfaces.js";
import type { Typeface } from "./typeface.ts";
import { type Block, type Mark, type Section, type Table, textOf } from "./view/blocks.ts";
import type { NoticeView } from "./view/view.ts";

type Print = (text: string) => string;

/** Drawing keeps the processor busy, so several PDFs at once would be no quicker, and each holds tens of megabytes. */
const oneAtATime = pLimit(1);

const MARGIN = 40;
const TEXT_WIDTH = 595.28 - 2 * MARGIN;
const PADDING = 4;
const RULE = 0.5;

const COLOURS = { accent: "#0031d8", muted: "#4d4d4d", border: "#999999", heading: "#f2f2f2", highlight: "#e8f1fe" };

function gridLayout(colour: string): CustomTableLayout {
  return {
    hLineWidth: () => RULE,
    vLineWidth: () => RULE,
    hLineColor: () => colour,
    vLineColor: () => colour,
    paddingLeft: () => PADDING,
    paddingRight: () => PADDING,
    paddingTop: () => 3,
    paddingBottom: () => 0.5,
  };
}

/** A4, with the font embedded. The same record always gives the same bytes. */
export async function noticePdf(view: NoticeView, typeface: Typeface): Promise<Uint8Array> {
  // Bytes, not an opened font: that one caches glyphs without their characters, and later PDFs would lose their text.
  pdfmake.setFonts({ notice: { normal: typeface.regular, bold: typeface.bold } });
  pdfmake.setUrlAccessPolicy(() => false);
  pdfmake.setLocalAccessPolicy(() => false);
  return oneAtATime(() => pdfmake.createPdf(documentOf(view, (text) => typeface.printable(text))).getBuffer());
}

function documentOf(view: NoticeView, print: Print): TDocumentDefinitions {
  const marks = view.marks.map(({ label }) => `【${label}】`).join("");
  return {
    pageSize: "A4",
    pageMargins: [MARGIN, 36, MARGIN, 44],
    language: "ja",
    displayTitle: true,
    info: { title: `${view.title} ${view.issuer}`, creator: "gencho", creationDate: new Date(view.record.recordedOn) },
    defaultStyle: { font: "notice", fontSize: 9, lineHeight: 1.3 },
    // Each page carries the marks, because pages get parted.
    footer: (page, pages) => ({
      text: print(`${marks}${view.issuer}　${view.title}　${page} / ${pages}`),
      alignment: "center",
      fontSize: 7,
      color: COLOURS.muted,
      margin: [MARGIN, 16, MARGIN, 0],
    }),
    content: [
      {
        columns: [{ text: print(view.issuer) }, { text: view.issued, width: "auto", noWrap: true }],
        fontSize: 10,
        columnGap: 12,
      },
      { text: view.title, fontSize: 18, bold: true, margin: [0, 6, 0, 0] },
      { canvas: [{ type: "rect", x: 0, y: 0, w: TEXT_WIDTH, h: 1.5, color: COLOURS.accent }], margin: [0, 0, 0, 6] },
      ...view.marks.map((mark) => markOf(mark, print)),
      { text: print(view.lead), fontSize: 10.5, lineHeight: 1.45, margin: [0, 4, 0, 0] },
      { text: print(view.source), fontSize: 8, color: COLOURS.muted, margin: [0, 2, 0, 0] },
      ...view.sections.flatMap((section) => sectionOf(section, print)),
    ],
  };
}

function markOf({ kind, label, text }: Mark, print: Print): Content {
  const [border, fillColor] = kind === "correction" ? ["#ce0000", "#fdeeee"] : ["#927200", "#fdf8e3"];
  const body = [
    [
      { text: label, bold: true, fillColor },
      { text: print(text), fillColor },
    ],
  ];
  return { table: { widths: widthsOf([1, 11]), body }, layout: gridLayout(border), fontSize: 9, margin: [0, 0, 0, 3] };
}

function sectionOf({ heading, blocks }: Section, print: Print): Content[] {
  const title: Content = { text: heading, fontSize: 11.5, bold: true, margin: [0, 9, 0, 1] };
  // The heading goes with the first table, and with any words before it, so that it never ends a page.
  const opening = blocks.findIndex(({ kind }) => kind === "table") + 1 || 1;
  return [blocks.slice(0, opening), ...blocks.slice(opening).map((block) => [block])].map((group, index) => ({
    stack: [...(index === 0 ? [title] : []), ...group.flatMap((block) => blockOf(block, print))],
    unbreakable: isShort(group),
  }));
}

/** pdfmake drops what does not fit when a group that may not break is taller than a page. */
function isShort(blocks: Block[]): boolean {
  const lines = blocks.flatMap((block) => (block.kind === "table" ? block.rows : [[block.text]]));
  const height = (cells: string[]): number => Math.max(...cells.map((cell) => Math.ceil(cell.length / 10)));
  return lines.reduce((total, row) => total + height(row.map(textOf)), 0) <= 48;
}

function blockOf(block: Block, print: Print): Content[] {
  if (block.kind === "text") return [{ text: print(block.text), fontSize: 9, margin: [0, 2, 0, 2] }];
  if (block.kind !== "table")
    return [{ text: print(block.text), fontSize: 8, color: COLOURS.muted, margin: [0, 1, 0, 0] }];
  const caption: Content = { text: print(block.caption), bold: true, fontSize: 9.5, margin: [0, 3, 0, 0] };
  return block.quiet ? [tableOf(block, print)] : [caption, tableOf(block, print)];
}

function tableOf({ layout, columns, rows, emphasis }: Table, print: Print): Content {
  const header = columns.map(
    (text): TableCell => ({ text, alignment: "center", fontSize: 8, fillColor: COLOURS.heading }),
  );
  const body = rows.map((row) =>
    row.map((cell, index): TableCell => {
      const isProse = index === 0 || (layout === "working" && typeof cell === "string");
      return {
        text: print(textOf(cell)),
        alignment: isProse ? "left" : "right",
        ...(index === emphasis && { bold: true, fillColor: COLOURS.highlight }),
      };
    }),
  );
  const firstShare = { figures: 2.2, prices: 1.75, working: 0, grid: 1 }[layout];
  const shares =
    layout === "working" ? [2.3, 4.6, 2.1, 1.4] : columns.map((_, index) => (index === 0 ? firstShare : 1));
  return {
    table: { headerRows: 1, dontBreakRows: true, widths: widthsOf(shares), body: [header, ...body] },
    layout: gridLayout(COLOURS.border),
    fontSize: layout === "working" || layout === "grid" ? 8 : 9,
    margin: [0, 1, 0, 3],
  };
}

/** Fixed widths, so that a long word wraps and never pushes a column off the page. */
function widthsOf(shares: number[]): Size[] {
  const free = TEXT_WIDTH - shares.length * (2 * PADDING + RULE) - RULE;
  const total = shares.reduce((sum, share) => sum + share);
  return shares.map((share) => (free * share) / total);
}
