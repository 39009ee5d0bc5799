import type { Amount } from "../core/decimal.ts";
import { headerKey } from "../input/column.ts";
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
  return FUELS.filter((fuel) => FUEL_WORDS[fuel].test(headerKey(text)));
}

export function parseFuel(text: string): Fuel | undefined {
  const [fuel, another] = fuelsNamedIn(text);
  return another ? undefined : fuel;
}

export function parseStage(text: string): Stage | undefined {
  const key = headerKey(text).replace(/^輸入/, "").replace("確確報", "確々報");
  return STAGES.find((stage) => stage === key);
}

export type Role = "meterMonth" | "month" | "fuel" | "quantity" | "value" | "price" | "stage" | "released" | "source";

/** Comparisons, running totals and remarks, which are no figures of the row's month. */
const ASIDE = /前月|前年|累計|増減|差|比|基準|備考|係数|change|cumulative|previous|note|%/;

/** The first match counts. */
const ROLE_WORDS: [Role, RegExp][] = [
  ["meterMonth", /^(検針年?月分?|検針分|適用年?月|meter(reading)?-?month|billing-?month)$/],
  ["month", /^((対象|統計|輸入|暦)?年?月|年月日|日付|(year-?\/?)?months?|date|period)$/],
  ["stage", /^(stage|段階|公表段階|速報・?確報)$/],
  ["released", /^(released?(date|day|on)?|公表日|公開日|発表日)$/],
  ["source", /^(source|出典|出所)$/],
  ["fuel", /^(fuel(type|name)?|commodity|item|product|(燃料|原料|品目?)(名|種別|種類)?|種別|種類)$/],
  ["price", /価格|単価|平均|price|average|(円|yen|jpy)(\/|per)/],
  ["value", /金額|価額|輸入額|value|amount|円|yen|jpy/],
  ["quantity", /数量|輸入量|重量|quantity|qty|volume|weight|tonnes|tons|トン|kg/],
];

export function roleOf(title: string): Role | undefined {
  const key = headerKey(title);
  if (ASIDE.test(key)) return undefined;
  const roleIn = (text: string): Role | undefined => ROLE_WORDS.find(([, words]) => words.test(text))?.[0];
  const withoutBrackets = key.replace(/[([].*[)\]]/, "");
  const rest = FUELS.reduce((text, fuel) => text.replace(FUEL_WORDS[fuel], ""), withoutBrackets);
  if (rest !== "" || fuelsNamedIn(title).length === 0) return roleIn(withoutBrackets);
  // A fuel's name alone heads its price, unless a unit in brackets says otherwise.
  return /あたり|当た?り|\(円\)/.test(key) ? "price" : (roleIn(key) ?? "price");
}

export function isUnclear(title: string): boolean {
  return fuelsNamedIn(title).length > 0 && !ASIDE.test(headerKey(title)) && roleOf(title) === undefined;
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
