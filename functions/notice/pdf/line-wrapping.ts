/**
 * The characters that may not end a line: opening brackets and quotation marks, and signs that belong to what follows.
 */
const FORBIDDEN_AT_LINE_END = String.raw`[\p{Ps}\p{Pi}△▲※¥￥＃〒]`;

/**
 * The characters that may not begin a line: all other punctuation, the marks for long vowels and repetition, and small
 * kana.
 */
const FORBIDDEN_AT_LINE_START = String.raw`(?:(?!${FORBIDDEN_AT_LINE_END})[\p{Pe}\p{Pf}\p{Po}\p{Pd}\p{Lm}～゛゜ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ])`;

/**
 * Matches a piece of text that should stay on one line: a meter month ("11月検針分"), a figure with its unit, or a
 * single character, each with the punctuation around it.
 */
const UNBREAKABLE_WORD_PATTERN = new RegExp(
  String.raw`${FORBIDDEN_AT_LINE_END}*(?:(?:\d+月)?検針分|[\w,.+]+[円³年月日]?|.)${FORBIDDEN_AT_LINE_START}*\s*`,
  "gu",
);

const CHARACTER_WITH_PUNCTUATION_PATTERN = new RegExp(`${FORBIDDEN_AT_LINE_END}*.${FORBIDDEN_AT_LINE_START}*`, "gu");

/**
 * Breaks text into lines no wider than `width`, by the Japanese rules for line breaks. A piece that is too wide for a
 * line of its own is split further, if necessary into single characters.
 */
export function wrapJapaneseText(text: string, width: number, measureWidth: (text: string) => number): string[] {
  return text.split("\n").flatMap((paragraph) => {
    if (measureWidth(paragraph) <= width) return paragraph;
    const splitIfTooWide = (piece: string, pattern: RegExp): string[] =>
      measureWidth(piece.trimEnd()) > width ? (piece.match(pattern) ?? []) : [piece];
    const pieces = splitIfTooWide(paragraph, UNBREAKABLE_WORD_PATTERN)
      .flatMap((piece) => splitIfTooWide(piece, CHARACTER_WITH_PUNCTUATION_PATTERN))
      .flatMap((piece) => splitIfTooWide(piece, /./gu));
    const lines = [""];
    let usedWidth = 0;
    for (const piece of pieces) {
      if (usedWidth > 0 && usedWidth + measureWidth(piece.trimEnd()) > width) {
        lines.push("");
        usedWidth = 0;
      }
      lines[lines.length - 1] += piece;
      usedWidth += measureWidth(piece);
    }
    return lines.map((line) => line.trimEnd());
  });
}
