import { type Document, isCollection, isPair, visit } from "yaml";
import { type Words } from "../../core/language.ts";
import { distinctBy } from "../../core/lists.ts";

// What a Japanese keyboard types where YAML wants something else. The parser notices some of these only lines later,
// and takes the rest for text.

export type Slip = [offset: number, message: Words];

/** A key at the start of a line, or inside { }. */
const KEY = String.raw`(?:^[ -]*|\{(?:[^{}\n]{0,300},)? *)([a-z]\w*|\d{4}-\d\d)`;

const SLIPS: [pattern: RegExp, describe: (key: string) => Words][] = [
  [
    /^[ -]*\u3000[\u3000 ]*(?=[-#]|\w+[:：]|$)/gm,
    () => ({
      en: "the line begins with a full-width space (U+3000). Type plain ones.",
      ja: "行頭に全角の空白があります。半角の空白に直してください。",
    }),
  ],
  [
    new RegExp(`${KEY} *：`, "gm"),
    (key) => ({
      en: `"${key}" has a full-width colon (：). Type a plain colon and a space.`,
      ja: `「${key}」の後ろのコロン（：）が全角です。半角の「:」と半角の空白に直してください。`,
    }),
  ],
  [
    new RegExp(`${KEY}(?::\u3000|\u3000+:)`, "gm"),
    (key) => ({
      en: `"${key}" has a full-width space (U+3000) beside its colon. Type a plain one.`,
      ja: `「${key}」のコロンの隣が、全角の空白です。半角の空白に直してください。`,
    }),
  ],
  [
    new RegExp(String.raw`${KEY}:(?=[^\s/,}])`, "gm"),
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

const TAB: Words = {
  en: "the line is indented with a tab. Type spaces.",
  ja: "行頭の字下げにタブが使われています。半角の空白に直してください。",
};

/** At most one for each line. */
export function slipsIn(text: string, document: Document): Slip[] {
  const code = withoutProse(text, document);
  const tabs =
    document.errors.length > 0 ? [...code.matchAll(/^[ -]*\t[ \t]*\S/gm)].map(({ index }): Slip => [index, TAB]) : [];
  const typed = SLIPS.flatMap(([pattern, describe]) =>
    [...code.matchAll(pattern)].map(
      (match): Slip => [match.index + match[0].search(/[^\n]/), describe(match.slice(1).find(Boolean) ?? "")],
    ),
  );
  const slips = [...tabs, ...typed, ...splitNumbers(code, document)];
  return distinctBy(slips, ([offset]) => text.lastIndexOf("\n", offset));
}

/** The text with its comments, and all that is in quotes or in a block, blotted out. */
function withoutProse(text: string, document: Document): string {
  const pieces: string[] = [];
  let done = 0;
  visit(document, {
    Scalar(_, { type, range }) {
      if (type === "PLAIN" || !range || range[0] < done) return;
      pieces.push(text.slice(done, range[0]), text.slice(range[0], range[1]).replace(/[^\n]/g, "'"));
      done = range[1];
    },
  });
  return [...pieces, text.slice(done)].join("").replace(/(?<=^|[ \t])#.*/gm, (comment) => " ".repeat(comment.length));
}

/** Inside brackets, 4,500 is two values. A list such as [450,460,470] is what it seems. */
function splitNumbers(code: string, document: Document): Slip[] {
  const slips: Slip[] = [];
  const inspect = (start: number, source: string): void => {
    const isList = source.startsWith("[");
    const found = /(?<![\d.-])\d{1,3}(,\d{3})+(\.\d+)?(?![\d-])/.exec(source);
    const isCompact = isList && !/,\s|,0\d\d/.test(source) && !/^\[\s*(\d\d?,\d{3}(\.\d+)?,?)+\s*\]$/.test(source);
    if (!found || isCompact) return;
    slips.push([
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
      // A collection inside this one is looked at by itself.
      const inner = node.items.map((item) => (isPair(item) ? item.value : item)).filter(isCollection);
      const edges = [start, ...inner.flatMap(({ range }) => range?.slice(0, 2) ?? []), end];
      for (let at = 0; at < edges.length; at += 2) inspect(edges[at] ?? 0, code.slice(edges[at], edges[at + 1]));
    },
  });
  return slips;
}
