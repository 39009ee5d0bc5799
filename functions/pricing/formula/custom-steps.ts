import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { type Rational } from "../../core/rational.ts";
import { Refusal } from "../../core/refusal.ts";
import { type CalculationStepInput, type CalculationStepResult, type CalculationSteps } from "../calculation-steps.ts";
import { type FigureCaption } from "../priced-month-schema.ts";
import { type Formula } from "../terms.ts";
import { evaluateExpression } from "./evaluate.ts";
import { formatExpression, parseFormulaExpression } from "./expression.ts";
import { type FormulaInputLookup } from "./input-lookup.ts";
import { buildFigureCaption, resolveVariableToNeededFigure } from "./needs.ts";

/** Everything that is needed to evaluate a formula for one price review. */
export interface FormulaEvaluationContext {
  formula: Formula;
  /** The month of the price review, which may be earlier than the meter month that is being priced. */
  month: Month;
  /** Looks up the fuel prices and other figures that the formula reads. */
  readings: FormulaInputLookup;
  calculation: CalculationSteps;
}

/**
 * Evaluates a formula's custom steps for one price review, and adds them to the calculation. Returns a function that
 * evaluates a further expression, which may refer to those steps.
 */
export function evaluateCustomFormulaSteps({
  formula,
  month,
  readings,
  calculation,
}: FormulaEvaluationContext): (expression: string) => Omit<CalculationStepInput<Rational>, "name"> {
  const steps = new Map<string, { result: CalculationStepResult<Rational>; caption: FigureCaption }>();
  const evaluateToStep = (text: string): Omit<CalculationStepInput<Rational>, "name"> => {
    const expression = parseFormulaExpression(text);
    const operands: Record<string, Amount> = {};
    const captions: Record<string, FigureCaption> = {};
    const value = evaluateExpression(expression, (reference) => {
      const need = resolveVariableToNeededFigure(reference, month);
      const operand = formatExpression(reference);
      const resolved = need
        ? { result: readings.requireExactValue(need), caption: buildFigureCaption(need, formula) }
        : steps.get(operand);
      if (!resolved)
        throw new Refusal({ en: `The formula has no step "${operand}".`, ja: `算定式に「${operand}」がありません。` });
      operands[operand] = resolved.result.text;
      captions[operand] = resolved.caption;
      return resolved.result.value;
    });
    return { formula: formatExpression(expression), operands, captions, value };
  };
  for (const { name, label, unit, value, rounding } of formula.steps ?? []) {
    const caption = { label, unit };
    steps.set(name, { result: calculation.add({ name, caption, ...evaluateToStep(value), rounding }), caption });
  }
  return evaluateToStep;
}
