import { keepTruthy } from "../../../core/lists.ts";
import { type LocalizedText } from "../../../core/localization.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoteUserText } from "../../../input/fault.ts";
import { listVariableReferences, parseFormulaExpression } from "../../../pricing/formula/expression.ts";
import { isRounding } from "../../../pricing/rounding.ts";
import { type CustomFormulaStep, type Formula } from "../../../pricing/terms.ts";
import { FORMULA_VARIABLE_SHEET_FIELDS } from "../fields/extra-sheet-fields.ts";
import { isSameNumberOrName, preferEnteredValue } from "../fields/sheet-field.ts";
import { findBuiltInFormulaName, replaceNamesInExpression } from "../phrases/formula.ts";
import { type ParsedSheetArea } from "../read/parsed-rows.ts";
import { type SheetApplyContext } from "./context.ts";

type SeriesLabelAndUnit = NonNullable<Formula["series"]>[string];

function listNamesInExpression(expression: string): string[] {
  return listVariableReferences(parseFormulaExpression(expression)).map(({ name }) => name);
}

function findByNameOrLabel<Named extends { name: string; label?: string }>(
  candidates: readonly Named[],
  word: string,
): Named | undefined {
  return (
    candidates.find(({ name }) => name === word) ??
    candidates.find(({ name, label = name }) => isSameNumberOrName(name, word) || isSameNumberOrName(label, word))
  );
}

/**
 * Rewrites an expression from the sheet with the names that the area's file uses, and collects the series and steps
 * that it needs. A name with a month, such as CP(-1), that is not a fuel or the subsidy is a series: one of this
 * area's, one of another area's, or a new one. Other such names are steps.
 */
export function resolveSheetFormulaNames(
  expression: string,
  rows: ParsedSheetArea["names"],
  existing: Formula | undefined,
  { series: companySeries, requireValue, warn }: SheetApplyContext,
): { expression: string } & Pick<Formula, "series" | "steps"> {
  const entered = rows.map((row) => ({
    ...row,
    name: requireValue(row.symbol, FORMULA_VARIABLE_SHEET_FIELDS.symbol.title, ""),
  }));
  const existingSteps = existing?.steps ?? [];
  const isStep = ({ name, value }: (typeof entered)[number]): boolean =>
    value !== undefined || existingSteps.some((step) => step.name === name);
  const enteredSteps = entered.filter(isStep);
  const unmentionedSteps = existingSteps.filter(({ name }) => !enteredSteps.some((row) => row.name === name));
  const existingSeries = Object.entries(existing?.series ?? {}).map(([name, caption]) => ({ name, ...caption }));
  const enteredSeries = entered.filter((row) => !isStep(row));
  const series = new Map<string, SeriesLabelAndUnit>();
  const steps = new Map<string, CustomFormulaStep>();
  const stepsBeingResolved = new Set<string>();

  const resolveSeries = (word: string): string => {
    const row = findByNameOrLabel(enteredSeries, word);
    const former = findByNameOrLabel(existingSeries, row?.name ?? word);
    const known = former ?? findByNameOrLabel(companySeries, row?.name ?? word);
    const name = known?.name ?? row?.name ?? word;
    if (!known && !row && !series.has(name)) warn(describeNewSeries(name));
    series.set(name, {
      label: preferEnteredValue(row?.label, known?.label ?? name),
      unit: preferEnteredValue(row?.unit, known?.unit),
    });
    return name;
  };
  /** Adds a step after the steps that it uses, so that `steps` ends up in a valid order of evaluation. */
  const resolveStep = (word: string): string => {
    const row = findByNameOrLabel(enteredSteps, word);
    const former = findByNameOrLabel(
      row ? existingSteps.filter(({ name }) => name === row.name) : unmentionedSteps,
      row?.name ?? word,
    );
    const name = row?.name ?? former?.name;
    if (name === undefined) throw new Refusal(describeUnknownFormulaName(word));
    if (steps.has(name)) return name;
    if (stepsBeingResolved.has(name)) throw new Refusal(describeCircularStep(name));
    stepsBeingResolved.add(name);
    const value = resolveExpression(row?.value ?? former?.value ?? "0");
    const rounding = isRounding(row?.rounding) ? row.rounding : former?.rounding;
    steps.set(name, {
      name,
      label: preferEnteredValue(row?.label, former?.label ?? name),
      unit: preferEnteredValue(row?.unit, former?.unit),
      value,
      rounding,
    });
    return name;
  };
  const resolveExpression = (text: string): string =>
    replaceNamesInExpression(text, (word, hasMonths) => {
      const isDeclared = [...entered, ...existingSteps, ...existingSeries].some(({ name }) => name === word);
      return (
        (isDeclared ? undefined : findBuiltInFormulaName(word)) ?? (hasMonths ? resolveSeries(word) : resolveStep(word))
      );
    });

  const resolvedExpression = resolveExpression(expression);
  // A step or series that the new formula stops using is dropped. One that was already unused stays, because the sheet
  // did not cause that.
  const usedBefore = keepTruthy(
    existing?.averagePrice,
    existing?.amount,
    ...existingSteps.map(({ value }) => value),
  ).flatMap(listNamesInExpression);
  for (const { name } of existingSteps) if (!usedBefore.includes(name)) resolveStep(name);
  for (const { name } of existingSeries) if (!usedBefore.includes(name)) resolveSeries(name);
  const isUsed = (name: string): boolean =>
    [...series.keys(), ...steps.keys()].some((each) => isSameNumberOrName(each, name));
  for (const { name } of entered.filter((row) => !isUsed(row.name))) warn(describeUnusedFormulaName(name));
  return {
    expression: resolvedExpression,
    series: series.size > 0 ? Object.fromEntries(series) : undefined,
    steps:
      steps.size > 0 ? sortStepsForEvaluation([...steps.values()], [...unmentionedSteps, ...enteredSteps]) : undefined,
  };
}

/**
 * Puts the steps in the order in which they were listed, provided that each then follows the steps that it uses.
 * Otherwise keeps their order.
 */
function sortStepsForEvaluation(
  steps: CustomFormulaStep[],
  listedOrder: readonly { name: string }[],
): CustomFormulaStep[] {
  const getPosition = (name: string): number => listedOrder.findIndex((each) => each.name === name);
  const isListedOrderValid = steps.every(({ name, value }) =>
    listNamesInExpression(value).every((used) => getPosition(used) < getPosition(name)),
  );
  return isListedOrderValid ? steps.toSorted((a, b) => getPosition(a.name) - getPosition(b.name)) : steps;
}

function describeUnknownFormulaName(word: string): LocalizedText {
  return {
    en: `${quoteUserText(word).en} in the formula is no fuel. Write プロパン, LPG or LNG, or give a monthly value its month, as in ${word}(-1) for the month before the meter month.`,
    ja: `式の中の${quoteUserText(word).ja}が分かりません。原料であれば「プロパン」「LPG」「LNG」と入力します。CPや為替など毎月の値であれば、「${word}(-1)」のように、検針月の何か月前の値かを付けてください。`,
  };
}

function describeCircularStep(name: string): LocalizedText {
  return {
    en: `the step ${quoteUserText(name).en} uses itself.`,
    ja: `${quoteUserText(name).ja}の計算式が、その値自身を使っています。`,
  };
}

function describeNewSeries(name: string): LocalizedText {
  return {
    en: `${quoteUserText(name).en} is a new series, whose figures have to be imported each month.`,
    ja: `${quoteUserText(name).ja}は、毎月入力する値として新しく登録します。名前の打ち間違いでないか、確かめてください。`,
  };
}

export function describeUnusedFormulaName(name: string): LocalizedText {
  return {
    en: `${quoteUserText(name).en} is in no formula of the area, and was left out.`,
    ja: `${quoteUserText(name).ja}は、この区域のどの式にも使われていないため、取り込んでいません。`,
  };
}
