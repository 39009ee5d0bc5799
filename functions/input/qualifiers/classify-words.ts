import { memoizeByString } from "../../core/cache.ts";
import { groupByKey } from "../../core/lists.ts";
import { stripExcelTextMarkers } from "../typed-values.ts";
import {
  IGNORABLE_WORD_PATTERNS,
  NEGATION_SUFFIX_PATTERN,
  QUALIFIER_LEXICON,
  type QualifierAspect,
} from "./lexicon.ts";

// Classifies the words of a heading, a note or a cell. Each word is a known column name, a qualifier, ignorable, or
// unknown.

interface TextSpan {
  start: number;
  end: number;
}

interface LexiconMatch extends TextSpan {
  aspect: QualifierAspect;
  value: string;
}

/** Words found in a text that say what a figure is, such as "before tax" (税抜) or a unit. */
export interface FigureQualifier extends LexiconMatch {
  /** The qualifier's words, as they are written. */
  words: string;
  /** True if the words are part of a column's name, as "base" (基準) is part of "base unit price" (基準単位料金). */
  isName: boolean;
  /** True if no unknown word comes before the qualifier. */
  leads: boolean;
  /** True if an unknown word follows in the same phrase, as "tax rate" follows "provisional" in 暫定税率. */
  isCompound: boolean;
}

/** What `classifyWords` found in one text. */
export interface ClassifiedWords {
  text: string;
  qualifiers: FigureQualifier[];
  /** Each phrase that contains an unknown word. */
  unknown: string[];
  /** True if the text contains one of the given column names, in words that would not be ignorable anyway. */
  hasName: boolean;
}

/** Regular expressions for the words that name a column, in lower case and with no spaces. */
export type ColumnNamePatterns = readonly string[];

const MAX_NEGATION_LENGTH = 10;
/** A longer text is no heading or note. It is quoted, and not read. */
const MAX_CLASSIFIED_TEXT_LENGTH = 1000;
const PHRASE_SEPARATORS = String.raw`\s()[\]【】「」、。:;※`;
const PHRASE_PATTERN = new RegExp(`[^${PHRASE_SEPARATORS}]+`, "g");

/** The same headings and notes come back in every row. */
const getMemoizedWordClassifier = memoizeByString((names: string) =>
  memoizeByString((text: string) => classifyWordsUncached(text, JSON.parse(names))),
);

/** Finds the qualifiers, the given column names and the unknown phrases in a text. Results are memoized. */
export function classifyWords(written: string, names: ColumnNamePatterns = []): ClassifiedWords {
  return getMemoizedWordClassifier(JSON.stringify(names))(written);
}

function classifyWordsUncached(written: string, names: ColumnNamePatterns): ClassifiedWords {
  const text = stripExcelTextMarkers(written).replace(/\s+/g, " ");
  if (text.length > MAX_CLASSIFIED_TEXT_LENGTH) return { text, qualifiers: [], unknown: [text], hasName: false };
  const lower = text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const named = findMatchingSpans(names, lower);
  const found = findLexiconMatches(lower);
  const isKnown = Array.from({ length: text.length }, () => false);
  const harmless = findMatchingSpans(IGNORABLE_WORD_PATTERNS, lower);
  const hasName = named.some((name) => !harmless.some(({ start, end }) => start <= name.start && name.end <= end));
  for (const { start, end } of [...harmless, ...named, ...found]) isKnown.fill(true, start, end);
  const firstUnknown = [...isKnown, false].indexOf(false);
  const qualifiers = found.map((each) => ({
    ...each,
    words: text.slice(each.start, each.end),
    isName: named.some(({ start, end }) => start <= each.start && each.end <= end),
    leads: each.start < firstUnknown,
    isCompound: isKnown.slice(each.end, findPhraseEndIndex(text, each.end)).includes(false),
  }));
  const unknown = [...text.matchAll(PHRASE_PATTERN)]
    .filter(({ 0: phrase, index }) => isKnown.slice(index, index + phrase.length).includes(false))
    .map(([phrase]) => phrase);
  return { text, qualifiers, unknown, hasName };
}

function findPhraseEndIndex(text: string, from: number): number {
  return from + text.slice(from).search(new RegExp(`[${PHRASE_SEPARATORS}]|$`));
}

function findLexiconMatches(lower: string): LexiconMatch[] {
  const found: LexiconMatch[] = [];
  const taken = new Map<QualifierAspect, Uint8Array>();
  for (const { aspect, value, pattern } of QUALIFIER_LEXICON) {
    for (const { 0: words, index: start } of lower.matchAll(pattern)) {
      const end = start + words.trimEnd().length;
      const rivals = aspect === "unit" || aspect === "band" ? [...taken.keys()] : [aspect];
      const isTaken = rivals.some((rival) => taken.get(rival)?.subarray(start, end).includes(1));
      if (isTaken || NEGATION_SUFFIX_PATTERN.test(lower.slice(end, end + MAX_NEGATION_LENGTH))) continue;
      found.push({ aspect, value, start, end });
      taken.set(aspect, (taken.get(aspect) ?? new Uint8Array(lower.length)).fill(1, start, end));
    }
  }
  return found;
}

const getCompiledRegExp = memoizeByString((pattern: string): RegExp => new RegExp(pattern, "gu"));

/** Names are matched across spaces, since a heading may be broken anywhere. */
function findMatchingSpans(patterns: ColumnNamePatterns, lower: string): TextSpan[] {
  const places = [...lower.matchAll(/[^\s_]/g)].map(({ index }) => index);
  const tight = lower.replace(/[\s_]/g, "");
  return patterns
    .flatMap((pattern) => [...tight.matchAll(getCompiledRegExp(pattern))])
    .filter(([words]) => words !== "")
    .map(({ 0: words, index }) => ({ start: places[index] ?? 0, end: (places[index + words.length - 1] ?? 0) + 1 }));
}

/** Removes the qualifiers of the given aspects from a text. From a heading, this leaves the column's name. */
export function removeQualifierWords(written: string, ...aspects: QualifierAspect[]): string {
  const { text, qualifiers } = classifyWords(written);
  return removeTextSpans(
    text,
    qualifiers.filter(({ aspect }) => aspects.includes(aspect)),
  );
}

export function removeTextSpans(text: string, spans: readonly TextSpan[]): string {
  return text
    .split("")
    .filter((_, at) => !spans.some(({ start, end }) => start <= at && at < end))
    .join("");
}

/**
 * Drops the qualifiers of any aspect on which they disagree, as "with tax (before tax)" (税込（税抜）) does. Dates may
 * differ.
 */
export function dropConflictingQualifiers(qualifiers: readonly FigureQualifier[]): FigureQualifier[] {
  return [...groupByKey(qualifiers, ({ aspect }) => aspect)].flatMap(([aspect, all]) =>
    aspect === "date" || all.every(({ value }) => value === all[0].value) ? all : [],
  );
}

/**
 * Finds what a text, taken by itself, says about one aspect. Gives undefined if it says nothing, or contradicts itself.
 */
export function findQualifierInText(aspect: QualifierAspect, text: string): FigureQualifier | undefined {
  return dropConflictingQualifiers(classifyWords(text).qualifiers).find((each) => each.aspect === aspect);
}

/** A qualifier that marks figures as a forecast or as provisional. */
export type NonFinalQualifier = FigureQualifier & { value: "forecast" | "provisional" };

export function isNonFinalQualifier<Each extends FigureQualifier>(
  qualifier: Each,
): qualifier is Each & NonFinalQualifier {
  return qualifier.aspect === "finality" && qualifier.value !== "final";
}

/** Finds the words by which a heading, a cell or a sheet's name says that its figures are not final. */
export function findNonFinalQualifier(text: string): NonFinalQualifier | undefined {
  return /^[\d\s.,/-]*$/.test(text) ? undefined : classifyWords(text).qualifiers.find(isNonFinalQualifier);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
