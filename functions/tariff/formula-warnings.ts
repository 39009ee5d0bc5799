import type { Amount } from "../core/decimal.ts";
import { exact, ONE, sum } from "../core/decimal.ts";
import type { Words } from "../core/language.ts";
import { sentences } from "../core/language.ts";
import { endlessForm, over } from "../core/rational.ts";
import type { Finding, YamlNode } from "../input/yaml/node.ts";
import { referencesIn } from "../pricing/formula/expression.ts";
import { SUBSIDY } from "../pricing/formula/needs.ts";
import type { Formula, RoundedStep } from "../pricing/terms.ts";
import { FUELS } from "../pricing/terms.ts";
import { expressionsIn, namesIn } from "./formula-rules.ts";
import { formulaSchema } from "./formula-schema.ts";

const CHECK_THE_SOURCE: Words = { en: "Check it against the source.", ja: "約款と見比べてください。" };

export function formulaWarnings(version: YamlNode): Finding[] {
  const node = version.get("adjustment");
  const formula = node.as(formulaSchema);
  if (!formula) return [];
  return [
    ...sizeWarnings(node, formula),
    ...unusedNames(node),
    ...doubleSubsidy(version),
    ...endlessPrices(version, formula),
  ];
}

/** Real formulas lie well inside these bounds, and a slipped decimal point lies outside. */
function* sizeWarnings(node: YamlNode, formula: Formula): Generator<Finding> {
  const weights = formula.averagePrice ? ONE : sum(FUELS.flatMap((fuel) => formula.fuels[fuel] ?? []));
  if (weights.isZero() || !node.get("basePrice").exists || !node.get("coefficient").exists) return;
  const warn = (key: string, words: Words): Finding => node.get(key).finding(sentences(words, CHECK_THE_SOURCE));
  if (weights.gt("1.2"))
    yield warn("fuels", {
      en: `the weights add up to ${weights}, where about 1 is usual.`,
      ja: `原料の係数の合計が${weights}です（通常は1前後です）。`,
    });
  const perTonne = exact(formula.basePrice).div(weights);
  if (perTonne.lt(20_000) || perTonne.gt(250_000))
    yield warn("basePrice", {
      en: `basePrice stands for fuel at ${perTonne.toFixed(0)} yen a tonne, which is unlikely.`,
      ja: `基準平均原料価格（basePrice）が、原料1トンあたり${perTonne.toFixed(0)}円に当たり、通常の水準と大きく異なります。`,
    });
  const slope = exact(formula.coefficient)
    .times(100)
    .div(formula.perPriceChange)
    .div(formula.perVolume)
    .toDecimalPlaces(8);
  if (slope.lt("0.03") || slope.gt("0.4"))
    yield warn("coefficient", {
      en: `100 yen a tonne moves the price by ${slope} yen per m³, where 0.07 to 0.22 is usual.`,
      ja: `この係数では、原料価格が1トンあたり100円動くと、単位料金が1m³あたり${slope}円動きます（通常は0.07～0.22円です）。`,
    });
}

function namesUsedIn(formula: YamlNode): string[] {
  return expressionsIn(formula).flatMap(({ expression }) =>
    expression ? referencesIn(expression).map(({ name }) => name) : [],
  );
}

function unusedNames(formula: YamlNode): Finding[] {
  const used = namesUsedIn(formula);
  return namesIn(formula)
    .filter(([name]) => !used.includes(name))
    .map(([name, node]) =>
      node.finding({
        en: `"${name}" is unused: no expression names it. Put it in the formula, or remove it.`,
        ja: `「${name}」は、どの式でも使われていません。式に入れるか、削除してください。`,
      }),
    );
}

function* doubleSubsidy(version: YamlNode): Generator<Finding> {
  const subsidy = version.get("subsidy");
  if (subsidy.value === "national" && namesUsedIn(version.get("adjustment")).includes(SUBSIDY))
    yield subsidy.finding({
      en: "the subsidy comes off the unit price, and is in the formula too. If it is given once, write subsidy: none.",
      ja: "国の支援が、算定式の中と単位料金の値引きの両方に入っています。算定式の中だけであれば、subsidy: none にしてください。",
    });
}

/** A table before tax is not rounded unless the tariff says so. */
function* endlessPrices(
  version: YamlNode,
  { coefficient, perPriceChange, perVolume, rounding }: Formula,
): Generator<Finding> {
  const isRounded = (step: RoundedStep): boolean => (rounding[step] ?? "none") !== "none";
  const neverEnds = (divisor: Amount): boolean => endlessForm(over(exact(coefficient), divisor)) !== undefined;
  const isEndless = neverEnds(perVolume) || (neverEnds(perPriceChange) && !isRounded("adjustmentBeforeTax"));
  if (version.get("tax").get("prices").value === "excluded" && isEndless && !isRounded("unitPriceBeforeTax"))
    yield version.get("adjustment").finding({
      en: "the prices before tax will have decimals that never end. If the terms round them, add that, such as rounding: { adjustmentBeforeTax: half-up 0.01 }.",
      ja: "税抜の単位料金が、割り切れない数のままになります。約款に端数処理があれば、rounding: { adjustmentBeforeTax: half-up 0.01 } のように書いてください。",
    });
}
