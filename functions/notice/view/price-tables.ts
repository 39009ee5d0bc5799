import { monthsOfYearText } from "../../core/calendar.ts";
import { exact, percent } from "../../core/decimal.ts";
import { distinct, present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { unitPricesOver } from "../../pricing/comparison.ts";
import { subsidyIn } from "../../pricing/figures.ts";
import { planTitle, ratesOf } from "../../pricing/plans.ts";
import { type Figures, type PricedPlan } from "../../pricing/priced-month.ts";
import { type Plan, type Tax, type Terms } from "../../pricing/terms.ts";
import { householdText, meterMonthHeading, usageRangeText, volumeText, yenText } from "../japanese.ts";
import {
  type Block,
  type Cell,
  change,
  note,
  type Paragraph,
  type Section,
  section,
  type Table,
  text,
  yen,
  yenRange,
} from "./blocks.ts";
import { chargingRule, discountText, reliefText } from "./charging.ts";
import { labelOf } from "./names.ts";
import { tenseOf } from "./occasion.ts";
import { withBeforeTax, yenTextWithTax, yenWithTax } from "./with-tax.ts";

export function priceTables({ prices, terms, comparedWith }: MonthRecord): Section[] {
  if (prices.plans.length === 0) return [];
  const [rule, another] = distinct(prices.plans.map((plan) => chargingRule(plan, prices.tax)));
  const reliefs = reliefText(prices);
  return section(
    "prices",
    "《料金表》",
    ...prices.plans.flatMap((plan) =>
      present(
        ...planBlocks(plan, prices, comparedWith.previous),
        seasonNote(plan, terms),
        another && note(chargingRule(plan, prices.tax), plan.id),
      ),
    ),
    rule && !another && note(rule),
    reliefs && note(`この月は、ガス料金から${reliefs}を差し引きます。ガス料金を超える分は差し引きません。`),
  );
}

function seasonNote({ id }: PricedPlan, { plans }: Terms): Paragraph | undefined {
  const seasons = plans.find((plan) => plan.id === id)?.seasons ?? [];
  const named = seasons.filter(({ name, months }) => name !== monthsOfYearText(months));
  if (seasons.length === 0) return undefined;
  if (named.length === 0)
    return note(`検針月（${seasons.map(({ name }) => name).join("／")}）によって、料金表が替わります。`, id);
  return note(
    `${named.map(({ name, months }) => `${name}は${monthsOfYearText(months)}`).join("、")}の検針分です。`,
    id,
  );
}

/** For a reader in a hurry: each plan's prices, and how far each moved. */
export function briefPrices({ prices, comparedWith: { previous } }: MonthRecord): Block[] {
  const { tax } = prices;
  return prices.plans.flatMap((plan) => {
    const before = previous?.plans.find(({ id }) => id === plan.id);
    const rows = ratesOf(plan).map((rate, index, rates) => {
      const [old, another] = unitPricesOver(before, plan, index);
      return present<Cell>(
        `${rate.id}　${usageRangeText(rates[index - 1]?.upTo, rate.upTo, Boolean(plan.blocks))}`,
        !plan.blocks && yenWithTax(rate.basicCharge, tax),
        withBeforeTax(rate.unitPrice, rate.unitPriceBeforeTax),
        before && change(another ? undefined : old, rate.unitPrice),
      );
    });
    const columns = present(
      "使用量",
      !plan.blocks && `${plan.contractCharges ? "定額" : ""}基本料金\n（税込）`,
      "単位料金\n（税込/m³）",
      before && "前月比",
    );
    const table: Table = {
      kind: "table",
      layout: "figures",
      caption: planTitle(plan),
      columns,
      rows,
      emphasis: plan.blocks ? 1 : 2,
    };
    return [table, ...sideTables({ ...plan, discounts: [] }, tax)];
  });
}

function planBlocks(plan: PricedPlan, prices: Figures, previous: Figures | undefined): Block[] {
  const before = previous?.plans.find(({ id }) => id === plan.id);
  const { tax } = prices;
  const side = tax.prices === "excluded" ? "税込・" : "";
  const unitPrice = prices.adjustment === null ? "単位料金" : "調整単位料金";
  const priceIn = ({ month }: Figures): string => `${meterMonthHeading(month)}\n${unitPrice}\n（${side}1m³あたり）`;
  const columns = present(
    "使用量区分",
    !plan.blocks && `${plan.contractCharges ? "定額" : ""}基本料金\n（${side}1か月あたり）`,
    `基準単位料金\n（${side}1m³あたり）`,

    previous && before && priceIn(previous),
    priceIn(prices),
  );
  const rows = ratesOf(plan).map((tier, index, rates) =>
    present<Cell>(
      `${tier.id}　${usageRangeText(rates[index - 1]?.upTo, tier.upTo, Boolean(plan.blocks))}`,
      !plan.blocks && yenWithTax(tier.basicCharge, tax),
      yenWithTax(tier.baseUnitPrice, tax),
      before && yenRange(unitPricesOver(before, plan, index)),
      withBeforeTax(tier.unitPrice, tier.unitPriceBeforeTax),
    ),
  );
  const caption = `●${planTitle(plan)}`;
  return [
    {
      kind: "table",
      layout: "prices",
      caption,
      columns,
      rows,
      emphasis: columns.length - 1,
      plan: plan.id,
      brief: plan.blocks ? [0] : [0, 1],
    },
    ...sideTables(plan, tax),
    ...planNotes(plan, before, tax).map((words) => note(words, plan.id)),
  ];
}

/** What a plan charges or gives whatever the usage. */
export function sideTables(
  plan: Pick<Plan, "id" | "name" | "basicCharge" | "equipmentCharge" | "discounts">,
  tax: Tax,
): Table[] {
  const { id, name, basicCharge, equipmentCharge, discounts = [] } = plan;
  const fixed = Object.entries({ basicCharge, equipmentCharge }).flatMap(([key, amount]) =>
    amount === undefined ? [] : [[labelOf(key), yenWithTax(amount, tax)]],
  );
  const tables: Pick<Table, "caption" | "columns" | "rows">[] = [
    { caption: `${name}の月額料金`, columns: ["項目", "1か月あたり（税込）"], rows: fixed },
    {
      caption: `${name}の割引`,
      columns: ["割引", "割引額（税込）"],
      rows: discounts.map((each) => [each.name, discountText(each, tax)]),
    },
  ];
  return tables
    .filter(({ rows }) => rows.length > 0)
    .map((table) => ({ kind: "table", layout: "figures", plan: id, ...table }));
}

function planNotes(plan: PricedPlan, before: PricedPlan | undefined, tax: Tax): string[] {
  const limits = (each: PricedPlan): string =>
    ratesOf(each)
      .flatMap(({ upTo }) => (upTo ? volumeText(upTo) : []))
      .join("、");

  return present(
    before?.season && before.season !== plan.season && `前月は${before.season}の料金表を適用していました。`,
    before &&
      limits(before) !== limits(plan) &&
      `使用量区分が変わりました（前月の区分の境界：${limits(before) || "なし"}）。`,
    ...standingNotes(plan, tax),
  );
}

/** What holds of a plan in any month. */
export function standingNotes(plan: Pick<Plan, "contractCharges" | "discounts" | "latePayment">, tax: Tax): string[] {
  const charges = Object.entries(plan.contractCharges ?? {})
    .filter(([, amount]) => !exact(amount).isZero())
    .map(([name, amount]) => labelOf(name).replace("単価", "") + yenTextWithTax(amount, tax));
  return present(
    charges.length > 0 && `定額基本料金のほかに、契約使用量1m³につき、${charges.join("、")}が毎月かかります。`,
    plan.discounts?.some(({ rate }) => rate) &&
      "割合で定める割引は、割引前のガス料金に対して計算します。使用量が0m³の月には適用しません。",
    plan.latePayment && `早収期間を過ぎてのお支払いは、${percent(plan.latePayment)}割り増しの遅収料金です。`,
  );
}

export function subsidyEffect(record: MonthRecord): Section[] {
  const { prices } = record;
  const tense = tenseOf(record);
  const subsidy = subsidyIn(prices);
  if (!subsidy) return [];
  const { household } = prices;
  const row = (label: string, before: string | undefined, after: string): Cell[] => [
    label,
    yen(before),
    yen(after),
    change(before, after),
  ];
  const rows = present<Cell[]>(
    ...prices.plans.flatMap((plan) =>
      ratesOf(plan).map((tier) => row(`${plan.name} ${tier.id} 単位料金`, tier.unitPriceBeforeSubsidy, tier.unitPrice)),
    ),
    household && row(`${householdText(household.usage)}のガス料金`, household.chargeBeforeSubsidy, household.charge),
  );
  const saving = household?.saving
    ? `標準家庭では、1か月あたり${yenText(household.saving)}の負担軽減${tense.becomes}。`
    : "";
  const columns = ["項目", "値引き前", "値引き後", "差"];
  return section(
    "subsidy",
    "《国の支援による値引き》",
    text(`国のガス料金支援により、1m³あたり${yenText(subsidy)}（税込）を値引き${tense.doing}。${saving}`),
    rows.length > 0 && {
      kind: "table",
      layout: "figures",
      caption: "値引き前後の料金",
      quiet: true,
      columns,
      rows,
      emphasis: 2,
    },
  );
}
