import { memoizeByString } from "../../core/cache.ts";
import { listDistinct } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { normaliseUnicodeKeepingKanji } from "../../input/typed-values.ts";
import { type YamlNode, type YamlPathFault } from "../../input/yaml/node.ts";
import { type YamlValidationRules } from "../../input/yaml/read.ts";

/**
 * Matches each character that a font might not have, which is anything but printable ASCII. A variation selector is
 * invisible, so it is matched together with its kanji.
 */
const NON_ASCII_CHARACTER_PATTERN = /.\p{Variation_Selector}|[^ -~]/gu;

/** Checks text against the fonts of the PDFs, which would silently show a box for a character that they lack. */
export class PrintableTextChecker {
  private readonly hasGlyph: (character: string) => boolean;

  constructor(isInFonts: (character: string) => boolean) {
    this.hasGlyph = memoizeByString((character: string) => character === "\n" || isInFonts(character));
  }

  /**
   * Builds a message that lists the characters which the fonts cannot print. Undefined if they can print the whole
   * text.
   */
  describeUnprintableCharacters(text: string): LocalizedText | undefined {
    const unprintable = listDistinct(text.match(NON_ASCII_CHARACTER_PATTERN) ?? []).filter(
      (character) => this.findPrintableForm(character) === undefined,
    );
    if (unprintable.length === 0) return undefined;
    const list = unprintable.map((character) => `"${character}" (${formatCodePoints(character)})`).join(", ");
    return {
      en: `the PDF's font has no ${list}. Write a common form of the character, or kana.`,
      ja: `PDFの書体にない文字があります：${list}。一般的な字体か、かなで書いてください。`,
    };
  }

  /**
   * Replaces each unprintable character with its code point, such as "(U+20BB7)", which tells a reader more than a box.
   * Only a record whose text was never checked can hold such a character.
   */
  readonly toPrintableText: (text: string) => string = memoizeByString((text: string) =>
    text.replace(
      NON_ASCII_CHARACTER_PATTERN,
      (character) => this.findPrintableForm(character) ?? `(${formatCodePoints(character)})`,
    ),
  );

  /** A validation rule that reports the unprintable characters in an area file. */
  readonly checkYamlIsPrintable: YamlValidationRules = (root) => this.findUnprintableText(root);

  private findUnprintableText(node: YamlNode): YamlPathFault[] {
    if (typeof node.value !== "string") {
      const children = Array.isArray(node.value) ? node.items : node.keys.map((key) => node.get(key));
      return children.flatMap((child) => this.findUnprintableText(child));
    }
    const problem = this.describeUnprintableCharacters(normaliseUnicodeKeepingKanji(node.value).replace(/\t/g, " "));
    return problem ? [node.plainFinding(problem)] : [];
  }

  /**
   * Returns the character if the fonts have it, or else its normalized (NFC) form if they have that. Some variant kanji
   * in names exist in the fonts only under the common form's code point.
   */
  private findPrintableForm(character: string): string | undefined {
    return [character, character.normalize("NFC")].find((form) => [...form].length === 1 && this.hasGlyph(form));
  }
}

function formatCodePoints(character: string): string {
  return [...character]
    .map((point) => `U+${point.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`)
    .join(" ");
}
