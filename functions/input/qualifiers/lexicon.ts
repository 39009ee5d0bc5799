import { BAND } from "./bands.ts";
import { UNIT } from "./units.ts";

// The words that say what a figure is. A word that is missing here is not lost: it is quoted to a person.

export type Aspect = "tax" | "price" | "payment" | "finality" | "month" | "date" | "band" | "unit";

const TAX = String.raw`(?:消費)?税(?:等?(?:相当)?額?)\s*(?:\(?10%\)?)?\s*(?:と?は|[をが:(])?\s*`;
const ADJUSTMENT = "(?:原料費)?調整(?:額|単価|費)?[はをが]?";
const LACKS =
  "抜き?|別(?!紙|表(?!示))途?|除[くきい]|含(?:ま(?:ない|ず|れて?い?ません|れて?い?ない)|みません|んでい(?:ません|ない))";
const HAS = "込み?|含(?:む|み(?:ます)?|んで(?:います)?|んだ|まれ(?:ています|ます)|めた)";
/** "予測どおり" and "暫定値から修正" are remarks on a final figure. */
const ITSELF = "(?!値?(?:[みよどと通をに比→]|から))値?";
const YEAR = String.raw`(?:(?:19|20)\d\d|(?:令和|平成|(?<![a-z])[rh])\s*(?:\d\d?|元))`;
const MONTH = String.raw`(?:${YEAR}\s*[年./-]\s*\d\d?(?!\d)\s*月?|(?<!\d)\d\d?月)`;
const BILLED = String.raw`\s*(?:(?:検針|ご?使用|適用|請求)分?|分|度)`;
/** The tariff begins then, or the table was made then. */
const ONWARDS = String.raw`[\s)]*(?:から|より|以降|[~〜]|の?(?:改定|改正|実施|施行|開始|作成|更新|発行|公表|発表|現在|時点))`;

/** Within one aspect, an earlier entry takes its words from the later ones. */
const ENTRIES: [Aspect, value: string, pattern: string][] = [
  [
    "tax",
    "excluded",
    String.raw`${TAX}(?:${LACKS}|加算前|前)|別途\s*${TAX}|[+]\s*${TAX}|外税|本体(?:価格|料金|金額|単価)?`,
  ],
  ["tax", "excluded", String.raw`(?:before|without|excl[a-z]*\.?|ex\.?|pre)[\s-]*(?:tax|vat)|tax[\s-]*excl[a-z]*\.?`],
  ["tax", "included", `${TAX}(?:${HAS})|内税|総額表示`],
  ["tax", "included", String.raw`(?:with|after|incl[a-z]*\.?)[\s-]*(?:tax|vat)|tax[\s-]*incl[a-z]*\.?`],
  [
    "price",
    "base",
    String.raw`基準(?:単位料金|単価|従量料金)|${ADJUSTMENT}(?:前|${LACKS})|base\s*unit\s*price|unadjusted`,
  ],
  [
    "price",
    "adjusted",
    `調整(?:単位|従量)料金|${ADJUSTMENT}(?:後|済み?|${HAS}|(?:反映|加算|適用)(?:後|済み?|した|しています))`,
  ],
  ["price", "adjusted", "(?:支援|補助金?|値引き?)(?:適用|反映)?後|adjusted"],
  ["payment", "late", String.raw`遅収(?:料金)?|late[\s-]*payment`],
  ["payment", "early", "早収(?:料金)?"],
  ["finality", "forecast", `(?:予測|予想|見込み?|見通し|試算|想定)${ITSELF}`],
  ["finality", "forecast", String.raw`(?<=^|\()(?:forecast|estimated?|projected|仮)(?=$|\))`],
  [
    "finality",
    "provisional",
    `(?:暫定|未確定|未確認|未決定|概算|推[定計]|仮(?:置き?|値|単価|価格|入力|計算)|確[定認](?:待ち|前)|(?<![ァ-ー一-鿿])確認中)${ITSELF}`,
  ],
  ["finality", "provisional", String.raw`provisional|preliminary|tentative|unconfirmed|not\s*(?:final|confirmed)`],
  ["finality", "final", "(?:確定|実績|確報)値?|確認済み?|(?<![a-z])(?:final|actual|confirmed)(?![a-z])"],
  ["month", "usage", "ご?使用(?:分|月)"],
  ["month", "meter", "検針(?:分|月)?"],
  ["month", "applied", "適用(?:年?月|分)"],
  ["date", "other", String.raw`${MONTH}[./-]?\s*\d\d?(?:日|(?<=[./-]\d\d?)(?!\d))(?:${ONWARDS})?`],
  ["date", "other", `${MONTH}(?:${BILLED})?${ONWARDS}(?:${MONTH}(?:${BILLED})?)?`],
  ["date", "billed", `${MONTH}${BILLED}|[今当来翌]月分?`],
  ["date", "month", MONTH],
  ["date", "other", String.raw`(?<!\d)${YEAR}(?!\d|,\d)(?:年度?)?`],
  ["band", "band", BAND],
  ["unit", "unit", UNIT],
];

export const LEXICON = ENTRIES.map(([aspect, value, pattern]) => ({
  aspect,
  value,
  pattern: new RegExp(pattern, "g"),
}));

/** What follows a qualifier to deny it. */
export const DENIAL = /^値?(では?(ない|なく|ありません)|以外)/;

/** Words that say nothing of a figure, wherever they stand. They are matched with no spaces. */
export const HARMLESS = [
  "一覧|料金表|[別本]?表|台帳|推移|年?月|月次|毎月|各|(?<=[^税は:(])別|区分|項目|種別|内容|状[態況]|データ|お知らせ|備考|摘要|メモ|コメント|注[記意]?",
  "(都市|lp)?ガス|原料費調整(制度)?|原料|燃料|区域|団地|地区|供給|改定|適用|算定|期間|no\\.|料金|価格|単価|金額|数値|値|単位|(消費)?税|平均",
  "財務省|(貿易|通関)統計|3[かヶカケヵ]月|構成比[\\d.]+%|10%|出典|出所|取り込みません|(作成|更新|実施)日?|^以上$",
  "(一般|簡易|小売|電気・)ガス|小売|約款|月額|1[かヶ]月(及び|および)ガスメーター1個につき",
  "[^\\s()]{1,10}(株式会社|\\(株\\))|(株式会社|\\(株\\))[^\\s()]{1,10}",
  "すべて|全て|上記|下記|この|中|数字|記載|表示|および|及び|です|ます|となり|とし|[のはがをにでと]",
  "units?|notes?|remarks?|comments?|status|prices?|table|in",
  "\\p{No}|(?<![\\d./~〜-])\\d\\d?(?![\\d.%/~〜-])|[\\s_()[\\]【】「」『』《》<>〈〉、,。.:;・/※*#●○■□◆◇★☆\"'~〜−‐―—-]|^ー+$",
];
