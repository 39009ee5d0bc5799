import { formatDecimal, formatWithCommas, toDecimal } from "../../core/decimal.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { calculateMonthlyCharge } from "../../pricing/charge.ts";
import { formatPricePlanTitle, isBilledByUsageAlone } from "../../pricing/plans.ts";
import { getMeterResolution } from "../../pricing/terms.ts";
import { formatGasVolume } from "../japanese-format.ts";
import { formatMonthReliefs } from "./billing-rules.ts";
import {
  createSectionUnlessEmpty,
  createSmallPrintParagraph,
  type DocumentCell,
  type DocumentSection,
  type DocumentTable,
} from "./document.ts";

/**
 * Builds the quick-reference tables (早見表), which give each plan's bill for every usage, ten to a row. They run to 99
 * m³, or to 19.9 m³ if the meters read tenths.
 */
export function buildBillQuickReferenceSection({ prices, terms }: MonthRecord): DocumentSection[] {
  const meterResolution = getMeterResolution(terms);
  const usages = Array.from({ length: meterResolution === "1" ? 100 : 200 }, (_, index) =>
    formatDecimal(toDecimal(meterResolution).times(index)),
  );
  const columns = ["使用量", ...usages.slice(0, 10).map((offset) => `+${offset}`)];
  const tables = prices.plans.filter(isBilledByUsageAlone).map((plan): DocumentTable => {
    const rows: DocumentCell[][] = [];
    for (const [index, usage] of usages.entries()) {
      if (index % 10 === 0) rows.push([formatGasVolume(usage)]);
      const value = calculateMonthlyCharge(plan, prices, usage).text;
      rows.at(-1)?.push({ text: formatWithCommas(value), value });
    }
    return {
      kind: "table",
      layout: "grid",
      caption: `${formatPricePlanTitle(plan)}（税込・円）`,
      columns,
      rows,
      plan: plan.id,
    };
  });
  const reliefs = tables.length > 0 && formatMonthReliefs(prices);
  const example =
    meterResolution === "1" ? "23m³のときは、「20m³」の行と「+3」" : "4.6m³のときは、「4m³」の行と「+0.6」";
  return createSectionUnlessEmpty(
    "quick",
    "《ガス料金早見表》",
    tables.length > 0 && createSmallPrintParagraph(`使用量が${example}の列が交わる欄をご覧ください。`),
    ...tables,
    reliefs && createSmallPrintParagraph(`${reliefs}を差し引いた額です。`),
    tables.length > 0 &&
      prices.plans.some(({ discounts }) => discounts?.length) &&
      createSmallPrintParagraph("ご契約ごとの割引は含みません。"),
  );
}
