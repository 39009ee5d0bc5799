import type { Decimal } from "../core/decimal.ts";
import { type Amount, plain } from "../core/decimal.ts";
import { type Rounding, round } from "./rounding.ts";

/** One line of a calculation, as data. Outputs draw it, and compute nothing again. */
export interface Step {
  name: string;
  plan?: string;
  tier?: string;
  /** Arithmetic over the names in `operands`, such as "averagePrice − basePrice". */
  formula: string;
  operands: Record<string, Amount>;
  /** The value before rounding. A quotient that never ends is cut at ten decimals, and marked `recurring`. */
  exact: Amount;
  recurring?: true;
  rounding: Rounding;
  result: Amount;
}

interface Line extends Pick<Step, "name" | "formula" | "operands"> {
  value: Decimal;
  rounding?: Rounding;
  format?: (value: Decimal) => Amount;
}

/** The tier that a step prices. */
interface Place {
  plan: string;
  tier: string;
}

/** Only a quotient that ran to the end of the precision has more. */
const MOST_EXACT_DECIMALS = 60;

/** A step's result, both to calculate with and to show. */
export interface Result {
  value: Decimal;
  text: Amount;
}

/** Rounds each line of a calculation, and keeps it as a step. */
export class Working {
  readonly steps: Step[] = [];

  add({ name, formula, operands, value, rounding = "none", format = plain }: Line, place?: Place): Result {
    const rounded = round(value, rounding);
    const recurring = value.decimalPlaces() > MOST_EXACT_DECIMALS;
    const exact = format(recurring ? round(value, "truncate 0.0000000001") : value);
    const result = rounded === value ? exact : format(rounded);
    const step: Step = { name, formula, operands, exact, rounding, result };
    if (recurring) step.recurring = true;
    if (place) {
      step.plan = place.plan;
      step.tier = place.tier;
    }
    this.steps.push(step);
    return { value: rounded, text: result };
  }
}

/** A step's formula with each operand written as `show` says: its figure, or its name in some language. */
export function fillFormula(step: Step, show: (value: Amount, name: string) => string): string {
  return step.formula.replace(/[a-z]\w*/gi, (name) => {
    const value = step.operands[name];
    return value === undefined ? name : show(value, name);
  });
}
