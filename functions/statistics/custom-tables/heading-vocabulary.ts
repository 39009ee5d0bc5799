import {
  findSkipReasonInHeading,
  getTextOutsideBrackets,
  isHeadingPossiblyComparisonOrNote,
  listTextsInBrackets,
  normaliseHeading,
} from "../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import { type ColumnCandidate, headingMatches } from "../../input/tables/columns/headings.ts";
import { type ExpectedInputColumn } from "../../input/tables/table.ts";
import { isBeforeTaxHeading, removeQualifiers } from "../../input/tables/words/qualifiers.ts";
import { STATISTICS_RELEASE_STAGES, type StatisticsReleaseStage } from "../../pricing/priced-month-schema.ts";
import { FUELS, type Fuel, JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";

// The words that people use in the headings of their custom tables. Each pattern is matched against a normalised
// heading, in lower case and with no spaces.

const HEADING_PATTERN_BY_FUEL: Record<Fuel, RegExp> = {
  lng: /lng|液化天然ガス|liqu[ei]fiednaturalgas/,
  lpg: /lpg(?!total|\(全品目\))|lpガス|液化石油ガス|liqu[ei]fiedpetroleumgas/,
  propane: /propane|(液化)?プロパン(ガス)?/,
  butane: /butanes?|(液化)?ブタン(ガス)?/,
  lpgTotal: /lpg(total|\(全品目\))/,
};

export function listFuelsNamedInText(text: string): Fuel[] {
  const key = normaliseHeading(text);
  const named = FUELS.filter((fuel) => HEADING_PATTERN_BY_FUEL[fuel].test(key));
  // Many sellers write LPG but mean propane, and explain that in brackets, as in "LPG(プロパン)".
  const bracketedFuels = /\(/.test(key) && named.includes("lpg") ? named.filter((fuel) => fuel !== "lpg").join() : "";
  if (bracketedFuels === "propane" || bracketedFuels === "butane") return [bracketedFuels];
  return bracketedFuels === "propane,butane" ? ["lpg"] : named;
}

/** Parses a text that names exactly one fuel. Gives undefined if it names none, or several. */
export function parseFuelName(text: string): Fuel | undefined {
  const [fuel, another] = listFuelsNamedInText(text);
  return another ? undefined : fuel;
}

export function parseStatisticsStage(text: string): StatisticsReleaseStage | undefined {
  const key = normaliseHeading(text).replace(/^輸入/, "").replace("確確報", "確々報");
  return STATISTICS_RELEASE_STAGES.find((stage) => stage === key);
}

/** What a column of a custom table holds. */
export type CustomColumnRole =
  "fuel" | "quantity" | "value" | "price" | "subsidy" | "stage" | "released" | "source" | "confirmed";

/** A recognised heading of a custom table: its column, and what that column holds. */
export interface CustomTableHeading extends ColumnCandidate {
  role: CustomColumnRole;
  /** Set if the heading names the fuel. Otherwise each row names it, in a column of fuels. */
  fuel?: Fuel;
}

/** Tells whether a column holds a fuel's tonnes, value or price, as opposed to a subsidy or a label. */
export function isFuelFigureRole(role: CustomColumnRole): boolean {
  return role === "quantity" || role === "value" || role === "price";
}

/** Patterns for the headings of the columns that describe a row, as opposed to holding its figures. */
const ROW_DESCRIPTOR_HEADING_PATTERNS: [CustomColumnRole, string][] = [
  ["stage", "stage|段階|公表段階|速報・?確報"],
  ["released", "released?(date|day|on)?|公表日|公開日|発表日"],
  ["source", "source|出典|出所"],
  ["confirmed", "confirmed|確[認定](済み?)?"],
  ["fuel", "fuel(type|name)?|commodity|item|product|(燃料|原料|品目?)(名|種別|種類)?|種別|種類"],
];

/** Patterns for the headings of a fuel's price, value and tonnes. The first pattern that matches counts. */
const FUEL_FIGURE_HEADING_PATTERNS: [CustomColumnRole, RegExp][] = [
  ["price", /価格|単価|平均|price|average|(円|yen|jpy)(\/|per)/],
  ["value", /金額|価額|輸入額|value|amount|円|yen|jpy/],
  ["quantity", /数量|輸入量|重量|quantity|qty|volume|weight|tonnes|tons|トン|kg/],
];

/**
 * Matches a heading that says support (支援), subsidy (補助) or discount (値引), and otherwise has only words such as
 * "government" and "unit price".
 */
const SUBSIDY_HEADING_PATTERN =
  /^(?=.*(支援|補助|値引))(都市ガス|(電気・)?ガス料金|国|政府|の|による|支援|補助|値引き?|単価|額|金)+$|^(yenperm3|subsidy)$/;

/**
 * Tells whether a subsidy's heading fails to say that it is the government's. The subsidy is announced as a "discount
 * per unit" (値引き単価), which could also be the retailer's own deduction.
 */
export function headingMayMeanRetailerDeduction(title: string): boolean {
  return !/国|政府|支援|補助|subsidy|yenperm3/.test(normaliseHeading(title));
}

/** Tells whether a heading is about the adjustment (調整額) or electricity (電気), neither of which is imported. */
function isAdjustmentOrElectricityHeading(title: string): boolean {
  const isAdjustment =
    /調整額/.test(getTextOutsideBrackets(title)) ||
    listTextsInBrackets(title).some((words) => /^(原料費)?調整額$/.test(words));
  return isAdjustment || /電気(?!・ガス)|kwh/.test(normaliseHeading(title));
}

const FUEL_MONEY_FIGURE_EXPECTATIONS = { converts: true, tax: "excluded", standsApart: true, decimals: 0 } as const;

/**
 * What each column is read as. If a table names no unit and uses another, its prices are a thousand times off, and the
 * plausibility check refuses them.
 */
const CUSTOM_COLUMN_SPECS_BY_ROLE: Record<CustomColumnRole, Omit<ExpectedInputColumn, "column">> = {
  price: {
    role: "figure",
    meaning: { en: "price", ja: "価格" },
    knownWords: ["average|cif|輸入"],
    expectations: { ...FUEL_MONEY_FIGURE_EXPECTATIONS, unit: "円/トン" },
  },
  value: {
    role: "figure",
    meaning: { en: "value", ja: "金額" },
    knownWords: ["価額|輸入額?|value|amount|cif"],
    expectations: { ...FUEL_MONEY_FIGURE_EXPECTATIONS, unit: "千円" },
  },
  quantity: {
    role: "figure",
    meaning: { en: "quantity", ja: "数量" },
    knownWords: ["数量|輸入量?|重量|quantity|qty|volume|weight"],
    expectations: { unit: "トン", converts: true, decimals: 0 },
  },
  subsidy: {
    role: "figure",
    meaning: { en: "national subsidy", ja: "国の支援単価" },
    knownWords: ["国|政府|による|電気・|支援(額|金)?|補助(額|金)?|値引き?額?|yenperm3|subsidy"],
    expectations: { unit: "円/m³", converts: true, tax: "included", decimals: 2 },
  },
  fuel: { role: "heading", meaning: { en: "fuel", ja: "原料" }, knownWords: [] },
  stage: { role: "other", meaning: { en: "stage", ja: "公表段階" }, knownWords: [] },
  released: { role: "other", meaning: { en: "release day", ja: "公表日" }, knownWords: [] },
  source: { role: "other", meaning: { en: "source", ja: "出典" }, knownWords: [] },
  confirmed: { role: "other", meaning: { en: "confirmed or not", ja: "確定しているかどうか" }, knownWords: [] },
};

export function buildCustomTableColumnSpec({ column, role, fuel }: CustomTableHeading): ExpectedInputColumn {
  const { meaning, knownWords, ...declaration } = CUSTOM_COLUMN_SPECS_BY_ROLE[role];
  const fuelNames = FUELS.map((each) => HEADING_PATTERN_BY_FUEL[each].source);
  return {
    ...declaration,
    column,
    meaning: fuel ? { en: `${fuel} ${meaning.en}`, ja: `${JAPANESE_FUEL_NAMES[fuel]}の${meaning.ja}` } : meaning,
    knownWords: [
      ...knownWords,
      ...fuelNames,
      ...ROW_DESCRIPTOR_HEADING_PATTERNS.flatMap(([each, pattern]) => (each === role ? pattern : [])),
    ],
  };
}

/** Tells whether a cell in the column "confirmed" (確認) says no. */
export function isCellMarkedUnconfirmed(text: string): boolean {
  return /^(no|false|いいえ|未|未済|まだ|[×✕x])$/i.test(text);
}

/** Works out from a column's heading what it holds. Gives undefined for a column that gencho does not read. */
export function recogniseCustomHeading(column: InputSheetColumn): CustomTableHeading | undefined {
  const { title } = column;
  const role = detectColumnRole(column);
  // A heading that could mean something else gives way to a clear one for the same figure.
  const isAmbiguous =
    isHeadingPossiblyComparisonOrNote(title) ||
    (role === "subsidy" && (headingMayMeanRetailerDeduction(title) || isBeforeTaxHeading(title)));
  return (
    role && {
      column,
      role,
      rank: Number(isAmbiguous),
      fuel: isFuelFigureRole(role) ? listFuelsNamedInText(title)[0] : undefined,
    }
  );
}

function detectColumnRole(column: Pick<InputSheetColumn, "title" | "parts">): CustomColumnRole | undefined {
  const key = normaliseHeading(column.title);
  if (findSkipReasonInHeading(column.title) || isAdjustmentOrElectricityHeading(key)) return undefined;
  const labelRole = ROW_DESCRIPTOR_HEADING_PATTERNS.find(([, pattern]) => headingMatches(column, pattern))?.[0];
  if (labelRole) return labelRole;
  const withoutBrackets = key.replace(/[([【].*[)\]】]|[\d.]+%/g, "");
  const name = getTextOutsideBrackets(removeQualifiers(column.title, "unit", "tax", "finality"));
  if (SUBSIDY_HEADING_PATTERN.test(withoutBrackets) || SUBSIDY_HEADING_PATTERN.test(name)) return "subsidy";
  const findFuelFigureRole = (text: string): CustomColumnRole | undefined =>
    FUEL_FIGURE_HEADING_PATTERNS.find(([, pattern]) => pattern.test(text))?.[0];
  // What is left of the heading without the fuels' names and "this month" (今月, 当月).
  const otherWords = FUELS.reduce((text, fuel) => text.replace(HEADING_PATTERN_BY_FUEL[fuel], ""), name).replace(
    /今月|当月/,
    "",
  );
  if (otherWords !== "" || listFuelsNamedInText(key).length === 0)
    return findFuelFigureRole(withoutBrackets) ?? findFuelFigureRole(name);
  // A heading that is only a fuel's name means its price, unless a unit says otherwise.
  return /あたり|当た?り|\(円\)/.test(key) ? "price" : (findFuelFigureRole(key) ?? "price");
}

/** Tells whether a heading names a fuel, but not whether its figures are prices, tonnes or values. */
export function isFuelColumnWithoutRole(column: InputSheetColumn): boolean {
  return (
    listFuelsNamedInText(column.title).length > 0 &&
    !findSkipReasonInHeading(column.title) &&
    !isAdjustmentOrElectricityHeading(column.title) &&
    !detectColumnRole(column)
  );
}
