import { memoizeByString } from "../../../core/cache.ts";
import { stripExcelTextMarkers } from "../../typed-values.ts";
import { ANY_UNIT_PATTERN } from "./units.ts";
import { USAGE_RANGE_PATTERN } from "./usage-ranges.ts";

// Finds qualifiers: words that say what a figure is, such as "before tax" (税抜) or "forecast" (予測). Whether a
// qualifier acts depends on where it stands. See labels.ts and heading-words.ts.

/** The question about a figure that a qualifier answers, such as whether it includes tax, or what its unit is. */
export type QualifierAspect = "tax" | "price" | "payment" | "finality" | "month" | "date" | "band" | "unit";

export type TaxInclusion = "included" | "excluded";

const TAX_WORD_PATTERN = String.raw`(?:消費)?税(?:等?(?:相当)?額?)\s*(?:\(?10%\)?)?\s*(?:と?は|[をが:(])?\s*`;
const ADJUSTMENT_WORD_PATTERN = "(?:原料費)?調整(?:額|単価|費)?[はをが]?";
const EXCLUDING_WORDS_PATTERN = "抜き?|別(?!紙|表(?!示))途?|除[くきい]|(?:含|入っ)[ぁ-ん]{0,6}?(?:ません|ない|ず)";
const INCLUDING_WORDS_PATTERN = "込み?|含(?:む|み(?:ます)?|んで(?:います)?|んだ|まれ(?:ています|ます)|めた)";
/** "予測どおり" and "暫定値から修正" are remarks on a final figure. */
const NOT_FINAL_FIGURE_REMARK_LOOKAHEAD = "(?!値?(?:[まみよど通比→]|から))値?";
const WRITTEN_YEAR_PATTERN = String.raw`(?:(?:19|20)\d\d|(?:令和|平成|(?<![a-z])[rh])\s*(?:\d\d?|元))`;
const WRITTEN_MONTH_PATTERN = String.raw`(?:${WRITTEN_YEAR_PATTERN}\s*[年./-]\s*\d\d?(?!\d)\s*月?|(?<!\d)\d\d?月(?!あたり|当た?り|につき))`;
const BILLING_MONTH_SUFFIX_PATTERN = String.raw`\s*(?:(?:検針|ご?使用|適用|請求)分?|分|度)`;
/** The tariff begins then, or the table was made then. */
const EFFECTIVE_DATE_SUFFIX_PATTERN = String.raw`[\s)]*(?:から|より|以降|[~〜]|の?(?:改定|改正|実施|施行|開始|作成|更新|発行|公表|発表|現在|時点))`;

/** Within one aspect, an earlier entry takes its words from the later ones. */
const QUALIFIER_PATTERN_SOURCES: [QualifierAspect, value: string, pattern: string][] = [
  [
    "tax",
    "excluded",
    String.raw`${TAX_WORD_PATTERN}(?:${EXCLUDING_WORDS_PATTERN}|加算前|前)|別途\s*${TAX_WORD_PATTERN}|[+]\s*${TAX_WORD_PATTERN}|外税|本体(?:価格|料金|金額|単価)?`,
  ],
  ["tax", "excluded", String.raw`(?:before|without|excl[a-z]*\.?|ex\.?|pre)[\s-]*(?:tax|vat)|tax[\s-]*excl[a-z]*\.?`],
  ["tax", "included", `${TAX_WORD_PATTERN}(?:${INCLUDING_WORDS_PATTERN})|内税|総額表示`],
  ["tax", "included", String.raw`(?:with|after|incl[a-z]*\.?)[\s-]*(?:tax|vat)|tax[\s-]*incl[a-z]*\.?`],
  [
    "price",
    "base",
    String.raw`基準(?:単位料金|単価|従量料金)|${ADJUSTMENT_WORD_PATTERN}(?:前|${EXCLUDING_WORDS_PATTERN})|base\s*unit\s*price|unadjusted`,
  ],
  [
    "price",
    "adjusted",
    `調整(?:単位|従量)料金|${ADJUSTMENT_WORD_PATTERN}(?:後|済み?|${INCLUDING_WORDS_PATTERN}|(?:反映|加算|適用)(?:後|済み?|した|しています))`,
  ],
  ["price", "adjusted", "(?:支援|補助金?|値引き?)(?:適用|反映)?後|adjusted"],
  ["payment", "late", String.raw`遅収(?:料金)?|late[\s-]*payment`],
  ["payment", "early", "早収(?:料金)?"],
  ["finality", "forecast", `(?:予測|予想|見込み?|見通し|試算|想定)${NOT_FINAL_FIGURE_REMARK_LOOKAHEAD}`],
  ["finality", "forecast", String.raw`(?<=^|\()(?:forecast|estimated?|projected|仮)(?=$|\))`],
  [
    "finality",
    "provisional",
    `(?:暫定|未確定|未確認|未決定|概算|推[定計]|仮(?:置き?|値|単価|価格|入力|計算)|確[定認](?:待ち|前)|(?<![ァ-ー一-鿿])確認中)${NOT_FINAL_FIGURE_REMARK_LOOKAHEAD}`,
  ],
  ["finality", "provisional", String.raw`provisional|preliminary|tentative|unconfirmed|not\s*(?:final|confirmed)`],
  ["finality", "final", "(?:確定|実績|確報)値?|確認済み?|(?<![a-z])(?:final|actual|confirmed)(?![a-z])"],
  ["month", "usage", "ご?使用(?:分|月)"],
  ["month", "meter", "検針(?:分|月)?"],
  ["month", "applied", "適用(?:年?月|分)"],
  [
    "date",
    "other",
    String.raw`${WRITTEN_MONTH_PATTERN}[./-]?\s*\d\d?(?:日|(?<=[./-]\d\d?)(?!\d))(?:${EFFECTIVE_DATE_SUFFIX_PATTERN})?`,
  ],
  [
    "date",
    "other",
    `${WRITTEN_MONTH_PATTERN}(?:${BILLING_MONTH_SUFFIX_PATTERN})?${EFFECTIVE_DATE_SUFFIX_PATTERN}(?:${WRITTEN_MONTH_PATTERN}(?:${BILLING_MONTH_SUFFIX_PATTERN})?)?`,
  ],
  ["date", "billed", `${WRITTEN_MONTH_PATTERN}${BILLING_MONTH_SUFFIX_PATTERN}|[今当来翌]月分?`],
  ["date", "month", WRITTEN_MONTH_PATTERN],
  ["date", "other", String.raw`(?<!\d)${WRITTEN_YEAR_PATTERN}(?!\d|,\d)(?:年度?)?`],
  ["band", "band", USAGE_RANGE_PATTERN],
  ["unit", "unit", ANY_UNIT_PATTERN],
];

const QUALIFIER_LEXICON = QUALIFIER_PATTERN_SOURCES.map(([aspect, value, pattern]) => ({
  aspect,
  value,
  pattern: new RegExp(pattern, "g"),
}));

/** Matches words that negate the qualifier before them, such as "is not" (ではない). */
const NEGATION_SUFFIX_PATTERN = /^値?(では?(ない|なく|ありません)|以外)/;
/** A longer text is no heading or sentence, and is not searched. */
const MAX_SEARCHED_TEXT_LENGTH = 1000;

export interface TextSpan {
  start: number;
  end: number;
}

export interface Qualifier extends TextSpan {
  aspect: QualifierAspect;
  value: string;
  /** The qualifier's words, as they are written. */
  words: string;
}

export function normaliseSpacing(text: string): string {
  return stripExcelTextMarkers(text).replace(/\s+/g, " ");
}

/** Unlike `toLowerCase`, this never changes the length of a text. */
export function toAsciiLowerCase(text: string): string {
  return text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

/**
 * Finds the qualifiers in a normalised text, in order. It is memoized, because the same words come back in each row.
 */
export const findQualifiers = memoizeByString((text: string): Qualifier[] => {
  if (text.length > MAX_SEARCHED_TEXT_LENGTH || /^[\d\s.,]*$/.test(text)) return [];
  const found: Qualifier[] = [];
  for (const { aspect, value, pattern } of QUALIFIER_LEXICON) {
    for (const { 0: words, index: start } of toAsciiLowerCase(text).matchAll(pattern)) {
      const end = start + words.trimEnd().length;
      const isRival = (other: Qualifier): boolean => other.aspect === aspect || aspect === "unit" || aspect === "band";
      const isTaken = found.some((other) => other.start < end && start < other.end && isRival(other));
      if (!isTaken && !NEGATION_SUFFIX_PATTERN.test(text.slice(end)))
        found.push({ aspect, value, start, end, words: text.slice(start, end) });
    }
  }
  return found.sort((a, b) => a.start - b.start);
});

/** Drops the qualifiers of any aspect on which they disagree, as those of 税込（税抜） do. Dates may differ. */
export function dropConflictingQualifiers(qualifiers: readonly Qualifier[]): Qualifier[] {
  return qualifiers.filter(
    ({ aspect, value }) =>
      aspect === "date" || qualifiers.every((other) => other.aspect !== aspect || other.value === value),
  );
}

/** Finds what a heading says about one aspect. Gives undefined if it says nothing, or contradicts itself. */
export function findQualifier(aspect: QualifierAspect, text: string): Qualifier | undefined {
  return dropConflictingQualifiers(findQualifiers(normaliseSpacing(text))).find((each) => each.aspect === aspect);
}

/** Tells whether words name the month of a bill. "Applies in April" (4月適用) may instead say when a tariff begins. */
export function namesBilledMonth({ value, words }: Qualifier): boolean {
  return value === "billed" && !words.includes("適用");
}

export function isNonFinalQualifier({ aspect, value }: Qualifier): boolean {
  return aspect === "finality" && value !== "final";
}

/** Finds the words by which a heading or a sheet's name says that its figures are a forecast or provisional. */
export function findNonFinalQualifier(text: string): Qualifier | undefined {
  return findQualifiers(normaliseSpacing(text)).find(isNonFinalQualifier);
}

/** Removes the qualifiers of the given aspects from a text. From a heading, this leaves the column's name. */
export function removeQualifiers(written: string, ...aspects: QualifierAspect[]): string {
  const text = normaliseSpacing(written);
  return replaceTextSpans(
    text,
    findQualifiers(text).filter(({ aspect }) => aspects.includes(aspect)),
    "",
  );
}

/** Replaces each character within the spans. */
export function replaceTextSpans(text: string, spans: readonly TextSpan[], replacement: string): string {
  const characters = text.split("");
  for (const { start, end } of spans) characters.fill(replacement, start, end);
  return characters.join("");
}

export function isBeforeTaxHeading(title: string): boolean {
  return findQualifier("tax", title)?.value === "excluded";
}
