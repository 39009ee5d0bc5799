// Exact arithmetic on BigInt fractions (`n` over `d`), which shares no code with gencho or with decimal.js.

export function toFraction(text) {
  const [whole, decimals = ""] = String(text).split(".");
  return { n: BigInt(whole + decimals), d: 10n ** BigInt(decimals.length) };
}

export const add = (a, b) => ({ n: a.n * b.d + b.n * a.d, d: a.d * b.d });
export const subtract = (a, b) => add(a, { n: -b.n, d: b.d });
export const multiply = (a, b) => ({ n: a.n * b.n, d: a.d * b.d });
export const divide = (a, b) => (b.n < 0n ? { n: -a.n * b.d, d: a.d * -b.n } : { n: a.n * b.d, d: a.d * b.n });
export const isAbove = (a, b) => a.n * b.d > b.n * a.d;
export const equals = (a, b) => a.n * b.d === b.n * a.d;

export function roundFraction(value, rule) {
  if (rule === "none") return value;
  const [mode, unit] = rule.split(" ");
  const { n, d } = divide(value, toFraction(unit));
  const [size, negative] = [n < 0n ? -n : n, n < 0n];
  const rest = size % d;
  const awayFromZero = { truncate: false, up: rest > 0n, "half-up": 2n * rest >= d, floor: negative && rest > 0n }[
    mode
  ];
  const units = size / d + (awayFromZero ? 1n : 0n);
  return multiply({ n: negative ? -units : units, d: 1n }, toFraction(unit));
}

/** Calculates a line such as "(1 + 2) × 3", with the usual precedence. */
export function evaluateArithmeticLine(line) {
  const tokens = line.match(/-?\d+(\.\d+)?|[()+−×÷]/g);
  const operations = { "+": add, "−": subtract, "×": multiply, "÷": divide };
  const createOperatorParser = (signs, next) => () => {
    let value = next();
    while (signs.includes(tokens[0])) value = operations[tokens.shift()](value, next());
    return value;
  };
  const parseOperand = () => {
    const token = tokens.shift();
    if (token !== "(") return toFraction(token);
    const value = parseSum();
    tokens.shift();
    return value;
  };
  const parseSum = createOperatorParser(["+", "−"], createOperatorParser(["×", "÷"], parseOperand));
  return parseSum();
}
