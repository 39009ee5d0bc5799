import { type Amount, exact } from "../core/decimal.ts";
import { type Message, remedy, sentences, type Words } from "../core/language.ts";
import { endlessForm, over } from "../core/rational.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { referencesIn } from "../pricing/formula/expression.ts";
import { SUBSIDY } from "../pricing/formula/needs.ts";
import { type Formula, type RoundedStep } from "../pricing/terms.ts";
import { expressionsIn, namesIn } from "./formula-rules.ts";
import { formulaSchema } from "./formula-schema.ts";

export function formulaWarnings(version: YamlNode): Finding[] {
  const node = version.get("adjustment");
  const formula = node.as(formulaSchema);
  if (!formula) return [];
  return [...unusedNames(node), ...doubleSubsidy(version), ...endlessPrices(version, formula)];
}

/** What the sheet of areas can set right too. `yaml` is how the area's file says it. */
function toMend(found: Words, yaml: string): Message {
  const how = { en: `In the file: ${yaml}.`, ja: `区域ファイルでは、${yaml} のように書きます。` };
  return sentences(found, remedy({ kind: "mend-tariff", how }));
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
      node.plainFinding({
        en: `"${name}" is unused: no expression names it. Put it in the formula, or remove it.`,
        ja: `「${name}」は、どの式でも使われていません。式に入れるか、削除してください。`,
      }),
    );
}

function* doubleSubsidy(version: YamlNode): Generator<Finding> {
  const subsidy = version.get("subsidy");
  if (subsidy.value === "national" && namesUsedIn(version.get("adjustment")).includes(SUBSIDY))
    yield subsidy.plainFinding(
      toMend(
        {
          en: "the subsidy comes off the unit price, and is in the formula too. If it is given once, it should not come off (対象外).",
          ja: "国の支援が、算定式の中と単位料金の値引きの両方に入っています。算定式の中だけであれば、「国の支援」は「対象外」です。",
        },
        "subsidy: none",
      ),
    );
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
    yield version.get("adjustment").plainFinding(
      toMend(
        {
          en: "the prices before tax will have decimals that never end. If the terms round them, add that rounding.",
          ja: "税抜の単位料金が、割り切れない数のままになります。約款に端数処理があれば、「税抜調整額の端数処理」などに指定してください。",
        },
        "rounding: { adjustmentBeforeTax: half-up 0.01 }",
      ),
    );
}
