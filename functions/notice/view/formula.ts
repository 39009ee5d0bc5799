import { formatAsPercent, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type NestedKeyPath } from "../../pricing/changes/deep-diff.ts";
import { formatExpression, parseFormulaExpression } from "../../pricing/formula/expression.ts";
import { getPriceReviewMonth, SUBSIDY_VARIABLE_NAME } from "../../pricing/formula/needs.ts";
import { formatRoundingInJapanese } from "../../pricing/rounding.ts";
import {
  DEFAULT_FORMULA_ROUNDING,
  type Formula,
  FUELS,
  getAdjustmentFormula,
  getFormulaStepRounding,
  JAPANESE_FUEL_NAMES,
  type RoundableFormulaStep,
  type Terms,
} from "../../pricing/terms.ts";
import { formatGasVolume, formatJapaneseNumber, formatMeterMonth, formatYen } from "../japanese-format.ts";
import { createSmallPrintParagraph, createYenCell, type DocumentCell, type DocumentParagraph } from "./document.ts";
import { getJapaneseFigureLabel, isDivisorInYen } from "./figure-labels.ts";

// Puts a formula's rules into Japanese, for a month's notes and for the table that shows a tariff change.

/** One rule or price of a tariff version, as a label and a value that a customer can read. */
export interface TariffClause {
  label: string;
  value: DocumentCell;
  /** The keys of the version that the clause covers. The first key identifies the clause. */
  keys: NestedKeyPath[];
  /** True for a default or obvious value, which gets no row when it is merely added or removed along with its plan. */
  isUsual?: boolean;
}

export function createTariffClause(label: string, value: DocumentCell, ...keys: NestedKeyPath[]): TariffClause {
  return { label, value, keys };
}

/**
 * Creates a clause for keys under the version's `adjustment`. Each key is a dotted path, such as "rounding.adjustment".
 */
function createAdjustmentFormulaClause(label: string, value: DocumentCell, ...keys: string[]): TariffClause {
  return createTariffClause(label, value, ...keys.map((key) => ["adjustment", ...key.split(".")]));
}

/** Builds the notes under a notice's summary that explain any limit on the adjustment, and a moving base. */
export function buildAdjustmentFormulaNotes(record: MonthRecord): DocumentParagraph[] {
  const movingBaseNote =
    getAdjustmentFormula(record.terms)?.movingBase &&
    "見直し額は前回までの調整額に積み上げ、反映したときの平均原料価格を次回の基準とします。";
  return keepTruthy(...listAdjustmentLimitReasons(record), movingBaseNote).map((sentence) =>
    createSmallPrintParagraph(sentence),
  );
}

/**
 * Lists, as sentences, the rules that keep the month's adjustment from following the fuel price: a cap, an interval
 * between price reviews, or a change too small to apply.
 */
export function listAdjustmentLimitReasons({ prices, terms }: MonthRecord): string[] {
  const formula = getAdjustmentFormula(terms);
  if (!formula) return [];
  const { cap, capPassThrough, every = 1, deadBand } = formula;
  const reviewMonth = getPriceReviewMonth(terms, prices.month);
  const hasOperand = (name: string): boolean =>
    prices.steps.some(({ operands, captions }) => !captions && name in operands);
  const overCapText = toDecimal(capPassThrough).isZero()
    ? "上限を超えた分は料金に反映していません"
    : `上限を超えた分は${formatAsPercent(capPassThrough)}だけを料金に反映しています`;
  return keepTruthy(
    cap && hasOperand("cappedPrice") && `平均原料価格が上限（${formatYen(cap)}）を超えたため、${overCapText}。`,
    every > 1 &&
      `調整額は${every}か月ごとに見直します。${reviewMonth === prices.month ? "" : `この月は、${formatMeterMonth(reviewMonth)}と同じ調整額です。`}`,
    deadBand &&
      hasOperand("withinDeadBand") &&
      `見直し額（税抜）が${formatYen(deadBand)}に満たないため、料金には反映していません。`,
  );
}

export function listAdjustmentFormulaClauses(terms: Terms): TariffClause[] {
  const formula = getAdjustmentFormula(terms);
  const adjustmentClause = createTariffClause("原料費調整", formula ? "あり" : "なし", ["adjustment"]);
  if (!formula) return [adjustmentClause];
  const { steps = [], amount, every = 1 } = formula;
  const roundedSteps = (Object.keys(DEFAULT_FORMULA_ROUNDING) as RoundableFormulaStep[])
    .filter((step) => step !== "unitPriceBeforeTax" || terms.tax.prices === "excluded")
    .filter((step) => !amount || (step !== "averagePrice" && step !== "priceChange"));
  return [
    adjustmentClause,
    ...steps.flatMap(({ name, label, unit = "", value, rounding = "none" }) => [
      createAdjustmentFormulaClause(
        `${label}の算定式`,
        formatExpressionWithLabels(value, formula),
        `steps.${name}.value`,
      ),
      createAdjustmentFormulaClause(
        `${label}の端数処理`,
        formatRoundingInJapanese(rounding, undefined, unit),
        `steps.${name}.rounding`,
      ),
    ]),
    ...(amount
      ? [createAdjustmentFormulaClause("調整額の算定式", formatExpressionWithLabels(amount, formula), "amount")]
      : listAveragePriceClauses(formula)),
    createAdjustmentFormulaClause("調整額の見直し", every > 1 ? `${every}か月ごと` : "毎月", "every"),
    ...roundedSteps.map((step) =>
      createAdjustmentFormulaClause(
        `${getJapaneseFigureLabel(step)}の端数処理`,
        formatRoundingInJapanese(getFormulaStepRounding(terms, step)),
        `rounding.${step}`,
      ),
    ),
  ];
}

function listAveragePriceClauses(formula: Formula): TariffClause[] {
  const { fuels, averagePrice, perPriceChange, perVolume, coefficient, cap, deadBand } = formula;
  const weights = FUELS.flatMap((fuel) =>
    fuels[fuel] ? `${JAPANESE_FUEL_NAMES[fuel]} × ${fuels[fuel]}`.replace(/ × 1(\.0+)?$/, "") : [],
  );
  const averagePriceText = averagePrice ? formatExpressionWithLabels(averagePrice, formula) : weights.join(" + ");
  const coefficientText = isDivisorInYen(perPriceChange)
    ? `変動額${formatYen(perPriceChange)}につき${formatGasVolume(perVolume)}あたり${formatYen(coefficient)}`
    : `${formatGasVolume(perVolume)}あたり、変動額 × ${formatJapaneseNumber(coefficient)} ÷ ${formatJapaneseNumber(perPriceChange)}`.replace(
        " × 1 ",
        " ",
      );
  return keepTruthy<TariffClause>(
    createAdjustmentFormulaClause("平均原料価格の算定式", averagePriceText, "fuels", "averagePrice"),
    createAdjustmentFormulaClause("基準平均原料価格", createYenCell(formula.basePrice), "basePrice"),
    createAdjustmentFormulaClause("係数（税抜）", coefficientText, "coefficient", "perPriceChange", "perVolume"),
    cap && createAdjustmentFormulaClause("上限価格", createYenCell(cap), "cap"),
    cap &&
      createAdjustmentFormulaClause(
        "上限を超えた分の反映率",
        formatAsPercent(formula.capPassThrough),
        "capPassThrough",
        "cap",
      ),
    deadBand && createAdjustmentFormulaClause("据え置く見直し額（税抜）", `${formatYen(deadBand)}未満`, "deadBand"),
    formula.movingBase &&
      createAdjustmentFormulaClause("基準平均原料価格の更新", "見直し額を反映するたび", "movingBase"),
  );
}

/**
 * Formats a custom formula with Japanese labels in place of its names. For example, `CP(-2)` becomes
 * "サウジCP（2か月前）", which is "Saudi CP (two months earlier)".
 */
function formatExpressionWithLabels(expression: string, { series = {}, steps = [] }: Formula): string {
  const labels = new Map([
    ...Object.entries({ ...JAPANESE_FUEL_NAMES, [SUBSIDY_VARIABLE_NAME]: "国の支援" }),
    ...Object.entries(series).map(([name, { label }]) => [name, label] as const),
    ...steps.map(({ name, label }) => [name, label] as const),
  ]);
  return formatExpression(parseFormulaExpression(expression), ({ name, lags }) => {
    const months = lags.map((lag) => (lag === 0 ? "当月" : `${-lag}か月前`)).join("～");
    return `${labels.get(name) ?? name}${months && `（${months}）`}`;
  });
}
