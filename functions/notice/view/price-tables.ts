import { formatJapaneseMonthsOfYear } from "../../core/calendar.ts";
import { formatAsPercent, toDecimal } from "../../core/decimal.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { getNonZeroSubsidy } from "../../pricing/figures.ts";
import { listOverlappingUnitPrices } from "../../pricing/month-comparison.ts";
import { formatPricePlanTitle, listTiersOrBlocks } from "../../pricing/plans.ts";
import { type Figures, type PricedPlan } from "../../pricing/priced-month-schema.ts";
import { type ConsumptionTaxSettings, type Plan, type Terms } from "../../pricing/terms.ts";
import {
  formatGasVolume,
  formatMeterMonthWithEra,
  formatStandardHousehold,
  formatUsageRange,
  formatYen,
} from "../japanese-format.ts";
import { formatBillingRule, formatDiscountRule, formatMonthReliefs } from "./billing-rules.ts";
import {
  createDifferenceCell,
  createParagraph,
  createSectionUnlessEmpty,
  createSmallPrintParagraph,
  createYenCell,
  createYenRangeCell,
  type DocumentBlock,
  type DocumentCell,
  type DocumentParagraph,
  type DocumentSection,
  type DocumentTable,
} from "./document.ts";
import { getJapaneseFigureLabel } from "./figure-labels.ts";
import { chooseVerbEndings } from "./issue-wording.ts";
import { createCellWithBeforeTaxAmount, createYenCellWithTax, formatYenWithTax } from "./with-tax.ts";

/**
 * Builds the section with each plan's price table. The rule for adding up a bill is stated once if all plans share it,
 * and otherwise under each plan.
 */
export function buildPriceTablesSection({ prices, terms, comparedWith }: MonthRecord): DocumentSection[] {
  if (prices.plans.length === 0) return [];
  const [rule, secondRule] = listDistinct(prices.plans.map((plan) => formatBillingRule(plan, prices.tax)));
  const reliefs = formatMonthReliefs(prices);
  return createSectionUnlessEmpty(
    "prices",
    "《料金表》",
    ...prices.plans.flatMap((plan) =>
      keepTruthy(
        ...buildPricePlanTablesAndNotes(plan, prices, comparedWith.previous),
        buildSeasonNote(plan, terms),
        secondRule && createSmallPrintParagraph(formatBillingRule(plan, prices.tax), plan.id),
      ),
    ),
    rule && !secondRule && createSmallPrintParagraph(rule),
    reliefs &&
      createSmallPrintParagraph(`この月は、ガス料金から${reliefs}を差し引きます。ガス料金を超える分は差し引きません。`),
  );
}

/** Builds the note that says in which months each of a plan's seasons applies. Undefined if it has no seasons. */
function buildSeasonNote({ id }: PricedPlan, { plans }: Terms): DocumentParagraph | undefined {
  const seasons = plans.find((plan) => plan.id === id)?.seasons ?? [];
  // A season that is named after its months, such as "December to March", needs no explanation.
  const namedSeasons = seasons.filter(({ name, months }) => name !== formatJapaneseMonthsOfYear(months));
  if (seasons.length === 0) return undefined;
  if (namedSeasons.length === 0)
    return createSmallPrintParagraph(
      `検針月（${seasons.map(({ name }) => name).join("／")}）によって、料金表が替わります。`,
      id,
    );
  return createSmallPrintParagraph(
    `${namedSeasons.map(({ name, months }) => `${name}は${formatJapaneseMonthsOfYear(months)}`).join("、")}の検針分です。`,
    id,
  );
}

/** Builds the short tables on an area's page, which give each plan's prices and their change from last month. */
export function buildBriefPriceTables({ prices, comparedWith: { previous } }: MonthRecord): DocumentBlock[] {
  const { tax } = prices;
  return prices.plans.flatMap((plan) => {
    const previousPlan = previous?.plans.find(({ id }) => id === plan.id);
    const rows = listTiersOrBlocks(plan).map((tier, index, tiers) => {
      const [previousPrice, secondPreviousPrice] = listOverlappingUnitPrices(previousPlan, plan, index);
      return keepTruthy<DocumentCell>(
        `${tier.id}　${formatUsageRange(tiers[index - 1]?.upTo, tier.upTo, Boolean(plan.blocks))}`,
        !plan.blocks && createYenCellWithTax(tier.basicCharge, tax),
        createCellWithBeforeTaxAmount(tier.unitPrice, tier.unitPriceBeforeTax),
        previousPlan && createDifferenceCell(secondPreviousPrice ? undefined : previousPrice, tier.unitPrice),
      );
    });
    const columns = keepTruthy(
      "使用量",
      !plan.blocks && `${plan.contractCharges ? "定額" : ""}基本料金\n（税込）`,
      "単位料金\n（税込/m³）",
      previousPlan && "前月比",
    );
    const table: DocumentTable = {
      kind: "table",
      layout: "figures",
      caption: formatPricePlanTitle(plan),
      columns,
      rows,
      emphasis: plan.blocks ? 1 : 2,
    };
    return [table, ...buildFixedChargeAndDiscountTables({ ...plan, discounts: [] }, tax)];
  });
}

function buildPricePlanTablesAndNotes(
  plan: PricedPlan,
  prices: Figures,
  previous: Figures | undefined,
): DocumentBlock[] {
  const previousPlan = previous?.plans.find(({ id }) => id === plan.id);
  const { tax } = prices;
  const taxLabel = tax.prices === "excluded" ? "税込・" : "";
  const unitPriceLabel = prices.adjustment === null ? "単位料金" : "調整単位料金";
  const formatPriceHeading = ({ month }: Figures): string =>
    `${formatMeterMonthWithEra(month)}\n${unitPriceLabel}\n（${taxLabel}1m³あたり）`;
  const columns = keepTruthy(
    "使用量区分",
    !plan.blocks && `${plan.contractCharges ? "定額" : ""}基本料金\n（${taxLabel}1か月あたり）`,
    `基準単位料金\n（${taxLabel}1m³あたり）`,
    previous && previousPlan && formatPriceHeading(previous),
    formatPriceHeading(prices),
  );
  const rows = listTiersOrBlocks(plan).map((tier, index, tiers) =>
    keepTruthy<DocumentCell>(
      `${tier.id}　${formatUsageRange(tiers[index - 1]?.upTo, tier.upTo, Boolean(plan.blocks))}`,
      !plan.blocks && createYenCellWithTax(tier.basicCharge, tax),
      createYenCellWithTax(tier.baseUnitPrice, tax),
      previousPlan && createYenRangeCell(listOverlappingUnitPrices(previousPlan, plan, index)),
      createCellWithBeforeTaxAmount(tier.unitPrice, tier.unitPriceBeforeTax),
    ),
  );
  const caption = `●${formatPricePlanTitle(plan)}`;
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
    ...buildFixedChargeAndDiscountTables(plan, tax),
    ...listPricePlanNotesForMonth(plan, previousPlan, tax).map((sentence) =>
      createSmallPrintParagraph(sentence, plan.id),
    ),
  ];
}

/** Builds the tables of a plan's fixed monthly charges and of its discounts. A table with no rows is left out. */
export function buildFixedChargeAndDiscountTables(
  plan: Pick<Plan, "id" | "name" | "basicCharge" | "equipmentCharge" | "discounts">,
  tax: ConsumptionTaxSettings,
): DocumentTable[] {
  const { id, name, basicCharge, equipmentCharge, discounts = [] } = plan;
  const fixedChargeRows = Object.entries({ basicCharge, equipmentCharge }).flatMap(([key, amount]) =>
    amount === undefined ? [] : [[getJapaneseFigureLabel(key), createYenCellWithTax(amount, tax)]],
  );
  const tables: Pick<DocumentTable, "caption" | "columns" | "rows">[] = [
    { caption: `${name}の月額料金`, columns: ["項目", "1か月あたり（税込）"], rows: fixedChargeRows },
    {
      caption: `${name}の割引`,
      columns: ["割引", "割引額（税込）"],
      rows: discounts.map((discount) => [discount.name, formatDiscountRule(discount, tax)]),
    },
  ];
  return tables
    .filter(({ rows }) => rows.length > 0)
    .map((table) => ({ kind: "table", layout: "figures", plan: id, ...table }));
}

/**
 * Lists the notes under a plan's table: any change of season or tier limits since last month, and then the plan's
 * permanent notes.
 */
function listPricePlanNotesForMonth(
  plan: PricedPlan,
  previousPlan: PricedPlan | undefined,
  tax: ConsumptionTaxSettings,
): string[] {
  const formatTierLimits = (pricedPlan: PricedPlan): string =>
    listTiersOrBlocks(pricedPlan)
      .flatMap(({ upTo }) => (upTo ? formatGasVolume(upTo) : []))
      .join("、");

  return keepTruthy(
    previousPlan?.season &&
      previousPlan.season !== plan.season &&
      `前月は${previousPlan.season}の料金表を適用していました。`,
    previousPlan &&
      formatTierLimits(previousPlan) !== formatTierLimits(plan) &&
      `使用量区分が変わりました（前月の区分の境界：${formatTierLimits(previousPlan) || "なし"}）。`,
    ...listPermanentPricePlanNotes(plan, tax),
  );
}

/**
 * Lists the notes that are true of a plan in every month, about its contract charges, percentage discounts and
 * late-payment charge.
 */
export function listPermanentPricePlanNotes(
  plan: Pick<Plan, "contractCharges" | "discounts" | "latePayment">,
  tax: ConsumptionTaxSettings,
): string[] {
  const charges = Object.entries(plan.contractCharges ?? {})
    .filter(([, amount]) => !toDecimal(amount).isZero())
    .map(([name, amount]) => getJapaneseFigureLabel(name).replace("単価", "") + formatYenWithTax(amount, tax));
  return keepTruthy(
    charges.length > 0 && `定額基本料金のほかに、契約使用量1m³につき、${charges.join("、")}が毎月かかります。`,
    plan.discounts?.some(({ rate }) => rate) &&
      "割合で定める割引は、割引前のガス料金に対して計算します。使用量が0m³の月には適用しません。",
    plan.latePayment && `早収期間を過ぎてのお支払いは、${formatAsPercent(plan.latePayment)}割り増しの遅収料金です。`,
  );
}

/** Builds the section that shows the prices with and without the national subsidy, if the month has one. */
export function buildSubsidyEffectSection(record: MonthRecord): DocumentSection[] {
  const { prices } = record;
  const tense = chooseVerbEndings(record);
  const subsidy = getNonZeroSubsidy(prices);
  if (!subsidy) return [];
  const { household } = prices;
  const buildRow = (label: string, before: string | undefined, after: string): DocumentCell[] => [
    label,
    createYenCell(before),
    createYenCell(after),
    createDifferenceCell(before, after),
  ];
  const rows = keepTruthy<DocumentCell[]>(
    ...prices.plans.flatMap((plan) =>
      listTiersOrBlocks(plan).map((tier) =>
        buildRow(`${plan.name} ${tier.id} 単位料金`, tier.unitPriceBeforeSubsidy, tier.unitPrice),
      ),
    ),
    household &&
      buildRow(
        `${formatStandardHousehold(household.usage)}のガス料金`,
        household.chargeBeforeSubsidy,
        household.charge,
      ),
  );
  const saving = household?.saving
    ? `標準家庭では、1か月あたり${formatYen(household.saving)}の負担軽減${tense.becomes}。`
    : "";
  const columns = ["項目", "値引き前", "値引き後", "差"];
  return createSectionUnlessEmpty(
    "subsidy",
    "《国の支援による値引き》",
    createParagraph(`国のガス料金支援により、1m³あたり${formatYen(subsidy)}（税込）を値引き${tense.doing}。${saving}`),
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
