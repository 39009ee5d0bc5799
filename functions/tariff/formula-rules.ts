import { exact } from "../core/decimal.ts";
import { sentences, type Words } from "../core/language.ts";
import { decimalOf, type Rational } from "../core/rational.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { sha256 } from "../input/file.ts";
import { suggestion } from "../input/suggestion.ts";
import { positiveField } from "../input/yaml/fields.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { DivisionByZero, evaluate } from "../pricing/formula/evaluate.ts";
import {
  type Expression,
  parseExpression,
  printed,
  type Reference,
  referencesIn,
} from "../pricing/formula/expression.ts";
import { isFuel, SUBSIDY } from "../pricing/formula/needs.ts";
import { round } from "../pricing/rounding.ts";
import { FUELS } from "../pricing/terms.ts";
import { FORMULA_FAULTS } from "./formula-messages.ts";
import { expressionField, nameField, roundingField } from "./formula-schema.ts";

const KINDS = ["fuels", "averagePrice", "amount"];
const UNUSED_BESIDE: Record<string, string[]> = {
  fuels: ["steps"],
  amount: ["basePrice", "coefficient", "perPriceChange", "cap", "deadBand", "movingBase"],
};
const LONGEST_WINDOW = 12;

/** The faults of a formula that the schema cannot see. */
export function formulaFaults(formula: YamlNode): Finding[] {
  if (typeof formula.value !== "object" || Array.isArray(formula.value)) return [];
  return [...keyFaults(formula), ...capFaults(formula), ...nameFaults(formula), ...expressionFaults(formula)];
}

function* keyFaults(formula: YamlNode): Generator<Finding> {
  const [kind, another] = KINDS.filter((key) => formula.get(key).exists);
  if (!kind || another) yield formula.get(another ?? "fuels").finding(FORMULA_FAULTS.notOneKind(kind, another));
  if (kind === "fuels" && formula.get(kind).keys.length === 0) yield formula.get(kind).finding(FORMULA_FAULTS.noFuel);
  const unused = another ? [] : (UNUSED_BESIDE[kind ?? ""] ?? []);
  for (const key of unused.filter((each) => formula.get(each).exists))
    yield formula.get(key).finding(FORMULA_FAULTS.idleKey(key, kind));
  for (const key of ["basePrice", "coefficient"].filter((each) => kind !== "amount" && !formula.get(each).exists))
    yield formula.get(key).finding(FORMULA_FAULTS.missingKey(key));
}

function* capFaults(formula: YamlNode): Generator<Finding> {
  const capNode = formula.get("cap");
  const passThrough = formula.get("capPassThrough");
  const cap = capNode.as(positiveField);
  const basePrice = formula.get("basePrice").as(positiveField);
  if (cap && basePrice && exact(cap).lt(basePrice))
    yield capNode.plainFinding(FORMULA_FAULTS.capBelowBase(cap, basePrice));
  if (passThrough.exists && !capNode.exists) yield passThrough.finding(FORMULA_FAULTS.noCap);
}

/** The names that a formula gives, series first. */
export function namesIn(formula: YamlNode): [name: string, node: YamlNode][] {
  const series = formula.get("series");
  return [
    ...series.keys.map((name): [string, YamlNode] => [name, series.get(name)]),
    ...formula.get("steps").items.flatMap((step): [string, YamlNode][] => {
      const name = step.get("name").as(nameField);
      return name ? [[name, step.get("name")]] : [];
    }),
  ];
}

function* nameFaults(formula: YamlNode): Generator<Finding> {
  const taken = new Set<string>([...FUELS, SUBSIDY]);
  for (const [name, node] of namesIn(formula)) {
    if (nameField.safeParse(name).data !== name) yield node.finding(FORMULA_FAULTS.unfitName(name));
    else if (taken.has(name)) yield node.finding(FORMULA_FAULTS.takenName(name));
    taken.add(name);
  }
}

/** Each expression that parses, in the order in which it is worked. */
export function expressionsIn(formula: YamlNode): { node: YamlNode; step?: YamlNode; expression?: Expression }[] {
  const steps = formula.get("steps").items.map((step) => ({ node: step.get("value"), step }));
  return [...steps, { node: formula.get("averagePrice") }, { node: formula.get("amount") }].map((place) => {
    const text = place.node.as(expressionField);
    return { ...place, expression: text === undefined ? undefined : parseExpression(text) };
  });
}

/** Works the formula on arbitrary figures, each its own. A divisor that is 0 on those is 0 on any. */
function* expressionFaults(formula: YamlNode): Generator<Finding> {
  const series = formula.get("series").keys;
  const steps = new Map<string, Rational>();
  const arbitrary = (name: string): Rational => exact(String(Number.parseInt(sha256(name).slice(0, 8), 16))).div(1e7);
  for (const { node, step, expression } of expressionsIn(formula)) {
    const references = expression ? referencesIn(expression) : [];
    for (const reference of references) {
      const fault = referenceFault(reference, series, [...steps.keys()]);
      if (fault) yield node.finding(fault);
    }
    const value =
      expression && attempt(() => evaluate(expression, (each) => steps.get(printed(each)) ?? arbitrary(printed(each))));
    if (value instanceof DivisionByZero || (value instanceof Refusal && references.length === 0))
      yield node.finding(value.words);
    const name = step?.get("name").as(nameField);
    if (!name) continue;
    const rounding = (references.length === 0 && step?.get("rounding").as(roundingField)) || "none";
    if (!value || value instanceof Refusal) steps.set(name, arbitrary(name));
    else steps.set(name, rounding === "none" ? value : round(decimalOf(value), rounding));
  }
}

function referenceFault(reference: Reference, series: string[], steps: string[]): Words | undefined {
  const { name, lags } = reference;
  const written = printed(reference);
  const isWindow = lags.length < 2 || (lags.length === 2 && Math.max(...lags) - Math.min(...lags) < LONGEST_WINDOW);
  if (isFuel(name)) return isWindow ? undefined : FORMULA_FAULTS.noWindow(written, name, LONGEST_WINDOW);
  if ([...series, SUBSIDY].includes(name))
    return lags.length === 1 ? undefined : FORMULA_FAULTS.notOneMonth(written, name);
  if (steps.includes(name)) return lags.length === 0 ? undefined : FORMULA_FAULTS.stepWithMonths(written, name);
  return sentences(FORMULA_FAULTS.unknownName(name), suggestion(name, [...series, ...steps, ...FUELS, SUBSIDY]));
}
