import { type VNode } from "preact";
import { type Bill } from "../../billing/bill.ts";
import { type Amount, formatDecimal, sumAmounts, ZERO } from "../../core/decimal.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { NoticeBanners, NoticeTable } from "../../notice/html/blocks.tsx";
import { formatGasVolume, formatMeterMonth } from "../../notice/japanese-format.ts";
import {
  buildCalculationStepRow,
  buildCalculationStepsTable,
  formatStepFormulaInWords,
} from "../../notice/view/calculation-steps.ts";
import {
  createDifferenceCell,
  createYenCell,
  type DocumentCell,
  type DocumentTable,
  EMPTY_CELL_DASH,
  getCellText,
  REFERENCE_ONLY_BANNER,
} from "../../notice/view/document.ts";
import { getJapaneseFigureLabel } from "../../notice/view/figure-labels.ts";
import { listPriceCaveatLabels } from "../../notice/view/price-marks.ts";
import { createCellWithBeforeTaxAmount, createYenCellWithTax } from "../../notice/view/with-tax.ts";
import { type MonthPricesForBilling } from "../../operations/calculations/area-pricers.ts";
import {
  type BillDifferencePart,
  type BillExplanation,
  type BillForMeterReading,
} from "../../operations/calculations/explain-bill.ts";
import { JAPANESE_CHANGE_CAUSE_LABELS } from "../../pricing/changes/breakdown.ts";
import { usesRevisedStatistics } from "../../pricing/figures.ts";
import { formatPricePlanTitle } from "../../pricing/plans.ts";
import { type FigureCaption } from "../../pricing/priced-month-schema.ts";

// Shows a customer's bill, or two bills and their difference, as the clerk would explain them on the telephone.

const BILL_DIFFERENCE_CAUSE_LABELS: Record<BillDifferencePart["cause"], string> = {
  usage: "使用量の増減",
  days: "日割計算",
  ...JAPANESE_CHANGE_CAUSE_LABELS,
};

/** Labels and units for the names in a bill's calculation steps. They outrank a tariff's labels for the same names. */
const BILL_STEP_CAPTIONS: Record<string, FigureCaption> = {
  monthlyUsage: { label: "1か月換算の使用量", unit: "m³" },
  maxHourly: { label: "契約最大使用量", unit: "m³" },
  daytime: { label: "契約昼間使用量", unit: "m³" },
  nighttime: { label: "契約夜間使用量", unit: "m³" },
  maxHourlyRate: { label: "流量基本料金単価", unit: "円" },
  daytimeRate: { label: "昼間基本料金単価", unit: "円" },
  nighttimeRate: { label: "夜間基本料金単価", unit: "円" },
};

/**
 * Shows the bills' items side by side, the causes of their difference if there are two, and each bill's calculation.
 */
export function BillExplanationTables({ bills, parts }: BillExplanation): VNode {
  const [first, second] = bills;
  return (
    <>
      <NoticeBanners
        banners={keepTruthy(bills.some(({ billed }) => usesRevisedStatistics(billed.prices)) && REFERENCE_ONLY_BANNER)}
      />
      <NoticeTable table={buildBillStatementTable(bills)} />
      {first && second && <NoticeTable table={buildBillDifferenceTable(first, second, parts)} />}
      {bills.toReversed().map((each, index) => (
        <NoticeTable key={index} table={buildBillCalculationTable(each)} />
      ))}
    </>
  );
}

/**
 * Builds the table of the bills' items, with a column for each bill. A row that is empty for every bill is left out.
 */
function buildBillStatementTable(bills: readonly BillForMeterReading[]): DocumentTable {
  const allowanceLabels = listDistinct(bills.flatMap(({ bill }) => bill.allowances?.map(({ label }) => label) ?? []));
  const buildRowUnlessEmpty = (
    label: string,
    getValue: (each: BillForMeterReading) => DocumentCell | undefined,
  ): DocumentCell[] | undefined => {
    const cells = bills.map((each) => getValue(each) ?? EMPTY_CELL_DASH);
    return cells.some((cell) => cell !== EMPTY_CELL_DASH) ? [label, ...cells] : undefined;
  };
  const buildRowWithTax = (label: string, getValue: (bill: Bill) => Amount | undefined): DocumentCell[] | undefined =>
    buildRowUnlessEmpty(label, ({ bill, billed }) => createYenCellWithTax(getValue(bill), billed.prices.tax));
  const rows = keepTruthy(
    buildRowUnlessEmpty("ガス料金（税込）", ({ bill }) => createYenCell(bill.charge)),
    buildRowUnlessEmpty("うち消費税等相当額", ({ bill }) => createYenCell(bill.tax)),
    buildRowUnlessEmpty("遅収料金（税込）", ({ bill }) => createYenCell(bill.lateCharge)),
    buildRowUnlessEmpty("使用量", ({ usage }) => formatGasVolume(usage)),
    buildRowUnlessEmpty("日割計算の日数", ({ days }) => (days ? `${days}日` : undefined)),
    buildRowUnlessEmpty("契約種別", ({ plan }) => formatPricePlanTitle(plan)),
    buildRowUnlessEmpty("料金表", ({ plan, bill }) => (plan.blocks ? "段階別" : bill.tier)),
    buildRowWithTax("基本料金", ({ basicCharge }) => basicCharge),
    buildRowWithTax("設備料金", ({ equipmentCharge }) => equipmentCharge),
    buildRowUnlessEmpty("単位料金（1m³あたり）", findBillUnitPriceCell),
    ...allowanceLabels.map((label) =>
      buildRowWithTax(label, ({ allowances }) => sumBillReductionsAsNegative(allowances, label)),
    ),
    buildRowUnlessEmpty("使った単位料金", ({ billed }) => formatPriceFinalityLabel(billed)),
  );
  const columns = ["項目", ...bills.map(({ month }) => formatMeterMonth(month))];
  return { kind: "table", layout: "figures", caption: "ガス料金", quiet: true, columns, rows };
}

/** Says how far a bill's prices can be relied on. Prices that are for reference only are never called final. */
function formatPriceFinalityLabel(billed: MonthPricesForBilling): string {
  const marks = listPriceCaveatLabels(billed);
  const isFinal = !usesRevisedStatistics(billed.prices);
  return keepTruthy(billed.revision === null ? "未確定（今の設定で計算）" : isFinal && "確定済み", ...marks).join("、");
}

/**
 * Gives the unit price of the bill's tier. A plan with blocks has several unit prices, so it gets none here, and its
 * calculation steps show them.
 */
function findBillUnitPriceCell({ plan, bill }: BillForMeterReading): DocumentCell | undefined {
  const tier = plan.tiers.find(({ id }) => id === bill.tier);
  return tier && createCellWithBeforeTaxAmount(tier.unitPrice, tier.unitPriceBeforeTax);
}

/** Totals the amounts with this label that were taken off a bill, as a negative number. Undefined if there are none. */
function sumBillReductionsAsNegative(allowances: Bill["allowances"], label: string): Amount | undefined {
  const amounts = allowances?.filter((each) => each.label === label).map(({ amount }) => amount);
  return amounts?.length ? formatDecimal(ZERO.minus(sumAmounts(amounts))) : undefined;
}

/** Builds the table that leads from the first bill to the second, with a row for each cause of the difference. */
function buildBillDifferenceTable(
  first: BillForMeterReading,
  second: BillForMeterReading,
  parts: readonly BillDifferencePart[],
): DocumentTable {
  const rows = [
    [`${formatMeterMonth(first.month)}のガス料金`, createYenCell(first.bill.charge)],
    ...parts.map(({ cause, amount }) => [BILL_DIFFERENCE_CAUSE_LABELS[cause], createDifferenceCell("0", amount)]),
    [`${formatMeterMonth(second.month)}のガス料金`, createYenCell(second.bill.charge)],
  ];
  const caption = `差の内訳（合計 ${getCellText(createDifferenceCell(first.bill.charge, second.bill.charge))}）`;
  return { kind: "table", layout: "figures", caption, columns: ["項目", "金額"], rows, emphasis: 1 };
}

function buildBillCalculationTable({ month, bill, billed: { prices } }: BillForMeterReading): DocumentTable {
  const rows = bill.steps.map((billStep) => {
    const step = {
      ...billStep,
      caption: billStep.caption ?? BILL_STEP_CAPTIONS[billStep.name],
      captions: { ...BILL_STEP_CAPTIONS, ...billStep.captions },
    };
    return buildCalculationStepRow(
      getJapaneseFigureLabel(step.name, prices, step.caption),
      step,
      formatStepFormulaInWords(step, prices),
    );
  });
  const taxNote = prices.tax.prices === "excluded" ? "（税抜で計算し、最後に消費税を加えます）" : "";
  return buildCalculationStepsTable(`${formatMeterMonth(month)}の計算${taxNote}`, rows);
}
