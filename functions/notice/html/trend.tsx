import { type VNode } from "preact";
import { formatJapaneseMonth } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { usesRevisedStatistics } from "../../pricing/figures.ts";
import { formatGasVolume } from "../japanese-format.ts";
import { createYenCell, type DocumentTable } from "../view/document.ts";
import { NoticeTable } from "./blocks.tsx";
import { type ChartPoint, MonthlyLineChart } from "./chart.tsx";

const MAX_TREND_MONTHS = 36;

/**
 * Charts an area's average price and adjustment over recent months. A month whose adjustment is for a different volume
 * than the newest month's is left out.
 */
export function PriceTrendSection({ records }: { records: readonly MonthRecord[] }): VNode | null {
  const adjustedMonths = records.map(({ prices }) => prices).filter(({ adjustment }) => adjustment !== null);
  const perVolume = adjustedMonths.at(-1)?.perVolume;
  if (perVolume === undefined) return null;
  const months = adjustedMonths.filter((prices) => prices.perVolume === perVolume).slice(-MAX_TREND_MONTHS);
  const titles = {
    averagePrice: "平均原料価格（1トンあたり）",
    adjustment: `調整額（${formatGasVolume(perVolume)}あたり）`,
  };
  const listChartPoints = (key: keyof typeof titles): ChartPoint[] =>
    months.flatMap((prices) => {
      const { month, [key]: value } = prices;
      return value === null ? [] : [{ month, value, isReference: usesRevisedStatistics(prices) }];
    });
  const chartedKeys = (["averagePrice", "adjustment"] as const).filter((key) => listChartPoints(key).length > 0);
  const table: DocumentTable = {
    kind: "table",
    layout: "figures",
    caption: "これまでの値",
    quiet: true,
    columns: ["検針月", ...chartedKeys.map((key) => titles[key])],
    rows: months
      .toReversed()
      .map((prices) => [
        `${formatJapaneseMonth(prices.month)}${usesRevisedStatistics(prices) ? "（参考値）" : ""}`,
        ...chartedKeys.map((key) => createYenCell(prices[key])),
      ]),
  };
  return (
    <section id="trend">
      <h2>《これまでの推移》</h2>
      <div class="charts">
        {chartedKeys.map((key) => (
          <MonthlyLineChart key={key} title={titles[key]} points={listChartPoints(key)} />
        ))}
      </div>
      {months.some(usesRevisedStatistics) && (
        <p class="note">※白抜きの点は参考値（後日改訂された貿易統計から計算し直した値）です。</p>
      )}
      {listDistinct(months.map(({ versionFrom }) => versionFrom)).length > 1 && (
        <p class="note">※期間中に約款を改定しているため、その前後の値は単純には比較できません。</p>
      )}
      <details>
        <summary>グラフの値を表で見る</summary>
        <NoticeTable table={table} />
      </details>
    </section>
  );
}
