import { addMonths, formatJapaneseDay, formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { listPlanPriceTables, listPriceTableRows, type Plan, type Terms } from "../../pricing/terms.ts";
import { formatSeasonCell } from "../../tariff/sheet/phrases/season.ts";
import { formatMeterMonth, formatUsageRange } from "../japanese-format.ts";
import { formatBillingRule } from "./billing-rules.ts";
import { listAreaWideClauses } from "./clauses.ts";
import {
  createSmallPrintParagraph,
  type DocumentBlock,
  type DocumentCell,
  type DocumentSection,
  type DocumentTable,
  EMPTY_CELL_DASH,
} from "./document.ts";
import { buildFixedChargeAndDiscountTables, listPermanentPricePlanNotes } from "./price-tables.ts";
import { createYenCellWithTax } from "./with-tax.ts";

// Presents a tariff's versions as the supply terms would print them, for the desk to show.

/**
 * Formats the meter months in which a version applies: "2026年12月～2027年3月検針分", or "2027年4月検針分から" (from
 * April 2027) if it has no end.
 */
export function formatTariffVersionPeriod(from: Month, last: Month | undefined): string {
  if (last === undefined) return `${formatMeterMonth(from)}から`;
  return from === last ? formatMeterMonth(from) : `${formatJapaneseMonth(from)}～${formatMeterMonth(last)}`;
}

/** Builds a section for each version. `versions` must be oldest first. */
export function buildTariffVersionSections(versions: readonly Terms[]): DocumentSection[] {
  return versions.map((terms, index) => {
    const next = versions[index + 1];
    const rows = listAreaWideClauses(terms).map(({ label, value }) => [label, value]);
    const { source, newCustomersFrom } = terms;
    const blocks = keepTruthy<DocumentBlock>(
      { kind: "text", text: `料金の根拠：${source}` },
      newCustomersFrom &&
        createSmallPrintParagraph(
          `${formatJapaneseDay(newCustomersFrom)}以降に使い始めたお客さまには、すぐに適用します。`,
        ),
      ...terms.plans.flatMap((plan) => buildPricePlanBaseRateTables(plan, terms)),
      { kind: "table", layout: "figures", caption: "●単位料金の調整など", columns: ["項目", "内容"], rows },
    );
    return {
      id: "version",
      heading: formatTariffVersionPeriod(terms.from, terms.until ?? (next && addMonths(next.from, -1))),
      blocks,
    };
  });
}

function buildPricePlanBaseRateTables(plan: Plan, { tax }: Terms): DocumentBlock[] {
  const tables = listPlanPriceTables(plan).flatMap(({ name, months, ...table }): DocumentBlock[] => {
    const hasBlocks = table.blocks !== undefined;
    const rows = (listPriceTableRows(table) ?? []).map(
      ({ id, upTo, basicCharge, baseUnitPrice }, index, tiers): DocumentCell[] => [
        `${id}　${formatUsageRange(tiers[index - 1]?.upTo, upTo, hasBlocks)}`,
        hasBlocks && index > 0 ? EMPTY_CELL_DASH : createYenCellWithTax(basicCharge, tax),
        createYenCellWithTax(baseUnitPrice, tax),
      ],
    );
    const columns = [
      "使用量区分",
      `${table.contractCharges ? "定額" : ""}基本料金（税込・1か月あたり）`,
      "基準単位料金（税込・1m³あたり）",
    ];
    const season = name && months && `　${formatSeasonCell({ name, months })}`;
    const priceTable: DocumentTable = {
      kind: "table",
      layout: "figures",
      caption: `●${plan.name}${season ?? ""}`,
      columns,
      rows,
    };
    const notes = [
      ...listPermanentPricePlanNotes({ contractCharges: table.contractCharges }, tax),
      formatBillingRule({ ...plan, blocks: table.blocks }, tax),
    ];
    return [priceTable, ...notes.map((sentence) => createSmallPrintParagraph(sentence))];
  });
  const notes = keepTruthy(
    ...listPermanentPricePlanNotes({ ...plan, contractCharges: undefined }, tax),
    plan.earlyPaymentDays !== undefined && `早収期間は、${plan.earlyPaymentDays}日です。`,
    plan.contract && "時間帯別契約の精算の条件が、別に登録されています。",
  );
  return [
    ...tables,
    ...buildFixedChargeAndDiscountTables({ ...plan, basicCharge: undefined }, tax),
    ...notes.map((sentence) => createSmallPrintParagraph(sentence)),
  ];
}
