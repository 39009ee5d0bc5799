import { readFileSync } from "node:fs";
import { PrintableTextChecker } from "./printable-text.ts";
import { UnshapedFont } from "./unshaped-font.ts";

interface FontFilePaths {
  regular: string;
  bold: string;
}

/** The regular and bold fonts of the PDFs. */
export class PdfTypeface {
  readonly textChecker = new PrintableTextChecker((character) => this.hasGlyphInBothFonts(character));
  private readonly regular: UnshapedFont;
  private readonly bold: UnshapedFont;

  constructor(files: FontFilePaths) {
    this.regular = new UnshapedFont(readFileSync(files.regular));
    this.bold = new UnshapedFont(readFileSync(files.bold));
  }

  getPdfkitFont(bold = false): UnshapedFont["source"] {
    return (bold ? this.bold : this.regular).source;
  }

  /** Measures the width of text at a font size of 1. */
  measureTextWidth(text: string, bold = false): number {
    return (bold ? this.bold : this.regular).measureTextWidth(text);
  }

  hasGlyphInBothFonts(character: string): boolean {
    return this.regular.hasGlyph(character) && this.bold.hasGlyph(character);
  }
}
