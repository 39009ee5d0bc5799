import { formatWithCommas, toDecimal } from "../../core/decimal.ts";
import { substituteCalculationStepOperands } from "../../pricing/calculation-steps.ts";
import { type Figures, type PricedMonth, type Step } from "../../pricing/priced-month-schema.ts";
import { formatRoundingInJapanese } from "../../pricing/rounding.ts";
import { formatGasVolume, formatJapaneseNumber, formatStandardHousehold } from "../japanese-format.ts";
import {
  createSectionUnlessEmpty,
  createSmallPrintParagraph,
  type DocumentCell,
  type DocumentSection,
  type DocumentTable,
} from "./document.ts";
import { formatFigureValue, getJapaneseFigureLabel } from "./figure-labels.ts";

// Presents the calculation steps of a month's prices as Japanese tables, so that a customer can check each figure.

/**
 * Formats a step with its operands' values filled in, as it would be keyed into a calculator, followed by its unrounded
 * result.
 */
export function formatStepArithmetic(step: Step): string {
  const simplified = simplifyStepFormula(step);
  const result = formatJapaneseNumber(step.exact, step.recurring) + getCalculationStepUnit(step);
  if (!simplified.formula.includes(" ")) return result;
  const figures = substituteCalculationStepOperands(simplified, (value, name) => {
    const text = formatFigureValue(name, value, step.captions?.[name]);
    return value.startsWith("-") ? `(${text})` : text;
  });
  return `${figures} = ${result}`;
}

/**
 * Matches the operands that supply terms write as bare numbers. These keep their values even where the other operands
 * of a formula are replaced with labels.
 */
const CONSTANT_OPERAND_PATTERN = /^(\w+Weight|coefficient|perPriceChange|perVolume)$/;

/**
 * Tells whether a step applies a hard cap, under which no part of the price above the cap reaches customers. The full
 * formula of such a step would end in a pointless multiplication by 0.
 */
function isHardCapStep({ name, caption, operands }: Step): boolean {
  return !caption && name === "cappedPrice" && toDecimal(operands.capPassThrough ?? "1").isZero();
}

/**
 * Simplifies a step's formula for display. It drops each "× 1", reduces a hard cap to the cap itself, and adds
 * thousands separators to the formula's literal numbers.
 */
function simplifyStepFormula(step: Step): Step {
  if (isHardCapStep(step)) return { ...step, formula: "cap" };
  const isConstantOne = (name: string): boolean =>
    !step.captions && CONSTANT_OPERAND_PATTERN.test(name) && toDecimal(step.operands[name] ?? "0").eq(1);
  const formula = step.formula
    .replace(/ × (\w+)/g, (match, name: string) => (isConstantOne(name) ? "" : match))
    .replace(/^(\w+) × /, (match, name: string) => (isConstantOne(name) ? "" : match))
    .replace(/(?<![\p{L}\d_.])\d{4,}/gu, formatWithCommas);
  return { ...step, formula };
}

function getCalculationStepUnit({ caption }: Step): string {
  return caption ? (caption.unit ?? "") : "円";
}

export function formatStepRounding(step: Step): string {
  return formatRoundingInJapanese(step.rounding, step.exact, getCalculationStepUnit(step));
}

export function buildCalculationStepRow(label: string, step: Step, explanation?: string): DocumentCell[] {
  const arithmetic = formatStepArithmetic(step);
  const result = { text: formatJapaneseNumber(step.result) + getCalculationStepUnit(step), value: step.result };
  return [label, explanation ? `${explanation}\n${arithmetic}` : arithmetic, formatStepRounding(step), result];
}

export function buildCalculationStepsTable(caption: string, rows: DocumentCell[][], quiet = false): DocumentTable {
  return {
    kind: "table",
    layout: "working",
    caption,
    quiet,
    columns: ["項目", "計算", "端数処理", "結果"],
    rows,
    emphasis: 3,
  };
}

/** Formats a step's formula with the Japanese labels of its operands. */
export function formatStepFormulaInWords(step: Step, prices: PricedMonth): string {
  if (isHardCapStep(step)) return "上限価格を適用";
  return substituteCalculationStepOperands(simplifyStepFormula(step), (value, name) => {
    const caption = step.captions?.[name];
    return !caption && CONSTANT_OPERAND_PATTERN.test(name)
      ? formatFigureValue(name, value)
      : getJapaneseFigureLabel(name, prices, caption);
  });
}

function formatTierStepLabel({ name, plan, tier }: Step, { plans }: PricedMonth): string {
  return `${plans.find(({ id }) => id === plan)?.name} ${tier}${name.endsWith("BeforeTax") ? "（税抜）" : ""}`;
}

const isHouseholdBillStep = ({ name, caption }: Step): boolean =>
  !caption && /^(charge|tax|basicCharge|volumeCharge)/.test(name);

/**
 * Returns ①②③, by which the gas trade's notices number the average price, the adjustment and the standard household's
 * bill. A month with no average price gets empty strings.
 */
export function getCircledNumeralsForKeyFigures({ averagePrice }: Figures): [string, string, string] {
  return averagePrice === null ? ["", "", ""] : ["①", "②", "③"];
}

export function buildAdjustmentStepsSection(prices: PricedMonth): DocumentSection[] {
  if (prices.adjustment === null) return [];
  const perVolume = `（${formatGasVolume(prices.perVolume)}あたり）`;
  const [first, second] = getCircledNumeralsForKeyFigures(prices);
  const numberedLabels = new Map([
    ["averagePrice", `${first}平均原料価格`],
    ["adjustment", `${second}調整額${perVolume}`],
  ]);
  // Skip a step that only passes a figure on, such as a net adjustment with nothing taken off.
  const steps = prices.steps.filter(
    (step) => !step.plan && !isHouseholdBillStep(step) && (step.captions || step.formula.includes(" ")),
  );
  const rows = steps.map((step) =>
    buildCalculationStepRow(
      (!step.caption && numberedLabels.get(step.name)) || getJapaneseFigureLabel(step.name, prices, step.caption),
      step,
      formatStepFormulaInWords(step, prices),
    ),
  );
  return createSectionUnlessEmpty(
    "working",
    `（${second}調整額の計算）`,
    buildCalculationStepsTable("調整額の計算", rows, true),
  );
}

/** Builds the section that shows how each unit price and the standard household's bill were calculated. */
export function buildPriceStepsSection(prices: PricedMonth): DocumentSection[] {
  const tierSteps = prices.steps.filter((step) => step.plan);
  const tierRows = tierSteps.map((step) => buildCalculationStepRow(formatTierStepLabel(step, prices), step));
  const formulas = new Set(
    tierSteps.map((step) => `${getJapaneseFigureLabel(step.name, prices)} = ${formatStepFormulaInWords(step, prices)}`),
  );
  const householdRows = prices.steps
    .filter(isHouseholdBillStep)
    .map((step) =>
      buildCalculationStepRow(getJapaneseFigureLabel(step.name, prices), step, formatStepFormulaInWords(step, prices)),
    );
  return createSectionUnlessEmpty(
    "price-working",
    "《料金の計算》",
    tierRows.length > 0 && buildCalculationStepsTable("単位料金（1m³あたり）", tierRows),
    ...[...formulas].map((formula) => createSmallPrintParagraph(formula)),
    prices.household &&
      buildCalculationStepsTable(`${formatStandardHousehold(prices.household.usage)}のガス料金`, householdRows),
    tierRows.length > 0 &&
      prices.tax.prices === "excluded" &&
      createSmallPrintParagraph("この欄の計算は、約款の税抜の金額で行い、最後に消費税を加えています。"),
  );
}
