import { monthText } from "../core/calendar.ts";
import { plain, subtract, sum } from "../core/decimal.ts";
import { present } from "../core/lists.ts";
import { includingTax } from "../pricing/tax.ts";
import { asText, csvRows, csvText } from "./csv-text.ts";
import { adjustmentPerM3, meterSlipLine } from "./view/meter-slip.ts";
import { type PriceLine } from "./view/price-lines.ts";

// Every area's prices for a billing system: each figure is a bare number, and each row has its month.

type Read = (line: PriceLine) => string | null | undefined;

function onBothSides(title: string, read: Read): Record<string, Read> {
  return {
    [`${title}(税込・円)`]: (line) => {
      const amount = read(line);
      return amount && includingTax(amount, line.prices.tax);
    },
    [`${title}(税抜・円)`]: (line) => (isBeforeTax(line) ? read(line) : undefined),
  };
}

function isBeforeTax({ prices }: PriceLine): boolean {
  return prices.tax.prices === "excluded";
}

/** Programs read these by position or by heading, so none is renamed, and a new column goes last. */
const COLUMNS: Record<string, Read> = {
  検針月: ({ prices }) => monthText(prices.month),
  区域ID: ({ prices }) => asText(prices.area),
  供給区域: ({ prices }) => asText(prices.name),
  プラン: ({ plan }) => asText(plan?.name),
  料金表: ({ rate }) => asText(rate?.id),
  使用量: ({ usage }) => usage,
  基本料金: ({ rate }) => rate?.basicCharge,
  設備料金: ({ plan }) => plan?.equipmentCharge,
  "調整単位料金（税込）": ({ rate }) => rate?.unitPrice,
  前月比: ({ change }) => (typeof change === "string" ? undefined : change.value),
  税抜の単位料金: ({ rate }) => rate?.unitPriceBeforeTax,
  備考: (line) =>
    asText(present(line.plan && isBeforeTax(line) && "「基本料金」「設備料金」の列は税抜", ...line.remarks).join("、")),
  プランID: ({ plan }) => asText(plan?.id),
  "使用量の上限(m3)": ({ rate }) => rate?.upTo,
  ...onBothSides("基本料金", ({ rate }) => rate?.basicCharge),
  ...onBothSides("設備料金", ({ plan }) => plan?.equipmentCharge),
  "調整額(税込・円/m3)": ({ prices }) => adjustmentPerM3(prices),
  "値引き(税込・円/m3)": ({ prices }) => plain(sum(prices.deductions.map(({ amount }) => amount))),
  "国の支援(税込・円/m3)": ({ prices }) => prices.subsidy?.yenPerM3 ?? "0",
  "加減額(税込・円/m3)": ({ prices }) => prices.netAdjustment,
  "加減額(税抜・円/m3)": ({ rate }) =>
    rate?.unitPriceBeforeTax && subtract(rate.unitPriceBeforeTax, rate.baseUnitPrice),
  検針票の文: ({ prices }) => meterSlipLine(prices),
};

/** As text, which takes least memory while a table of many areas is gathered. */
export function billingRowsOf(lines: readonly PriceLine[]): string {
  return csvRows(lines.map((line) => Object.values(COLUMNS).map((read) => read(line))));
}

export function billingCsv(rows: readonly string[]): string {
  return csvText([Object.keys(COLUMNS)]) + rows.join("");
}
