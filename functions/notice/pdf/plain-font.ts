import { create, type Font } from "fontkit";
import { remembered } from "../../core/remember.ts";

interface PlainGlyph {
  id: number;
  advanceWidth: number;
  codePoints: number[];
}

/**
 * A font that is opened once for all documents, and sets one glyph for each character. Japanese needs no shaping, which
 * is most of a PDF's time. It keeps its own glyphs, because fontkit's lose their characters once a subset has used them.
 */
export class PlainFont {
  /** pdfkit takes an opened font, though its types do not say so. */
  readonly source: PDFKit.Mixins.PDFFontSource;
  private readonly font: Font;
  private readonly glyphs = new Map<number, PlainGlyph>();

  constructor(bytes: Buffer) {
    const font = create(bytes);
    if (!("hasGlyphForCodePoint" in font)) throw new Error("The font is a collection.");
    this.font = font;
    const getGlyph = remembered((id: string) => decodedOnce(font.getGlyph(Number(id))));
    this.source = Object.create(font, {
      layout: { value: (text: string) => this.layout(text) },
      getGlyph: { value: (id: number) => getGlyph(String(id)) },
    });
  }

  has(character: string): boolean {
    return this.font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0);
  }

  /** At size 1. */
  widthOf(text: string): number {
    let units = 0;
    for (const character of text) units += this.glyphOf(character).advanceWidth;
    return units / this.font.unitsPerEm;
  }

  private glyphOf(character: string): PlainGlyph {
    const code = character.codePointAt(0) ?? 0;
    let glyph = this.glyphs.get(code);
    if (!glyph) {
      const { id, advanceWidth } = this.font.glyphForCodePoint(code);
      glyph = { id, advanceWidth, codePoints: [code] };
      this.glyphs.set(code, glyph);
    }
    return glyph;
  }

  private layout(text: string): object {
    const glyphs = [...text].map((character) => this.glyphOf(character));
    const positions = glyphs.map(({ advanceWidth }) => ({
      xAdvance: advanceWidth,
      yAdvance: 0,
      xOffset: 0,
      yOffset: 0,
    }));
    // In thousandths of the size, to which pdfkit scales the positions.
    return { glyphs, positions, advanceWidth: this.widthOf(text) * 1000 };
  }
}

/** fontkit decodes each glyph's outline again for every subset. Should it rename the method, PDFs only get slower. */
function decodedOnce(glyph: object): object {
  const decode: unknown = Reflect.get(glyph, "_decode");
  if (typeof decode !== "function") return glyph;
  const outline: unknown = decode.call(glyph);
  return Object.create(glyph, { _decode: { value: () => outline } });
}
