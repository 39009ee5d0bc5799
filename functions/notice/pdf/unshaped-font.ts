import { create, type Font } from "fontkit";
import { readTrueTypeTables, TrueTypeSubset } from "./font-subset.ts";

interface UnshapedGlyph {
  id: number;
  advanceWidth: number;
  codePoints: number[];
}

/**
 * A font that is opened once for all PDFs, and that maps each character straight to one glyph. Japanese needs no text
 * shaping, which would take most of the time that a PDF needs.
 */
export class UnshapedFont {
  /** The font to pass to pdfkit, which accepts an opened font although its types do not say so. */
  readonly source: PDFKit.Mixins.PDFFontSource;
  private readonly font: Font;
  private readonly glyphs = new Map<number, UnshapedGlyph>();

  constructor(bytes: Buffer) {
    const font = create(bytes);
    if (!("hasGlyphForCodePoint" in font)) throw new Error("The font is a collection.");
    this.font = font;
    const tables = readTrueTypeTables(bytes);
    this.source = Object.create(font, {
      layout: { value: (text: string) => this.layOutGlyphs(text) },
      createSubset: { value: () => new TrueTypeSubset(tables) },
    });
  }

  hasGlyph(character: string): boolean {
    return this.font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0);
  }

  /** Measures the width of text at a font size of 1. */
  measureTextWidth(text: string): number {
    let units = 0;
    for (const character of text) units += this.getCachedGlyph(character).advanceWidth;
    return units / this.font.unitsPerEm;
  }

  private getCachedGlyph(character: string): UnshapedGlyph {
    const code = character.codePointAt(0) ?? 0;
    let glyph = this.glyphs.get(code);
    if (!glyph) {
      const { id, advanceWidth } = this.font.glyphForCodePoint(code);
      glyph = { id, advanceWidth, codePoints: [code] };
      this.glyphs.set(code, glyph);
    }
    return glyph;
  }

  /** Replaces fontkit's `layout` method, which pdfkit calls to position the glyphs of a text. */
  private layOutGlyphs(text: string): object {
    const glyphs = [...text].map((character) => this.getCachedGlyph(character));
    const positions = glyphs.map(({ advanceWidth }) => ({
      xAdvance: advanceWidth,
      yAdvance: 0,
      xOffset: 0,
      yOffset: 0,
    }));
    // The total width is in thousandths of the font size, the unit to which pdfkit scales the positions.
    return { glyphs, positions, advanceWidth: this.measureTextWidth(text) * 1000 };
  }
}
