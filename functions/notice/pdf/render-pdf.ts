import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import { PNG } from "pngjs";
import { groupByKey } from "../../core/lists.ts";
import { decodePng } from "../../input/png.ts";
import { splitIntoPages } from "../pagination.ts";
import { formatPageFooter, needsLandscapePage, type PrintableDocument } from "../view/document.ts";
import { layOutPdfDocument } from "./layout.ts";
import { type PdfTypeface } from "./typeface.ts";
import { PDF_COLOURS, type PdfHorizontalStrip, PdfTypesetter } from "./typesetter.ts";

const A4_PORTRAIT_PT = { width: 595.28, height: 841.89 };
const A4_LANDSCAPE_PT = { width: A4_PORTRAIT_PT.height, height: A4_PORTRAIT_PT.width };
const PAGE_MARGINS_PT = { x: 40, top: 36, bottom: 44 };

/**
 * Renders documents as one A4 PDF with the font embedded. Each document begins a new page, and gets a bookmark if a
 * `title` is given for the whole PDF. The same documents always give the same bytes.
 */
export async function renderDocumentsAsPdf(
  docs: Iterable<PrintableDocument>,
  typeface: PdfTypeface,
  title?: string,
): Promise<Uint8Array> {
  let painter: PdfPainter | undefined;
  for (const doc of docs) {
    painter ??= new PdfPainter(typeface, title ?? `${doc.title} ${doc.issuer}`.trim(), doc);
    const { width, height } = needsLandscapePage(doc) ? A4_LANDSCAPE_PT : A4_PORTRAIT_PT;
    const typesetter = new PdfTypesetter(typeface, width - 2 * PAGE_MARGINS_PT.x);
    const { pages, scale } = paginatePdfDocument(
      doc,
      typeface,
      typesetter.width,
      height - PAGE_MARGINS_PT.top - PAGE_MARGINS_PT.bottom,
    );

    const draftBanner = doc.banners.find(({ kind }) => kind === "draft");
    for (const [index, strips] of pages.entries()) {
      painter.document.addPage({ size: [width, height], margin: 0 });
      if (index === 0 && title) painter.document.outline.addItem(doc.subject ?? doc.title.replace("\n", " "));
      if (draftBanner)
        painter.drawStrips(
          typesetter.layOutParagraph(draftBanner.label, { size: 16, bold: true, colour: "#ce0000", align: "center" }),
          12,
        );
      painter.drawScaledStrips(strips, scale);
      const footer = `${formatPageFooter(doc)}　　${index + 1} / ${pages.length}`;
      painter.drawStrips(
        typesetter.layOutParagraph(footer, { size: 7, colour: PDF_COLOURS.muted, align: "center" }).slice(-2),
        height - 30,
      );
    }
  }
  if (!painter) throw new Error("A PDF needs at least one document.");
  painter.document.end();
  return buffer(painter.document);
}

interface PaginatedPdfLayout {
  pages: PdfHorizontalStrip[][];
  scale: number;
}

/** The scales to try, largest first, for a document that should fit on one page. */
const SHRINK_TO_FIT_SCALES = [0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65];

/**
 * Lays out a document and splits it into pages. A document that may be shrunk is scaled down if that makes it fit on
 * one page.
 */
function paginatePdfDocument(
  doc: PrintableDocument,
  typeface: PdfTypeface,
  width: number,
  height: number,
): PaginatedPdfLayout {
  const paginateAtScale = (scale: number): PaginatedPdfLayout => {
    const strips = layOutPdfDocument(doc, new PdfTypesetter(typeface, width / scale));
    return { scale, pages: splitIntoPages(strips, height / scale, ({ header }) => header) };
  };
  const fullSize = paginateAtScale(1);
  if (fullSize.pages.length === 1) return fullSize;
  const { smallestScale = 1 } = doc;
  for (const scale of SHRINK_TO_FIT_SCALES.filter((each) => each >= smallestScale)) {
    const shrunk = paginateAtScale(scale);
    if (shrunk.pages.length === 1) return shrunk;
  }
  return fullSize;
}

/** Draws laid-out strips with pdfkit. */
class PdfPainter {
  readonly document: PDFKit.PDFDocument;
  private readonly typeface: PdfTypeface;
  private readonly logo: string | undefined;

  constructor(typeface: PdfTypeface, title: string, { issuedOn, company: { logo } }: PrintableDocument) {
    const info = { Title: title, Creator: "gencho", CreationDate: new Date(issuedOn) };
    // The empty font name stops pdfkit from loading Helvetica.
    this.document = new PDFDocument({ autoFirstPage: false, font: "", lang: "ja", displayTitle: true, info });
    this.typeface = typeface;
    // When a picture is given as a data URL, pdfkit embeds it once for all pages.
    this.logo =
      logo &&
      `data:image/${logo.type};base64,${logo.type === "png" ? convertPngToOpaqueRgb(logo.base64) : logo.base64}`;
  }

  drawScaledStrips(strips: readonly PdfHorizontalStrip[], scale: number): void {
    this.document.save().scale(scale, scale, { origin: [PAGE_MARGINS_PT.x, PAGE_MARGINS_PT.top] });
    this.drawStrips(strips, PAGE_MARGINS_PT.top);
    this.document.restore();
  }

  /**
   * Draws strips downwards from `top`. It draws all fills, then all borders, then the text, so that the PDF's graphics
   * state seldom changes.
   */
  drawStrips(strips: readonly PdfHorizontalStrip[], top: number): void {
    const { document } = this;
    let y = top;
    const shapes = strips.flatMap((strip) => {
      y += strip.height;
      return strip.shapes.map((shape) => ({
        ...shape,
        x: shape.x + PAGE_MARGINS_PT.x,
        y: shape.y + y - strip.height,
      }));
    });
    const boxes = shapes.filter((shape) => shape.kind === "box");
    for (const part of ["fill", "border"] as const) {
      for (const [colour, group] of groupByKey(boxes, (box) => box[part])) {
        if (!colour) continue;
        for (const box of group) document.rect(box.x, box.y, box.width, box.height);
        if (part === "fill") document.fill(colour);
        else document.lineWidth(0.5).stroke(colour);
      }
    }
    let currentTextColour: string | undefined;
    for (const shape of shapes) {
      if (shape.kind === "logo" && this.logo)
        document.image(this.logo, shape.x, shape.y, { width: shape.width, height: shape.height });
      if (shape.kind !== "text" || shape.text === "") continue;
      const { size, bold, colour = PDF_COLOURS.text } = shape.style;
      if (colour !== currentTextColour) document.fillColor(colour);
      currentTextColour = colour;
      document.font(this.typeface.getPdfkitFont(bold), size).text(shape.text, shape.x, shape.y, { lineBreak: false });
    }
  }
}

let lastConvertedPng: { original: string; converted: string } | undefined;

/**
 * Converts any PNG to 8-bit RGB on a white background, from base64 to base64. pdfkit garbles several other kinds of
 * PNG, but embeds this kind unchanged. A company has one logo, so the last result is cached.
 */
function convertPngToOpaqueRgb(base64: string): string {
  if (lastConvertedPng?.original !== base64) {
    const bytes = PNG.sync.write(decodePng(Buffer.from(base64, "base64")), { colorType: 2 });
    lastConvertedPng = { original: base64, converted: bytes.toString("base64") };
  }
  return lastConvertedPng.converted;
}
