import { type Amount, exact, plain } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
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
  /** As written after the number, but for a bare 円. */
  unit: string;
}

const UNIT =
  /^(.*\d)\s*((?:[十百千万億]*(?:円|トン)|ドル|yen|jpy|usd|m?t|kg|m3|%)(?:\s*(?:\/|per)\s*[\d.]*[^\d\s]\S{0,5})?)$/i;

/** A number, with the unit that stands in its cell. */
export function parseQuantity(text: string): Quantity | undefined {
  const written = bare(text);
  const amount = parseAmount(written) ?? fromExponent(written);
  if (amount !== undefined) return { amount, unit: "" };
  const [, number = "", unit = ""] =
    /^(.*銭)(\/\S+)$/.exec(written) ?? /^(\$.*\d)(\S*)$/.exec(written) ?? UNIT.exec(written) ?? [];
  const inUnit = parseAmount(number.replace(/^\$/, ""));
  if (inUnit === undefined) return undefined;
  if (number.endsWith("銭")) return { amount: inUnit, unit: `円${unit}` };
  return { amount: inUnit, unit: number.startsWith("$") ? `$${unit}` : unit };
}

/** 8.3930E+04 has all its digits. 8.39E+04 has lost some, and is no number to us. */
function fromExponent(text: string): Amount | undefined {
  const [, decimals, power] = /^\d\.(\d{1,15})e\+?(\d\d?)$/i.exec(text) ?? [];
  return decimals && decimals.length >= Number(power) ? parseAmount(plain(exact(text))) : undefined;
}

/** A figure, or words around something that could be one. */
export function holdsFigure(text: string): boolean {
  if (!/\d/.test(tidy(text))) return false;
  const words = tidy(text).replace(/https?:\S*|\d{4}[-/.]\d\d?([-/.]\d\d?)?(?!\d)|[rh]\d\d?\.\d\d?(\.\d\d?)?/gi, "");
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

/** Said of a row or a sheet. "予測どおり" is a remark on a real figure. */
export function marksForecast(text: string): boolean {
  return /(予測|予想|見込み?|見通し|試算|想定)(?![みよどと通をに比])|^\(?(forecast|estimated?|projected|仮)\)?$/i.test(
    bare(text),
  );
}

const TOTAL =
  /計|平均|累積|[上下]半?期|四半期|半期|年間|通[年期]|最[高低大小]|\b(q[1-4]|[1-4]q|h[12])$|total|sum|average|mean/;
const COMPARISON =
  /前月|先月|前年|昨年|前回|前期|累計|増減|騰落|差|比|率|基準|係数|変動|change|cumulative|previous|diff|%/;
const NOTE = /備考|摘要|メモ|コメント|注記|note|remark|comment/;

export function namesTotal(label: string): boolean {
  return TOTAL.test(headerKey(label));
}

/** Why a heading's figures are not the month's own. A remark in brackets, such as (構成比5%), is no such reason. */
export function asideIn(title: string): "comparison" | "forecast" | "note" | undefined {
  const key = headerKey(title).replace(/[([【][^)\]】]*(\d%|\d\.\d)[^)\]】]*[)\]】]|[\d.]+%/g, "");
  if (COMPARISON.test(key)) return "comparison";
  if (marksForecast(key) || /forecast|estimate/.test(key)) return "forecast";
  return NOTE.test(key) ? "note" : undefined;
}
