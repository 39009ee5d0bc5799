import { type Amount, constant, type Decimal, plain } from "../core/decimal.ts";
import { decimalOf, MOST_EXACT_DECIMALS, type Rational } from "../core/rational.ts";
import { type Step } from "./priced-month.ts";
import { type Rounding, round } from "./rounding.ts";

export interface Line<Value extends Rational = Decimal>
  extends Pick<Step, "name" | "formula" | "operands" | "caption" | "captions" | "plan" | "tier"> {
  value: Value;
  rounding?: Rounding;
  format?: (value: Decimal) => Amount;
}

/** A step's result, both to calculate with and to show. */
export interface Result<Value extends Rational = Decimal> {
  value: Value;
  text: Amount;
}

export function resultOf(amount: Amount): Result {
  return { value: constant(amount), text: amount };
}

/** Rounds each line of a calculation, and keeps it as a step. */
export class Working {
  readonly steps: Step[] = [];

  add<Value extends Rational = Decimal>(line: Line<Value>): Result<Value | Decimal> {
    const { name, formula, operands, rounding = "none", format = plain } = line;
    const value = decimalOf(line.value);
    const rounded = round(value, rounding);
    const recurring = value.decimalPlaces() > MOST_EXACT_DECIMALS;
    const exact = format(recurring ? round(value, "truncate 0.0000000001") : value);
    const result = rounded === value ? exact : format(rounded);
    const step: Step = { name, formula, operands, exact, rounding, result };
    if (recurring) step.recurring = true;
    if (line.caption) step.caption = line.caption;
    if (line.captions) step.captions = line.captions;
    if (line.plan) step.plan = line.plan;
    if (line.tier) step.tier = line.tier;
    this.steps.push(step);
    return { value: rounding === "none" ? line.value : rounded, text: result };
  }
}

/** A step's formula with each operand written as `show` says: its figure, or its name in some language. */
export function fillFormula(step: Step, show: (value: Amount, name: string) => string): string {
  return step.formula.replace(/\p{L}[\p{L}\d_]*(\(-?\d+(, -?\d+)?\))?/gu, (name) => {
    const value = step.operands[name];
    return value === undefined ? name : show(value, name);
  });
}
