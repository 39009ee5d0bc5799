import { toDecimal } from "../../core/decimal.ts";
import { joinSentences, type LocalizedText } from "../../core/localization.ts";
import { convertRationalToDecimal, type Rational } from "../../core/rational.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { calculateSha256 } from "../../input/file.ts";
import { suggestClosestName } from "../../input/suggestion.ts";
import { positiveNumberFieldSchema } from "../../input/yaml/fields.ts";
import { type YamlNode, type YamlPathFault } from "../../input/yaml/node.ts";
import { DivisionByZeroRefusal, evaluateExpression } from "../../pricing/formula/evaluate.ts";
import {
  type FormulaExpression,
  type FormulaVariableReference,
  formatExpression,
  listVariableReferences,
  parseFormulaExpression,
} from "../../pricing/formula/expression.ts";
import { isFuel, SUBSIDY_VARIABLE_NAME } from "../../pricing/formula/needs.ts";
import { applyRounding } from "../../pricing/rounding.ts";
import { FUELS } from "../../pricing/terms.ts";
import { expressionFieldSchema, roundingFieldSchema, variableNameFieldSchema } from "../schemas/formula-schema.ts";
import { FORMULA_RULE_MESSAGES } from "./formula-messages.ts";

/** The three ways to write a formula. A formula has exactly one of these keys, which is called its kind. */
const EXCLUSIVE_FORMULA_KEYS = ["fuels", "averagePrice", "amount"];
const INAPPLICABLE_KEYS_BY_FORMULA_KIND: Record<string, string[]> = {
  fuels: ["steps"],
  amount: ["basePrice", "coefficient", "perPriceChange", "cap", "deadBand", "movingBase"],
};
const MAX_FUEL_WINDOW_MONTHS = 12;

/** Finds the faults of a formula that the schema cannot see, such as keys that exclude each other and unknown names. */
export function findFormulaFaults(formula: YamlNode): YamlPathFault[] {
  if (typeof formula.value !== "object" || Array.isArray(formula.value)) return [];
  return [
    ...findFormulaKeyCombinationFaults(formula),
    ...findPriceCapFaults(formula),
    ...findFormulaVariableNameFaults(formula),
    ...findExpressionFaults(formula),
  ];
}

function* findFormulaKeyCombinationFaults(formula: YamlNode): Generator<YamlPathFault> {
  const [kind, another] = EXCLUSIVE_FORMULA_KEYS.filter((key) => formula.get(key).exists);
  if (!kind || another)
    yield formula.get(another ?? "fuels").finding(FORMULA_RULE_MESSAGES.describeNotOneFormulaKind(kind, another));
  if (kind === "fuels" && formula.get(kind).keys.length === 0)
    yield formula.get(kind).finding(FORMULA_RULE_MESSAGES.noFuel);
  const inapplicable = another ? [] : (INAPPLICABLE_KEYS_BY_FORMULA_KIND[kind ?? ""] ?? []);
  for (const key of inapplicable.filter((each) => formula.get(each).exists))
    yield formula.get(key).finding(FORMULA_RULE_MESSAGES.describeInapplicableKey(key, kind));
  for (const key of ["basePrice", "coefficient"].filter((each) => kind !== "amount" && !formula.get(each).exists))
    yield formula.get(key).finding(FORMULA_RULE_MESSAGES.describeMissingKey(key));
}

function* findPriceCapFaults(formula: YamlNode): Generator<YamlPathFault> {
  const capNode = formula.get("cap");
  const passThrough = formula.get("capPassThrough");
  const cap = capNode.as(positiveNumberFieldSchema);
  const basePrice = formula.get("basePrice").as(positiveNumberFieldSchema);
  if (cap && basePrice && toDecimal(cap).lt(basePrice))
    yield capNode.plainFinding(FORMULA_RULE_MESSAGES.describeCapBelowBasePrice(cap, basePrice));
  if (passThrough.exists && !capNode.exists) yield passThrough.finding(FORMULA_RULE_MESSAGES.passThroughWithoutCap);
}

/** Lists the names that a formula declares, each with its YAML node: first the series, then the steps. */
export function listSeriesAndStepNames(formula: YamlNode): [name: string, node: YamlNode][] {
  const series = formula.get("series");
  return [
    ...series.keys.map((name): [string, YamlNode] => [name, series.get(name)]),
    ...formula.get("steps").items.flatMap((step): [string, YamlNode][] => {
      const name = step.get("name").as(variableNameFieldSchema);
      return name ? [[name, step.get("name")]] : [];
    }),
  ];
}

function* findFormulaVariableNameFaults(formula: YamlNode): Generator<YamlPathFault> {
  const taken = new Set<string>([...FUELS, SUBSIDY_VARIABLE_NAME]);
  for (const [name, node] of listSeriesAndStepNames(formula)) {
    if (variableNameFieldSchema.safeParse(name).data !== name)
      yield node.finding(FORMULA_RULE_MESSAGES.describeInvalidName(name));
    else if (taken.has(name)) yield node.finding(FORMULA_RULE_MESSAGES.describeDuplicateName(name));
    taken.add(name);
  }
}

/**
 * Lists the places that can hold an expression, in the order of evaluation: the steps, `averagePrice` and `amount`.
 * `expression` is undefined where the text is absent or does not parse.
 */
export function listFormulaExpressions(
  formula: YamlNode,
): { node: YamlNode; step?: YamlNode; expression?: FormulaExpression }[] {
  const steps = formula.get("steps").items.map((step) => ({ node: step.get("value"), step }));
  return [...steps, { node: formula.get("averagePrice") }, { node: formula.get("amount") }].map((entry) => {
    const text = entry.node.as(expressionFieldSchema);
    return { ...entry, expression: text === undefined ? undefined : parseFormulaExpression(text) };
  });
}

/**
 * Finds invalid references and divisions by zero, by evaluating the formula with a different arbitrary value for each
 * reference. A divisor that is 0 for those values, such as cp(-1) - cp(-1), is 0 for any values.
 */
function* findExpressionFaults(formula: YamlNode): Generator<YamlPathFault> {
  const series = formula.get("series").keys;
  const steps = new Map<string, Rational>();
  const makeArbitraryValue = (name: string): Rational =>
    toDecimal(String(Number.parseInt(calculateSha256(name).slice(0, 8), 16))).div(1e7);
  for (const { node, step, expression } of listFormulaExpressions(formula)) {
    const references = expression ? listVariableReferences(expression) : [];
    for (const reference of references) {
      const problem = describeInvalidFormulaVariable(reference, series, [...steps.keys()]);
      if (problem) yield node.finding(problem);
    }
    const value =
      expression &&
      catchRefusal(() =>
        evaluateExpression(
          expression,
          (each) => steps.get(formatExpression(each)) ?? makeArbitraryValue(formatExpression(each)),
        ),
      );
    if (value instanceof DivisionByZeroRefusal || (value instanceof Refusal && references.length === 0))
      yield node.finding(value.words);
    const name = step?.get("name").as(variableNameFieldSchema);
    if (!name) continue;
    // Only a constant step is rounded, because rounding an arbitrary value could make a divisor 0 by chance.
    const rounding = (references.length === 0 && step?.get("rounding").as(roundingFieldSchema)) || "none";
    if (!value || value instanceof Refusal) steps.set(name, makeArbitraryValue(name));
    else steps.set(name, rounding === "none" ? value : applyRounding(convertRationalToDecimal(value), rounding));
  }
}

/**
 * Says what is wrong with a reference such as cp(-1), or returns undefined if it is valid. A fuel takes up to two month
 * offsets, a series or the subsidy takes one, and a step takes none.
 */
function describeInvalidFormulaVariable(
  reference: FormulaVariableReference,
  series: string[],
  steps: string[],
): LocalizedText | undefined {
  const { name, lags } = reference;
  const referenceText = formatExpression(reference);
  const isValidWindow =
    lags.length < 2 || (lags.length === 2 && Math.max(...lags) - Math.min(...lags) < MAX_FUEL_WINDOW_MONTHS);
  if (isFuel(name))
    return isValidWindow
      ? undefined
      : FORMULA_RULE_MESSAGES.describeInvalidMonthRange(referenceText, name, MAX_FUEL_WINDOW_MONTHS);
  if ([...series, SUBSIDY_VARIABLE_NAME].includes(name))
    return lags.length === 1 ? undefined : FORMULA_RULE_MESSAGES.describeSingleMonthNeeded(referenceText, name);
  if (steps.includes(name))
    return lags.length === 0 ? undefined : FORMULA_RULE_MESSAGES.describeStepWithMonths(referenceText, name);
  return joinSentences(
    FORMULA_RULE_MESSAGES.describeUnknownName(name),
    suggestClosestName(name, [...series, ...steps, ...FUELS, SUBSIDY_VARIABLE_NAME]),
  );
}
