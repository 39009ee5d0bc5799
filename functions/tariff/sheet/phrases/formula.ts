import { formatDecimal, toDecimal } from "../../../core/decimal.ts";
import { normaliseUserEnteredText } from "../../../input/typed-values.ts";
import { formatExpression, parseFormulaExpression } from "../../../pricing/formula/expression.ts";
import { SUBSIDY_VARIABLE_NAME } from "../../../pricing/formula/needs.ts";
import { type Formula, FUELS, type Fuel, JAPANESE_FUEL_NAMES } from "../../../pricing/terms.ts";
import { expressionFieldSchema } from "../../schemas/formula-schema.ts";

// Parses and formats the area sheet's cells that hold fuel weights or a custom formula.

const FUEL_NAME_PATTERNS: [Fuel, RegExp][] = [
  ["lpgTotal", /^lpg(\(全品目\)|全品目|total)$/],
  ["lng", /^(lng|液化天然ガス)$/],
  ["lpg", /^(lpg|lpガス|液化石油ガス)$/],
  ["propane", /^(プロパン(ガス)?|propane|lpg\(プロパン\))$/],
  ["butane", /^(ブタン|butane)$/],
];

function findFuelByName(name: string): Fuel | undefined {
  const key = name.toLowerCase().replace(/の?平均価格$/, "");
  return FUEL_NAME_PATTERNS.find(([, pattern]) => pattern.test(key))?.[0];
}

/**
 * Converts the sheet's word for a fuel or for the subsidy to the name that area files use. Returns undefined for any
 * other word.
 */
export function findBuiltInFormulaVariable(name: string): string | undefined {
  return /^(国の支援額?|subsidy)$/.test(name) ? SUBSIDY_VARIABLE_NAME : findFuelByName(name);
}

/** Parses one fuel, such as "プロパン" (propane), or a weighted sum, such as "LNG×0.95＋LPG×0.05". */
export function parseFuelWeights(text: string): Formula["fuels"] | undefined {
  const summands = normaliseUserEnteredText(text)
    .toLowerCase()
    .replace(/%\s+(?=\p{L})/gu, "%+")
    .replace(/\s/g, "")
    .split(/[+、,]/);
  const weights = summands.flatMap((summand) => {
    const [, name = "", figure = summands.length === 1 ? "1" : "", percent] =
      /^(.*?)(?:(?:[×*x:]|(?=[\d.]+%))(\d+(?:\.\d{1,8})?)(%)?)?$/.exec(summand) ?? [];
    const weight = percent ? formatDecimal(toDecimal(figure).div(100)) : figure;
    const fuel = findFuelByName(name);
    return fuel && weight ? [[fuel, weight]] : [];
  });
  const fuels = Object.fromEntries(weights);
  return Object.keys(fuels).length === summands.length ? fuels : undefined;
}

export function formatFuelWeights(fuels: Formula["fuels"]): string {
  const summands = FUELS.flatMap((fuel) => (fuels[fuel] ? `${JAPANESE_FUEL_NAMES[fuel]}×${fuels[fuel]}` : []));
  return summands.length === 1 ? summands.join().replace(/×1$/, "") : summands.join("＋");
}

const MONTH_OFFSETS_BY_WORD: Record<string, string> = { 当月: "0", 前月: "-1", 前々月: "-2" };

/**
 * Converts arithmetic as a clerk writes it, such as "(CP(2か月前)＋CP(前月))÷2×為替(-2)＋9,000円", to a standard
 * expression. Words such as "last month" (前月) become month offsets. Names stay as they were typed.
 */
export function parseCustomFormulaText(text: string): string | undefined {
  const normalised = normaliseUserEnteredText(text)
    .replace(/^'/, "")
    .replace(/lpg\(全品目\)/gi, "lpgTotal")
    .replace(/(?<![ァ-ヶ])[ー‐―—–]/g, "-")
    .replace(/[{[]/g, "(")
    .replace(/[}\]]/g, ")")
    .replace(/(?<=\d),(?=\d{3}(?!\d))|(?<=(?<![\p{L}\d_])[\d.,]+)円/gu, "")
    .replace(/(?<![\p{L}\d_])\d+(\.\d+)?%/gu, (share) => formatDecimal(toDecimal(share.slice(0, -1)).div(100)))
    .replace(
      /(?<=[(~〜,]\s*)(?:(\d+)[かヶカケ]月前|(当月|前月|前々月))(?=\s*[)~〜,])/g,
      (_, count?: string, word = "") => MONTH_OFFSETS_BY_WORD[word] ?? `-${count}`,
    )
    .replace(/[~〜]/g, ",");
  return expressionFieldSchema.safeParse(normalised).data;
}

/** Returns the expression with each name replaced by the result of `replaceName`. */
export function replaceNamesInExpression(
  expression: string,
  replaceName: (name: string, hasMonths: boolean) => string,
): string {
  return formatExpression(parseFormulaExpression(expression), (reference) =>
    formatExpression({ ...reference, name: replaceName(reference.name, reference.lags.length > 0) }),
  );
}

/** Formats an expression for the sheet, with the display names of the fuels and the subsidy. */
export function formatCustomFormulaForSheet(expression: string): string {
  const displayNames = new Map<string, string>([
    ...Object.entries(JAPANESE_FUEL_NAMES),
    [SUBSIDY_VARIABLE_NAME, "国の支援"],
  ]);
  return replaceNamesInExpression(expression, (name) => displayNames.get(name) ?? name);
}
