import { exact } from "../core/decimal.ts";
import { sentences, type Words } from "../core/language.ts";
import { decimalOf, type Rational } from "../core/rational.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { quoted } from "../input/fault.ts";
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
import { expressionField, nameField, roundingField } from "./formula-schema.ts";

const KINDS = ["fuels", "averagePrice", "amount"];
const OF_AN_AVERAGE_PRICE = ["basePrice", "coefficient", "perPriceChange", "cap", "deadBand", "movingBase"];
const LONGEST_WINDOW = 12;

/** The faults of a formula that the schema cannot see. */
export function formulaFaults(formula: YamlNode): Finding[] {
  if (typeof formula.value !== "object" || Array.isArray(formula.value)) return [];
  return [...keyFaults(formula), ...capFaults(formula), ...nameFaults(formula), ...expressionFaults(formula)];
}

function* keyFaults(formula: YamlNode): Generator<Finding> {
  const [kind, another] = KINDS.filter((key) => formula.get(key).exists);
  if (!kind || another) {
    yield formula.get(another ?? "fuels").finding({
      en: `${kind ? `${kind} and ${another} exclude each other` : "fuels is missing"}. Give one of fuels, averagePrice and amount.`,
      ja: "原料の係数（fuels）、平均原料価格の式（averagePrice）、調整額の式（amount）のうち、どれか1つを書いてください。",
    });
  }
  if (kind === "fuels" && formula.get(kind).keys.length === 0)
    yield formula.get(kind).finding({
      en: "fuels is empty. Give a weight, such as { lng: 1 }.",
      ja: "原料（fuels）が空です。{ lng: 1 } のように、原料と係数を書いてください。",
    });
  const unused = kind === "amount" ? OF_AN_AVERAGE_PRICE : kind === "fuels" && !another ? ["steps"] : [];
  for (const key of unused.filter((each) => formula.get(each).exists))
    yield formula.get(key).finding({
      en: `${key} does nothing beside ${kind}. Remove it, or write the formula as averagePrice.`,
      ja: `${key} は、${kind} と一緒には使えません。削除するか、平均原料価格の式（averagePrice）で書いてください。`,
    });
  for (const key of ["basePrice", "coefficient"].filter((each) => kind !== "amount" && !formula.get(each).exists))
    yield formula.get(key).finding({
      en: `adjustment.${key} is missing. Add it: a number above 0.`,
      ja: `adjustment.${key} がありません。0より大きい数を書いてください。`,
    });
}

function* capFaults(formula: YamlNode): Generator<Finding> {
  const capNode = formula.get("cap");
  const passThrough = formula.get("capPassThrough");
  const cap = capNode.as(positiveField);
  const basePrice = formula.get("basePrice").as(positiveField);
  if (cap && basePrice && exact(cap).lt(basePrice)) {
    yield capNode.finding({
      en: `cap ${cap} is below basePrice ${basePrice}. Give the highest average price, in yen a tonne.`,
      ja: `上限（cap）の${cap}円が、基準平均原料価格（basePrice）の${basePrice}円を下回っています。平均原料価格の上限を、1トンあたりの円で書いてください。`,
    });
  }
  if (passThrough.exists && !capNode.exists)
    yield passThrough.finding({
      en: "capPassThrough has no cap. Add cap, or remove it.",
      ja: "超過分の反映率（capPassThrough）がありますが、上限（cap）がありません。cap を書くか、この行を削除してください。",
    });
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
    if (nameField.safeParse(name).data !== name)
      yield node.finding({
        en: `${quoted(name).en} cannot stand in a formula. Use half-width letters and digits, such as cp.`,
        ja: `${quoted(name).ja}は、式の中で使えない名前です。cp のように、半角の英数字にしてください。`,
      });
    else if (taken.has(name))
      yield node.finding({
        en: `the name "${name}" is taken by a fuel, the subsidy, a series or a step. Choose another.`,
        ja: `「${name}」は、原料、国の支援、ほかの series や steps の名前と重なっています。別の名前にしてください。`,
      });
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
  if (isFuel(name)) {
    if (lags.length < 2 || (lags.length === 2 && Math.max(...lags) - Math.min(...lags) < LONGEST_WINDOW))
      return undefined;
    return {
      en: `${written} is no window of ${LONGEST_WINDOW} months or fewer. Give its first and last month, such as ${name}(-4, -3).`,
      ja: `「${written}」の期間は、${name}(-4, -3) のように、最初と最後の月を${LONGEST_WINDOW}か月以内で指定してください。`,
    };
  }
  if (series.includes(name) || name === SUBSIDY) {
    if (lags.length === 1) return undefined;
    return {
      en: `${written} needs one month, such as ${name}(-1). For a mean, add the months and divide.`,
      ja: `「${written}」には、${name}(-1) のように月を1つ指定してください。平均は、各月を足してから割ります。`,
    };
  }
  if (steps.includes(name)) {
    if (lags.length === 0) return undefined;
    return {
      en: `${written}: a step has no months. Write ${name} alone.`,
      ja: `「${written}」：steps の名前には月を付けられません。${name} とだけ書いてください。`,
    };
  }
  return sentences(
    {
      en: `the name "${name}" is unknown: it is no series, earlier step or fuel.`,
      ja: `「${name}」という名前は、series にも、これより前の steps にも、原料にもありません。`,
    },
    suggestion(name, [...series, ...steps, ...FUELS, SUBSIDY]),
  );
}
