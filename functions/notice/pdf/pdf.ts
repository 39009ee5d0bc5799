import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import { groupBy } from "../../core/lists.ts";
import { paginate } from "../pages.ts";
import { type Typeface } from "../typeface.ts";
import { footerOf, isWide, type Paper } from "../view/blocks.ts";
import { stripsOf } from "./compose.ts";
import { plainPng } from "./plain-png.ts";
import { COLOURS, type Strip, Typesetter } from "./strips.ts";

const PORTRAIT = { width: 595.28, height: 841.89 };
const LANDSCAPE = { width: PORTRAIT.height, height: PORTRAIT.width };
const MARGIN = { x: 40, top: 36, bottom: 44 };

/** A4, with the font embedded. Each paper begins a page. The same papers always give the same bytes. */
export async function paperPdf(papers: Iterable<Paper>, typeface: Typeface, title?: string): Promise<Uint8Array> {
  let pen: Pen | undefined;
  for (const paper of papers) {
    pen ??= new Pen(typeface, title ?? `${paper.title} ${paper.issuer}`.trim(), paper);
    const { width, height } = isWide(paper) ? LANDSCAPE : PORTRAIT;
    const set = new Typesetter(typeface, width - 2 * MARGIN.x);
    const { pages, scale } = laidOut(paper, typeface, set.width, height - MARGIN.top - MARGIN.bottom);

    const isDraft = paper.marks.find(({ kind }) => kind === "draft");
    for (const [index, strips] of pages.entries()) {
      pen.document.addPage({ size: [width, height], margin: 0 });
      if (index === 0 && title) pen.document.outline.addItem(paper.subject ?? paper.title.replace("\n", " "));
      if (isDraft)
        pen.draw(set.paragraph(isDraft.label, { size: 16, bold: true, colour: "#ce0000", align: "center" }), 12);
      pen.drawScaled(strips, scale);
      const numbered = `${footerOf(paper)}　　${index + 1} / ${pages.length}`;
      pen.draw(set.paragraph(numbered, { size: 7, colour: COLOURS.muted, align: "center" }).slice(-2), height - 30);
    }
  }
  if (!pen) throw new Error("A PDF needs a paper.");
  pen.document.end();
  return buffer(pen.document);
}

/** At the last, 8 pt type is still 5.2 pt. */
const SCALES_TO_FIT = [1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65];

/** A paper with seals is made smaller, if that brings it onto one page. */
function laidOut(paper: Paper, typeface: Typeface, width: number, height: number): Layout {
  const at = (scale: number): Layout => {
    const strips = stripsOf(paper, new Typesetter(typeface, width / scale));
    return { scale, pages: paginate(strips, height / scale, ({ header }) => header) };
  };
  const fitting = paper.seals && SCALES_TO_FIT.find((scale) => at(scale).pages.length === 1);
  return at(fitting ?? 1);
}

interface Layout {
  pages: Strip[][];
  scale: number;
}

class Pen {
  readonly document: PDFKit.PDFDocument;
  private readonly typeface: Typeface;
  private readonly logo: string | undefined;

  constructor(typeface: Typeface, title: string, { issuedOn, company: { logo } }: Paper) {
    const info = { Title: title, Creator: "gencho", CreationDate: new Date(issuedOn) };
    // With no font named, pdfkit would load Helvetica.
    this.document = new PDFDocument({ autoFirstPage: false, font: "", lang: "ja", displayTitle: true, info });
    this.typeface = typeface;
    // Under an address, pdfkit embeds a picture once for all pages.
    this.logo = logo && `data:image/${logo.type};base64,${logo.type === "png" ? plainPng(logo.base64) : logo.base64}`;
  }

  drawScaled(strips: readonly Strip[], scale: number): void {
    this.document.save().scale(scale, scale, { origin: [MARGIN.x, MARGIN.top] });
    this.draw(strips, MARGIN.top);
    this.document.restore();
  }

  /** Fills, then rules, then text, so that the page's state changes seldom. */
  draw(strips: readonly Strip[], top: number): void {
    const { document } = this;
    let y = top;
    const strokes = strips.flatMap((strip) => {
      y += strip.height;
      return strip.strokes.map((stroke) => ({ ...stroke, x: stroke.x + MARGIN.x, y: stroke.y + y - strip.height }));
    });
    const boxes = strokes.filter((stroke) => stroke.kind === "box");
    for (const part of ["fill", "border"] as const) {
      for (const [colour, group] of groupBy(boxes, (box) => box[part])) {
        if (!colour) continue;
        for (const box of group) document.rect(box.x, box.y, box.width, box.height);
        if (part === "fill") document.fill(colour);
        else document.lineWidth(0.5).stroke(colour);
      }
    }
    let ink: string | undefined;
    for (const stroke of strokes) {
      if (stroke.kind === "logo" && this.logo)
        document.image(this.logo, stroke.x, stroke.y, { width: stroke.width, height: stroke.height });
      if (stroke.kind !== "text" || stroke.text === "") continue;
      const { size, bold, colour = COLOURS.text } = stroke.style;
      if (colour !== ink) document.fillColor(colour);
      ink = colour;
      document.font(this.typeface.sourceFor(bold), size).text(stroke.text, stroke.x, stroke.y, { lineBreak: false });
    }
  }
}
