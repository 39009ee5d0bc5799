import { dayText, type Month, monthOf, monthText } from "../core/calendar.ts";
import { exact } from "../core/decimal.ts";
import { suggestion } from "../input/suggestion.ts";
import { dayField, monthField, positiveField } from "../input/yaml/fields.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { formulaFaults } from "./formula-rules.ts";
import { idField, monthNumberField } from "./schema.ts";

/** The faults that lie between fields, which the schema cannot see. */
export function areaFaults(root: YamlNode): Finding[] {
  const versions = root.get("versions").items;
  return versions.flatMap((version, index) => [
    ...dateFaults(version, versions[index - 1]),
    ...formulaFaults(version.get("adjustment")),
    ...repeatedIds(version.get("plans")),
    ...referenceFaults(version),
    ...version.get("plans").items.flatMap(planFaults),
  ]);
}

export function monthAt(version: YamlNode | undefined, key: "from" | "until"): Month | undefined {
  return version?.get(key).as(monthField);
}

function* dateFaults(version: YamlNode, previous: YamlNode | undefined): Generator<Finding> {
  const from = monthAt(version, "from");
  const until = monthAt(version, "until");
  const earlierFrom = monthAt(previous, "from");
  const earlierUntil = monthAt(previous, "until");
  if (!from) return;
  if (earlierFrom && from <= earlierFrom) {
    yield version.get("from").finding({
      en: `from ${from} is not after ${earlierFrom}. Put the versions in order, oldest first.`,
      ja: `適用開始月（from）の${monthText(from)}が、その前の料金の${monthText(earlierFrom)}より後になっていません。古い順に並べてください。`,
    });
  } else if (earlierUntil && from <= earlierUntil) {
    yield version.get("from").finding({
      en: `from ${from} overlaps the version that runs until ${earlierUntil}. End that one earlier.`,
      ja: `適用開始月（from）の${monthText(from)}が、${monthText(earlierUntil)}まで続く前の料金と重なっています。前の料金の until を早めてください。`,
    });
  }
  if (until && until < from)
    yield version.get("until").finding({
      en: `until ${until} is before from ${from}. Correct one of them.`,
      ja: `最後の検針月（until）の${monthText(until)}が、適用開始月（from）の${monthText(from)}より前です。どちらかを直してください。`,
    });
  const newCustomers = version.get("newCustomersFrom");
  const day = newCustomers.as(dayField);
  if (day && monthOf(day) > from)
    yield newCustomers.finding({
      en: `newCustomersFrom ${day} is after from ${from}. Give an earlier day.`,
      ja: `新規のお客さまへの適用日（newCustomersFrom）の${dayText(day)}が、適用開始月（from）の${monthText(from)}より後です。それより前の日付にしてください。`,
    });
}

function* referenceFaults(version: YamlNode): Generator<Finding> {
  const plans = new Map(version.get("plans").items.map((plan) => [plan.get("id").as(idField) ?? "", plan]));
  const ceilings = [...plans.values()].map((plan) => plan.get("contract").get("ceiling").get("plan"));
  for (const reference of [version.get("household").get("plan"), ...ceilings]) {
    const id = reference.as(idField);
    if (id === undefined) continue;
    const plan = plans.get(id);
    if (plan?.get("contractCharges").exists) {
      yield reference.finding({
        en: `the plan "${id}" has contract charges, so usage alone gives no bill. Name a general plan.`,
        ja: `プラン「${id}」は契約使用量に応じた基本料金があり、使用量だけでは料金が決まりません。一般のプランを指定してください。`,
      });
    } else if (!plan && reference.path.includes("household")) {
      yield reference.finding({
        en: `this version has no plan "${id}". ${suggestion(id, [...plans.keys()]).en}`,
        ja: `この料金には、「${id}」というプランがありません。${suggestion(id, [...plans.keys()]).ja}`,
      });
    }
  }
}

function* repeatedIds(list: YamlNode): Generator<Finding> {
  const seen = new Set<string>();
  for (const item of list.items) {
    const id = item.get("id").as(idField);
    if (id === undefined) continue;
    if (seen.has(id))
      yield item.get("id").finding({
        en: `the id "${id}" is used twice. Give each its own.`,
        ja: `id「${id}」が2回使われています。それぞれ別の id にしてください。`,
      });
    seen.add(id);
  }
}

/** Every table of a plan: its own, or one for each season. */
export function tablesOf(plan: YamlNode): YamlNode[] {
  return [plan, ...plan.get("seasons").items].map((owner) => owner.get("tiers"));
}

function planFaults(plan: YamlNode): Finding[] {
  const findings = [
    ...[...tablesOf(plan), plan.get("blocks")].flatMap((tiers) => [...repeatedIds(tiers), ...limitFaults(tiers.items)]),
    ...tableFaults(plan),
    ...repeatedIds(plan.get("discounts")),
    ...plan.get("discounts").items.flatMap(discountFaults),
  ];
  if (plan.get("contract").exists && !plan.get("contractCharges").exists) {
    findings.push(
      plan.get("contract").finding({
        en: "contract needs contractCharges. Add them to this plan.",
        ja: "契約の条件（contract）には、契約使用量に応じた基本料金（contractCharges）が必要です。このプランに書き足してください。",
      }),
    );
  }
  return [...findings, ...seasonFaults(plan.get("seasons"))];
}

function* tableFaults(plan: YamlNode): Generator<Finding> {
  const basicCharge = plan.get("basicCharge");
  const hasBlocks = plan.get("blocks").exists;
  if (["tiers", "seasons", "blocks"].filter((key) => plan.get(key).exists).length !== 1)
    yield plan.finding({
      en: "a plan has either tiers or seasons or blocks. Give exactly one of them.",
      ja: "プランには、料金表（tiers）、季節別の料金表（seasons）、段階別の単位料金（blocks）のどれか1つを書いてください。",
    });
  else if (hasBlocks && !basicCharge.exists)
    yield plan.finding({
      en: "a plan with blocks needs its basicCharge. Add it.",
      ja: "段階別の単位料金（blocks）のプランには、基本料金（basicCharge）を書いてください。",
    });
  else if (!hasBlocks && basicCharge.exists)
    yield basicCharge.finding({
      en: "each tier has its own basicCharge. Remove this one.",
      ja: "基本料金（basicCharge）は、料金表ごとに書きます。この行は削除してください。",
    });
  if (hasBlocks && plan.get("contract").exists)
    yield plan.get("contract").finding({
      en: "a contract's settlements need one unit price a month. Use tiers in place of blocks.",
      ja: "契約の精算（contract）は、段階別の単位料金（blocks）では計算できません。料金表（tiers）で書いてください。",
    });
}

function discountFaults(discount: YamlNode): Finding[] {
  const has = (key: string): boolean => discount.get(key).exists;
  if (has("amount") ? !["rate", "max", "rounding"].some(has) : has("rate")) return [];
  return [
    discount.finding({
      en: "a discount has either a rate, with its max and rounding, or an amount. Give one of the two.",
      ja: "割引には、割引率（rate。上限 max と端数処理 rounding を付けられます）か、定額（amount）のどちらか一方を書いてください。",
    }),
  ];
}

function* limitFaults(tiers: YamlNode[]): Generator<Finding> {
  for (const [index, tier] of tiers.entries()) {
    const upTo = tier.get("upTo");
    const limit = upTo.as(positiveField);
    const lower = tiers[index - 1]?.get("upTo").as(positiveField);
    if (limit && lower && exact(limit).lte(lower)) {
      yield upTo.finding({
        en: `upTo ${limit} does not rise above ${lower}. List the tiers from the smallest usage up.`,
        ja: `使用量の上限（upTo）の${limit}m³が、その前の料金表の${lower}m³より大きくありません。使用量の少ない順に並べてください。`,
      });
    }
    if (index === tiers.length - 1) {
      if (upTo.exists)
        yield upTo.finding({
          en: "the last tier is closed, so a larger usage has no price. Remove its upTo.",
          ja: "最後の料金表に上限（upTo）があると、それを超える使用量の料金が決まりません。upTo を削除してください。",
        });
    } else if (!upTo.exists) {
      yield tier.finding({
        en: "only the last tier may be open. Add upTo to this one.",
        ja: "この料金表に、使用量の上限（upTo）がありません。省けるのは最後の料金表だけです。",
      });
    }
  }
}

function* seasonFaults(seasons: YamlNode): Generator<Finding> {
  if (!seasons.exists) return;
  const missing = new Set(Array.from({ length: 12 }, (_, index) => index + 1));
  for (const node of seasons.items.flatMap((season) => season.get("months").items)) {
    const month = node.as(monthNumberField);
    if (month && !missing.delete(month))
      yield node.finding({
        en: `month ${month} is in the seasons twice. Keep it in one.`,
        ja: `${month}月が、2つの季節に入っています。どちらか一方にしてください。`,
      });
  }
  if (missing.size > 0) {
    yield seasons.finding({
      en: `the seasons miss month ${[...missing].join(", ")}. Put each of the 12 months in one season.`,
      ja: `${[...missing].join("、")}月が、どの季節にも入っていません。12か月すべてを、どれかの季節に入れてください。`,
    });
  }
}
