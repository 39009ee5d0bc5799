import { type Document, isCollection, isPair, visit } from "yaml";
import { listDistinctByKey } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";

// Finds typos in YAML, most of them full-width characters that a Japanese keyboard types in place of YAML's
// punctuation. The parser notices some of these only lines later, and silently takes the rest for text.

/** A typo's position in the text, counted in characters, and the message that explains it. */
export type YamlTypo = [offset: number, message: LocalizedText];

/** Matches a key at the start of a line, or inside { }. */
const YAML_KEY_PATTERN = String.raw`(?:^[ -]*|\{(?:[^{}\n]{0,300},)? *)([a-z]\w*|\d{4}-\d\d)`;

/** Each pattern finds one kind of typo. Its message is given the key or the character that the pattern captured. */
const YAML_TYPO_RULES: [pattern: RegExp, describe: (captured: string) => LocalizedText][] = [
  [
    /^[ -]*\u3000[\u3000 ]*(?=[-#]|\w+[:：]|$)/gm,
    () => ({
      en: "the line begins with a full-width space (U+3000). Indent with plain spaces.",
      ja: "行頭に全角の空白があります。半角の空白に直してください。",
    }),
  ],
  [
    new RegExp(`${YAML_KEY_PATTERN} *：`, "gm"),
    (key) => ({
      en: `"${key}" has a full-width colon (：). Type a plain colon and a space.`,
      ja: `「${key}」の後ろのコロン（：）が全角です。半角の「:」と半角の空白に直してください。`,
    }),
  ],
  [
    new RegExp(`${YAML_KEY_PATTERN}(?::\u3000|\u3000+:)`, "gm"),
    (key) => ({
      en: `"${key}" has a full-width space (U+3000) beside its colon. Type a plain one.`,
      ja: `「${key}」のコロンの隣が、全角の空白です。半角の空白に直してください。`,
    }),
  ],
  [
    new RegExp(String.raw`${YAML_KEY_PATTERN}:(?=[^\s/,}])`, "gm"),
    (key) => ({
      en: `there is no space after the colon (:) of "${key}". Add one.`,
      ja: `「${key}」のコロン（:）の後ろに、半角の空白を入れてください。`,
    }),
  ],
  [
    /\S\u3000+([#＃])|\s(＃)(?=\D)/g,
    (mark) => ({
      en: `a comment begins only at a plain "#" after a plain space, so what follows this "${mark}" would be published. Type both in half-width, or put the text in quotes.`,
      ja: `この「${mark}」は、記号か直前の空白が全角のため、後ろのメモまでお知らせに載ってしまいます。半角の空白と半角の「#」に直してください。`,
    }),
  ],
  [
    /\{[^{}\n]{0,300}?([、，])[ \u3000]*(?:(?:[a-z]\w*|\d{4}-\d\d) *[:：]|\})|\[[\p{Nd} ,.\u3000]*(、|，(?!\p{Nd}{3}))/gu,
    (mark) => ({
      en: `"${mark}" separates nothing in YAML. Type a plain comma and a space.`,
      ja: `区切りが全角の「${mark}」になっています。半角の「,」と半角の空白に直してください。`,
    }),
  ],
  [
    /(?:^ *-|:) +([｛［])(?=\s*(?:[a-z]\w*\s*[:：]|[\d,\s]+[］\]]))|[{[][^{}[\]\n]*([｝］]) *$/gm,
    (mark) => ({
      en: `"${mark}" is full-width. Type a plain bracket.`,
      ja: `かっこ「${mark}」が全角です。半角に直してください。`,
    }),
  ],
];

const TAB_INDENT_MESSAGE: LocalizedText = {
  en: "the line is indented with a tab. Type spaces.",
  ja: "行頭の字下げにタブが使われています。半角の空白に直してください。",
};

/** Finds the typos in a YAML text, at most one for each line. */
export function findYamlTypos(text: string, document: Document): YamlTypo[] {
  const maskedText = maskCommentsAndQuotedText(text, document);
  const tabs =
    document.errors.length > 0
      ? [...maskedText.matchAll(/^[ -]*\t[ \t]*\S/gm)].map(({ index }): YamlTypo => [index, TAB_INDENT_MESSAGE])
      : [];
  const patternTypos = YAML_TYPO_RULES.flatMap(([pattern, describe]) =>
    [...maskedText.matchAll(pattern)].map(
      (match): YamlTypo => [match.index + match[0].search(/[^\n]/), describe(match.slice(1).find(Boolean) ?? "")],
    ),
  );
  const typos = [...tabs, ...patternTypos, ...findNumbersSplitByComma(maskedText, document)];
  return listDistinctByKey(typos, ([offset]) => text.lastIndexOf("\n", offset));
}

/** Blanks out comments, quoted text and block scalars, in which any character is allowed. All offsets stay the same. */
function maskCommentsAndQuotedText(text: string, document: Document): string {
  const pieces: string[] = [];
  let copiedUpTo = 0;
  visit(document, {
    Scalar(_, { type, range }) {
      if (type === "PLAIN" || !range || range[0] < copiedUpTo) return;
      pieces.push(text.slice(copiedUpTo, range[0]), text.slice(range[0], range[1]).replace(/[^\n]/g, "'"));
      copiedUpTo = range[1];
    },
  });
  return [...pieces, text.slice(copiedUpTo)]
    .join("")
    .replace(/(?<=^|[ \t])#.*/gm, (comment) => " ".repeat(comment.length));
}

/**
 * Finds numbers with a thousands separator inside brackets, where YAML reads 4,500 as two values. A compact list such
 * as [450,460,470] is accepted as a list.
 */
function findNumbersSplitByComma(maskedText: string, document: Document): YamlTypo[] {
  const typos: YamlTypo[] = [];
  const checkSegment = (start: number, source: string): void => {
    const isList = source.startsWith("[");
    const found = /(?<![\d.-])\d{1,3}(,\d{3})+(\.\d+)?(?![\d-])/.exec(source);
    const isCompactList = isList && !/,\s|,0\d\d/.test(source) && !/^\[\s*(\d\d?,\d{3}(\.\d+)?,?)+\s*\]$/.test(source);
    if (!found || isCompactList) return;
    typos.push([
      start + found.index,
      {
        en: `inside brackets a comma ends the value, so ${found[0]} would be cut in two. Remove the thousands separator, or put a space after a comma between two values.`,
        ja: `かっこの中ではカンマが値の区切りになるため、${found[0]} が2つの数に分かれてしまいます。桁区切りのカンマを消してください。`,
      },
    ]);
  };
  visit(document, {
    Collection(_, node) {
      if (!node.flow || !node.range) return;
      const [start, end] = node.range;
      // Nested collections are skipped here, because each is visited separately.
      const inner = node.items.map((item) => (isPair(item) ? item.value : item)).filter(isCollection);
      const edges = [start, ...inner.flatMap(({ range }) => range?.slice(0, 2) ?? []), end];
      for (let edgeIndex = 0; edgeIndex < edges.length; edgeIndex += 2)
        checkSegment(edges[edgeIndex] ?? 0, maskedText.slice(edges[edgeIndex], edges[edgeIndex + 1]));
    },
  });
  return typos;
}
