import { monthText } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { ratesOf } from "../pricing/plans.ts";
import { type PricedMonth, type PricedPlan, type PricedTier } from "../pricing/priced-month.ts";
import { includingTax } from "../pricing/tax.ts";
import { FUEL_NAMES, type Fuel } from "../pricing/terms.ts";
import { creditFor } from "../statistics/contents.ts";
import { asText, csvText } from "./csv-text.ts";
import { discountText, reliefText } from "./view/charging.ts";
import { marksOf } from "./view/lead.ts";
import { labelOf, valueText } from "./view/names.ts";

interface Line {
  record: MonthRecord;
  prices: PricedMonth;
  remarks: string;
  plan?: PricedPlan;
  tier?: PricedTier;
}

type Column = [title: string, read: (line: Line) => Amount | null | undefined];

function fuelColumn(fuel: Fuel): Column {
  return [`${FUEL_NAMES[fuel]}平均価格(円/t)`, ({ prices }) => prices.fuels[fuel]?.price];
}

function inputsText({ inputs = [] }: PricedMonth): string {
  const own = inputs.filter(({ earlier }) => !earlier);
  return own
    .map((each) => `${labelOf(each.name, undefined, each)}：${valueText(each.name, each.price, each)}`)
    .join("／");
}

/** Programs may read these by position, so a new column goes last. */
const COLUMNS: Column[] = [
  ["供給区域", ({ prices }) => asText(prices.name)],
  ["検針月", ({ prices }) => monthText(prices.month)],
  ["版", ({ record }) => String(record.revision)],
  ["注意", ({ remarks }) => remarks],
  ["プランID", ({ plan }) => asText(plan?.id)],
  ["プラン名", ({ plan }) => asText(plan?.name)],
  ["季節", ({ plan }) => asText(plan?.season)],
  ["料金表", ({ tier }) => asText(tier?.id)],
  ["使用量の上限(m3)", ({ tier }) => tier?.upTo],
  ["基本料金(円)", ({ tier }) => tier?.basicCharge],
  ["基準単位料金(円/m3)", ({ tier }) => tier?.baseUnitPrice],
  ["基本料金・基準単位料金の消費税", ({ prices }) => (prices.tax.prices === "included" ? "税込" : "税抜")],
  ["調整単位料金(税込・円/m3)", ({ tier }) => tier?.unitPrice],
  ["税抜の単位料金(円/m3)", ({ tier }) => tier?.unitPriceBeforeTax],
  ...(["lng", "lpg", "propane", "butane"] as const).map(fuelColumn),
  ["平均原料価格(円/t)", ({ prices }) => prices.averagePrice],
  ["原料価格変動額(円/t)", ({ prices }) => prices.priceChange],
  ["調整額(円)", ({ prices }) => prices.adjustment],
  ["調整額の単位(m3)", ({ prices }) => prices.adjustment && prices.perVolume],
  ["国の支援(円/m3)", ({ prices }) => prices.subsidy?.yenPerM3],
  ["加減額(円/m3)", ({ prices }) => prices.netAdjustment],
  ["標準家庭の使用量(m3)", ({ prices }) => prices.household?.usage],
  ["標準家庭のガス料金(円)", ({ prices }) => prices.household?.charge],
  ["出典", ({ prices }) => creditFor(prices)],
  fuelColumn("lpgTotal"),
  ["従量料金の方式", ({ plan }) => plan && (plan.blocks ? "段階別" : "区分別")],
  ["設備料金(円)", ({ plan }) => plan?.equipmentCharge],
  [
    "割引",
    ({ plan, prices }) =>
      asText(plan?.discounts?.map((each) => `${each.name}：${discountText(each, prices.tax)}`).join("／")),
  ],
  ["1件あたりの値引き", ({ prices }) => asText(reliefText(prices))],
  ["算定に用いた値", ({ prices }) => asText(inputsText(prices))],
  ["基本料金(税込・円)", ({ tier, prices }) => tier && includingTax(tier.basicCharge, prices.tax)],
  ["設備料金(税込・円)", ({ plan, prices }) => plan?.equipmentCharge && includingTax(plan.equipmentCharge, prices.tax)],
  ["基準単位料金(税込・円/m3)", ({ tier, prices }) => tier && includingTax(tier.baseUnitPrice, prices.tax)],
];

/** One row for each tier of each month. */
export function historyCsv(records: readonly MonthRecord[]): string {
  const lines = records.flatMap((record): Line[] => {
    const remarks = marksOf(record)
      .map(({ label, text }) => `【${label}】${text.replace(/\n/g, "")}`)
      .join("");
    const month = { record, prices: record.prices, remarks };
    const tiers = record.prices.plans.flatMap((plan) => ratesOf(plan).map((tier) => ({ ...month, plan, tier })));
    return tiers.length > 0 ? tiers : [month];
  });
  const rows = lines.map((line) => COLUMNS.map(([, read]) => read(line)));
  return csvText([COLUMNS.map(([title]) => title), ...rows]);
}
