import { exact, plain } from "../../../core/decimal.ts";
import { tidy } from "../../../input/values.ts";
import { parseExpression, printed } from "../../../pricing/formula/expression.ts";
import { SUBSIDY } from "../../../pricing/formula/needs.ts";
import { type Formula, FUEL_NAMES, FUELS, type Fuel } from "../../../pricing/terms.ts";
import { expressionField } from "../../formula-schema.ts";

const FUEL_WORDS: [Fuel, RegExp][] = [
  ["lpgTotal", /^lpg(\(全品目\)|全品目|total)$/],
  ["lng", /^(lng|液化天然ガス)$/],
  ["lpg", /^(lpg|lpガス|液化石油ガス)$/],
  ["propane", /^(プロパン(ガス)?|propane|lpg\(プロパン\))$/],
  ["butane", /^(ブタン|butane)$/],
];

function fuelCalled(name: string): Fuel | undefined {
  const key = name.toLowerCase().replace(/の?平均価格$/, "");
  return FUEL_WORDS.find(([, pattern]) => pattern.test(key))?.[0];
}

/** A fuel or the subsidy, by the name that an area's file has for it. */
export function builtInName(name: string): string | undefined {
  return /^(国の支援額?|subsidy)$/.test(name) ? SUBSIDY : fuelCalled(name);
}

/** "プロパン", or "LNG×0.95＋LPG×0.05". */
export function parseWeights(text: string): Formula["fuels"] | undefined {
  const terms = tidy(text)
    .toLowerCase()
    .replace(/%\s+(?=\p{L})/gu, "%+")
    .replace(/\s/g, "")
    .split(/[+、,]/);
  const weights = terms.flatMap((term) => {
    const [, name = "", figure = terms.length === 1 ? "1" : "", percent] =
      /^(.*?)(?:(?:[×*x:]|(?=[\d.]+%))(\d+(?:\.\d{1,8})?)(%)?)?$/.exec(term) ?? [];
    const weight = percent ? plain(exact(figure).div(100)) : figure;
    const fuel = fuelCalled(name);
    return fuel && weight ? [[fuel, weight]] : [];
  });
  const fuels = Object.fromEntries(weights);
  return Object.keys(fuels).length === terms.length ? fuels : undefined;
}

export function weightsText(fuels: Formula["fuels"]): string {
  const terms = FUELS.flatMap((fuel) => (fuels[fuel] ? `${FUEL_NAMES[fuel]}×${fuels[fuel]}` : []));
  return terms.length === 1 ? terms.join().replace(/×1$/, "") : terms.join("＋");
}

const MONTHS_BACK: Record<string, string> = { 当月: "0", 前月: "-1", 前々月: "-2" };

/** Arithmetic in the clerk's own words, "(CP(2か月前)＋CP(前月))÷2×為替(-2)＋9,000円", with its names as she wrote them. */
export function parseFormula(text: string): string | undefined {
  const written = tidy(text)
    .replace(/^'/, "")
    .replace(/lpg\(全品目\)/gi, "lpgTotal")
    .replace(/(?<![ァ-ヶ])[ー‐―—–]/g, "-")
    .replace(/[{[]/g, "(")
    .replace(/[}\]]/g, ")")
    .replace(/(?<=\d),(?=\d{3}(?!\d))|(?<=(?<![\p{L}\d_])[\d.,]+)円/gu, "")
    .replace(/(?<![\p{L}\d_])\d+(\.\d+)?%/gu, (share) => plain(exact(share.slice(0, -1)).div(100)))
    .replace(
      /(?<=[(~〜,]\s*)(?:(\d+)[かヶカケ]月前|(当月|前月|前々月))(?=\s*[)~〜,])/g,
      (_, count?: string, word = "") => MONTHS_BACK[word] ?? `-${count}`,
    )
    .replace(/[~〜]/g, ",");
  return expressionField.safeParse(written).data;
}

/** The same expression with each name replaced. */
export function renamed(expression: string, nameFor: (name: string, hasMonths: boolean) => string): string {
  return printed(parseExpression(expression), (reference) =>
    printed({ ...reference, name: nameFor(reference.name, reference.lags.length > 0) }),
  );
}

export function formulaText(expression: string): string {
  const words = new Map<string, string>([...Object.entries(FUEL_NAMES), [SUBSIDY, "国の支援"]]);
  return renamed(expression, (name) => words.get(name) ?? name);
}
