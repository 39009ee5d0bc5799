import { type Amount, type Decimal, formatDecimal, toCachedDecimal } from "../core/decimal.ts";
import { convertRationalToDecimal, MAX_EXACT_DECIMAL_PLACES, type Rational } from "../core/rational.ts";
import { type Step } from "./priced-month-schema.ts";
import { applyRounding, type Rounding } from "./rounding.ts";

/**
 * A step to add to a calculation: its formula and operands, its unrounded value, and how to round and format that
 * value.
 */
export interface CalculationStepInput<Value extends Rational = Decimal>
  extends Pick<Step, "name" | "formula" | "operands" | "caption" | "captions" | "plan" | "tier"> {
  value: Value;
  rounding?: Rounding;
  format?: (value: Decimal) => Amount;
}

/** A step's result, as a `value` to calculate with and as a `text` to show. */
export interface CalculationStepResult<Value extends Rational = Decimal> {
  value: Value;
  text: Amount;
}

/** Wraps a fixed amount, so that it can be used like the result of a step. */
export function toCalculationStepResult(amount: Amount): CalculationStepResult {
  return { value: toCachedDecimal(amount), text: amount };
}

/** Collects the steps of a calculation, so that a notice or a bill can show how each result was reached. */
export class CalculationSteps {
  readonly steps: Step[] = [];

  /** Rounds a step's value, records the step, and returns its result. */
  add<Value extends Rational = Decimal>(input: CalculationStepInput<Value>): CalculationStepResult<Value | Decimal> {
    const { name, formula, operands, rounding = "none", format = formatDecimal } = input;
    const value = convertRationalToDecimal(input.value);
    const rounded = applyRounding(value, rounding);
    const recurring = value.decimalPlaces() > MAX_EXACT_DECIMAL_PLACES;
    const exact = format(recurring ? applyRounding(value, "truncate 0.0000000001") : value);
    const result = rounded === value ? exact : format(rounded);
    const step: Step = { name, formula, operands, exact, rounding, result };
    if (recurring) step.recurring = true;
    if (input.caption) step.caption = input.caption;
    if (input.captions) step.captions = input.captions;
    if (input.plan) step.plan = input.plan;
    if (input.tier) step.tier = input.tier;
    this.steps.push(step);
    return { value: rounding === "none" ? input.value : rounded, text: result };
  }
}

/**
 * Rewrites a step's formula with each operand replaced by what `formatOperand` returns, such as its value or its
 * Japanese name.
 */
export function substituteCalculationStepOperands(
  step: Step,
  formatOperand: (value: Amount, name: string) => string,
): string {
  return step.formula.replace(/\p{L}[\p{L}\d_]*(\(-?\d+(, -?\d+)?\))?/gu, (name) => {
    const value = step.operands[name];
    return value === undefined ? name : formatOperand(value, name);
  });
}
