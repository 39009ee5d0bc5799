import { keepTruthy } from "../../../core/lists.ts";
import { type LocalizedText } from "../../../core/localization.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoteUserText } from "../../../input/fault.ts";
import { listVariableReferences, parseFormulaExpression } from "../../../pricing/formula/expression.ts";
import { isRounding } from "../../../pricing/rounding.ts";
import { type CustomFormulaStep, type Formula } from "../../../pricing/terms.ts";
import { FORMULA_VARIABLE_SHEET_FIELDS } from "../fields/extra-sheet-fields.ts";
import { isSameNumberOrName, preferEnteredValue } from "../fields/sheet-field.ts";
import { findBuiltInFormulaVariable, replaceNamesInExpression } from "../phrases/formula.ts";
import { type ParsedSheetArea } from "../read/parsed-rows.ts";
import { type SheetApplyContext } from "./context.ts";

type SeriesLabelAndUnit = NonNullable<Formula["series"]>[string];

/**
 * Rewrites an expression from the sheet with the names that the area's file uses, and collects the series and steps
 * that it needs. Apart from the fuels and the subsidy, a name with a month, such as CP(-1), is a series: one of
 * this area's, one of another area's, or a new one. A name with no month is a step.
 */
export function resolveSheetFormulaVariables(
  expression: string,
  rows: ParsedSheetArea["variableRows"],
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
  const existingSeries = Object.entries(existing?.series ?? {}).map(([name, labelAndUnit]) => ({
    name,
    ...labelAndUnit,
  }));
  const enteredSeries = entered.filter((row) => !isStep(row));
  const series = new Map<string, SeriesLabelAndUnit>();
  const steps = new Map<string, CustomFormulaStep>();
  const stepsBeingResolved = new Set<string>();

  const resolveSeries = (writtenName: string): string => {
    const row = findByNameOrLabel(enteredSeries, writtenName);
    const former = findByNameOrLabel(existingSeries, row?.name ?? writtenName);
    const known = former ?? findByNameOrLabel(companySeries, row?.name ?? writtenName);
    const name = known?.name ?? row?.name ?? writtenName;
    if (!known && !row && !series.has(name)) warn(describeNewSeries(name));
    series.set(name, {
      label: preferEnteredValue(row?.label, known?.label ?? name),
      unit: preferEnteredValue(row?.unit, known?.unit),
    });
    return name;
  };
  /** Adds a step after the steps that it uses, so that `steps` ends up in a valid order of evaluation. */
  const resolveStep = (writtenName: string): string => {
    const row = findByNameOrLabel(enteredSteps, writtenName);
    const former = findByNameOrLabel(
      row ? existingSteps.filter(({ name }) => name === row.name) : unmentionedSteps,
      row?.name ?? writtenName,
    );
    const name = row?.name ?? former?.name;
    if (name === undefined) throw new Refusal(describeUnknownFormulaVariable(writtenName));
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
    replaceNamesInExpression(text, (writtenName, hasMonths) => {
      const isDeclared = [...entered, ...existingSteps, ...existingSeries].some(({ name }) => name === writtenName);
      return (
        (isDeclared ? undefined : findBuiltInFormulaVariable(writtenName)) ??
        (hasMonths ? resolveSeries(writtenName) : resolveStep(writtenName))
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
  for (const { name } of entered.filter((row) => !isUsed(row.name))) warn(describeUnusedFormulaVariable(name));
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

function listNamesInExpression(expression: string): string[] {
  return listVariableReferences(parseFormulaExpression(expression)).map(({ name }) => name);
}

function findByNameOrLabel<Named extends { name: string; label?: string }>(
  candidates: readonly Named[],
  writtenName: string,
): Named | undefined {
  return (
    candidates.find(({ name }) => name === writtenName) ??
    candidates.find(
      ({ name, label = name }) => isSameNumberOrName(name, writtenName) || isSameNumberOrName(label, writtenName),
    )
  );
}

function describeUnknownFormulaVariable(writtenName: string): LocalizedText {
  return {
    en: `${quoteUserText(writtenName).en} in the formula is no fuel. Write プロパン, LPG or LNG, or give a monthly value its month, as in ${writtenName}(-1) for the month before the meter month.`,
    ja: `式の中の${quoteUserText(writtenName).ja}が分かりません。原料であれば「プロパン」「LPG」「LNG」と入力します。CPや為替など毎月の値であれば、「${writtenName}(-1)」のように、検針月の何か月前の値かを付けてください。`,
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

export function describeUnusedFormulaVariable(name: string): LocalizedText {
  return {
    en: `${quoteUserText(name).en} is in no formula of the area, and was left out.`,
    ja: `${quoteUserText(name).ja}は、この区域のどの式にも使われていないため、取り込んでいません。`,
  };
}
