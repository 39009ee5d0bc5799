import type { PricedMonth } from "../../pricing/priced-month.ts";
import { fillFormula, type Step } from "../../pricing/working.ts";
import { roundingText, volumeText, yenText } from "../japanese.ts";
import { type Cell, note, type Section, section, type Table, yen } from "./blocks.ts";
import { labelOf, valueText } from "./names.ts";

/** A step's figures, as they would be keyed into a calculator. */
export function sumText(step: Step): string {
  const figures = fillFormula(step, (value, name) => {
    return value.startsWith("-") ? `(${valueText(name, value)})` : valueText(name, value);
  });
  return `${figures} = ${step.recurring ? yenText(step.exact).replace("円", "…円") : yenText(step.exact)}`;
}

export function workingRow(label: string, step: Step, words?: string): Cell[] {
  const sum = sumText(step);
  return [label, words ? `${words}\n${sum}` : sum, roundingText(step.rounding, step.exact), yen(step.result)];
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

function wordsOf(step: Step, prices: PricedMonth): string {
  return fillFormula(step, (_, name) => labelOf(name, prices));
}

function tierLabel({ name, plan, tier }: Step, { plans }: PricedMonth): string {
  return `${plans.find(({ id }) => id === plan)?.name} ${tier}${name.endsWith("BeforeTax") ? "（税抜）" : ""}`;
}

const isHouseholdStep = ({ name }: Step): boolean => /^(charge|tax)/.test(name);

export function adjustmentWorking(prices: PricedMonth): Section[] {
  if (prices.adjustment === null) return [];
  const perVolume = `（${volumeText(prices.perVolume)}あたり）`;
  const numbered: Record<string, string> = { averagePrice: "①平均原料価格", adjustment: `②調整額${perVolume}` };
  // A step that only passes a figure on, such as a net adjustment with nothing taken off, shows nothing.
  const steps = prices.steps.filter((step) => !step.plan && !isHouseholdStep(step) && step.formula.includes(" "));
  const rows = steps.map((step) =>
    workingRow(numbered[step.name] ?? labelOf(step.name, prices), step, wordsOf(step, prices)),
  );
  return section("working", "（②調整額の計算）", workingTable("調整額の計算", rows, true));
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
    prices.household && workingTable(`標準家庭（${volumeText(prices.household.usage)}）のガス料金`, householdRows),
  );
}
