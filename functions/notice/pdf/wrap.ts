/** What a line is not broken inside: a month with its 検針分, a figure with its unit, or a character with its brackets. */
const UNBROKEN =
  /[（「《(【△※]*(?:(?:\d+月)?検針分|[\w,.+]+[円%³年月日]?|.)[、。，）」》)】・：ー～ぁぃぅぇぉっゃゅょァィゥェォッャュョ]* */gu;

/** Breaks text into lines of at most `width`. */
export function wrap(text: string, width: number, widthOf: (text: string) => number): string[] {
  return text.split("\n").flatMap((paragraph) => {
    if (widthOf(paragraph) <= width) return paragraph;
    const pieces = (paragraph.match(UNBROKEN) ?? []).flatMap((piece) =>
      widthOf(piece.trimEnd()) > width ? [...piece] : piece,
    );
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
