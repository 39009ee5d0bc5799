import { type Amount, type Decimal, plain } from "./decimal.ts";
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

interface Line extends Pick<Step, "name" | "plan" | "tier" | "formula" | "operands"> {
  value: Decimal;
  rounding?: Rounding;
  format?: (value: Decimal) => Amount;
}

/** A step's result, both to calculate with and to show. */
export interface Result {
  value: Decimal;
  text: Amount;
}

/** Rounds each line of a calculation, and keeps it as a step. */
export class Working {
  readonly steps: Step[] = [];

  add({ name, plan, tier, formula, operands, value, rounding = "none", format = plain }: Line): Result {
    const rounded = round(value, rounding);
    const text = format(shortened(rounded));
    const exact = rounded === value ? text : format(shortened(value));
    const step: Step = { name, formula, operands, exact, rounding, result: text };
    if (recurs(value)) step.recurring = true;
    if (plan !== undefined) step.plan = plan;
    if (tier !== undefined) step.tier = tier;
    this.steps.push(step);
    return { value: rounded, text };
  }
}

/** Only a quotient that ran to the end of the precision has this many decimals. */
function recurs(value: Decimal): boolean {
  return value.decimalPlaces() > 60;
}

function shortened(value: Decimal): Decimal {
  return recurs(value) ? round(value, "truncate 0.0000000001") : value;
}

/** A step's formula with each operand written as `show` says: its figure, or its name in some language. */
export function fillFormula(step: Step, show: (value: Amount, name: string) => string): string {
  return step.formula.replace(/[a-z]\w*/gi, (name) => {
    const value = step.operands[name];
    return value === undefined ? name : show(value, name);
  });
}
