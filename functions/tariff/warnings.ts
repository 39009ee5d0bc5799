import { addMonths, monthOf, monthText } from "../core/calendar.ts";
import { exact, percent } from "../core/decimal.ts";
import { listed } from "../core/language.ts";
import { parseMonth } from "../input/dates.ts";
import { quoted } from "../input/fault.ts";
import { dayField, ratioField } from "../input/yaml/fields.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { formulaSchema } from "./formula-schema.ts";
import { formulaWarnings } from "./formula-warnings.ts";
import { acceptsTaxRate, type National } from "./national.ts";
import { monthAt } from "./rules.ts";
import { idField } from "./schema.ts";

/** What loads, but is probably a mistake. */
export function areaWarnings(root: YamlNode, national: National): Finding[] {
  const versions = root.get("versions").items;
  return versions.flatMap((version, index) => [
    ...midMonthWarnings(version.get("from")),
    ...taxWarnings(version, versions[index + 1], national),
    ...formulaWarnings(version),
    ...restartedBase(version, versions[index - 1]),
    ...deductionWarnings(version),
    ...droppedPlans(version, versions[index - 1]),
  ]);
}

function midMonthWarnings(from: YamlNode): Finding[] {
  const day = from.as(dayField);
  if (!day || day.endsWith("-01")) return [];
  const month = monthOf(day);
  return [
    from.finding({
      en: `from ${day} lies within a month, but the version is applied to the whole of meter month ${month}. If it should begin with the next, write ${addMonths(month, 1)}.`,
      ja: `適用開始（from）が月の途中の ${day} ですが、${monthText(month)}検針分の全体に適用されます。翌月の検針分からであれば、${addMonths(month, 1)} と書いてください。`,
    }),
  ];
}

function restartedBase(version: YamlNode, previous: YamlNode | undefined): Finding[] {
  const [now, before] = [version, previous].map((each) => each?.get("adjustment").as(formulaSchema));
  if (!now?.movingBase || !before?.movingBase || !exact(now.basePrice).eq(before.basePrice)) return [];
  return [
    version.get("adjustment").get("basePrice").finding({
      en: "a moving base begins afresh in each version, so the changes so far are dropped. To keep them, give the base and the unit prices as they now stand.",
      ja: "調整額の積み上げ（movingBase）は、改定のたびに最初からやり直します。これまでの分を引き継ぐには、改定時点の基準平均原料価格と単位料金を書いてください。",
    }),
  ];
}

/** Each version is whole, which is easily forgotten when only one plan is revised. */
function droppedPlans(version: YamlNode, previous: YamlNode | undefined): Finding[] {
  const idsIn = (node: YamlNode | undefined): string[] =>
    node?.get("plans").items.flatMap((plan) => plan.get("id").as(idField) ?? []) ?? [];
  const kept = idsIn(version);
  const dropped = idsIn(previous).filter((id) => !kept.includes(id));
  if (dropped.length === 0) return [];
  const plans = listed(dropped.map(quoted));
  return [
    version.get("plans").finding({
      en: `this version drops the plan ${plans.en}, which then leaves the notice. If it goes on unchanged, write it here too.`,
      ja: `前の料金にあったプラン${plans.ja}がここにはないため、お知らせに載らなくなります。変更なく続ける場合も、ここに書いてください。`,
    }),
  ];
}

function taxWarnings(version: YamlNode, next: YamlNode | undefined, national: National): Finding[] {
  const rateNode = version.get("tax").get("rate");
  const from = monthAt(version, "from");
  const rate = rateNode.as(ratioField);
  if (!from || !rate) return [];
  if (!acceptsTaxRate(national, from, rate)) {
    return [
      rateNode.finding({
        en: `${percent(rate)} is not the tax rate of ${from}, so that month cannot be priced. Correct the rate.`,
        ja: `${percent(rate)}は${monthText(from)}の消費税率ではないため、この月は計算できません。税率を直してください。`,
      }),
    ];
  }
  const nextFrom = monthAt(next, "from");
  const last = monthAt(version, "until") ?? (nextFrom && addMonths(nextFrom, -1));
  const change = national.taxRates.find((row) => row.from >= from && !exact(row.rate).eq(rate));
  if (!change || (last && last <= change.from)) return [];
  return [
    rateNode.finding({
      en:
        `the version from ${from} runs past the change of tax rate to ${percent(change.rate)} in ${change.from}, ` +
        "and later months cannot be priced. End it with until, or add a version at the new rate.",
      ja: `${monthText(from)}検針分からの料金が、${monthText(change.from)}の消費税率の変更（${percent(change.rate)}）をまたいでいるため、その後の月は計算できません。until で終了するか、新しい税率の料金を versions に書き足してください。`,
    }),
  ];
}

/** A deduction outside its version would silently never be given. */
function* deductionWarnings(version: YamlNode): Generator<Finding> {
  const from = monthAt(version, "from");
  const until = monthAt(version, "until");
  for (const deduction of [...version.get("deductions").items, ...version.get("reliefs").items]) {
    const amounts = deduction.get("amounts");
    const months = amounts.keys.flatMap((key) => parseMonth(key) ?? []);
    if (from && months.length > 0 && months.every((month) => month < from || (until && month > until))) {
      yield amounts.finding({
        en: `no month of this deduction is in the version from ${from}. Correct the months, or remove it.`,
        ja: `この値引きの月は、どれも${monthText(from)}検針分からの料金の期間に入っていません。月を直すか、値引きを削除してください。`,
      });
    }
  }
}
