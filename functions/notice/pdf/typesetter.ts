import { type PrintedPageItem } from "../pagination.ts";
import { wrapJapaneseText } from "./line-wrapping.ts";
import { type PdfTypeface } from "./typeface.ts";

// A PDF is laid out as a column of strips. Each strip is as wide as the page, and positions its shapes from its own top
// left corner. Lengths are in points.

export interface PdfTextStyle {
  size: number;
  bold?: boolean;
  colour?: string;
  align?: "left" | "center" | "right";
}

export type PdfShape = { x: number; y: number } & (
  | { kind: "text"; text: string; style: PdfTextStyle }
  | { kind: "box"; width: number; height: number; fill?: string; border?: string }
  | { kind: "logo"; width: number; height: number }
);

/** A horizontal slice of a page that is never split between pages, such as a line of text or a table row. */
export interface PdfHorizontalStrip extends PrintedPageItem {
  shapes: PdfShape[];
  /** For a table row, the header to repeat above it if it begins a page. */
  header?: PdfHorizontalStrip;
}

export const PDF_COLOURS = {
  text: "#1a1a1a",
  accent: "#0031d8",
  muted: "#4d4d4d",
  border: "#999999",
  heading: "#f2f2f2",
  highlight: "#e8f1fe",
};

const LINE_HEIGHT_RATIO = 1.35;
const CELL_PADDING_PT = { x: 4, y: 2.2 };
/** A table cell with more lines continues in another strip, so that no strip is taller than a page. */
const MAX_LINES_PER_STRIP = 24;

export interface PdfTableCell {
  text: string;
  style: PdfTextStyle;
  fill?: string;
}

/** Lays out paragraphs and table rows as strips, in one typeface and across one width. */
export class PdfTypesetter {
  readonly width: number;
  private readonly typeface: PdfTypeface;

  constructor(typeface: PdfTypeface, width: number) {
    this.typeface = typeface;
    this.width = width;
  }

  /** Wraps a paragraph, and returns a strip for each line. */
  layOutParagraph(text: string, style: PdfTextStyle, width = this.width): PdfHorizontalStrip[] {
    return this.wrapIntoLines(text, style, width).map((line) => ({
      height: style.size * LINE_HEIGHT_RATIO,
      shapes: [this.createAlignedText(line, style, 0, 0, width)],
    }));
  }

  /** Lays out one table row with its borders. A very tall row takes more than one strip. */
  layOutTableRow(
    cells: readonly PdfTableCell[],
    widths: readonly number[],
    border = PDF_COLOURS.border,
  ): PdfHorizontalStrip[] {
    const wrapped = cells.map(({ text, style }, index) =>
      this.wrapIntoLines(text, style, (widths[index] ?? 0) - 2 * CELL_PADDING_PT.x),
    );
    const lineCount = Math.max(1, ...wrapped.map(({ length }) => length));
    const lineHeight = Math.max(...cells.map(({ style }) => style.size)) * LINE_HEIGHT_RATIO;
    return Array.from({ length: Math.ceil(lineCount / MAX_LINES_PER_STRIP) }, (_, stripIndex) => {
      const height =
        Math.min(lineCount - stripIndex * MAX_LINES_PER_STRIP, MAX_LINES_PER_STRIP) * lineHeight +
        2 * CELL_PADDING_PT.y;
      let x = 0;
      const shapes = cells.flatMap(({ style, fill }, index): PdfShape[] => {
        const left = x;
        const width = widths[index] ?? 0;
        x += width;
        const lines =
          wrapped[index]?.slice(stripIndex * MAX_LINES_PER_STRIP, (stripIndex + 1) * MAX_LINES_PER_STRIP) ?? [];
        const top = (height - lines.length * lineHeight) / 2;
        const texts = lines.map((line, lineIndex) =>
          this.createAlignedText(
            line,
            style,
            left + CELL_PADDING_PT.x,
            top + lineIndex * lineHeight,
            width - 2 * CELL_PADDING_PT.x,
          ),
        );
        return [{ kind: "box", x: left, y: 0, width, height, fill, border }, ...texts];
      });
      return { height, shapes };
    });
  }

  /**
   * Calculates the font size at which text fits on one line of a cell, so that a figure shrinks instead of wrapping.
   * The size is never below 5 pt.
   */
  calculateFontSizeToFit(text: string, style: PdfTextStyle, cellWidth: number): number {
    const fitRatio = (cellWidth - 2 * CELL_PADDING_PT.x) / this.measureTextWidth(text, style);
    return fitRatio >= 1 ? style.size : Math.max(5, Math.floor(style.size * fitRatio * 9.9) / 10);
  }

  measureTextWidth(text: string, { size, bold }: PdfTextStyle): number {
    return this.typeface.measureTextWidth(text, bold) * size;
  }

  private wrapIntoLines(text: string, style: PdfTextStyle, width: number): string[] {
    return wrapJapaneseText(this.typeface.textChecker.toPrintableText(text), width, (part) =>
      this.measureTextWidth(part, style),
    );
  }

  private createAlignedText(text: string, style: PdfTextStyle, left: number, top: number, width: number): PdfShape {
    const alignmentFactor = { left: 0, center: 0.5, right: 1 }[style.align ?? "left"];
    const x = left + (alignmentFactor && (width - this.measureTextWidth(text, style)) * alignmentFactor);
    return { kind: "text", text, style, x, y: top + (style.size * (LINE_HEIGHT_RATIO - 1)) / 2 };
  }
}

export function createVerticalSpace(height: number): PdfHorizontalStrip {
  return { height, shapes: [] };
}
