import { percent } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import type { MonthRecord } from "../../ledger/record.ts";
import { unitPricesOver } from "../../pricing/comparison.ts";
import { subsidyIn } from "../../pricing/figures.ts";
import type { Figures, PricedPlan, PricedTier } from "../../pricing/priced-month.ts";
import { meterMonthHeading, usageRangeText, volumeText, yenText } from "../japanese.ts";
import { type Block, type Cell, change, note, type Section, section, text, yen, yenRange } from "./blocks.ts";
import { tenseOf } from "./occasion.ts";

export function planTitle({ name, season }: Pick<PricedPlan, "name" | "season">): string {
  return season ? `${name}（${season}）` : name;
}

export function priceTables({ prices, comparedWith }: MonthRecord): Section[] {
  if (prices.plans.length === 0) return [];
  const rate = percent(prices.tax.rate);
  return section(
    "prices",
    "《料金表》",
    ...prices.plans.flatMap((plan) => planBlocks(plan, prices, comparedWith.previous)),
    note(
      prices.tax.prices === "included"
        ? `ガス料金は、基本料金＋単位料金×使用量（1円未満切り捨て）です。金額は消費税等相当額（${rate}）を含みます。`
        : `ガス料金は、税抜の基本料金＋単位料金×使用量（1円未満切り捨て）に、消費税等相当額（${rate}）を加えた額です。`,
    ),
  );
}

function planBlocks(plan: PricedPlan, prices: Figures, previous: Figures | undefined): Block[] {
  const before = previous?.plans.find(({ id }) => id === plan.id);
  const beforeTax = prices.tax.prices === "excluded";
  const [excluded, included] = beforeTax ? ["税抜・", "税込・"] : ["", ""];
  const unitPrice = prices.adjustment === null ? "単位料金" : "調整単位料金";
  const priceIn = ({ month }: Figures, tax: string): string =>
    `${meterMonthHeading(month)}\n${unitPrice}\n（${tax}1m³あたり）`;
  const columns = present(
    "使用量区分",
    `${plan.contractCharges ? "定額" : ""}基本料金\n（${excluded}1か月あたり）`,
    `基準単位料金\n（${excluded}1m³あたり）`,
    beforeTax && priceIn(prices, excluded),
    previous && before && priceIn(previous, included),
    priceIn(prices, included),
  );
  const rows = plan.tiers.map((tier, index) =>
    present<Cell>(
      `${tier.id}　${usageRangeText(plan.tiers[index - 1]?.upTo, tier.upTo)}`,
      yen(tier.basicCharge),
      yen(tier.baseUnitPrice),
      beforeTax && yen(tier.unitPriceBeforeTax),
      before && yenRange(unitPricesOver(before, plan, index)),
      yen(tier.unitPrice),
    ),
  );
  const caption = `●${planTitle(plan)}`;
  return [
    { kind: "table", layout: "prices", caption, columns, rows, emphasis: columns.length - 1, plan: plan.id },
    ...planNotes(plan, before).map((words) => note(words, plan.id)),
  ];
}

function planNotes(plan: PricedPlan, before: PricedPlan | undefined): string[] {
  const limits = (tiers: PricedTier[]): string =>
    tiers.flatMap(({ upTo }) => (upTo ? volumeText(upTo) : [])).join("、");
  const charges = plan.contractCharges;
  return present(
    before?.season && before.season !== plan.season && `前月は${before.season}の料金表を適用していました。`,
    before &&
      limits(before.tiers) !== limits(plan.tiers) &&
      `使用量区分が変わりました（前月の区分の境界：${limits(before.tiers) || "なし"}）。`,
    charges &&
      `定額基本料金のほかに、契約使用量1m³につき、流量基本料金${yenText(charges.maxHourly)}、` +
        `昼間基本料金${yenText(charges.daytime)}、夜間基本料金${yenText(charges.nighttime)}が毎月かかります。`,
    plan.latePayment && `早収期間を過ぎてのお支払いは、${percent(plan.latePayment)}割り増しの遅収料金です。`,
  );
}

export function subsidyEffect(record: MonthRecord): Section[] {
  const [{ prices }, tense] = [record, tenseOf(record)];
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
      plan.tiers.map((tier) => row(`${plan.name} ${tier.id} 単位料金`, tier.unitPriceBeforeSubsidy, tier.unitPrice)),
    ),
    household &&
      row(`標準家庭のガス料金（${volumeText(household.usage)}）`, household.chargeBeforeSubsidy, household.charge),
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
