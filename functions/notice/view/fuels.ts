import {
  formatJapaneseDay,
  formatJapaneseMonth,
  formatJapaneseMonthRange,
  listMonthsInRange,
} from "../../core/calendar.ts";
import { groupByKey, keepTruthy, listDistinct } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { listFormulaInputs, listFuelPrices, usesTradeStatistics } from "../../pricing/figures.ts";
import { isFuel } from "../../pricing/formula/needs.ts";
import { type Figures, type Input } from "../../pricing/priced-month-schema.ts";
import { JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import { TRADE_STATISTICS_ATTRIBUTION } from "../../statistics/file-contents.ts";
import { buildCalculationStepRow, buildCalculationStepsTable } from "./calculation-steps.ts";
import {
  createSectionUnlessEmpty,
  createSmallPrintParagraph,
  type DocumentSection,
  type DocumentTable,
  EMPTY_CELL_DASH,
} from "./document.ts";
import { createFigureCell } from "./figure-labels.ts";
import { buildMonthComparisonTable, type ComparisonRowDefinition } from "./summary.ts";

/** Builds the section that shows the formula's inputs: the fuel prices, how they were calculated, and their sources. */
export function buildFuelPricesSection({ prices, comparedWith: { previous } }: MonthRecord): DocumentSection[] {
  const inputs = listFormulaInputs(prices).filter(({ earlier }) => !earlier);
  const calculationRows = inputs.flatMap(({ label, window, step }) => {
    const explanation = `${listMonthsInRange(window).length}か月間の輸入額 ÷ 輸入量`;
    return step ? [buildCalculationStepRow(label, step, explanation)] : [];
  });
  const inputsByOrigin = groupByKey(
    inputs.filter(({ basis }) => basis !== undefined),
    formatFuelPriceOrigin,
  );
  return createSectionUnlessEmpty(
    "fuels",
    "《原料価格》",
    prices.window && buildFuelComparisonTable(prices, previous),
    buildCustomFormulaInputsTable(inputs.filter(({ kind }) => kind !== "average")),
    calculationRows.length > 0 && buildCalculationStepsTable("平均価格の計算", calculationRows),
    ...[...inputsByOrigin].map(([origin, group]) => {
      const fuels = listDistinct(group.map(({ name }) => (isFuel(name) ? JAPANESE_FUEL_NAMES[name] : name)));
      return createSmallPrintParagraph(`${fuels.join("・")}の平均価格は、${origin}です。`);
    }),
    usesTradeStatistics(prices) && { kind: "note", text: TRADE_STATISTICS_ATTRIBUTION },
  );
}

function buildFuelComparisonTable(prices: Figures, previous: Figures | undefined): DocumentTable {
  const rowDefinitions = listFuelPrices(prices).map(
    ([fuel]): ComparisonRowDefinition => [
      `${JAPANESE_FUEL_NAMES[fuel]}平均価格（1トンあたり）`,
      (month) => month.fuels[fuel]?.price,
    ],
  );
  const table = buildMonthComparisonTable("原料の平均価格", rowDefinitions, prices, previous, "前月との差");
  const windows = keepTruthy<Figures>(previous, prices).map(({ window }) =>
    window ? formatJapaneseMonthRange(window) : EMPTY_CELL_DASH,
  );
  table.rows.unshift(keepTruthy("算定期間", ...windows, previous && EMPTY_CELL_DASH));
  return table;
}

/** Builds the table of a custom formula's inputs other than the usual fuel averages, such as an exchange rate. */
function buildCustomFormulaInputsTable(inputs: readonly Input[]): DocumentTable | undefined {
  const rows = inputs.map((input) => [
    input.label,
    formatJapaneseMonthRange(input.window),
    createFigureCell(input.name, input.price, input),
  ]);
  const columns = ["項目", "対象の月", "値"];
  return rows.length > 0
    ? { kind: "table", layout: "figures", caption: "算定に用いた値", columns, rows, emphasis: 2 }
    : undefined;
}

/**
 * Says in Japanese where a fuel price came from: the company's own figure, an announced average, or a dated release of
 * the trade statistics.
 */
export function formatFuelPriceOrigin({ basis, unchecked, months = [] }: Input): string {
  if (unchecked) return "当社が算定に用いた3か月間の平均値";
  const last = months.at(-1);
  if (!last) return "貿易統計に基づいて公表された3か月間の平均値";
  const released = months
    .map((month) => month.released ?? "")
    .sort()
    .at(-1);
  const release = keepTruthy(
    released && `${formatJapaneseDay(released)}公表`,
    last.stage && `${formatJapaneseMonth(last.month)}分は${last.stage}`,
  );
  return `${basis === "revised" ? "後日改訂された" : ""}貿易統計${release.length > 0 ? `（${release.join("、")}）` : ""}から計算した値`;
}
