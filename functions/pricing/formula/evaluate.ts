import type Fraction from "fraction.js";
import { fractionOf, type Rational, simplest } from "../../core/rational.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Expression, printed, type Reference } from "./expression.ts";

const LARGEST_RESULT = 10n ** 15n;
/** Steps that multiply each other would otherwise grow without end. */
const LARGEST_PART = 10n ** 200n;

const OPERATIONS = { "+": "add", "-": "sub", "*": "mul", "/": "div" } as const;

export class DivisionByZero extends Refusal {}

export function evaluate(expression: Expression, read: (reference: Reference) => Rational): Rational {
  const tooLarge = (): Refusal =>
    new Refusal({
      en: `${printed(expression)} gives a number with too many digits. Check it, and round the steps.`,
      ja: `式「${printed(expression)}」の結果の桁数が多すぎます。式と、途中の端数処理を確認してください。`,
    });
  const fractionFor = (part: Expression): Fraction => {
    if (part.kind === "number") return fractionOf(part.amount);
    if (part.kind === "reference") return fractionOf(read(part));
    if (part.kind === "negative") return fractionFor(part.of).neg();
    const left = fractionFor(part.left);
    const right = fractionFor(part.right);
    if (part.operator === "/" && right.n === 0n) {
      throw new DivisionByZero({
        en: `${printed(part)} is a division by zero. Check ${printed(part.right)}.`,
        ja: `「${printed(part)}」が、0での割り算になっています。「${printed(part.right)}」を確認してください。`,
      });
    }
    const result = left[OPERATIONS[part.operator]](right);
    if (result.n > LARGEST_PART || result.d > LARGEST_PART) throw tooLarge();
    return result;
  };
  const result = fractionFor(expression);
  if (result.n / result.d >= LARGEST_RESULT) throw tooLarge();
  return simplest(result);
}
