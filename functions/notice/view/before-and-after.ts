import { type Amount, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import {
  diffCalculatedFigures,
  diffPublishedFigures,
  type PublishedFigureDifference,
} from "../../pricing/changes/price-differences.ts";
import {
  dropReductionsBeforeMonth,
  stripDatedPartsOfTariffVersion,
} from "../../pricing/changes/version-differences.ts";
import { calculateMonthlyCharge } from "../../pricing/charge.ts";
import { isBilledByUsageAlone } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { formatGasVolume, formatMeterMonth } from "../japanese-format.ts";
import { type ChangedTariffClause, listChangedTariffClauses } from "./clauses.ts";
import {
  createDifferenceCell,
  createParagraph,
  createSectionUnlessEmpty,
  createSmallPrintParagraph,
  createYenCell,
  type DocumentCell,
  type DocumentSection,
  type DocumentTable,
} from "./document.ts";
import { createFigureCell, formatFigureLabelWithPricePlan } from "./figure-labels.ts";
import { chooseCorrectedNoticeLabel } from "./issue-wording.ts";
import { createYenCellWithTax } from "./with-tax.ts";

// The before-and-after sections of a notice: one for a correction, and one for a tariff change.

/** Matches the figures that come from the price table, which include or exclude tax as the table does. */
const PRICE_TABLE_FIGURE_PATTERN = /^(basicCharge|baseUnitPrice|equipmentCharge)$/;

/**
 * Lists a before-and-after row for everything that a correction changed. A record of ledger format 1 or 2 holds only
 * the figures that it replaced, not the version, so only figures are compared for it.
 */
export function listCorrectedTariffClauses({
  correction,
  terms,
  prices,
}: Pick<MonthRecord, "correction" | "terms" | "prices">): ChangedTariffClause[] {
  if (!correction) return [];
  const { replaces, replacedTerms } = correction;
  const toChangedClause = (difference: PublishedFigureDifference): ChangedTariffClause => {
    const { name, caption, before, after } = difference;
    const toCell = (amount: Amount | null, { tax }: Figures): DocumentCell =>
      PRICE_TABLE_FIGURE_PATTERN.test(name)
        ? createYenCellWithTax(amount, tax)
        : createFigureCell(name, amount, caption);
    return [
      formatFigureLabelWithPricePlan(difference, prices, replaces),
      toCell(before, replaces),
      toCell(after, prices),
    ];
  };
  if (!replacedTerms) return diffPublishedFigures(replaces, prices).map(toChangedClause);
  const oldVersion = stripDatedPartsOfTariffVersion(replacedTerms, prices.month);
  const newVersion = stripDatedPartsOfTariffVersion(terms, prices.month);
  // Price reviews are counted from the first month of a version, so moving that month can change the prices.
  const hasReviewStartChanged = oldVersion.from !== newVersion.from && oldVersion.from !== "" && newVersion.from !== "";
  return keepTruthy<ChangedTariffClause>(
    hasReviewStartChanged && [
      "見直しの起点となる月",
      formatMeterMonth(oldVersion.from),
      formatMeterMonth(newVersion.from),
    ],
    ...listChangedTariffClauses(oldVersion, newVersion),
    ...diffCalculatedFigures(replaces, prices).map(toChangedClause),
  );
}

/** Builds the section that lists what a correction changed. It apologises, unless the only cause is a late subsidy. */
export function buildCorrectionSection(record: MonthRecord): DocumentSection[] {
  if (!record.correction) return [];
  const rows = listCorrectedTariffClauses(record);
  if (rows.length === 0)
    return createSectionUnlessEmpty(
      "correction",
      "《訂正の内容》",
      createParagraph("記載を訂正しました。金額に変更はありません。"),
    );
  const correctionLabel = chooseCorrectedNoticeLabel(record);
  const columns = ["項目", `${correctionLabel}前`, `${correctionLabel}後`];
  const opening =
    correctionLabel === "変更"
      ? "国の支援による値引きを反映し、次のとおり変更いたしました。"
      : "お詫びして、次のとおり訂正いたします。";
  return createSectionUnlessEmpty("correction", `《${correctionLabel}の内容》`, createParagraph(opening), {
    kind: "table",
    layout: "figures",
    caption: `${correctionLabel}前と${correctionLabel}後`,
    quiet: true,
    columns,
    rows,
    emphasis: 2,
  });
}

/**
 * Builds the old-and-new comparison (新旧対照表) for the first month of a new version, which shows what the version
 * changes and how that affects bills.
 */
export function buildTariffChangeSection({ prices, terms, former }: MonthRecord): DocumentSection[] {
  if (!former) return [];
  const rows = listChangedTariffClauses(
    dropReductionsBeforeMonth(former.terms, terms.from),
    dropReductionsBeforeMonth(terms, terms.from),
  );
  const billImpactTables = former.figures ? buildBillImpactTables(former.figures, prices) : [];
  return createSectionUnlessEmpty(
    "old-and-new",
    "《新旧対照表》",
    rows.length > 0
      ? { kind: "table", layout: "figures", caption: "改定した項目", columns: ["項目", "旧", "新"], rows, emphasis: 2 }
      : createParagraph("料金表と算定式に変更はありません。"),
    ...billImpactTables,
    billImpactTables.length > 0 &&
      createSmallPrintParagraph(
        `どちらも${formatMeterMonth(prices.month)}の原料価格で計算し、その月の値引きを含めた額です。`,
      ),
  );
}

const EXAMPLE_USAGES_M3 = ["5", "10", "20", "30", "50", "100"];

/** Builds a table for each plan that compares the bills under the old and the new version, at several usages. */
function buildBillImpactTables(oldFigures: Figures, newFigures: Figures): DocumentTable[] {
  const usages = [...new Set(keepTruthy(newFigures.household?.usage, ...EXAMPLE_USAGES_M3))].sort((a, b) =>
    toDecimal(a).cmp(b),
  );
  return newFigures.plans.flatMap((plan): DocumentTable[] => {
    const oldPlan = oldFigures.plans.find(({ id }) => id === plan.id);
    if (!oldPlan || ![plan, oldPlan].every(isBilledByUsageAlone)) return [];
    const rows = usages.map((usage): DocumentCell[] => {
      const before = calculateMonthlyCharge(oldPlan, oldFigures, usage).text;
      const after = calculateMonthlyCharge(plan, newFigures, usage).text;
      const isHousehold = newFigures.household?.plan === plan.id && newFigures.household.usage === usage;
      return [
        `${formatGasVolume(usage)}${isHousehold ? "（標準家庭）" : ""}`,
        createYenCell(before),
        createYenCell(after),
        createDifferenceCell(before, after),
      ];
    });
    const columns = ["1か月の使用量", "旧料金", "新料金", "差"];
    return [
      { kind: "table", layout: "figures", caption: `ガス料金への影響（${plan.name}）`, columns, rows, emphasis: 2 },
    ];
  });
}
