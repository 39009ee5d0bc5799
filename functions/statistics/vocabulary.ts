import { type Names, withoutQualifiers } from "../input/qualifiers/reading.ts";
import { asideIn, headerKey, insideBrackets, outsideBrackets } from "../input/tables/cells.ts";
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

const SUBSIDY =
  /^(?=.*(支援|補助|値引))(都市ガス|(電気・)?ガス料金|国|政府|の|による|支援|補助|値引き?|単価|額|金)+$|^(yenperm3|subsidy)$/;

/** It does not say whose: the subsidy is announced as 値引き単価, but a retailer has discounts of its own. */
export function mayBeOwnDiscount(title: string): boolean {
  return !/国|政府|支援|補助|subsidy|yenperm3/.test(headerKey(title));
}

function isOfSomethingElse(title: string): boolean {
  const isAdjustment =
    /調整額/.test(outsideBrackets(title)) || insideBrackets(title).some((words) => /^(原料費)?調整額$/.test(words));
  return isAdjustment || /電気(?!・ガス)|kwh/.test(headerKey(title));
}

const ROLE_NAMES: Partial<Record<Role, string>> = {
  price: "価格|単価|平均|prices?|average|cif|輸入",
  value: "金額|価額|輸入額?|value|amount|cif",
  quantity: "数量|輸入量?|重量|quantity|qty|volume|weight",
  subsidy: "国|政府|による|支援(額|金)?|補助(額|金)?|値引き?額?|yenperm3|subsidy",
};

const FUEL_HEADINGS: Names = FUELS.map((fuel) => FUEL_WORDS[fuel].source);

/** The words by which a column has its role, and the fuels that it or its cells name. */
export function namesFor(role: Role, title: string): Names {
  const label = LABEL_WORDS.find(([each]) => each === role)?.[1];
  const fuels = FUELS.filter((fuel) => FUEL_WORDS[fuel].test(headerKey(title)));
  const ofCells = { fuel: FUEL_HEADINGS, confirmed: [CONFIRMED] }[role as string] ?? [];
  return [label ?? ROLE_NAMES[role] ?? "", ...fuels.map((fuel) => FUEL_WORDS[fuel].source), ...ofCells];
}

const CONFIRMED = "^(yes|true|ok|はい|済み?|[○〇◯✓✔レ])$";

export function saysUnconfirmed(text: string): boolean {
  return /^(no|false|いいえ|未|未済|まだ|[×✕x])$/i.test(text);
}

export function roleOf(column: Pick<Column, "title" | "parts">): Role | undefined {
  const key = headerKey(column.title);
  if (asideIn(column.title) || isOfSomethingElse(key)) return undefined;
  const label = LABEL_WORDS.find(([, words]) => isNamed(column, words))?.[0];
  if (label) return label;
  const withoutBrackets = key.replace(/[([【].*[)\]】]|[\d.]+%/g, "");
  const name = outsideBrackets(withoutQualifiers(column.title, "unit", "tax", "finality"));
  if (SUBSIDY.test(withoutBrackets) || SUBSIDY.test(name)) return "subsidy";
  const measureIn = (text: string): Role | undefined => MEASURE_WORDS.find(([, words]) => words.test(text))?.[0];
  const rest = FUELS.reduce((text, fuel) => text.replace(FUEL_WORDS[fuel], ""), name).replace(/今月|当月/, "");
  if (rest !== "" || fuelsNamedIn(key).length === 0) return measureIn(withoutBrackets);
  // A fuel's name alone heads its price, unless a unit says otherwise.
  return /あたり|当た?り|\(円\)/.test(key) ? "price" : (measureIn(key) ?? "price");
}

export function isUnclear(column: Column): boolean {
  return (
    fuelsNamedIn(column.title).length > 0 &&
    !asideIn(column.title) &&
    !isOfSomethingElse(column.title) &&
    !roleOf(column)
  );
}
