import { ANY_UNIT_PATTERN } from "./units.ts";
import { USAGE_RANGE_PATTERN } from "./usage-ranges.ts";

// Lists the qualifiers: words that say what a figure in a table is, such as "before tax" (税抜) or "forecast" (予測). A
// word that is missing here is not lost, because gencho quotes it in a warning.

/** The question about a figure that a qualifier answers, such as whether it includes tax, or what its unit is. */
export type QualifierAspect = "tax" | "price" | "payment" | "finality" | "month" | "date" | "band" | "unit";

const TAX_WORD_PATTERN = String.raw`(?:消費)?税(?:等?(?:相当)?額?)\s*(?:\(?10%\)?)?\s*(?:と?は|[をが:(])?\s*`;
const ADJUSTMENT_WORD_PATTERN = "(?:原料費)?調整(?:額|単価|費)?[はをが]?";
const EXCLUDING_WORDS_PATTERN =
  "抜き?|別(?!紙|表(?!示))途?|除[くきい]|含(?:ま(?:ない|ず|れて?い?ません|れて?い?ない)|みません|んでい(?:ません|ない))";
const INCLUDING_WORDS_PATTERN = "込み?|含(?:む|み(?:ます)?|んで(?:います)?|んだ|まれ(?:ています|ます)|めた)";
/** "予測どおり" and "暫定値から修正" are remarks on a final figure. */
const NOT_A_COMPARISON_LOOKAHEAD = "(?!値?(?:[みよどと通をに比→]|から))値?";
const WRITTEN_YEAR_PATTERN = String.raw`(?:(?:19|20)\d\d|(?:令和|平成|(?<![a-z])[rh])\s*(?:\d\d?|元))`;
const WRITTEN_MONTH_PATTERN = String.raw`(?:${WRITTEN_YEAR_PATTERN}\s*[年./-]\s*\d\d?(?!\d)\s*月?|(?<!\d)\d\d?月)`;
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
  ["finality", "forecast", `(?:予測|予想|見込み?|見通し|試算|想定)${NOT_A_COMPARISON_LOOKAHEAD}`],
  ["finality", "forecast", String.raw`(?<=^|\()(?:forecast|estimated?|projected|仮)(?=$|\))`],
  [
    "finality",
    "provisional",
    `(?:暫定|未確定|未確認|未決定|概算|推[定計]|仮(?:置き?|値|単価|価格|入力|計算)|確[定認](?:待ち|前)|(?<![ァ-ー一-鿿])確認中)${NOT_A_COMPARISON_LOOKAHEAD}`,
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

/** Every qualifier that gencho recognises: its aspect, its meaning and the pattern that finds it. */
export const QUALIFIER_LEXICON = QUALIFIER_PATTERN_SOURCES.map(([aspect, value, pattern]) => ({
  aspect,
  value,
  pattern: new RegExp(pattern, "g"),
}));

/** Matches words that negate the qualifier before them, such as "is not" (ではない). */
export const NEGATION_SUFFIX_PATTERN = /^値?(では?(ない|なく|ありません)|以外)/;

/**
 * Words that say nothing about a figure wherever they appear, such as "list" (一覧). They are matched against text
 * without spaces.
 */
export const IGNORABLE_WORD_PATTERNS = [
  "一覧|料金表|[別本]?表|台帳|推移|年?月|月次|毎月|各|(?<=[^税は:(])別|区分|項目|種別|内容|状[態況]|データ|お知らせ|備考|摘要|メモ|コメント|注[記意]?",
  "(都市|lp)?ガス|原料費調整(制度)?|原料|燃料|区域|団地|地区|供給|改定|適用|算定|期間|no\\.|料金|価格|単価|金額|数値|値|単位|(消費)?税|平均",
  "財務省|(貿易|通関)統計|3[かヶカケヵ]月|構成比[\\d.]+%|10%|出典|出所|取り込みません|(作成|更新|実施)日?|^以上$",
  "(一般|簡易|小売|電気・)ガス|小売|約款|月額|1[かヶ]月(及び|および)ガスメーター1個につき",
  "[^\\s()]{1,10}(株式会社|\\(株\\))|(株式会社|\\(株\\))[^\\s()]{1,10}",
  "すべて|全て|上記|下記|この|中|数字|記載|表示|および|及び|です|ます|となり|とし|[のはがをにでと]",
  "units?|notes?|remarks?|comments?|status|prices?|table|in",
  "\\p{No}|(?<![\\d./~〜-])\\d\\d?(?![\\d.%/~〜-])|[\\s_()[\\]【】「」『』《》<>〈〉、,。.:;・/※*#●○■□◆◇★☆\"'~〜−‐―—-]|^ー+$",
];
