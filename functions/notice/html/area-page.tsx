import type { VNode } from "preact";
import { monthNumberOf, monthText, yearOf } from "../../core/calendar.ts";
import type { MonthRecord } from "../../ledger/record.ts";
import { isReferenceOnly } from "../../pricing/figures.ts";
import { billsByUsageAlone } from "../../pricing/plans.ts";
import { meterMonthText, volumeText } from "../japanese.ts";
import { type Table, yen } from "../view/blocks.ts";
import { amendmentOf } from "../view/occasion.ts";
import type { NoticeView } from "../view/view.ts";
import { DataTable, NoticeHeader, Sections } from "./blocks.tsx";
import { Calculator } from "./calculator.tsx";
import { Chart, type Point } from "./chart.tsx";
import { Shortcuts } from "./month-page.tsx";
import { Links, page } from "./page.tsx";

const TREND_MONTHS = 36;

/** `records` are the published months, oldest first, ending with the view's. */
export function areaPage(view: NoticeView, records: readonly MonthRecord[]): string {
  const { prices } = view.record;
  const billable = records.filter((record) => record.prices.plans.some(billsByUsageAlone));
  const sections = view.sections.filter(({ id }) => id !== "quick" && id !== "price-working");
  return page(
    {
      title: `ガス料金のお知らせ｜${view.issuer}`,
      description: view.lead,
      root: "../",
      noindex: prices.sample,
      trail: [["供給区域の一覧", "../index.html"]],
      scripts: ["calculator.js"],
    },
    <>
      <NoticeHeader view={view} root="../">
        <Shortcuts view={view} folder={`${prices.month}/`} more={[["過去のお知らせ", "#archive"]]} />
      </NoticeHeader>
      <Sections sections={sections} />
      <Calculator prices={prices} months={billable.map((record) => record.prices.month).reverse()} />
      <Trend records={records} />
      <Archive records={records} />
      <p class="note source">{view.source}</p>
    </>,
  );
}

function Trend({ records }: { records: readonly MonthRecord[] }): VNode | null {
  const adjusted = records.map(({ prices }) => prices).filter(({ adjustment }) => adjustment !== null);
  const perVolume = adjusted.at(-1)?.perVolume;
  if (perVolume === undefined) return null;
  const months = adjusted.filter((prices) => prices.perVolume === perVolume).slice(-TREND_MONTHS);
  const titles = {
    averagePrice: "平均原料価格（1トンあたり）",
    adjustment: `調整額（${volumeText(perVolume)}あたり）`,
  };
  const series = (key: keyof typeof titles): Point[] =>
    months.flatMap(({ month, [key]: value }) => (value === null ? [] : [{ month, value }]));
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
        `${monthText(prices.month)}${isReferenceOnly(prices) ? "＊" : ""}`,
        ...shown.map((key) => yen(prices[key])),
      ]),
  };
  return (
    <section id="trend">
      <h2>《これまでの推移》</h2>
      <div class="charts">
        <Chart title={titles.averagePrice} points={series("averagePrice")} />
        <Chart title={titles.adjustment} points={series("adjustment")} />
      </div>
      {new Set(months.map(({ versionFrom }) => versionFrom)).size > 1 && (
        <p class="note">※期間中に約款を改定しているため、その前後の値は単純には比較できません。</p>
      )}
      <details>
        <summary>グラフの値を表で見る</summary>
        <DataTable table={table} />
        {months.some(isReferenceOnly) && <p class="note">＊は、後日改訂された貿易統計から計算し直した値です。</p>}
      </details>
    </section>
  );
}

function Archive({ records }: { records: readonly MonthRecord[] }): VNode {
  const years = [...new Set(records.map(({ prices }) => yearOf(prices.month)))].reverse();
  const linkTo = (record: MonthRecord): VNode => {
    const [{ month }, amendment] = [record.prices, amendmentOf(record)];
    return (
      <li key={month}>
        <a href={`${month}/index.html`} title={meterMonthText(month)}>
          {`${monthNumberOf(month)}月${amendment ? `（${amendment}）` : ""}`}
        </a>
      </li>
    );
  };
  const files: [string, string][] = [
    ["全期間のCSV", "history.csv"],
    ["全期間のJSON", "history.json"],
  ];
  return (
    <section id="archive">
      <h2>《過去のお知らせ》</h2>
      {years.map((year) => (
        <div key={year} class="buttons">
          <h3>{`${year}年`}</h3>
          <ul>{records.filter(({ prices }) => yearOf(prices.month) === year).map(linkTo)}</ul>
        </div>
      ))}
      <Links label="全期間のファイル" kind="buttons" links={files} />
    </section>
  );
}
