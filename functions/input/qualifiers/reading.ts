import { groupBy } from "../../core/lists.ts";
import { remembered } from "../../core/remember.ts";
import { bare } from "../values.ts";
import { type Aspect, DENIAL, HARMLESS, LEXICON } from "./lexicon.ts";

// The one reader of words: each is a name that the table knows, a qualifier, harmless, or unknown.

interface Span {
  start: number;
  end: number;
}

interface Match extends Span {
  aspect: Aspect;
  value: string;
}

export interface Qualifier extends Match {
  /** As they are written. */
  words: string;
  /** The words are part of a name, as 基準 is of 基準単位料金. */
  isName: boolean;
  /** No unknown word comes before it. */
  leads: boolean;
  /** An unknown word follows it in the same phrase, as in 暫定税率. */
  isCompound: boolean;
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

const LONGEST_DENIAL = 10;
/** A longer text is no heading or note. It is quoted, and not read. */
const LONGEST_READ = 1000;
const BREAKS = String.raw`\s()[\]【】「」、。:;※`;
const PHRASE = new RegExp(`[^${BREAKS}]+`, "g");

/** The same headings and notes come back in every row. */
const readerOf = remembered((names: string) => remembered((text: string) => wordingOf(text, JSON.parse(names))));

export function readWords(written: string, names: Names = []): Wording {
  return readerOf(JSON.stringify(names))(written);
}

function wordingOf(written: string, names: Names): Wording {
  const text = bare(written).replace(/\s+/g, " ");
  if (text.length > LONGEST_READ) return { text, qualifiers: [], unknown: [text], hasName: false };
  const lower = text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const named = spansOf(names, lower);
  const found = qualifiersIn(lower);
  const isKnown = Array.from({ length: text.length }, () => false);
  const harmless = spansOf(HARMLESS, lower);
  const hasName = named.some((name) => !harmless.some(({ start, end }) => start <= name.start && name.end <= end));
  for (const { start, end } of [...harmless, ...named, ...found]) isKnown.fill(true, start, end);
  const firstUnknown = [...isKnown, false].indexOf(false);
  const qualifiers = found.map((each) => ({
    ...each,
    words: text.slice(each.start, each.end),
    isName: named.some(({ start, end }) => start <= each.start && each.end <= end),
    leads: each.start < firstUnknown,
    isCompound: isKnown.slice(each.end, endOfPhrase(text, each.end)).includes(false),
  }));
  const unknown = [...text.matchAll(PHRASE)]
    .filter(({ 0: phrase, index }) => isKnown.slice(index, index + phrase.length).includes(false))
    .map(([phrase]) => phrase);
  return { text, qualifiers, unknown, hasName };
}

function endOfPhrase(text: string, from: number): number {
  return from + text.slice(from).search(new RegExp(`[${BREAKS}]|$`));
}

function qualifiersIn(lower: string): Match[] {
  const found: Match[] = [];
  const taken = new Map<Aspect, Uint8Array>();
  for (const { aspect, value, pattern } of LEXICON) {
    for (const { 0: words, index: start } of lower.matchAll(pattern)) {
      const end = start + words.trimEnd().length;
      const rivals = aspect === "unit" || aspect === "band" ? [...taken.keys()] : [aspect];
      const isTaken = rivals.some((rival) => taken.get(rival)?.subarray(start, end).includes(1));
      if (isTaken || DENIAL.test(lower.slice(end, end + LONGEST_DENIAL))) continue;
      found.push({ aspect, value, start, end });
      taken.set(aspect, (taken.get(aspect) ?? new Uint8Array(lower.length)).fill(1, start, end));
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
