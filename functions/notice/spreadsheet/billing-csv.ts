import { formatJapaneseMonth } from "../../core/calendar.ts";
import { formatDecimal, subtractAmounts, sumAmounts } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { toTaxInclusiveAmount } from "../../pricing/tax.ts";
import { calculateAdjustmentPerM3, formatMeterSlipLine } from "../view/meter-slip.ts";
import { type TierPriceLine } from "../view/price-lines.ts";
import { escapeCsvFormula, renderCsvFile, renderCsvRows } from "./csv-text.ts";

// The CSV of the all-areas list, which a retailer's billing system imports. Each figure is a bare number, and each row
// carries its month.

type BillingColumnReader = (line: TierPriceLine) => string | null | undefined;

/**
 * Makes two columns for one amount: with tax (税込) and before tax (税抜). The second is empty unless the tariff states
 * its prices before tax.
 */
function buildColumnsWithAndWithoutTax(
  title: string,
  readValue: BillingColumnReader,
): Record<string, BillingColumnReader> {
  return {
    [`${title}(税込・円)`]: (line) => {
      const amount = readValue(line);
      return amount && toTaxInclusiveAmount(amount, line.prices.tax);
    },
    [`${title}(税抜・円)`]: (line) => (isPriceTableBeforeTax(line) ? readValue(line) : undefined),
  };
}

function isPriceTableBeforeTax({ prices }: TierPriceLine): boolean {
  return prices.tax.prices === "excluded";
}

/**
 * Maps each column's heading to the reader of its value. Other programs read the columns by position or by heading, so
 * never rename one, and add new ones last.
 */
const BILLING_CSV_COLUMNS: Record<string, BillingColumnReader> = {
  検針月: ({ prices }) => formatJapaneseMonth(prices.month),
  区域ID: ({ prices }) => escapeCsvFormula(prices.area),
  供給区域: ({ prices }) => escapeCsvFormula(prices.name),
  プラン: ({ plan }) => escapeCsvFormula(plan?.name),
  料金表: ({ tier }) => escapeCsvFormula(tier?.id),
  使用量: ({ usage }) => usage,
  基本料金: ({ tier }) => tier?.basicCharge,
  設備料金: ({ plan }) => plan?.equipmentCharge,
  "調整単位料金（税込）": ({ tier }) => tier?.unitPrice,
  前月比: ({ change }) => (typeof change === "string" ? undefined : change.value),
  税抜の単位料金: ({ tier }) => tier?.unitPriceBeforeTax,
  備考: (line) =>
    escapeCsvFormula(
      keepTruthy(
        line.plan && isPriceTableBeforeTax(line) && "「基本料金」「設備料金」の列は税抜",
        ...line.remarks,
      ).join("、"),
    ),
  プランID: ({ plan }) => escapeCsvFormula(plan?.id),
  "使用量の上限(m3)": ({ tier }) => tier?.upTo,
  ...buildColumnsWithAndWithoutTax("基本料金", ({ tier }) => tier?.basicCharge),
  ...buildColumnsWithAndWithoutTax("設備料金", ({ plan }) => plan?.equipmentCharge),
  "調整額(税込・円/m3)": ({ prices }) => calculateAdjustmentPerM3(prices),
  "値引き(税込・円/m3)": ({ prices }) => formatDecimal(sumAmounts(prices.deductions.map(({ amount }) => amount))),
  "国の支援(税込・円/m3)": ({ prices }) => prices.subsidy?.yenPerM3 ?? "0",
  "加減額(税込・円/m3)": ({ prices }) => prices.netAdjustment,
  "加減額(税抜・円/m3)": ({ tier }) =>
    tier?.unitPriceBeforeTax && subtractAmounts(tier.unitPriceBeforeTax, tier.baseUnitPrice),
  検針票の文: ({ prices }) => formatMeterSlipLine(prices),
};

/**
 * Renders one area's rows without the heading. The rows become text at once because text takes the least memory while
 * many areas are being gathered.
 */
export function renderBillingCsvRows(lines: readonly TierPriceLine[]): string {
  return renderCsvRows(lines.map((line) => Object.values(BILLING_CSV_COLUMNS).map((readValue) => readValue(line))));
}

/** Renders the whole file: the heading, followed by the rows that `renderBillingCsvRows` made for each area. */
export function renderBillingCsv(rows: readonly string[]): string {
  return renderCsvFile([Object.keys(BILLING_CSV_COLUMNS)]) + rows.join("");
}
