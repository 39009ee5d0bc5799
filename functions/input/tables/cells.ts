import { type Amount, exact, plain } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { unfinalIn, withoutQualifiers } from "../qualifiers/reading.ts";
import { bare, parseAmount, tidy } from "../values.ts";

// What one cell says.

/** A header as it is compared: in one case and width, with no spaces and no marks of footnotes. */
export function headerKey(text: string): string {
  return bare(text)
    .toLowerCase()
    .replace(/[※*]\d*|\p{No}|\(注\d*\)/gu, "")
    .replace(/[\s_]/g, "");
}

/** The cell says "as above". */
export function isDittoMark(text: string): boolean {
  return /^(〃|同上)$/.test(text);
}

export interface Quantity {
  amount: Amount;
  /** The words around the number, such as 円/トン or (税抜). */
  unit: string;
}

const NUMBER_IN_WORDS = /^([-+−△▲ー]?)(\D*?)([-+−△▲]?\d(?:[\d,]|\s\d{3})*(?:\.\d+|円\s*\d\d?銭)?)(.*)$/s;

/** A number, whatever words stand around it. */
export function splitAtNumber(text: string): Quantity | undefined {
  const written = bare(text);
  const alone = /^[-\d.,]*$/.test(written) ? parseAmount(written) : fromExponent(written);
  if (alone !== undefined) return { amount: alone, unit: "" };
  const [, sign = "", before = "", number = "", after = ""] = NUMBER_IN_WORDS.exec(written) ?? [];
  // Brackets around a number may mean a minus.
  const amount = /\([^)]*$/.test(before) ? undefined : parseAmount(sign + number);
  const yen = number.endsWith("銭") ? "円" : "";
  return amount === undefined ? undefined : { amount, unit: `${before.trim()}${yen}${after.trim()}` };
}

/** A number, with no other words than those that qualify it. */
export function parseQuantity(text: string): Quantity | undefined {
  const found = splitAtNumber(text);
  if (!found?.unit) return found;
  // The number of 円/0.1m³ is part of the unit.
  if (/^\D*(\/|per)\s*\d|^[^円]*(あたり|当た?り|につき)/.test(tidy(text))) return undefined;
  const rest = withoutQualifiers(found.unit, "unit", "tax", "price", "payment");
  return /^[\s()・、]*$/.test(rest) && rest !== found.unit ? found : undefined;
}

/** 8.3930E+04 has all its digits. 8.39E+04 has lost some, and is no number to us. */
function fromExponent(text: string): Amount | undefined {
  const [, decimals, power] = /^\d\.(\d{1,15})e\+?(\d\d?)$/i.exec(text) ?? [];
  return decimals && decimals.length >= Number(power) ? parseAmount(plain(exact(text))) : undefined;
}

/** A figure, or words around something that could be one. */
export function holdsFigure(text: string): boolean {
  if (!/\d/.test(tidy(text))) return false;
  const withoutUnits = /\/|あたり|当た?り/.test(text) ? withoutQualifiers(text, "unit") : tidy(text);
  const words = withoutUnits.replace(/https?:\S*|\d{4}[-/.]\d\d?([-/.]\d\d?)?(?!\d)|[rh]\d\d?\.\d\d?(\.\d\d?)?/gi, "");
  return parseQuantity(text) !== undefined || /\d,\d{3}|\d{5}|\d\.\d|\d\s*(円|ドル)/.test(words);
}

/** Nothing, a dash, or words for a figure that is not out yet. */
export function isUnfilled(text: string): boolean {
  return /^\(?([-−‐―—ー.…・]*|未(定|公表|発表|確定|入力)?|(公表|発表)(前|待ち)|n\/?a|tb[ad])\)?$/i.test(bare(text));
}

/** What is wrong with a cell in which a spreadsheet has no value. */
export function troubleWith(text: string): Words | undefined {
  if (/^(#(ref|div\/0|value|name|num|null|n\/a|spill|calc|getting_data)[!?]?|err:\d+|#{3,})$/i.test(text)) {
    return {
      en: "That is a spreadsheet's error. Mend the formula, or type the figure.",
      ja: "数式がエラーになっています。数式を直すか、数値を直接入力してください。",
    };
  }
  if (!text.startsWith("=")) return undefined;
  return {
    en: "The formula has no value yet. Open the file in Excel, and save it again.",
    ja: "数式の計算結果が保存されていません。Excelで開いて、保存し直してください。",
  };
}

/** Begins a footnote. */
export const NOTE_MARK = /^[※*#]+|^\(?(注|出典|出所|備考|単位(?!料金)|note|source|unit(?![ _-]?price))/i;

const TOTAL =
  /計|平均|累積|[上下]半?期|四半期|半期|年間|通[年期]|最[高低大小]|\b(q[1-4]|[1-4]q|h[12])$|total|sum|average|mean/;
const OTHER_TIME = "前月|先月|前年|昨年|前回|前期|累計|増減|騰落|change|cumulative|previous|diff";
const COMPARISON = new RegExp(`${OTHER_TIME}|差|比|率|基準|係数|変動|%`);
/** A bracket that says what the figures are, and is no remark on them. */
const COMPARES = new RegExp(
  `^対?(${OTHER_TIME})(?!.*(公表|発表|確定|同じ|同額))|^(構成|上昇|換算|調整|平均|原料|${COMPARISON.source}|額|値|幅|価格|円|トン|t|[/・、,:])+$`,
);
export const BRACKETS = /[([【]([^)\]】]*)[)\]】]/g;
const NOTE = /備考|摘要|メモ|コメント|注記|注意|note|remark|comment/;

export function namesTotal(label: string): boolean {
  return TOTAL.test(headerKey(label));
}

export function outsideBrackets(title: string): string {
  return headerKey(title).replace(BRACKETS, "");
}

export function insideBrackets(title: string): string[] {
  return [...headerKey(title).matchAll(BRACKETS)].map(([, words = ""]) => words);
}

/** A word in its brackets could make it a comparison or a note, so a plainer heading is preferred to it. */
export function isSecondChoice(title: string): boolean {
  return insideBrackets(title).some((words) => COMPARISON.test(words) || NOTE.test(words));
}

export const UNFINAL_REASONS = { forecast: "forecast", provisional: "unconfirmed" } as const;

/** Why a heading's figures are not the month's own. A remark in brackets, such as (貿易統計基準), is no such reason. */
export function asideIn(title: string): "comparison" | "forecast" | "unconfirmed" | "note" | undefined {
  const name = outsideBrackets(title).replace(/[\d.]+%/g, "");
  const compares = insideBrackets(title).some((words) => COMPARISON.test(words) && COMPARES.test(words));
  if (compares || COMPARISON.test(name)) return "comparison";
  const unfinal = unfinalIn(title)?.value;
  if (unfinal) return UNFINAL_REASONS[unfinal];
  if (/forecast|estimate/.test(headerKey(title))) return "forecast";
  return NOTE.test(name || headerKey(title)) ? "note" : undefined;
}
