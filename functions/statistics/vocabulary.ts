import { type Amount } from "../core/decimal.ts";
import { asideIn, headerKey } from "../input/tables/cells.ts";
import { type Column } from "../input/tables/column.ts";
import { isNamed } from "../input/tables/header.ts";
import { STAGES, type Stage } from "../pricing/priced-month.ts";
import { FUELS, type Fuel } from "../pricing/terms.ts";

// The words that people head their own tables with. Each pattern is matched against a header key.

const FUEL_WORDS: Record<Fuel, RegExp> = {
  lng: /lng|液化天然ガス|liqu[ei]fiednaturalgas/,
  lpg: /lpg(?!total|\(全品目\))|lpガス|液化石油ガス|liqu[ei]fiedpetroleumgas/,
  propane: /propane|(液化)?プロパン(ガス)?/,
  butane: /butanes?|(液化)?ブタン(ガス)?/,
  lpgTotal: /lpg(total|\(全品目\))/,
};

export function fuelsNamedIn(text: string): Fuel[] {
  const key = headerKey(text);
  const named = FUELS.filter((fuel) => FUEL_WORDS[fuel].test(key));
  // Many sellers say LPG and mean propane, and explain it in brackets.
  const explained = /\(/.test(key) && named.includes("lpg") ? named.filter((fuel) => fuel !== "lpg").join() : "";
  if (explained === "propane" || explained === "butane") return [explained];
  return explained === "propane,butane" ? ["lpg"] : named;
}

export function parseFuel(text: string): Fuel | undefined {
  const [fuel, another] = fuelsNamedIn(text);
  return another ? undefined : fuel;
}

export function parseStage(text: string): Stage | undefined {
  const key = headerKey(text).replace(/^輸入/, "").replace("確確報", "確々報");
  return STAGES.find((stage) => stage === key);
}

export type Role = "fuel" | "quantity" | "value" | "price" | "subsidy" | "stage" | "released" | "source" | "confirmed";

export function isMeasure(role: Role): boolean {
  return role === "quantity" || role === "value" || role === "price";
}

const LABEL_WORDS: [Role, string][] = [
  ["stage", "stage|段階|公表段階|速報・?確報"],
  ["released", "released?(date|day|on)?|公表日|公開日|発表日"],
  ["source", "source|出典|出所"],
  ["confirmed", "confirmed|確認(済み?)?"],
  ["fuel", "fuel(type|name)?|commodity|item|product|(燃料|原料|品目?)(名|種別|種類)?|種別|種類"],
];

/** The first match counts. */
const MEASURE_WORDS: [Role, RegExp][] = [
  ["price", /価格|単価|平均|price|average|(円|yen|jpy)(\/|per)/],
  ["value", /金額|価額|輸入額|value|amount|円|yen|jpy/],
  ["quantity", /数量|輸入量|重量|quantity|qty|volume|weight|tonnes|tons|トン|kg/],
];

const SUBSIDY = /^(都市ガスの?)?(国の)?((ガス料金)?(支援|補助)(単価|額|金)?|yenperm3|subsidy)(都市ガス)?$/;

export function roleOf(column: Pick<Column, "title" | "parts">): Role | undefined {
  const key = headerKey(column.title);
  if (asideIn(key) || /調整額|電気|kwh/.test(key)) return undefined;
  const label = LABEL_WORDS.find(([, words]) => isNamed(column, words))?.[0];
  if (label) return label;
  const withoutBrackets = key.replace(/[([【].*[)\]】]|[\d.]+%/g, "");
  if (SUBSIDY.test(withoutBrackets.replace(/円\/m3$/, ""))) return "subsidy";
  const measureIn = (text: string): Role | undefined => MEASURE_WORDS.find(([, words]) => words.test(text))?.[0];
  const rest = FUELS.reduce((text, fuel) => text.replace(FUEL_WORDS[fuel], ""), withoutBrackets).replace(
    /実績|今月|当月|確定値?/,
    "",
  );
  if (rest !== "" || fuelsNamedIn(key).length === 0) return measureIn(withoutBrackets);
  // A fuel's name alone heads its price, unless a unit in brackets says otherwise.
  return /あたり|当た?り|\(円\)/.test(key) ? "price" : (measureIn(key) ?? "price");
}

export function isUnclear(column: Column): boolean {
  return (
    fuelsNamedIn(column.title).length > 0 && !asideIn(column.title) && !/調整額/.test(column.title) && !roleOf(column)
  );
}

const MONEY_UNITS: [RegExp, Amount][] = [
  [/十億円|10億円|billion/, "1000000000"],
  [/億円/, "100000000"],
  [/百万円|100万円|million(yen|jpy)|(yen|jpy)million/, "1000000"],
  [/千万円/, "10000000"],
  [/万円/, "10000"],
  [/千円|1,?000(円|yen|jpy)|thousands?(of)?(yen|jpy)|(yen|jpy)thousand|k(yen|jpy)/, "1000"],
  [/円|yen|jpy|¥/, "1"],
];

const MASS_UNITS: [RegExp, Amount][] = [
  [/百万(トン|t)|millionton/, "1000000"],
  [/万(トン|t)/, "10000"],
  [/千(トン|m?t)|1,?000(トン|m?t)|thousand(tonnes|tons)|\bkt\b/, "1000"],
  [/kg|キログラム|kilogram/, "0.001"],
  [/トン|tonne|ton|\bm?t\b/, "1"],
];

/** Yen in one unit of the money that a header names. */
export function moneyUnitIn(text: string): Amount | undefined {
  return MONEY_UNITS.find(([words]) => words.test(headerKey(text)))?.[1];
}

/** Tonnes in one unit of the mass that a header names. */
export function massUnitIn(text: string): Amount | undefined {
  return MASS_UNITS.find(([words]) => words.test(headerKey(text)))?.[1];
}

export function hasForeignUnit(text: string): boolean {
  return /usd|ドル|\$|eur|\bkl\b|キロリットル|m3|立方|btu/.test(headerKey(text));
}
