import { exact, percent } from "../../core/decimal.ts";
import { distinct, present } from "../../core/lists.ts";
import type { MonthRecord } from "../../ledger/record.ts";
import { monthlyCharge } from "../../pricing/charge.ts";
import { differencesBetween } from "../../pricing/figures.ts";
import { billsByUsageAlone } from "../../pricing/plans.ts";
import type { Figures } from "../../pricing/priced-month.ts";
import type { BillLine, Plan, Terms } from "../../pricing/terms.ts";
import { billRoundingOf, DEFAULT_BILL_ROUNDING, rowsOf } from "../../pricing/terms.ts";
import { meterMonthText, monthsOfYearText, roundingText, usageRangeText, volumeText } from "../japanese.ts";
import { type Cell, change, NOTHING, note, type Section, section, type Table, text, textOf, yen } from "./blocks.ts";
import { discountText, planTitle } from "./charging.ts";
import type { Clause } from "./formula.ts";
import { formulaClauses } from "./formula.ts";
import { figureLabel, labelOf, valueCell, valueText } from "./names.ts";
import { amendmentOf } from "./occasion.ts";

export function correctionTable(record: MonthRecord): Section[] {
  const { prices, correction } = record;
  if (!correction) return [];
  const rows = differencesBetween(correction.replaces, prices).map((difference): Cell[] => {
    const { name, caption, before, after } = difference;
    return [
      figureLabel(difference, prices, correction.replaces),
      valueCell(name, before, caption),
      valueCell(name, after, caption),
    ];
  });
  if (rows.length === 0)
    return section("correction", "《訂正の内容》", text("記載を訂正しました。金額に変更はありません。"));
  const word = amendmentOf(record);
  const columns = ["項目", `${word}前`, `${word}後`];
  const opening =
    word === "変更"
      ? "国の支援による値引きを反映し、次のとおり変更いたしました。"
      : "お詫びして、次のとおり訂正いたします。";
  return section("correction", `《${word}の内容》`, text(opening), {
    kind: "table",
    layout: "figures",
    caption: `${word}前と${word}後`,
    quiet: true,
    columns,
    rows,
    emphasis: 2,
  });
}

/** 新旧対照表: what a new version changes, and what that does to bills. */
export function oldAndNew({ prices, terms, former }: MonthRecord): Section[] {
  if (!former) return [];
  const rows = changedClauses(clausesOf(former.terms), clausesOf(terms));
  const effects = former.figures ? billEffects(former.figures, prices) : [];
  return section(
    "old-and-new",
    "《新旧対照表》",
    rows.length > 0
      ? { kind: "table", layout: "figures", caption: "改定した項目", columns: ["項目", "旧", "新"], rows, emphasis: 2 }
      : text("料金表と算定式に変更はありません。"),
    ...effects,
    effects.length > 0 &&
      note(`どちらも${meterMonthText(prices.month)}の原料価格で計算し、その月の値引きを含めた額です。`),
  );
}

export function changedClauses(
  before: readonly Clause[],
  after: readonly Clause[],
): [label: string, before: Cell, after: Cell][] {
  const [old, now] = [new Map(before), new Map(after)];
  return distinct([...now.keys(), ...old.keys()])
    .map((label): [string, Cell, Cell] => [label, old.get(label) ?? NOTHING, now.get(label) ?? NOTHING])
    .filter(([, was, is]) => textOf(was) !== textOf(is));
}

export function clausesOf(terms: Terms): Clause[] {
  return [
    ["消費税率", percent(terms.tax.rate)],
    ["料金表の金額", terms.tax.prices === "included" ? "税込" : "税抜"],
    ["国の支援", terms.subsidy === "national" ? "対象" : "対象外"],
    ...formulaClauses(terms),
    ...[...terms.deductions, ...(terms.reliefs ?? [])].map(({ label }): Clause => [label, "あり"]),
    ...present<Clause>(terms.household && ["標準家庭の使用量", volumeText(terms.household.usage)]),
    ...terms.plans.flatMap(planClauses),
  ];
}

function planClauses(plan: Plan): Clause[] {
  const tables = plan.seasons ?? [{ name: undefined, months: undefined, tiers: rowsOf(plan) ?? [] }];
  const { latePayment, equipmentCharge } = plan;
  const extras = Object.entries({ latePayment, ...plan.contractCharges, equipmentCharge });
  return [
    ...tables.flatMap(({ name: season, months, tiers }) => {
      const title = planTitle({ name: plan.name, season });
      return present<Clause>(
        months && [`${title} 適用月`, monthsOfYearText(months)],
        ...tiers.flatMap((tier, index): Clause[] => [
          [`${title} ${tier.id} 使用量区分`, usageRangeText(tiers[index - 1]?.upTo, tier.upTo, Boolean(plan.blocks))],
          [`${title} ${tier.id} 基本料金`, yen(tier.basicCharge)],
          [`${title} ${tier.id} 基準単位料金`, yen(tier.baseUnitPrice)],
        ]),
      );
    }),
    ...extras.flatMap(([name, value]): Clause[] =>
      value === undefined ? [] : [[`${plan.name} ${labelOf(name)}`, valueText(name, value)]],
    ),
    ...(plan.discounts ?? []).map((discount): Clause => [`${plan.name} ${discount.name}`, discountText(discount)]),
    ...(Object.keys(DEFAULT_BILL_ROUNDING) as BillLine[])
      .filter((line) => billRoundingOf(plan, line) !== DEFAULT_BILL_ROUNDING[line])
      .map((line): Clause => [`${plan.name} ${labelOf(line)}の端数処理`, roundingText(billRoundingOf(plan, line))]),
  ];
}

const EXAMPLE_USAGES = ["5", "10", "20", "30", "50", "100"];

function billEffects(old: Figures, now: Figures): Table[] {
  const usages = [...new Set(present(now.household?.usage, ...EXAMPLE_USAGES))].sort((a, b) => exact(a).cmp(b));
  return now.plans.flatMap((plan): Table[] => {
    const oldPlan = old.plans.find(({ id }) => id === plan.id);
    if (!oldPlan || ![plan, oldPlan].every(billsByUsageAlone)) return [];
    const rows = usages.map((usage): Cell[] => {
      const [before, after] = [monthlyCharge(oldPlan, old, usage).text, monthlyCharge(plan, now, usage).text];
      const isHousehold = now.household?.plan === plan.id && now.household.usage === usage;
      return [
        `${volumeText(usage)}${isHousehold ? "（標準家庭）" : ""}`,
        yen(before),
        yen(after),
        change(before, after),
      ];
    });
    const columns = ["1か月の使用量", "旧料金", "新料金", "差"];
    return [
      { kind: "table", layout: "figures", caption: `ガス料金への影響（${plan.name}）`, columns, rows, emphasis: 2 },
    ];
  });
}
