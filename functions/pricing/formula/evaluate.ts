import type Fraction from "fraction.js";
import { type Rational, toDecimalIfExact, toFraction } from "../../core/rational.ts";
import { Refusal } from "../../core/refusal.ts";
import { type FormulaExpression, type FormulaVariableReference, formatExpression } from "./expression.ts";

const MAX_EXPRESSION_RESULT = 10n ** 15n;
/** Limits the size of intermediate fractions. Without it, steps that multiply each other could grow without bound. */
const MAX_NUMERATOR_OR_DENOMINATOR = 10n ** 200n;

const FRACTION_METHOD_BY_OPERATOR = { "+": "add", "-": "sub", "*": "mul", "/": "div" } as const;

export class DivisionByZeroRefusal extends Refusal {}

/**
 * Evaluates a custom formula's expression exactly, in fractions. `resolveReference` supplies the value of each name.
 */
export function evaluateExpression(
  expression: FormulaExpression,
  resolveReference: (reference: FormulaVariableReference) => Rational,
): Rational {
  const createTooLargeRefusal = (): Refusal =>
    new Refusal({
      en: `${formatExpression(expression)} gives a number with too many digits. Check it, and round the steps.`,
      ja: `式「${formatExpression(expression)}」の結果の桁数が多すぎます。式と、途中の端数処理を確認してください。`,
    });
  const evaluateNode = (node: FormulaExpression): Fraction => {
    if (node.kind === "number") return toFraction(node.amount);
    if (node.kind === "reference") return toFraction(resolveReference(node));
    if (node.kind === "negative") return evaluateNode(node.of).neg();
    const left = evaluateNode(node.left);
    const right = evaluateNode(node.right);
    if (node.operator === "/" && right.n === 0n) {
      throw new DivisionByZeroRefusal({
        en: `${formatExpression(node)} is a division by zero. Check ${formatExpression(node.right)}.`,
        ja: `「${formatExpression(node)}」が、0での割り算になっています。「${formatExpression(node.right)}」を確認してください。`,
      });
    }
    const result = left[FRACTION_METHOD_BY_OPERATOR[node.operator]](right);
    if (result.n > MAX_NUMERATOR_OR_DENOMINATOR || result.d > MAX_NUMERATOR_OR_DENOMINATOR)
      throw createTooLargeRefusal();
    return result;
  };
  const result = evaluateNode(expression);
  if (result.n / result.d >= MAX_EXPRESSION_RESULT) throw createTooLargeRefusal();
  return toDecimalIfExact(result);
}
