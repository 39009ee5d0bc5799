import { keepTruthy } from "../../core/lists.ts";
import { countIntroParagraphs, isTableKeptOnOnePage, markKeepWithNext } from "../pagination.ts";
import { getBeforeTaxText, isLeftAlignedCell } from "../view/cell-style.ts";
import {
  type DocumentBlock,
  type DocumentSection,
  type DocumentTable,
  getCellText,
  type NoticeBanner,
  type PrintableDocument,
} from "../view/document.ts";
import {
  createVerticalSpace,
  PDF_COLOURS,
  type PdfHorizontalStrip,
  type PdfShape,
  type PdfTableCell,
  type PdfTextStyle,
  type PdfTypesetter,
} from "./typesetter.ts";

// Lays out a document for a PDF, as a column of horizontal strips. Lengths are in points.

const SEAL_BOX_SIZE_PT = 48;
const MAX_LOGO_SIZE_PT = { width: 120, height: 30 };
const ALERT_BANNER_COLOURS = { border: "#ce0000", fill: "#fdeeee" };
const CAUTION_BANNER_COLOURS = { border: "#927200", fill: "#fdf8e3" };

/** For each table layout, gives the relative widths of the columns when told how many there are. */
const COLUMN_WIDTH_RATIOS: Record<DocumentTable["layout"], (count: number) => number[]> = {
  figures: (count) => [2.2, ...Array(count - 1).fill(1)],
  prices: (count) => [1.9, ...Array(count - 1).fill(1)],
  grid: (count) => Array(count).fill(1),
  working: () => [2.3, 4.6, 2.1, 1.4],
  list: () => [1.2, 2.2, 1.7, 0.9, 2, 1.5, 1.3, 1.3, 1, 1.1, 2],
  roll: (count) => (count === 6 ? [2.2, 1.2, 1.1, 1.1, 4.4, 1] : [3.1, 1.1, 1.1, 1.1, 4.6]),
};

export function layOutPdfDocument(doc: PrintableDocument, typesetter: PdfTypesetter): PdfHorizontalStrip[] {
  const { subject, title, greeting, lead, source, footnotes = [], company, sealTitles } = doc;
  const fill = company.colour ?? PDF_COLOURS.accent;
  const rule: PdfShape = { kind: "box", x: 0, y: 1, width: typesetter.width, height: 1.5, fill };
  return [
    ...layOutLetterhead(doc, typesetter),
    ...(subject ? typesetter.layOutParagraph(subject, { size: 22, bold: true }) : []),
    ...(sealTitles
      ? layOutTitleWithSealBoxes(title, sealTitles, typesetter)
      : typesetter.layOutParagraph(title, { size: subject ? 15 : 18, bold: true })),
    { height: 8, shapes: [rule] },
    ...doc.banners.flatMap((banner) => [...layOutBanner(banner, typesetter), createVerticalSpace(3)]),
    createVerticalSpace(3),
    ...keepTruthy(greeting, lead).flatMap((text) => typesetter.layOutParagraph(text, { size: 10.5 })),
    ...layOutSmallPrint(keepTruthy(source), typesetter),
    ...doc.sections.flatMap((section) => layOutPdfSection(section, typesetter)),
    ...layOutSmallPrint(footnotes, typesetter),
  ];
}

function layOutSmallPrint(lines: readonly string[], typesetter: PdfTypesetter): PdfHorizontalStrip[] {
  const strips = lines.flatMap((line) => typesetter.layOutParagraph(line, { size: 8, colour: PDF_COLOURS.muted }));
  return strips.length > 0 ? [createVerticalSpace(2), ...strips] : [];
}

/** Lays out the top of the first page: the logo and the retailer on the left, and the date on the right. */
function layOutLetterhead(
  { company: { logo }, retailer = "", issueDateText }: PrintableDocument,
  typesetter: PdfTypesetter,
): PdfHorizontalStrip[] {
  const scale = logo ? Math.min(MAX_LOGO_SIZE_PT.width / logo.width, MAX_LOGO_SIZE_PT.height / logo.height) : 0;
  const width = (logo?.width ?? 0) * scale;
  const height = (logo?.height ?? 0) * scale;
  const style = { size: 10 };
  const indent = logo ? width + 8 : 0;
  const [first = createVerticalSpace(0), ...rest] = typesetter
    .layOutParagraph(
      retailer,
      style,
      typesetter.width - indent - typesetter.measureTextWidth(issueDateText, style) - 12,
    )
    .map((strip) => ({ ...strip, shapes: strip.shapes.map((shape) => ({ ...shape, x: shape.x + indent })) }));
  const date = typesetter.layOutParagraph(issueDateText, { ...style, align: "right" }).flatMap(({ shapes }) => shapes);
  const textOffsetY = Math.max(0, (height - first.height) / 2);
  const textShapes = [...first.shapes, ...date].map((shape) => ({ ...shape, y: shape.y + textOffsetY }));
  const shapes = keepTruthy<PdfShape>(logo && { kind: "logo", x: 0, y: 0, width, height }, ...textShapes);
  return [{ height: Math.max(height, first.height), shapes }, ...rest, createVerticalSpace(4)];
}

/**
 * Lays out the title beside the boxes in which approvers stamp their seals. The boxes are at the top right, where a
 * Japanese office expects them.
 */
function layOutTitleWithSealBoxes(
  title: string,
  seals: readonly string[],
  typesetter: PdfTypesetter,
): PdfHorizontalStrip[] {
  const left = typesetter.width - SEAL_BOX_SIZE_PT * seals.length;
  const headings = seals.map(
    (text): PdfTableCell => ({ text, style: { size: 8, align: "center" }, fill: PDF_COLOURS.heading }),
  );
  const [row = createVerticalSpace(0)] = typesetter.layOutTableRow(
    headings,
    seals.map(() => SEAL_BOX_SIZE_PT),
  );
  const boxes = seals.map(
    (_, index): PdfShape => ({
      kind: "box",
      x: SEAL_BOX_SIZE_PT * index,
      y: row.height,
      width: SEAL_BOX_SIZE_PT,
      height: SEAL_BOX_SIZE_PT,
      border: PDF_COLOURS.border,
    }),
  );
  const lines = typesetter.layOutParagraph(title, { size: 16, bold: true }, left - 8);
  const titleShapes = lines.flatMap(({ shapes, height }, index) =>
    shapes.map((shape) => ({ ...shape, y: shape.y + 12 + height * index })),
  );
  const sealShapes = [...row.shapes, ...boxes].map((shape) => ({ ...shape, x: shape.x + left }));
  return [{ height: row.height + SEAL_BOX_SIZE_PT + 3, shapes: [...titleShapes, ...sealShapes] }];
}

function layOutBanner({ kind, label, text }: NoticeBanner, typesetter: PdfTypesetter): PdfHorizontalStrip[] {
  const { border, fill } = kind === "correction" || kind === "draft" ? ALERT_BANNER_COLOURS : CAUTION_BANNER_COLOURS;
  const cells = [
    { text: label, style: { size: 9, bold: true }, fill },
    { text, style: { size: 9 }, fill },
  ];
  return typesetter.layOutTableRow(cells, [44, typesetter.width - 44], border);
}

function layOutPdfSection({ heading, blocks }: DocumentSection, typesetter: PdfTypesetter): PdfHorizontalStrip[] {
  const introCount = countIntroParagraphs(blocks);
  return [
    ...markKeepWithNext([
      createVerticalSpace(8),
      ...typesetter.layOutParagraph(heading, { size: 11.5, bold: true }),
      createVerticalSpace(1),
    ]),
    ...blocks.flatMap((block, index) =>
      index < introCount ? markKeepWithNext(layOutPdfBlock(block, typesetter)) : layOutPdfBlock(block, typesetter),
    ),
  ];
}

function layOutPdfBlock(block: DocumentBlock, typesetter: PdfTypesetter): PdfHorizontalStrip[] {
  if (block.kind === "table") return layOutPdfTable(block, typesetter);
  return typesetter.layOutParagraph(
    block.text,
    block.kind === "text" ? { size: 9 } : { size: 8, colour: PDF_COLOURS.muted },
  );
}

function layOutPdfTable(table: DocumentTable, typesetter: PdfTypesetter): PdfHorizontalStrip[] {
  const { layout, caption, quiet, columns, rows, emphasis } = table;
  const ratios = COLUMN_WIDTH_RATIOS[layout](columns.length);
  const total = ratios.reduce((sum, ratio) => sum + ratio);
  const widths = ratios.map((ratio) => (typesetter.width * ratio) / total);
  const size = layout === "figures" || layout === "prices" ? 9 : 8;
  const headers = typesetter.layOutTableRow(
    columns.map((text) => ({ text, style: { size: 8, align: "center" }, fill: PDF_COLOURS.heading })),
    widths,
  );
  const body = rows.flatMap((row) => {
    const cells = row.map((cell, index): PdfTableCell => {
      const bold = index === emphasis;
      const lines = keepTruthy(getCellText(cell), getBeforeTaxText(cell));
      const isFigure = !isLeftAlignedCell(table, cell, index);
      // A number, with at most a sign and a unit, is shrunk to fit its cell instead of being wrapped.
      const mustNotWrap = typeof cell !== "string" || (isFigure && /^\D?[\d,.]+\D?$/.test(cell));
      const sizes = lines.map((line) => typesetter.calculateFontSizeToFit(line, { size, bold }, widths[index] ?? 0));
      const style: PdfTextStyle = {
        size: mustNotWrap ? Math.min(...sizes) : size,
        bold,
        align: isFigure ? "right" : "left",
      };
      return { text: lines.join("\n"), style, fill: index === emphasis ? PDF_COLOURS.highlight : undefined };
    });
    return typesetter
      .layOutTableRow(cells, widths)
      .map((strip) => ({ ...strip, header: headers[0], keepsWithNext: isTableKeptOnOnePage(table) }));
  });
  const last = body.at(-1);
  if (last) Object.assign(last, { height: last.height + 3, keepsWithNext: false });
  const title = quiet
    ? []
    : [createVerticalSpace(3), ...typesetter.layOutParagraph(caption, { size: 9.5, bold: true })];
  return [...markKeepWithNext([...title, ...headers]), ...body];
}
