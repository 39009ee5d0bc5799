import { type VNode } from "preact";
import { monthText } from "../../core/calendar.ts";
import { distinct } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { isReferenceOnly } from "../../pricing/figures.ts";
import { volumeText } from "../japanese.ts";
import { type Table, yen } from "../view/blocks.ts";
import { DataTable } from "./blocks.tsx";
import { Chart, type Point } from "./chart.tsx";

const TREND_MONTHS = 36;

export function Trend({ records }: { records: readonly MonthRecord[] }): VNode | null {
  const adjusted = records.map(({ prices }) => prices).filter(({ adjustment }) => adjustment !== null);
  const perVolume = adjusted.at(-1)?.perVolume;
  if (perVolume === undefined) return null;
  const months = adjusted.filter((prices) => prices.perVolume === perVolume).slice(-TREND_MONTHS);
  const titles = {
    averagePrice: "平均原料価格（1トンあたり）",
    adjustment: `調整額（${volumeText(perVolume)}あたり）`,
  };
  const series = (key: keyof typeof titles): Point[] =>
    months.flatMap((prices) => {
      const { month, [key]: value } = prices;
      return value === null ? [] : [{ month, value, isReference: isReferenceOnly(prices) }];
    });
  const shown = (["averagePrice", "adjustment"] as const).filter((key) => series(key).length > 0);
  const table: Table = {
    kind: "table",
    layout: "figures",
    caption: "これまでの値",
    quiet: true,
    columns: ["検針月", ...shown.map((key) => titles[key])],
    rows: months
      .toReversed()
      .map((prices) => [
        `${monthText(prices.month)}${isReferenceOnly(prices) ? "（参考値）" : ""}`,
        ...shown.map((key) => yen(prices[key])),
      ]),
  };
  return (
    <section id="trend">
      <h2>《これまでの推移》</h2>
      <div class="charts">
        {shown.map((key) => (
          <Chart key={key} title={titles[key]} points={series(key)} />
        ))}
      </div>
      {months.some(isReferenceOnly) && (
        <p class="note">※白抜きの点は参考値（後日改訂された貿易統計から計算し直した値）です。</p>
      )}
      {distinct(months.map(({ versionFrom }) => versionFrom)).length > 1 && (
        <p class="note">※期間中に約款を改定しているため、その前後の値は単純には比較できません。</p>
      )}
      <details>
        <summary>グラフの値を表で見る</summary>
        <DataTable table={table} />
      </details>
    </section>
  );
}
