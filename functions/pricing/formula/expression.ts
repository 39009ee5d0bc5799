import jsep from "jsep";
import { type Amount } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { remembered } from "../../core/remember.ts";

const MAX_LENGTH = 500;
const MAX_DEPTH = 20;
const LONGEST_LAG = 36;

export const NAME_PATTERN = /^\p{L}[\p{L}\d_]{0,39}$/u;

const SIGNS = { "+": "+", "-": "−", "*": "×", "/": "÷" } as const;
export type Operator = keyof typeof SIGNS;

/** A name, with the months in its brackets: `meanCp`, `cp(-2)`, `propane(-4, -3)`. */
export interface Reference {
  kind: "reference";
  name: string;
  lags: number[];
}

export type Expression =
  | Reference
  | { kind: "number"; amount: Amount }
  | { kind: "negative"; of: Expression }
  | { kind: "operation"; operator: Operator; left: Expression; right: Expression };

const ARITHMETIC: Words = {
  en: "arithmetic with + - * /, brackets, numbers with no commas, and names, such as (cp(-2) + cp(-1)) / 2",
  ja: "四則演算（+ - * /）、かっこ、カンマのない数、名前だけの式（例：(cp(-2) + cp(-1)) / 2）",
};

/** A refusal says what to write instead. */
export const parseExpression: (text: string) => Expression = remembered((text: string) => {
  if (text.length > MAX_LENGTH || depthOf(text) > MAX_DEPTH) {
    throw new Refusal({
      en: `at most ${MAX_LENGTH} characters and ${MAX_DEPTH} levels of brackets, with the rest as steps`,
      ja: `${MAX_LENGTH}文字以内で、かっこが${MAX_DEPTH}重までの式（長い式は steps に分けます）`,
    });
  }
  try {
    return arithmeticIn(jsep(text.replaceAll("−", "-").replaceAll("×", "*").replaceAll("÷", "/")));
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal(ARITHMETIC);
  }
});

function depthOf(text: string): number {
  let depth = 0;
  return Math.max(0, ...(text.match(/[()]/g) ?? []).map((bracket) => (bracket === "(" ? ++depth : --depth)));
}

/** The parser knows JavaScript's expressions. Only arithmetic passes. */
function arithmeticIn(parsed: jsep.Expression): Expression {
  const node = parsed as jsep.CoreExpression;
  if (node.type === "Literal" && /^(\d{1,12}(\.\d{1,8})?|\.\d{1,8})$/.test(node.raw))
    return { kind: "number", amount: node.raw.replace(/^\./, "0.") };
  if (node.type === "Identifier" && NAME_PATTERN.test(node.name))
    return { kind: "reference", name: node.name, lags: [] };
  if (node.type === "UnaryExpression" && node.operator === "+") return arithmeticIn(node.argument);
  if (node.type === "UnaryExpression" && node.operator === "-")
    return { kind: "negative", of: arithmeticIn(node.argument) };
  if (node.type === "BinaryExpression" && isOperator(node.operator))
    return {
      kind: "operation",
      operator: node.operator,
      left: arithmeticIn(node.left),
      right: arithmeticIn(node.right),
    };
  const callee = node.type === "CallExpression" ? arithmeticIn(node.callee) : undefined;
  if (node.type !== "CallExpression" || callee?.kind !== "reference" || callee.lags.length > 0)
    throw new Refusal(ARITHMETIC);
  return { ...callee, lags: node.arguments.map((argument) => lagIn(arithmeticIn(argument))) };
}

function isOperator(text: string): text is Operator {
  return Object.hasOwn(SIGNS, text);
}

function lagIn(argument: Expression): number {
  const lag = Number(printed(argument).replace(/^−/, "-"));
  if (Number.isInteger(lag) && lag <= 0 && lag >= -LONGEST_LAG) return lag + 0;
  throw new Refusal({
    en: `each month as 0 for the meter month, or -1 to -${LONGEST_LAG} for those before it, such as cp(-2)`,
    ja: `月を、検針月なら 0、それより前なら -1 から -${LONGEST_LAG} で指定した式（例：2か月前のCPは cp(-2)）`,
  });
}

export function referencesIn(expression: Expression): Reference[] {
  if (expression.kind === "operation") return [expression.left, expression.right].flatMap(referencesIn);
  if (expression.kind === "negative") return referencesIn(expression.of);
  return expression.kind === "reference" ? [expression] : [];
}

function bindingOf(expression: Expression): number {
  if (expression.kind === "operation") return "+-".includes(expression.operator) ? 1 : 2;
  return expression.kind === "negative" ? 1 : 3;
}

/** As a step's formula is written. Any two spellings of one expression print the same, and that parses again. */
export function printed(expression: Expression, show?: (reference: Reference) => string): string {
  const bracketed = (part: Expression, binding: number): string =>
    bindingOf(part) < binding ? `(${printed(part, show)})` : printed(part, show);
  switch (expression.kind) {
    case "number":
      return expression.amount;
    case "reference":
      if (show) return show(expression);
      return expression.lags.length > 0 ? `${expression.name}(${expression.lags.join(", ")})` : expression.name;
    case "negative":
      return `−${bracketed(expression.of, 3)}`;
    case "operation": {
      const { left, operator, right } = expression;
      return `${bracketed(left, bindingOf(expression))} ${SIGNS[operator]} ${bracketed(right, bindingOf(expression) + 1)}`;
    }
  }
}
