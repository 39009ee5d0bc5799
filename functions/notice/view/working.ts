import { exact, grouped } from "../../core/decimal.ts";
import { type Figures, type PricedMonth, type Step } from "../../pricing/priced-month.ts";
import { roundingText } from "../../pricing/rounding.ts";
import { fillFormula } from "../../pricing/working.ts";
import { householdText, numberText, volumeText } from "../japanese.ts";
import { type Cell, note, type Section, section, type Table } from "./blocks.ts";
import { labelOf, valueText } from "./names.ts";

/** A step's figures, as they would be keyed into a calculator. */
export function sumText(step: Step): string {
  const plainer = withoutOnes(step);
  const result = numberText(step.exact, step.recurring) + unitOf(step);
  if (!plainer.formula.includes(" ")) return result;
  const figures = fillFormula(plainer, (value, name) => {
    const text = valueText(name, value, step.captions?.[name]);
    return value.startsWith("-") ? `(${text})` : text;
  });
  return `${figures} = ${result}`;
}

/** The terms write these as numbers, and have no name for them. */
const CONSTANT = /^(\w+Weight|coefficient|perPriceChange|perVolume)$/;

/** True of a cap that lets nothing through, whose sum would end in "× 0". */
function isPlainCap({ name, caption, operands }: Step): boolean {
  return !caption && name === "cappedPrice" && exact(operands.capPassThrough ?? "1").isZero();
}

/** Leaves out "× 1", and groups the digits of a formula's own numbers. */
function withoutOnes(step: Step): Step {
  if (isPlainCap(step)) return { ...step, formula: "cap" };
  const isOne = (name: string): boolean =>
    !step.captions && CONSTANT.test(name) && exact(step.operands[name] ?? "0").eq(1);
  const formula = step.formula
    .replace(/ × (\w+)/g, (whole, name: string) => (isOne(name) ? "" : whole))
    .replace(/^(\w+) × /, (whole, name: string) => (isOne(name) ? "" : whole))
    .replace(/(?<![\p{L}\d_.])\d{4,}/gu, grouped);
  return { ...step, formula };
}

function unitOf({ caption }: Step): string {
  return caption ? (caption.unit ?? "") : "円";
}

export function roundingOfStep(step: Step): string {
  return roundingText(step.rounding, step.exact, unitOf(step));
}

export function workingRow(label: string, step: Step, words?: string): Cell[] {
  const sum = sumText(step);
  const result = { text: numberText(step.result) + unitOf(step), value: step.result };
  return [label, words ? `${words}\n${sum}` : sum, roundingOfStep(step), result];
}

export function workingTable(caption: string, rows: Cell[][], quiet = false): Table {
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

export function wordsOf(step: Step, prices: PricedMonth): string {
  if (isPlainCap(step)) return "上限価格を適用";
  return fillFormula(withoutOnes(step), (value, name) => {
    const caption = step.captions?.[name];
    return !caption && CONSTANT.test(name) ? valueText(name, value) : labelOf(name, prices, caption);
  });
}

function tierLabel({ name, plan, tier }: Step, { plans }: PricedMonth): string {
  return `${plans.find(({ id }) => id === plan)?.name} ${tier}${name.endsWith("BeforeTax") ? "（税抜）" : ""}`;
}

const isHouseholdStep = ({ name, caption }: Step): boolean =>
  !caption && /^(charge|tax|basicCharge|volumeCharge)/.test(name);

/** The trade's sheets number the average price, the adjustment and the household's bill, where all three exist. */
export function numeralsOf({ averagePrice }: Figures): [string, string, string] {
  return averagePrice === null ? ["", "", ""] : ["①", "②", "③"];
}

export function adjustmentWorking(prices: PricedMonth): Section[] {
  if (prices.adjustment === null) return [];
  const perVolume = `（${volumeText(prices.perVolume)}あたり）`;
  const [first, second] = numeralsOf(prices);
  const numbered = new Map([
    ["averagePrice", `${first}平均原料価格`],
    ["adjustment", `${second}調整額${perVolume}`],
  ]);
  // A step that only passes a figure on, such as a net adjustment with nothing taken off, shows nothing.
  const steps = prices.steps.filter(
    (step) => !step.plan && !isHouseholdStep(step) && (step.captions || step.formula.includes(" ")),
  );
  const rows = steps.map((step) =>
    workingRow(
      (!step.caption && numbered.get(step.name)) || labelOf(step.name, prices, step.caption),
      step,
      wordsOf(step, prices),
    ),
  );
  return section("working", `（${second}調整額の計算）`, workingTable("調整額の計算", rows, true));
}

export function priceWorking(prices: PricedMonth): Section[] {
  const tierSteps = prices.steps.filter((step) => step.plan);
  const tierRows = tierSteps.map((step) => workingRow(tierLabel(step, prices), step));
  const formulas = new Set(tierSteps.map((step) => `${labelOf(step.name, prices)} = ${wordsOf(step, prices)}`));
  const householdRows = prices.steps
    .filter(isHouseholdStep)
    .map((step) => workingRow(labelOf(step.name, prices), step, wordsOf(step, prices)));
  return section(
    "price-working",
    "《料金の計算》",
    tierRows.length > 0 && workingTable("単位料金（1m³あたり）", tierRows),
    ...[...formulas].map((formula) => note(formula)),
    prices.household && workingTable(`${householdText(prices.household.usage)}のガス料金`, householdRows),
    tierRows.length > 0 &&
      prices.tax.prices === "excluded" &&
      note("この欄の計算は、約款の税抜の金額で行い、最後に消費税を加えています。"),
  );
}
