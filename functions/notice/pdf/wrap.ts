/** No line ends with these: opening brackets and quotation marks, and signs that belong to what follows. */
const OPENERS = String.raw`[\p{Ps}\p{Pi}△▲※¥￥＃〒]`;

/** No line begins with these: all other punctuation, marks of length and repetition, and small kana. */
const CLOSERS = String.raw`(?:(?!${OPENERS})[\p{Pe}\p{Pf}\p{Po}\p{Pd}\p{Lm}～゛゜ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ])`;

/** What a line is not broken inside: a month with its 検針分, a figure with its unit, or a character with its brackets. */
const UNBROKEN = new RegExp(String.raw`${OPENERS}*(?:(?:\d+月)?検針分|[\w,.+]+[円³年月日]?|.)${CLOSERS}*\s*`, "gu");

const BRACKETED = new RegExp(`${OPENERS}*.${CLOSERS}*`, "gu");

/** Breaks text into lines of at most `width`. */
export function wrap(text: string, width: number, widthOf: (text: string) => number): string[] {
  return text.split("\n").flatMap((paragraph) => {
    if (widthOf(paragraph) <= width) return paragraph;
    const splitIfWide = (piece: string, parts: RegExp): string[] =>
      widthOf(piece.trimEnd()) > width ? (piece.match(parts) ?? []) : [piece];
    const pieces = splitIfWide(paragraph, UNBROKEN)
      .flatMap((piece) => splitIfWide(piece, BRACKETED))
      .flatMap((piece) => splitIfWide(piece, /./gu));
    const lines = [""];
    let used = 0;
    for (const piece of pieces) {
      if (used > 0 && used + widthOf(piece.trimEnd()) > width) {
        lines.push("");
        used = 0;
      }
      lines[lines.length - 1] += piece;
      used += widthOf(piece);
    }
    return lines.map((line) => line.trimEnd());
  });
}
