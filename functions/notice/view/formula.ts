import { exact, percent } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type KeyPath } from "../../pricing/changes/walk.ts";
import { parseExpression, printed } from "../../pricing/formula/expression.ts";
import { reviewMonthOf, SUBSIDY } from "../../pricing/formula/needs.ts";
import { roundingText } from "../../pricing/rounding.ts";
import {
  DEFAULT_ROUNDING,
  type Formula,
  FUEL_NAMES,
  FUELS,
  formulaOf,
  type RoundedStep,
  roundingOf,
  type Terms,
} from "../../pricing/terms.ts";
import { meterMonthText, numberText, volumeText, yenText } from "../japanese.ts";
import { type Cell, note, type Paragraph, yen } from "./blocks.ts";
import { isStepOfPrice, labelOf } from "./names.ts";

// What a formula's rules say, in a month's notes and in the table of a revision.

export interface Clause {
  label: string;
  value: Cell;
  /** The keys of the version that it words. The first tells it from other clauses. */
  keys: KeyPath[];
  /** Not worth a row where it only comes or goes with its plan. */
  isUsual?: boolean;
}

export function clause(label: string, value: Cell, ...keys: KeyPath[]): Clause {
  return { label, value, keys };
}

/** A clause of the formula. Each key is written with dots. */
function ofFormula(label: string, value: Cell, ...keys: string[]): Clause {
  return clause(label, value, ...keys.map((key) => ["adjustment", ...key.split(".")]));
}

export function formulaNotes(record: MonthRecord): Paragraph[] {
  const builds =
    formulaOf(record.terms)?.movingBase &&
    "見直し額は前回までの調整額に積み上げ、反映したときの平均原料価格を次回の基準とします。";
  return present(...limitsIn(record), builds).map((words) => note(words));
}

/** What keeps the month's adjustment from following the fuel's price. */
export function limitsIn({ prices, terms }: MonthRecord): string[] {
  const formula = formulaOf(terms);
  if (!formula) return [];
  const { cap, capPassThrough, every = 1, deadBand } = formula;
  const review = reviewMonthOf(terms, prices.month);
  const hasOperand = (name: string): boolean =>
    prices.steps.some(({ operands, captions }) => !captions && name in operands);
  const overCap = exact(capPassThrough).isZero()
    ? "上限を超えた分は料金に反映していません"
    : `上限を超えた分は${percent(capPassThrough)}だけを料金に反映しています`;
  return present(
    cap && hasOperand("cappedPrice") && `平均原料価格が上限（${yenText(cap)}）を超えたため、${overCap}。`,
    every > 1 &&
      `調整額は${every}か月ごとに見直します。${review === prices.month ? "" : `この月は、${meterMonthText(review)}と同じ調整額です。`}`,
    deadBand &&
      hasOperand("withinDeadBand") &&
      `見直し額（税抜）が${yenText(deadBand)}に満たないため、料金には反映していません。`,
  );
}

export function formulaClauses(terms: Terms): Clause[] {
  const formula = formulaOf(terms);
  const hasOne = clause("原料費調整", formula ? "あり" : "なし", ["adjustment"]);
  if (!formula) return [hasOne];
  const { steps = [], amount, every = 1 } = formula;
  const roundedSteps = (Object.keys(DEFAULT_ROUNDING) as RoundedStep[])
    .filter((step) => step !== "unitPriceBeforeTax" || terms.tax.prices === "excluded")
    .filter((step) => !amount || (step !== "averagePrice" && step !== "priceChange"));
  return [
    hasOne,
    ...steps.flatMap(({ name, label, unit = "", value, rounding = "none" }) => [
      ofFormula(`${label}の算定式`, inWords(value, formula), `steps.${name}.value`),
      ofFormula(`${label}の端数処理`, roundingText(rounding, undefined, unit), `steps.${name}.rounding`),
    ]),
    ...(amount ? [ofFormula("調整額の算定式", inWords(amount, formula), "amount")] : averagePriceClauses(formula)),
    ofFormula("調整額の見直し", every > 1 ? `${every}か月ごと` : "毎月", "every"),
    ...roundedSteps.map((step) =>
      ofFormula(`${labelOf(step)}の端数処理`, roundingText(roundingOf(terms, step)), `rounding.${step}`),
    ),
  ];
}

function averagePriceClauses(formula: Formula): Clause[] {
  const { fuels, averagePrice, perPriceChange, perVolume, coefficient, cap, deadBand } = formula;
  const weights = FUELS.flatMap((fuel) =>
    fuels[fuel] ? `${FUEL_NAMES[fuel]} × ${fuels[fuel]}`.replace(/ × 1(\.0+)?$/, "") : [],
  );
  const sum = averagePrice ? inWords(averagePrice, formula) : weights.join(" + ");
  const slope = isStepOfPrice(perPriceChange)
    ? `変動額${yenText(perPriceChange)}につき${volumeText(perVolume)}あたり${yenText(coefficient)}`
    : `${volumeText(perVolume)}あたり、変動額 × ${numberText(coefficient)} ÷ ${numberText(perPriceChange)}`.replace(
        " × 1 ",
        " ",
      );
  return present<Clause>(
    ofFormula("平均原料価格の算定式", sum, "fuels", "averagePrice"),
    ofFormula("基準平均原料価格", yen(formula.basePrice), "basePrice"),
    ofFormula("係数（税抜）", slope, "coefficient", "perPriceChange", "perVolume"),
    cap && ofFormula("上限価格", yen(cap), "cap"),
    cap && ofFormula("上限を超えた分の反映率", percent(formula.capPassThrough), "capPassThrough", "cap"),
    deadBand && ofFormula("据え置く見直し額（税抜）", `${yenText(deadBand)}未満`, "deadBand"),
    formula.movingBase && ofFormula("基準平均原料価格の更新", "見直し額を反映するたび", "movingBase"),
  );
}

/** "サウジCP（2か月前） × 為替（1か月前）". */
function inWords(expression: string, { series = {}, steps = [] }: Formula): string {
  const labels = new Map([
    ...Object.entries({ ...FUEL_NAMES, [SUBSIDY]: "国の支援" }),
    ...Object.entries(series).map(([name, { label }]) => [name, label] as const),
    ...steps.map(({ name, label }) => [name, label] as const),
  ]);
  return printed(parseExpression(expression), ({ name, lags }) => {
    const months = lags.map((lag) => (lag === 0 ? "当月" : `${-lag}か月前`)).join("～");
    return `${labels.get(name) ?? name}${months && `（${months}）`}`;
  });
}
