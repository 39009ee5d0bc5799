import { addMonths, monthOf, monthText } from "../core/calendar.ts";
import type { Decimal } from "../core/decimal.ts";
import { exact, grouped, percent, withSen } from "../core/decimal.ts";
import type { Words } from "../core/language.ts";
import { listed, sentences } from "../core/language.ts";
import { parseMonth } from "../input/dates.ts";
import { quoted } from "../input/fault.ts";
import { dayField, ratioField } from "../input/yaml/fields.ts";
import type { Finding, YamlNode } from "../input/yaml/node.ts";
import type { Tier } from "../pricing/terms.ts";
import { formulaSchema } from "./formula-schema.ts";
import { formulaWarnings } from "./formula-warnings.ts";
import { acceptsTaxRate, type National } from "./national.ts";
import { monthAt, tablesOf } from "./rules.ts";
import { idField, tierSchema } from "./schema.ts";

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
    ...version.get("plans").items.flatMap(tablesOf).flatMap(crossingWarnings),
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
  const [from, rate] = [monthAt(version, "from"), rateNode.as(ratioField)];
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
  const [from, until] = [monthAt(version, "from"), monthAt(version, "until")];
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

/** Tariffs are drawn up so that two tiers cost the same at their limit. A mistyped price moves that point. */
function crossingWarnings(table: YamlNode): Finding[] {
  const nodes = table.items;
  const tiers = nodes.map((node) => node.as(tierSchema));
  if (looksLikeBlocks(tiers)) {
    return [
      table.finding({
        en: "every tier has one basic charge, and the prices fall, so a larger usage can cost less. Were blocks meant, where each slice of the usage has its own price? Then write basicCharge and blocks.",
        ja: "どの料金表も基本料金が同じで、単位料金だけが下がっています。このままでは、使用量の全体に安い単位料金を掛けて計算します。使用量を段階ごとに分けて計算する料金ではありませんか。その場合は、basicCharge と blocks で書いてください。",
      }),
    ];
  }
  return nodes.flatMap((node, index) => {
    const [lower, upper] = [tiers[index], tiers[index + 1]];
    const trouble = lower && upper && crossingTrouble(lower, upper);
    const advice = {
      en: "Check both tiers' prices and the limit against the source.",
      ja: "両方の基本料金・基準単位料金と、使用量の上限を、約款と見比べてください。",
    };
    return trouble ? [node.finding(sentences(trouble, advice))] : [];
  });
}

function looksLikeBlocks(tiers: (Tier | undefined)[]): boolean {
  const steps = tiers.slice(1).map((upper, index) => {
    const lower = tiers[index];
    return lower && upper?.basicCharge === lower.basicCharge ? exact(upper.baseUnitPrice).cmp(lower.baseUnitPrice) : 1;
  });
  return steps.includes(-1) && !steps.includes(1);
}

function crossingTrouble(lower: Tier, upper: Tier): Words | undefined {
  const { upTo } = lower;
  if (upTo === undefined) return undefined;
  const billOn = ({ basicCharge, baseUnitPrice }: Tier): Decimal => exact(baseUnitPrice).times(upTo).plus(basicCharge);
  // The two may meet up to 1 m³ from the limit, since prices are rounded.
  const leeway = exact(lower.baseUnitPrice).minus(upper.baseUnitPrice).abs();
  if (billOn(lower).minus(billOn(upper)).abs().lte(leeway)) return undefined;
  const [below, above] = [lower, upper].map((tier) => grouped(withSen(billOn(tier))));
  return {
    en: `at their limit of ${upTo} m³, tier ${lower.id} gives a bill of ${below} yen and tier ${upper.id} of ${above}, where the two are usually the same.`,
    ja: `境目の${upTo}m³のガス料金が、料金表${lower.id}では${below}円、料金表${upper.id}では${above}円になります（通常はほぼ同額です）。`,
  };
}
