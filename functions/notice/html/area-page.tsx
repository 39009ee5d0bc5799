import { type VNode } from "preact";
import { getMonthNumber, getMonthOfDay, getYear } from "../../core/calendar.ts";
import { groupByKey, keepTruthy } from "../../core/lists.ts";
import { type AreaLastMonth } from "../../ledger/area-index.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { isBilledByUsageAlone } from "../../pricing/plans.ts";
import { ESTAT_API_ATTRIBUTION } from "../../statistics/file-contents.ts";
import { formatMeterMonth } from "../japanese-format.ts";
import { buildContactSection } from "../view/company.ts";
import { type DocumentBlock, type NoticeBanner } from "../view/document.ts";
import { chooseCorrectedNoticeLabel } from "../view/issue-wording.ts";
import { type NoticeView } from "../view/notice-view.ts";
import { buildBriefPriceTables } from "../view/price-tables.ts";
import { CompanyLetterhead, DocumentSections, NoticeBanners, renderHtmlBlock } from "./blocks.tsx";
import { BillCalculatorForm } from "./calculator.tsx";
import { DataDownloadLinks, NavigationLinks, renderSitePage } from "./page-layout.tsx";
import { PriceTrendSection } from "./trend.tsx";
import { TextWithUnbrokenMonths } from "./unbroken-text.tsx";
import { OutdatedOrEndedBannerSlot } from "./validity-banner.tsx";

/**
 * An area's page shows this month and the next. For some days after a statistics release, it also shows the month after
 * that.
 */
const MAX_MONTHS_ON_AREA_PAGE = 3;

/**
 * The sections that a month's collapsible details leave out. The area's page shows the remark and the contact details
 * elsewhere, and only the month's own page has the quick-reference table.
 */
const SECTIONS_OMITTED_FROM_DETAILS = ["remark", "contact", "quick"];

/**
 * Picks the months that may be current or still to come when the page is read, oldest first, and always the newest two.
 * A static page does not know the date, so pages.js labels the months in the browser.
 */
export function listRecordsForAreaPage(records: readonly MonthRecord[]): MonthRecord[] {
  const lastIssueMonth = getMonthOfDay(records.at(-1)?.recordedOn ?? "");
  return records
    .slice(-MAX_MONTHS_ON_AREA_PAGE)
    .filter(({ prices }, index, { length }) => prices.month >= lastIssueMonth || index >= length - 2);
}

/**
 * Renders an area's index.html. `views` are the months that `listRecordsForAreaPage` picked, and `records` are all
 * published months, oldest first.
 */
export function renderAreaPage(
  views: readonly NoticeView[],
  records: readonly MonthRecord[],
  end: AreaLastMonth | undefined,
): string {
  const newest = views.at(-1);
  if (!newest) throw new Error("An area's page needs a month.");
  const { prices } = newest.record;
  const sampleBanner = newest.banners.find(({ kind }) => kind === "sample");
  const billableRecords = records.filter((record) => record.prices.plans.some(isBilledByUsageAlone));
  return renderSitePage(
    {
      title: `ガス料金のお知らせ｜${newest.issuer}`,
      description: newest.lead,
      root: "../",
      noindex: prices.sample,
      trail: [["供給区域の一覧", "../index.html"]],
      scripts: ["calculator.js"],
    },
    <>
      <header>
        <CompanyLetterhead
          details={{ company: newest.company, retailer: newest.retailer, issueDateText: "" }}
          root="../"
        />
        <h1>{`${prices.name}のガス料金`}</h1>
        <OutdatedOrEndedBannerSlot newest={prices.month} end={end} />
        <NoticeBanners banners={keepTruthy(sampleBanner)} />
        <p class="greeting">{newest.greeting}</p>
      </header>
      {views.map((view) => (
        <MonthPricesBox key={view.title} view={view} />
      ))}
      <BillCalculatorForm
        embedded={views.map(({ record }) => record.prices)}
        months={billableRecords.map((record) => record.prices.month).reverse()}
      />
      <section id="working">
        <h2>《計算の詳細》</h2>
        {views.map((view) => (
          <MonthCalculationDetails key={view.title} view={view} />
        ))}
      </section>
      <PriceTrendSection records={records} />
      <PastNoticeLinks records={records} />
      <DocumentSections sections={buildContactSection(newest.company)} />
      {newest.company.usesEstatApi && <p class="note">{ESTAT_API_ATTRIBUTION}</p>}
      <DataDownloadLinks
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

function MonthPricesBox({ view }: { view: NoticeView }): VNode {
  const { record, banners, lead, sections } = view;
  const { month } = record.prices;
  const priceTables = buildBriefPriceTables(record);
  const getBanners = (...kinds: NoticeBanner["kind"][]): NoticeBanner[] =>
    banners.filter(({ kind }) => kinds.includes(kind));
  const getSectionBlocks = (sectionId: string): DocumentBlock[] =>
    sections.find(({ id }) => id === sectionId)?.blocks ?? [];
  return (
    <section class="month" data-month={month}>
      <h2>
        <strong class="when" hidden /> <TextWithUnbrokenMonths>{formatMeterMonth(month)}</TextWithUnbrokenMonths>
      </h2>
      <NoticeBanners banners={getBanners("correction", "reference")} />
      {(priceTables.length > 0 ? priceTables : getSectionBlocks("summary")).map(renderHtmlBlock)}
      <p>
        <TextWithUnbrokenMonths>{lead}</TextWithUnbrokenMonths>
      </p>
      {getSectionBlocks("remark").map(renderHtmlBlock)}
      <NoticeBanners banners={getBanners("assumption")} />
      <NavigationLinks
        label={`${formatMeterMonth(month)}のお知らせ`}
        kind="buttons"
        links={keepTruthy<[string, string]>(
          ["お知らせの全文", `${month}/index.html`],
          getSectionBlocks("quick").length > 0 && ["早見表", `${month}/index.html#quick`],
          ["PDF", `${month}/notice.pdf`],
        )}
      />
    </section>
  );
}

function MonthCalculationDetails({ view: { record, sections, source } }: { view: NoticeView }): VNode {
  return (
    <details data-month={record.prices.month}>
      <summary>{`${formatMeterMonth(record.prices.month)}の調整額と料金の計算`}</summary>
      <DocumentSections sections={sections.filter(({ id }) => !SECTIONS_OMITTED_FROM_DETAILS.includes(id))} nested />
      <p class="note">{source}</p>
    </details>
  );
}

function PastNoticeLinks({ records }: { records: readonly MonthRecord[] }): VNode {
  const renderMonthLink = (record: MonthRecord): VNode => {
    const { month } = record.prices;
    const correctionLabel = chooseCorrectedNoticeLabel(record);
    return (
      <li key={month}>
        <a href={`${month}/index.html`} title={formatMeterMonth(month)}>
          {`${getMonthNumber(month)}月${correctionLabel ? `（${correctionLabel}）` : ""}`}
        </a>
      </li>
    );
  };
  return (
    <section id="archive">
      <h2>《過去のお知らせ》</h2>
      {[...groupByKey(records, ({ prices }) => getYear(prices.month))].reverse().map(([year, months]) => (
        <div key={year} class="buttons">
          <h3>{`${year}年`}</h3>
          <ul>{months.map(renderMonthLink)}</ul>
        </div>
      ))}
    </section>
  );
}
