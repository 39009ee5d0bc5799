import { type Amount, exact, percent } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import type { MonthRecord } from "../../ledger/record.ts";
import { billsByUsageAlone, monthlyCharge } from "../../pricing/charge.ts";
import { differencesBetween } from "../../pricing/figures.ts";
import type { Figures } from "../../pricing/priced-month.ts";
import {
  DEFAULT_ROUNDING,
  FUEL_NAMES,
  FUELS,
  formulaOf,
  type Plan,
  type RoundedStep,
  roundingOf,
  type Terms,
} from "../../pricing/terms.ts";
import { meterMonthText, roundingText, usageRangeText, volumeText, yenText } from "../japanese.ts";
import { type Cell, change, NOTHING, note, type Section, section, type Table, text, textOf, yen } from "./blocks.ts";
import { figureLabel, isYen, labelOf, valueText } from "./names.ts";
import { amendmentOf } from "./occasion.ts";
import { planTitle } from "./price-tables.ts";

export function correctionTable(record: MonthRecord): Section[] {
  const { prices, correction } = record;
  if (!correction) return [];
  const rows = differencesBetween(correction.replaces, prices).map((difference): Cell[] => {
    const { name, before, after } = difference;
    const cell = (value: Amount | null): Cell => (value === null || isYen(name) ? yen(value) : valueText(name, value));
    return [figureLabel(difference, prices, correction.replaces), cell(before), cell(after)];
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
  const [old, now] = [new Map(clausesOf(former.terms)), new Map(clausesOf(terms))];
  const rows = [...new Set([...now.keys(), ...old.keys()])]
    .map((label): [string, Cell, Cell] => [label, old.get(label) ?? NOTHING, now.get(label) ?? NOTHING])
    .filter(([, before, after]) => textOf(before) !== textOf(after));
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

type Clause = [label: string, value: Cell];

function clausesOf(terms: Terms): Clause[] {
  return [
    ["消費税率", percent(terms.tax.rate)],
    ["料金表の金額", terms.tax.prices === "included" ? "税込" : "税抜"],
    ["国の支援", terms.subsidy === "national" ? "対象" : "対象外"],
    ...formulaClauses(terms),
    ...terms.deductions.map(({ label }): Clause => [label, "あり"]),
    ...present<Clause>(terms.household && ["標準家庭の使用量", volumeText(terms.household.usage)]),
    ...terms.plans.flatMap(planClauses),
  ];
}

function formulaClauses(terms: Terms): Clause[] {
  const formula = formulaOf(terms);
  if (!formula) return [["原料費調整", "なし"]];
  const weights = FUELS.flatMap((fuel) => (formula.fuels[fuel] ? `${FUEL_NAMES[fuel]} × ${formula.fuels[fuel]}` : []));
  const steps = (Object.keys(DEFAULT_ROUNDING) as RoundedStep[]).filter(
    (step) => step !== "unitPriceBeforeTax" || terms.tax.prices === "excluded",
  );
  return present<Clause>(
    ["原料費調整", "あり"],
    ["平均原料価格の算定式", weights.join(" + ")],
    ["基準平均原料価格", yen(formula.basePrice)],
    [
      "係数（税抜）",
      `変動額${yenText(formula.perPriceChange)}につき${volumeText(formula.perVolume)}あたり${yenText(formula.coefficient)}`,
    ],
    formula.cap && ["上限価格", yen(formula.cap)],
    formula.cap && ["上限を超えた分の反映率", percent(formula.capPassThrough)],
    ...steps.map(
      (step): Clause => [`${labelOf(step, { deductions: [] })}の端数処理`, roundingText(roundingOf(terms, step))],
    ),
  );
}

function planClauses(plan: Plan): Clause[] {
  const tables = plan.seasons ?? [{ name: undefined, months: undefined, tiers: plan.tiers ?? [] }];
  const extras = Object.entries({ latePayment: plan.latePayment, ...plan.contractCharges });
  return [
    ...tables.flatMap(({ name: season, months, tiers }) => {
      const title = planTitle({ name: plan.name, season });
      return present<Clause>(
        months && [`${title} 適用月`, months.map((month) => `${month}月`).join("・")],
        ...tiers.flatMap((tier, index): Clause[] => [
          [`${title} ${tier.id} 使用量区分`, usageRangeText(tiers[index - 1]?.upTo, tier.upTo)],
          [`${title} ${tier.id} 基本料金`, yen(tier.basicCharge)],
          [`${title} ${tier.id} 基準単位料金`, yen(tier.baseUnitPrice)],
        ]),
      );
    }),
    ...extras.flatMap(([name, value]): Clause[] =>
      value === undefined ? [] : [[`${plan.name} ${labelOf(name, { deductions: [] })}`, valueText(name, value)]],
    ),
  ];
}

const EXAMPLE_USAGES = ["5", "10", "20", "30", "50", "100"];

function billEffects(old: Figures, now: Figures): Table[] {
  const usages = [...new Set(present(now.household?.usage, ...EXAMPLE_USAGES))].sort((a, b) => exact(a).cmp(b));
  return now.plans.flatMap((plan): Table[] => {
    const oldPlan = old.plans.find(({ id }) => id === plan.id);
    if (!oldPlan || ![plan, oldPlan].every(billsByUsageAlone)) return [];
    const rows = usages.map((usage): Cell[] => {
      const [before, after] = [monthlyCharge(oldPlan, old.tax, usage).text, monthlyCharge(plan, now.tax, usage).text];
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
