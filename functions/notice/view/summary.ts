import { type Amount, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { getNonZeroSubsidy, usesRevisedStatistics } from "../../pricing/figures.ts";
import { listOverlappingUnitPrices } from "../../pricing/month-comparison.ts";
import { listTiersOrBlocks } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import {
  formatGasVolume,
  formatMeterMonth,
  formatMeterMonthWithEra,
  formatStandardHousehold,
  formatYen,
} from "../japanese-format.ts";
import { getCircledNumeralsForKeyFigures } from "./calculation-steps.ts";
import {
  createDifferenceCell,
  createSectionUnlessEmpty,
  createSmallPrintParagraph,
  createYenCell,
  type DocumentCell,
  type DocumentParagraph,
  type DocumentSection,
  type DocumentTable,
} from "./document.ts";
import { buildAdjustmentFormulaNotes } from "./formula.ts";
import { formatCorrectedComparisonSentence } from "./opening.ts";

/** Builds the section that compares a notice's main figures with last month's. */
export function buildSummarySection(record: MonthRecord): DocumentSection[] {
  const { prices, comparedWith } = record;
  const { previous } = comparedWith;
  const rowDefinitions = listKeyFigureComparisonRows(prices);
  if (rowDefinitions.length === 0) return [];
  const subsidy = getNonZeroSubsidy(prices);
  const reductions = keepTruthy(
    ...prices.deductions.map(({ label, amount }) => `${label}${formatYen(formatDecimal(toDecimal(amount)))}`),
    subsidy && `国の支援${formatYen(subsidy)}`,
  );
  return createSectionUnlessEmpty(
    "summary",
    prices.adjustment === null ? "《料金の概要》" : "《調整額》",
    buildMonthComparisonTable("今月の概要", rowDefinitions, prices, previous, "前月との差"),
    reductions.length > 0 && createSmallPrintParagraph(`1m³あたり、${reductions.join("、")}を差し引いています。`),
    ...buildAdjustmentFormulaNotes(record),
    previous &&
      record.former &&
      prices.averagePrice !== null &&
      createSmallPrintParagraph("約款を改定したため、①②は前月と単純には比較できません。"),
    previous && buildRevisedStatisticsNote(previous, prices),
    createSmallPrintParagraph(
      previous
        ? "△はマイナスを表します。"
        : "前月分の掲載がないため、前月との比較はありません。△はマイナスを表します。",
    ),
  );
}

/** Builds a note if the earlier month's figures were calculated from revised statistics and this month's were not. */
function buildRevisedStatisticsNote(earlier: Figures, current: Figures): DocumentParagraph | undefined {
  if (!usesRevisedStatistics(earlier) || usesRevisedStatistics(current)) return undefined;
  return createSmallPrintParagraph(
    `比較に用いた${formatMeterMonth(earlier.month)}の値は、後日改訂された貿易統計から計算し直したものです。`,
  );
}

/** Builds the section that compares the main figures and the first plan's unit prices with those of a year earlier. */
export function buildLastYearSection({ prices, comparedWith }: MonthRecord): DocumentSection[] {
  const earlier = comparedWith.lastYear;
  if (!earlier) return [];
  const unitPrices = prices.plans.slice(0, 1).flatMap((plan) =>
    listTiersOrBlocks(plan).map(
      ({ id }, index): ComparisonRowDefinition => [
        `${plan.name} ${id} 単位料金（1m³あたり）`,
        (month) => {
          const [price, secondPrice] = listOverlappingUnitPrices(
            month.plans.find((other) => other.id === plan.id),
            plan,
            index,
          );
          return secondPrice ? null : price;
        },
      ],
    ),
  );
  const rowDefinitions = [...listKeyFigureComparisonRows(prices), ...unitPrices];
  if (rowDefinitions.length === 0) return [];
  const correctedMonthSentence = formatCorrectedComparisonSentence(earlier);
  return createSectionUnlessEmpty(
    "last-year",
    "《前年同月との比較》",
    buildMonthComparisonTable("前年同月との比較", rowDefinitions, prices, earlier, "前年同月との差"),
    earlier.versionFrom !== prices.versionFrom && createSmallPrintParagraph("この1年の間に、約款を改定しています。"),
    buildRevisedStatisticsNote(earlier, prices),
    correctedMonthSentence && createSmallPrintParagraph(correctedMonthSentence),
  );
}

/** One row of a table that compares two months: the row's label, and a function that reads its figure from a month. */
export type ComparisonRowDefinition = [label: string, read: (figures: Figures) => Amount | null | undefined];

/**
 * Builds a table of an earlier month's figures, this month's, and their difference. With no earlier month, it has this
 * month's figures alone.
 */
export function buildMonthComparisonTable(
  caption: string,
  rowDefinitions: ComparisonRowDefinition[],
  current: Figures,
  earlier: Figures | undefined,
  differenceHeading: string,
): DocumentTable {
  const rows = rowDefinitions.map(([label, read]): DocumentCell[] =>
    earlier
      ? [
          label,
          createYenCell(read(earlier)),
          createYenCell(read(current)),
          createDifferenceCell(read(earlier), read(current)),
        ]
      : [label, createYenCell(read(current))],
  );
  const months = keepTruthy(earlier, current).map(({ month }) => formatMeterMonthWithEra(month));
  const columns = keepTruthy("項目", ...months, earlier && differenceHeading);
  return { kind: "table", layout: "figures", caption, quiet: true, columns, rows, emphasis: months.length };
}

/**
 * Lists the rows for a notice's main figures: ① the average price, ② the adjustment, ③ the standard household's bill,
 * and the net adjustment if anything is taken off. Another month's figure is left out if it is for a different volume
 * or usage.
 */
function listKeyFigureComparisonRows(current: Figures): ComparisonRowDefinition[] {
  const { household, perVolume } = current;
  const [first, second, third] = getCircledNumeralsForKeyFigures(current);
  const hasReductions = current.deductions.length > 0 || getNonZeroSubsidy(current) !== undefined;
  return keepTruthy<ComparisonRowDefinition>(
    current.averagePrice !== null && [`${first}平均原料価格（1トンあたり）`, (month) => month.averagePrice],
    current.adjustment !== null && [
      `${second}調整額（${formatGasVolume(perVolume)}あたり）`,
      (month) => (month.perVolume === perVolume ? month.adjustment : null),
    ],
    household && [
      `${third}${formatStandardHousehold(household.usage)}のガス料金`,
      (month) => (month.household?.usage === household.usage ? month.household.charge : null),
    ],
    hasReductions && ["値引き後の調整額（1m³あたり）", (month) => month.netAdjustment],
  );
}
