import { formatJapaneseMonth } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { listTiersOrBlocks } from "../../pricing/plans.ts";
import { type PricedMonth, type PricedPlan, type PricedTier } from "../../pricing/priced-month-schema.ts";
import { toTaxInclusiveAmount } from "../../pricing/tax.ts";
import { type Fuel, JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import { getStatisticsAttribution } from "../../statistics/file-contents.ts";
import { formatDiscountRule, formatMonthReliefs } from "../view/billing-rules.ts";
import { formatFigureValue, getJapaneseFigureLabel } from "../view/figure-labels.ts";
import { listNoticeBanners } from "../view/opening.ts";
import { escapeCsvFormula, renderCsvFile } from "./csv-text.ts";

interface PriceHistoryCsvRow {
  record: MonthRecord;
  prices: PricedMonth;
  remarks: string;
  plan?: PricedPlan;
  tier?: PricedTier;
}

type PriceHistoryCsvColumn = [title: string, read: (row: PriceHistoryCsvRow) => Amount | null | undefined];

/** Other programs may read the columns by position, so add new ones last. */
const PRICE_HISTORY_CSV_COLUMNS: PriceHistoryCsvColumn[] = [
  ["供給区域", ({ prices }) => escapeCsvFormula(prices.name)],
  ["検針月", ({ prices }) => formatJapaneseMonth(prices.month)],
  ["版", ({ record }) => String(record.revision)],
  ["注意", ({ remarks }) => remarks],
  ["プランID", ({ plan }) => escapeCsvFormula(plan?.id)],
  ["プラン名", ({ plan }) => escapeCsvFormula(plan?.name)],
  ["季節", ({ plan }) => escapeCsvFormula(plan?.season)],
  ["料金表", ({ tier }) => escapeCsvFormula(tier?.id)],
  ["使用量の上限(m3)", ({ tier }) => tier?.upTo],
  ["基本料金(円)", ({ tier }) => tier?.basicCharge],
  ["基準単位料金(円/m3)", ({ tier }) => tier?.baseUnitPrice],
  ["基本料金・基準単位料金の消費税", ({ prices }) => (prices.tax.prices === "included" ? "税込" : "税抜")],
  ["調整単位料金(税込・円/m3)", ({ tier }) => tier?.unitPrice],
  ["税抜の単位料金(円/m3)", ({ tier }) => tier?.unitPriceBeforeTax],
  ...(["lng", "lpg", "propane", "butane"] as const).map(buildFuelPriceColumn),
  ["平均原料価格(円/t)", ({ prices }) => prices.averagePrice],
  ["原料価格変動額(円/t)", ({ prices }) => prices.priceChange],
  ["調整額(円)", ({ prices }) => prices.adjustment],
  ["調整額の単位(m3)", ({ prices }) => prices.adjustment && prices.perVolume],
  ["国の支援(円/m3)", ({ prices }) => prices.subsidy?.yenPerM3],
  ["加減額(円/m3)", ({ prices }) => prices.netAdjustment],
  ["標準家庭の使用量(m3)", ({ prices }) => prices.household?.usage],
  ["標準家庭のガス料金(円)", ({ prices }) => prices.household?.charge],
  ["出典", ({ prices }) => getStatisticsAttribution(prices)],
  buildFuelPriceColumn("lpgTotal"),
  ["従量料金の方式", ({ plan }) => plan && (plan.blocks ? "段階別" : "区分別")],
  ["設備料金(円)", ({ plan }) => plan?.equipmentCharge],
  [
    "割引",
    ({ plan, prices }) =>
      escapeCsvFormula(
        plan?.discounts?.map((discount) => `${discount.name}：${formatDiscountRule(discount, prices.tax)}`).join("／"),
      ),
  ],
  ["1件あたりの値引き", ({ prices }) => escapeCsvFormula(formatMonthReliefs(prices))],
  ["算定に用いた値", ({ prices }) => escapeCsvFormula(formatAdjustmentInputFigures(prices))],
  ["基本料金(税込・円)", ({ tier, prices }) => tier && toTaxInclusiveAmount(tier.basicCharge, prices.tax)],
  [
    "設備料金(税込・円)",
    ({ plan, prices }) => plan?.equipmentCharge && toTaxInclusiveAmount(plan.equipmentCharge, prices.tax),
  ],
  ["基準単位料金(税込・円/m3)", ({ tier, prices }) => tier && toTaxInclusiveAmount(tier.baseUnitPrice, prices.tax)],
];

/**
 * Renders an area's history.csv, or a month's notice.csv if given one record. Each tier of each month has a row, and a
 * month with no price table has a single row.
 */
export function renderPriceHistoryCsv(records: readonly MonthRecord[]): string {
  const rows = records.flatMap((record): PriceHistoryCsvRow[] => {
    const remarks = listNoticeBanners(record)
      .map(({ label, text }) => `【${label}】${text.replace(/\n/g, "")}`)
      .join("");
    const monthRow = { record, prices: record.prices, remarks };
    const tierRows = record.prices.plans.flatMap((plan) =>
      listTiersOrBlocks(plan).map((tier) => ({ ...monthRow, plan, tier })),
    );
    return tierRows.length > 0 ? tierRows : [monthRow];
  });
  const cells = rows.map((row) => PRICE_HISTORY_CSV_COLUMNS.map(([, read]) => read(row)));
  return renderCsvFile([PRICE_HISTORY_CSV_COLUMNS.map(([title]) => title), ...cells]);
}

function buildFuelPriceColumn(fuel: Fuel): PriceHistoryCsvColumn {
  return [`${JAPANESE_FUEL_NAMES[fuel]}平均価格(円/t)`, ({ prices }) => prices.fuels[fuel]?.price];
}

function formatAdjustmentInputFigures({ inputs = [] }: PricedMonth): string {
  const currentInputs = inputs.filter(({ earlier }) => !earlier);
  return currentInputs
    .map(
      (input) =>
        `${getJapaneseFigureLabel(input.name, undefined, input)}：${formatFigureValue(input.name, input.price, input)}`,
    )
    .join("／");
}
