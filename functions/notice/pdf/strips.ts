import { type Stacked } from "../pages.ts";
import { type Typeface } from "../typeface.ts";
import { wrap } from "./wrap.ts";

// A paper as strips of the page's width, each with its marks placed from its own top left corner.

export interface Style {
  size: number;
  bold?: boolean;
  colour?: string;
  align?: "left" | "center" | "right";
}

export type Stroke = { x: number; y: number } & (
  | { kind: "text"; text: string; style: Style }
  | { kind: "box"; width: number; height: number; fill?: string; border?: string }
  | { kind: "logo"; width: number; height: number }
);

export interface Strip extends Stacked {
  strokes: Stroke[];
  /** The header that comes again where this row begins a page. */
  header?: Strip;
}

export const COLOURS = {
  text: "#1a1a1a",
  accent: "#0031d8",
  muted: "#4d4d4d",
  border: "#999999",
  heading: "#f2f2f2",
  highlight: "#e8f1fe",
};

const LEADING = 1.35;
const PADDING = { x: 4, y: 2.2 };
/** A longer cell goes on in the next strip, so that none is taller than a page. */
const MOST_LINES = 24;

export interface BoxedText {
  text: string;
  style: Style;
  fill?: string;
}

/** Sets text in one font, across one width. */
export class Typesetter {
  readonly width: number;
  private readonly typeface: Typeface;

  constructor(typeface: Typeface, width: number) {
    this.typeface = typeface;
    this.width = width;
  }

  /** A strip for each line. */
  paragraph(text: string, style: Style, width = this.width): Strip[] {
    return this.lines(text, style, width).map((line) => ({
      height: style.size * LEADING,
      strokes: [this.placed(line, style, 0, 0, width)],
    }));
  }

  /** One row of a table, with its rules. */
  row(cells: readonly BoxedText[], widths: readonly number[], border = COLOURS.border): Strip[] {
    const wrapped = cells.map(({ text, style }, index) =>
      this.lines(text, style, (widths[index] ?? 0) - 2 * PADDING.x),
    );
    const count = Math.max(1, ...wrapped.map(({ length }) => length));
    const pitch = Math.max(...cells.map(({ style }) => style.size)) * LEADING;
    return Array.from({ length: Math.ceil(count / MOST_LINES) }, (_, part) => {
      const height = Math.min(count - part * MOST_LINES, MOST_LINES) * pitch + 2 * PADDING.y;
      let x = 0;
      const strokes = cells.flatMap(({ style, fill }, index): Stroke[] => {
        const left = x;
        const width = widths[index] ?? 0;
        x += width;
        const lines = wrapped[index]?.slice(part * MOST_LINES, (part + 1) * MOST_LINES) ?? [];
        const top = (height - lines.length * pitch) / 2;
        const texts = lines.map((line, at) =>
          this.placed(line, style, left + PADDING.x, top + at * pitch, width - 2 * PADDING.x),
        );
        return [{ kind: "box", x: left, y: 0, width, height, fill, border }, ...texts];
      });
      return { height, strokes };
    });
  }

  /** A figure is made smaller rather than broken in two. */
  sizeToFit(text: string, style: Style, cellWidth: number): number {
    const share = (cellWidth - 2 * PADDING.x) / this.widthOf(text, style);
    return share >= 1 ? style.size : Math.max(5, Math.floor(style.size * share * 9.9) / 10);
  }

  widthOf(text: string, { size, bold }: Style): number {
    return this.typeface.widthOf(text, bold) * size;
  }

  private lines(text: string, style: Style, width: number): string[] {
    return wrap(this.typeface.printable(text), width, (part) => this.widthOf(part, style));
  }

  private placed(text: string, style: Style, left: number, top: number, width: number): Stroke {
    const share = { left: 0, center: 0.5, right: 1 }[style.align ?? "left"];
    const x = left + (share && (width - this.widthOf(text, style)) * share);
    return { kind: "text", text, style, x, y: top + (style.size * (LEADING - 1)) / 2 };
  }
}

export function space(height: number): Strip {
  return { height, strokes: [] };
}
