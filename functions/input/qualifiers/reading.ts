import { groupBy } from "../../core/lists.ts";
import { remembered } from "../../core/remember.ts";
import { bare } from "../values.ts";
import { type Aspect, DENIAL, HARMLESS, LEXICON } from "./lexicon.ts";

// The one reader of words: each is a name that the table knows, a qualifier, harmless, or unknown.

interface Span {
  start: number;
  end: number;
}

export interface Qualifier extends Span {
  aspect: Aspect;
  value: string;
  /** As they are written. */
  words: string;
  /** The words are part of a name, as 基準 is of 基準単位料金. */
  isName: boolean;
}

export interface Wording {
  text: string;
  qualifiers: Qualifier[];
  /** Each phrase that has a word which is not known. */
  unknown: string[];
  /** It has one of the names that were given, in words that are not harmless anyway. */
  hasName: boolean;
}

/** Patterns of the words that name a column, in lower case and with no spaces. */
export type Names = readonly string[];

const PHRASE = /[^\s()[\]【】「」、。:;※]+/g;

/** The same headings and notes come back in every row. */
const readerOf = remembered((names: string) => remembered((text: string) => wordingOf(text, JSON.parse(names))));

export function readWords(written: string, names: Names = []): Wording {
  return readerOf(JSON.stringify(names))(written);
}

function wordingOf(written: string, names: Names): Wording {
  const text = bare(written).replace(/\s+/g, " ");
  const lower = text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const named = spansOf(names, lower);
  const qualifiers = qualifiersIn(lower).map((found) => ({
    ...found,
    words: text.slice(found.start, found.end).trim(),
    isName: named.some(({ start, end }) => start <= found.start && found.end <= end),
  }));
  const isKnown = Array.from({ length: text.length }, () => false);
  for (const { start, end } of spansOf(HARMLESS, lower)) isKnown.fill(true, start, end);
  const hasName = named.some(({ start, end }) =>
    lower
      .slice(start, end)
      .split("")
      .some((letter, at) => letter !== " " && !isKnown[start + at]),
  );
  for (const { start, end } of [...named, ...qualifiers]) isKnown.fill(true, start, end);
  const unknown = [...text.matchAll(PHRASE)]
    .filter(({ 0: phrase, index }) => isKnown.slice(index, index + phrase.length).includes(false))
    .map(([phrase]) => phrase);
  return { text, qualifiers, unknown, hasName };
}

function qualifiersIn(lower: string): Omit<Qualifier, "words" | "isName">[] {
  const found: Omit<Qualifier, "words" | "isName">[] = [];
  for (const { aspect, value, pattern } of LEXICON) {
    for (const { 0: words, index: start } of lower.matchAll(pattern)) {
      const end = start + words.trimEnd().length;
      const isRival = (other: Aspect): boolean => other === aspect || aspect === "unit" || aspect === "band";
      const isTaken = found.some((other) => isRival(other.aspect) && other.start < end && start < other.end);
      if (!isTaken && !DENIAL.test(lower.slice(end))) found.push({ aspect, value, start, end });
    }
  }
  return found;
}

const compiled = remembered((pattern: string): RegExp => new RegExp(pattern, "gu"));

/** Names are matched across spaces, since a heading may be broken anywhere. */
function spansOf(patterns: Names, lower: string): Span[] {
  const places = [...lower.matchAll(/[^\s_]/g)].map(({ index }) => index);
  const tight = lower.replace(/[\s_]/g, "");
  return patterns
    .flatMap((pattern) => [...tight.matchAll(compiled(pattern))])
    .filter(([words]) => words !== "")
    .map(({ 0: words, index }) => ({ start: places[index] ?? 0, end: (places[index + words.length - 1] ?? 0) + 1 }));
}

/** The text with those qualifiers taken out, which leaves a column's name. */
export function withoutQualifiers(written: string, ...aspects: Aspect[]): string {
  const { text, qualifiers } = readWords(written);
  return withoutSpans(
    text,
    qualifiers.filter(({ aspect }) => aspects.includes(aspect)),
  );
}

export function withoutSpans(text: string, spans: readonly Span[]): string {
  return text
    .split("")
    .filter((_, at) => !spans.some(({ start, end }) => start <= at && at < end))
    .join("");
}

/** Without the aspects of which it says two things, as 税込（税抜） does. */
export function unambiguous(qualifiers: readonly Qualifier[]): Qualifier[] {
  return [...groupBy(qualifiers, ({ aspect }) => aspect)].flatMap(([aspect, all]) =>
    aspect === "date" || all.every(({ value }) => value === all[0].value) ? all : [],
  );
}

/** What a text alone says of one aspect. */
export function saidOf(aspect: Aspect, text: string): Qualifier | undefined {
  return unambiguous(readWords(text).qualifiers).find((each) => each.aspect === aspect);
}

export type Unfinal = Qualifier & { value: "forecast" | "provisional" };

export function isUnfinal<Each extends Qualifier>(qualifier: Each): qualifier is Each & Unfinal {
  return qualifier.aspect === "finality" && qualifier.value !== "final";
}

/** The words by which a heading, a cell or a sheet's name says that its figures are not final. */
export function unfinalIn(text: string): Unfinal | undefined {
  return /^[\d\s.,/-]*$/.test(text) ? undefined : readWords(text).qualifiers.find(isUnfinal);
}

export function escapedName(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
