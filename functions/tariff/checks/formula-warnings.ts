import { type Amount, toDecimal } from "../../core/decimal.ts";
import { describeRemedy, joinSentences, type LocalizedText, type Message } from "../../core/localization.ts";
import { divideRationalByAmount, formatIfFraction } from "../../core/rational.ts";
import { type YamlNode, type YamlPathFault } from "../../input/yaml/node.ts";
import { listVariableReferences } from "../../pricing/formula/expression.ts";
import { SUBSIDY_VARIABLE_NAME } from "../../pricing/formula/needs.ts";
import { type Formula, type RoundableFormulaStep } from "../../pricing/terms.ts";
import { formulaSchema } from "../schemas/formula-schema.ts";
import { listFormulaExpressions, listSeriesAndStepNames } from "./formula-rules.ts";

/** Finds the parts of a version's formula that are valid, but probably mistakes. */
export function findFormulaWarnings(version: YamlNode): YamlPathFault[] {
  const node = version.get("adjustment");
  const formula = node.as(formulaSchema);
  if (!formula) return [];
  return [
    ...findUnusedSeriesAndSteps(node),
    ...findDoubleCountedSubsidy(version),
    ...findRepeatingDecimalPrices(version, formula),
  ];
}

function findUnusedSeriesAndSteps(formula: YamlNode): YamlPathFault[] {
  const used = listNamesUsedByFormula(formula);
  return listSeriesAndStepNames(formula)
    .filter(([name]) => !used.includes(name))
    .map(([name, node]) =>
      node.plainFinding({
        en: `"${name}" is unused: no expression names it. Put it in the formula, or remove it.`,
        ja: `「${name}」は、どの式でも使われていません。式に入れるか、削除してください。`,
      }),
    );
}

/** Warns if the national subsidy is both taken off the unit price and used in the formula. */
function* findDoubleCountedSubsidy(version: YamlNode): Generator<YamlPathFault> {
  const subsidy = version.get("subsidy");
  if (subsidy.value === "national" && listNamesUsedByFormula(version.get("adjustment")).includes(SUBSIDY_VARIABLE_NAME))
    yield subsidy.plainFinding(
      withMendTariffRemedy(
        {
          en: "the subsidy comes off the unit price, and is in the formula too. If it belongs in the formula alone, set the area to get no subsidy (対象外).",
          ja: "国の支援が、算定式の中と単位料金の値引きの両方に入っています。算定式の中だけであれば、「国の支援」は「対象外」です。",
        },
        "subsidy: none",
      ),
    );
}

/**
 * Warns if the prices before tax would have decimals that never end. A table before tax is not rounded unless the
 * tariff says so.
 */
function* findRepeatingDecimalPrices(
  version: YamlNode,
  { coefficient, perPriceChange, perVolume, rounding }: Formula,
): Generator<YamlPathFault> {
  const isRounded = (step: RoundableFormulaStep): boolean => (rounding[step] ?? "none") !== "none";
  const givesRepeatingDecimal = (divisor: Amount): boolean =>
    formatIfFraction(divideRationalByAmount(toDecimal(coefficient), divisor)) !== undefined;
  const hasRepeatingDecimals =
    givesRepeatingDecimal(perVolume) || (givesRepeatingDecimal(perPriceChange) && !isRounded("adjustmentBeforeTax"));
  if (version.get("tax").get("prices").value === "excluded" && hasRepeatingDecimals && !isRounded("unitPriceBeforeTax"))
    yield version.get("adjustment").plainFinding(
      withMendTariffRemedy(
        {
          en: "the prices before tax will have decimals that never end. If the supply terms round them, add that rounding.",
          ja: "税抜の単位料金が、割り切れない数のままになります。約款に端数処理があれば、「税抜調整額の端数処理」などに指定してください。",
        },
        "rounding: { adjustmentBeforeTax: half-up 0.01 }",
      ),
    );
}

/**
 * Adds a remedy to a problem that can be fixed in either the area sheet or the area's file. `yaml` is the fix as the
 * file would have it.
 */
function withMendTariffRemedy(problem: LocalizedText, yaml: string): Message {
  const how = { en: `In the file: ${yaml}.`, ja: `区域ファイルでは、${yaml} のように書きます。` };
  return joinSentences(problem, describeRemedy({ kind: "mend-tariff", how }));
}

function listNamesUsedByFormula(formula: YamlNode): string[] {
  return listFormulaExpressions(formula).flatMap(({ expression }) =>
    expression ? listVariableReferences(expression).map(({ name }) => name) : [],
  );
}
