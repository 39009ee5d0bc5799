// Exact arithmetic in BigInt, which shares nothing with the engine or with decimal.js.

export function fraction(text) {
  const [whole, decimals = ""] = String(text).split(".");
  return { n: BigInt(whole + decimals), d: 10n ** BigInt(decimals.length) };
}

export const add = (a, b) => ({ n: a.n * b.d + b.n * a.d, d: a.d * b.d });
export const subtract = (a, b) => add(a, { n: -b.n, d: b.d });
export const multiply = (a, b) => ({ n: a.n * b.n, d: a.d * b.d });
export const divide = (a, b) => (b.n < 0n ? { n: -a.n * b.d, d: a.d * -b.n } : { n: a.n * b.d, d: a.d * b.n });
export const isAbove = (a, b) => a.n * b.d > b.n * a.d;
export const equals = (a, b) => a.n * b.d === b.n * a.d;

export function rounded(value, rule) {
  if (rule === "none") return value;
  const [mode, unit] = rule.split(" ");
  const { n, d } = divide(value, fraction(unit));
  const [size, negative] = [n < 0n ? -n : n, n < 0n];
  const rest = size % d;
  const awayFromZero = { truncate: false, up: rest > 0n, "half-up": 2n * rest >= d, floor: negative && rest > 0n }[
    mode
  ];
  const units = size / d + (awayFromZero ? 1n : 0n);
  return multiply({ n: negative ? -units : units, d: 1n }, fraction(unit));
}

/** Works a line such as "(1 + 2) × 3" as a pocket calculator with brackets would. */
export function evaluate(line) {
  const tokens = line.match(/-?\d+(\.\d+)?|[()+−×÷]/g);
  const operations = { "+": add, "−": subtract, "×": multiply, "÷": divide };
  const chain = (signs, next) => () => {
    let value = next();
    while (signs.includes(tokens[0])) value = operations[tokens.shift()](value, next());
    return value;
  };
  const atom = () => {
    const token = tokens.shift();
    if (token !== "(") return fraction(token);
    const value = expression();
    tokens.shift();
    return value;
  };
  const expression = chain(["+", "−"], chain(["×", "÷"], atom));
  return expression();
}
