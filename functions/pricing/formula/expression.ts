import jsep from "jsep";
import { memoizeByString } from "../../core/cache.ts";
import { type Amount } from "../../core/decimal.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";

// Parses and prints the arithmetic expressions of custom formulas, such as `(cp(-2) + cp(-1)) / 2`.

const MAX_EXPRESSION_LENGTH = 500;
const MAX_BRACKET_DEPTH = 20;
const MAX_LAG_MONTHS = 36;

export const FORMULA_IDENTIFIER_PATTERN = /^\p{L}[\p{L}\d_]{0,39}$/u;

const OPERATOR_DISPLAY_SYMBOLS = { "+": "+", "-": "−", "*": "×", "/": "÷" } as const;
export type ArithmeticOperator = keyof typeof OPERATOR_DISPLAY_SYMBOLS;

/** A name in an expression, with any months in its brackets: `meanCp`, `cp(-2)` or `propane(-4, -3)`. */
export interface FormulaVariableReference {
  kind: "reference";
  name: string;
  /** The months in the brackets, relative to the meter month: -2 means two months earlier. */
  lags: number[];
}

export type FormulaExpression =
  | FormulaVariableReference
  | { kind: "number"; amount: Amount }
  | { kind: "negative"; of: FormulaExpression }
  | { kind: "operation"; operator: ArithmeticOperator; left: FormulaExpression; right: FormulaExpression };

const EXPECTED_ARITHMETIC_MESSAGE: LocalizedText = {
  en: "arithmetic with + - * /, brackets, numbers with no commas, and names, such as (cp(-2) + cp(-1)) / 2",
  ja: "四則演算（+ - * /）、かっこ、カンマのない数、名前だけの式（例：(cp(-2) + cp(-1)) / 2）",
};

/**
 * Parses an expression into a tree. A refusal's message is a phrase that says what to write instead, for the caller to
 * put in a sentence.
 */
export const parseFormulaExpression: (text: string) => FormulaExpression = memoizeByString((text: string) => {
  if (text.length > MAX_EXPRESSION_LENGTH || measureBracketDepth(text) > MAX_BRACKET_DEPTH) {
    throw new Refusal({
      en: `at most ${MAX_EXPRESSION_LENGTH} characters and ${MAX_BRACKET_DEPTH} levels of brackets, with the rest as steps`,
      ja: `${MAX_EXPRESSION_LENGTH}文字以内で、かっこが${MAX_BRACKET_DEPTH}重までの式（長い式は steps に分けます）`,
    });
  }
  try {
    return convertSyntaxTreeToFormula(jsep(text.replaceAll("−", "-").replaceAll("×", "*").replaceAll("÷", "/")));
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal(EXPECTED_ARITHMETIC_MESSAGE);
  }
});

function measureBracketDepth(text: string): number {
  let depth = 0;
  return Math.max(0, ...(text.match(/[()]/g) ?? []).map((bracket) => (bracket === "(" ? ++depth : --depth)));
}

/** Converts a tree from jsep, which parses any JavaScript expression, and refuses everything but arithmetic. */
function convertSyntaxTreeToFormula(parsed: jsep.Expression): FormulaExpression {
  const node = parsed as jsep.CoreExpression;
  if (node.type === "Literal" && /^(\d{1,12}(\.\d{1,8})?|\.\d{1,8})$/.test(node.raw))
    return { kind: "number", amount: node.raw.replace(/^\./, "0.") };
  if (node.type === "Identifier" && FORMULA_IDENTIFIER_PATTERN.test(node.name))
    return { kind: "reference", name: node.name, lags: [] };
  if (node.type === "UnaryExpression" && node.operator === "+") return convertSyntaxTreeToFormula(node.argument);
  if (node.type === "UnaryExpression" && node.operator === "-")
    return { kind: "negative", of: convertSyntaxTreeToFormula(node.argument) };
  if (node.type === "BinaryExpression" && isArithmeticOperator(node.operator))
    return {
      kind: "operation",
      operator: node.operator,
      left: convertSyntaxTreeToFormula(node.left),
      right: convertSyntaxTreeToFormula(node.right),
    };
  const callee = node.type === "CallExpression" ? convertSyntaxTreeToFormula(node.callee) : undefined;
  if (node.type !== "CallExpression" || callee?.kind !== "reference" || callee.lags.length > 0)
    throw new Refusal(EXPECTED_ARITHMETIC_MESSAGE);
  return { ...callee, lags: node.arguments.map((argument) => parseMonthLag(convertSyntaxTreeToFormula(argument))) };
}

function isArithmeticOperator(text: string): text is ArithmeticOperator {
  return Object.hasOwn(OPERATOR_DISPLAY_SYMBOLS, text);
}

function parseMonthLag(argument: FormulaExpression): number {
  const lag = Number(formatExpression(argument).replace(/^−/, "-"));
  // Adding 0 turns -0 into 0.
  if (Number.isInteger(lag) && lag <= 0 && lag >= -MAX_LAG_MONTHS) return lag + 0;
  throw new Refusal({
    en: `each month as 0 for the meter month, or -1 to -${MAX_LAG_MONTHS} for those before it, such as cp(-2)`,
    ja: `月を、検針月なら 0、それより前なら -1 から -${MAX_LAG_MONTHS} で指定した式（例：2か月前のCPは cp(-2)）`,
  });
}

export function listVariableReferences(expression: FormulaExpression): FormulaVariableReference[] {
  if (expression.kind === "operation") return [expression.left, expression.right].flatMap(listVariableReferences);
  if (expression.kind === "negative") return listVariableReferences(expression.of);
  return expression.kind === "reference" ? [expression] : [];
}

/** Says how tightly an expression binds: 1 for a sum or negation, 2 for a product, and 3 for a number or name. */
function getOperatorPrecedence(expression: FormulaExpression): number {
  if (expression.kind === "operation") return "+-".includes(expression.operator) ? 1 : 2;
  return expression.kind === "negative" ? 1 : 3;
}

/**
 * Formats an expression as a calculation step shows it. Two spellings of one expression give the same text, and that
 * text can be parsed again.
 */
export function formatExpression(
  expression: FormulaExpression,
  formatReference?: (reference: FormulaVariableReference) => string,
): string {
  const formatOperand = (part: FormulaExpression, precedence: number): string =>
    getOperatorPrecedence(part) < precedence
      ? `(${formatExpression(part, formatReference)})`
      : formatExpression(part, formatReference);
  switch (expression.kind) {
    case "number":
      return expression.amount;
    case "reference":
      if (formatReference) return formatReference(expression);
      return expression.lags.length > 0 ? `${expression.name}(${expression.lags.join(", ")})` : expression.name;
    case "negative":
      return `−${formatOperand(expression.of, 3)}`;
    case "operation": {
      const { left, operator, right } = expression;
      return `${formatOperand(left, getOperatorPrecedence(expression))} ${OPERATOR_DISPLAY_SYMBOLS[operator]} ${formatOperand(right, getOperatorPrecedence(expression) + 1)}`;
    }
  }
}
