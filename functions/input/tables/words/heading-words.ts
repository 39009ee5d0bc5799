import { memoizeByString } from "../../../core/cache.ts";
import {
  dropConflictingQualifiers,
  findQualifiers,
  normaliseSpacing,
  type Qualifier,
  type QualifierAspect,
  replaceTextSpans,
  type TextSpan,
  toAsciiLowerCase,
} from "./qualifiers.ts";

/** Matches "new", "after the change" and "current", which do not change what a column is named. */
export const NEW_OR_CURRENT_PATTERN = "新(?!規)|改[定正]後|現行";

/**
 * Words that say nothing about a figure in any heading, such as "amount" (金額) or "for each gas meter". They are
 * matched against text without spaces.
 */
const ORDINARY_HEADING_WORDS = [
  "料金表|表|年?月|月次|毎月|各|区分|項目|種別|(都市|lp)?ガス(メーター)?|原料費調整(制度)?|原料|燃料|区域|団地|地区|供給|改定|適用|算定|期間",
  "料金|価格|単価|金額|数?値|単位|(消費)?税|平均|財務省|(貿易|通関)統計|[13][かヶカケヵ]月|構成比[\\d.]+%|10%|月額|no\\.|units?|prices?|in",
  "および|及び|[のをにでと]|\\p{No}|(?<![\\d./~〜-])\\d\\d?(?![\\d.%/~〜-])|[\\s_()[\\]【】「」<>、,。.:;・/※*#\"'~〜−‐―—-]",
  NEW_OR_CURRENT_PATTERN,
];

const compileWordPattern = memoizeByString((pattern: string) => new RegExp(pattern, "gu"));

/**
 * Finds the labels in a heading, or in the words around a number. Every qualifier there acts, unless another one
 * contradicts it. `unknown` has each phrase with a word that is neither known nor a qualifier of the given aspects.
 */
export function parseHeadingWords(
  heading: string,
  knownWords: readonly string[],
  aspects: readonly QualifierAspect[],
): { qualifiers: Qualifier[]; unknown: string[] } {
  const text = normaliseSpacing(heading);
  const names = findWordSpans(knownWords, text);
  // The "yen" of "調整額の単位(円)" is the column's unit, while that of "100円あたりの調整額" is part of its name.
  const isPartOfName = ({ aspect, start, end }: Qualifier): boolean =>
    aspect === "unit" && names.some((name) => name.start <= start && end <= name.end);
  const qualifiers = dropConflictingQualifiers(findQualifiers(text)).filter((each) => !isPartOfName(each));
  const understood = qualifiers.filter(
    ({ aspect, value }) => aspects.includes(aspect) || /^(final|other)$/.test(value),
  );
  const ordinary = findWordSpans(ORDINARY_HEADING_WORDS, text);
  const unexpected = findQualifiers(text).filter((each) => !understood.includes(each));
  const isOrdinary = (span: TextSpan): boolean =>
    unexpected.every(({ start, end }) => span.end <= start || end <= span.start);
  const masked = replaceTextSpans(text, [...names, ...understood, ...ordinary.filter(isOrdinary)], "§");
  const unknown = [...text.matchAll(/[^\s()[\]【】「」、。:;※]+/g)]
    .filter(({ 0: phrase, index }) => /[^§]/.test(masked.slice(index, index + phrase.length)))
    .map(([phrase]) => phrase);
  return { qualifiers, unknown };
}

/** Words are matched across spaces, since a heading may be broken anywhere. */
function findWordSpans(patterns: readonly string[], text: string): TextSpan[] {
  const places = [...text.matchAll(/[^\s_]/g)].map(({ index }) => index);
  const tight = toAsciiLowerCase(text).replace(/[\s_]/g, "");
  return patterns
    .flatMap((pattern) => [...tight.matchAll(compileWordPattern(pattern))])
    .filter(([words]) => words !== "")
    .map(({ 0: words, index }) => ({ start: places[index] ?? 0, end: (places[index + words.length - 1] ?? 0) + 1 }));
}
