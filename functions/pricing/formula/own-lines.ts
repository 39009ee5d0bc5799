import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { type Rational } from "../../core/rational.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Caption } from "../priced-month.ts";
import { type Formula } from "../terms.ts";
import { type Line, type Result, type Working } from "../working.ts";
import { evaluate } from "./evaluate.ts";
import { parseExpression, printed } from "./expression.ts";
import { captionOf, needFor } from "./needs.ts";
import { type Readings } from "./readings.ts";

/** One working-out of a formula. */
export interface Review {
  formula: Formula;
  month: Month;
  readings: Readings;
  working: Working;
}

/** Works a formula's own steps for one review. Returns the means to work an expression that may use them. */
export function ownLines({
  formula,
  month,
  readings,
  working,
}: Review): (expression: string) => Omit<Line<Rational>, "name"> {
  const steps = new Map<string, { result: Result<Rational>; caption: Caption }>();
  const lineOf = (text: string): Omit<Line<Rational>, "name"> => {
    const expression = parseExpression(text);
    const operands: Record<string, Amount> = {};
    const captions: Record<string, Caption> = {};
    const value = evaluate(expression, (reference) => {
      const need = needFor(reference, month);
      const operand = printed(reference);
      const known = need ? { result: readings.valueOf(need), caption: captionOf(need, formula) } : steps.get(operand);
      if (!known)
        throw new Refusal({ en: `The formula has no step "${operand}".`, ja: `算定式に「${operand}」がありません。` });
      operands[operand] = known.result.text;
      captions[operand] = known.caption;
      return known.result.value;
    });
    return { formula: printed(expression), operands, captions, value };
  };
  for (const { name, label, unit, value, rounding } of formula.steps ?? []) {
    const caption = { label, unit };
    steps.set(name, { result: working.add({ name, caption, ...lineOf(value), rounding }), caption });
  }
  return lineOf;
}
