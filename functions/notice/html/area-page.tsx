import { type VNode } from "preact";
import { monthNumberOf, monthOf, yearOf } from "../../core/calendar.ts";
import { groupBy, present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { billsByUsageAlone } from "../../pricing/plans.ts";
import { meterMonthText } from "../japanese.ts";
import { type Block, type Mark } from "../view/blocks.ts";
import { contactSection } from "../view/company.ts";
import { amendmentOf } from "../view/occasion.ts";
import { briefPrices } from "../view/price-tables.ts";
import { type NoticeView } from "../view/view.ts";
import { drawBlock, Letterhead, Marks, Sections } from "./blocks.tsx";
import { Calculator } from "./calculator.tsx";
import { DataLinks, Links, page } from "./page.tsx";
import { Prose } from "./prose.tsx";
import { Trend } from "./trend.tsx";

/** This month, the next, and on the days after a release the one after that. */
const MOST_MONTHS = 3;

/** What a month's box shows itself, and what only its own page has. */
const NOT_FOLDED = ["remark", "contact", "quick"];

/**
 * The months that could be this one or a later one when the page is read, oldest first. The page has no clock, so its
 * script says which is which.
 */
export function recentMonths(records: readonly MonthRecord[]): MonthRecord[] {
  const issued = monthOf(records.at(-1)?.recordedOn ?? "");
  return records
    .slice(-MOST_MONTHS)
    .filter(({ prices }, index, { length }) => prices.month >= issued || index >= length - 2);
}

/** `views` are those of `recentMonths`, and `records` every published month, oldest first. */
export function areaPage(
  views: readonly NoticeView[],
  records: readonly MonthRecord[],
  closing: Mark | undefined,
): string {
  const newest = views.at(-1);
  if (!newest) throw new Error("An area's page needs a month.");
  const { prices } = newest.record;
  const sample = newest.marks.find(({ kind }) => kind === "sample");
  const billable = records.filter((record) => record.prices.plans.some(billsByUsageAlone));
  return page(
    {
      title: `ガス料金のお知らせ｜${newest.issuer}`,
      description: newest.lead,
      root: "../",
      noindex: prices.sample,
      trail: [["供給区域の一覧", "../index.html"]],
      scripts: ["pages.js", "calculator.js"],
    },
    <>
      <header>
        <Letterhead paper={{ company: newest.company, retailer: newest.retailer, issued: "" }} root="../" />
        <h1>{`${prices.name}のガス料金`}</h1>
        <Marks marks={present(closing, sample)} />
        <p class="greeting">{newest.greeting}</p>
        {!closing && (
          <p id="behind" class="note" hidden>
            今月の検針分は、まだ掲載していません。最新の掲載分を表示しています。
          </p>
        )}
      </header>
      {views.map((view) => (
        <MonthBox key={view.title} view={view} />
      ))}
      <Calculator
        embedded={views.map(({ record }) => record.prices)}
        months={billable.map((record) => record.prices.month).reverse()}
      />
      <section id="working">
        <h2>《計算の詳細》</h2>
        {views.map((view) => (
          <MonthWorking key={view.title} view={view} />
        ))}
      </section>
      <Trend records={records} />
      <Archive records={records} />
      <Sections sections={contactSection(newest.company)} />
      <DataLinks
        links={[
          ["最新月のCSV", `${prices.month}/notice.csv`],
          ["最新月のJSON", "latest.json"],
          ["全期間のCSV", "history.csv"],
          ["全期間のJSON", "history.json"],
        ]}
      />
    </>,
  );
}

function MonthBox({ view }: { view: NoticeView }): VNode {
  const { record, marks, lead, sections } = view;
  const { month } = record.prices;
  const prices = briefPrices(record);
  const marksOfKind = (...kinds: Mark["kind"][]): Mark[] => marks.filter(({ kind }) => kinds.includes(kind));
  const blocksOf = (wanted: string): Block[] => sections.find(({ id }) => id === wanted)?.blocks ?? [];
  return (
    <section class="month" data-month={month}>
      <h2>
        <strong class="when" hidden /> <Prose>{meterMonthText(month)}</Prose>
      </h2>
      <Marks marks={marksOfKind("correction", "reference")} />
      {(prices.length > 0 ? prices : blocksOf("summary")).map(drawBlock)}
      <p>
        <Prose>{lead}</Prose>
      </p>
      {blocksOf("remark").map(drawBlock)}
      <Marks marks={marksOfKind("assumption")} />
      <Links
        label={`${meterMonthText(month)}のお知らせ`}
        kind="buttons"
        links={present<[string, string]>(
          ["お知らせの全文", `${month}/index.html`],
          blocksOf("quick").length > 0 && ["早見表", `${month}/index.html#quick`],
          ["PDF", `${month}/notice.pdf`],
        )}
      />
    </section>
  );
}

function MonthWorking({ view: { record, sections, source } }: { view: NoticeView }): VNode {
  return (
    <details data-month={record.prices.month}>
      <summary>{`${meterMonthText(record.prices.month)}の調整額と料金の計算`}</summary>
      <Sections sections={sections.filter(({ id }) => !NOT_FOLDED.includes(id))} nested />
      <p class="note">{source}</p>
    </details>
  );
}

function Archive({ records }: { records: readonly MonthRecord[] }): VNode {
  const linkTo = (record: MonthRecord): VNode => {
    const { month } = record.prices;
    const amendment = amendmentOf(record);
    return (
      <li key={month}>
        <a href={`${month}/index.html`} title={meterMonthText(month)}>
          {`${monthNumberOf(month)}月${amendment ? `（${amendment}）` : ""}`}
        </a>
      </li>
    );
  };
  return (
    <section id="archive">
      <h2>《過去のお知らせ》</h2>
      {[...groupBy(records, ({ prices }) => yearOf(prices.month))].reverse().map(([year, months]) => (
        <div key={year} class="buttons">
          <h3>{`${year}年`}</h3>
          <ul>{months.map(linkTo)}</ul>
        </div>
      ))}
    </section>
  );
}
