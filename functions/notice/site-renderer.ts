import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compareByAreaName } from "../core/area-order.ts";
import { type Month } from "../core/calendar.ts";
import { type AreaLastMonth } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { type CompanyProfile } from "../tariff/company.ts";
import { listRecordsForAreaPage, renderAreaPage } from "./html/area-page.tsx";
import { renderEmbeddingGuidePage, renderIframePage } from "./html/embed-pages.tsx";
import { renderMonthNoticePage } from "./html/month-page.tsx";
import {
  renderAllAreasPage,
  renderSiteHomePage,
  renderSiteNotFoundPage,
  renderWithdrawnAreaPage,
} from "./html/site-pages.tsx";
import { renderAllAreasPricesJson } from "./json/all-areas-json.ts";
import {
  renderAreaPriceHistoryJson,
  renderJsonFile,
  renderNoticeJson,
  renderNoticeSchemaFile,
} from "./json/notice-json.ts";
import { type SiteIndexEntry } from "./json/site-index.ts";
import { renderAreaWidgetJson, renderMonthWidgetJson, renderWithdrawnWidgetJson } from "./json/widget-json.ts";
import { renderDocumentsAsPdf } from "./pdf/render-pdf.ts";
import { type PdfTypeface } from "./pdf/typeface.ts";
import { SiteGeneratorAndCompanyStamp } from "./site-edition.ts";
import { renderBillingCsv } from "./spreadsheet/billing-csv.ts";
import { renderCsvFile } from "./spreadsheet/csv-text.ts";
import { renderDocumentAsXlsx } from "./spreadsheet/document-xlsx.ts";
import { renderPriceHistoryCsv } from "./spreadsheet/history-csv.ts";
import { buildAdjustmentSheet } from "./view/adjustment-sheet.ts";
import { type AllAreasList, buildAllAreasDocument } from "./view/all-areas.ts";
import { buildWithdrawnAreaDocument } from "./view/closed-areas.ts";
import { getLogoFileName, renderBrandColourCss } from "./view/company.ts";
import { type PrintableDocument } from "./view/document.ts";
import { buildNoticeView, type NoticeView } from "./view/notice-view.ts";

type SiteFileContents = string | Uint8Array;

const BROWSER_ASSET_FILE_NAMES = ["style.css", "widget.js", "calculator.js", "embedding.js", "pages.js"];
const MONTH_NOTICE_FILE_NAMES = [
  "index.html",
  "notice.pdf",
  "sheet.pdf",
  "notice.xlsx",
  "notice.csv",
  "widget.json",
] as const;
const AREA_SITE_FILE_NAMES = [
  "index.html",
  "embed.html",
  "history.json",
  "history.csv",
  "widget.json",
  "latest.json",
] as const;
const ALL_AREAS_FILE_NAMES = ["index.html", "prices.pdf", "prices.xlsx", "prices.csv", "prices.json"] as const;

export interface SiteRendererOptions {
  /** gencho's own version. When it changes, the whole site is rendered again. */
  version: string;
  /** The folder that holds the built browser scripts and the style sheet. */
  browserFolder: string;
  typeface: PdfTypeface;
}

/**
 * Renders every file of the site from the records and the company's details alone. It returns the files' names and
 * contents, and writes nothing.
 */
export class SiteRenderer extends SiteGeneratorAndCompanyStamp {
  readonly monthFileNames: readonly string[] = MONTH_NOTICE_FILE_NAMES;
  readonly areaFileNames: readonly string[] = AREA_SITE_FILE_NAMES;
  readonly allAreasFileNames: readonly string[] = ALL_AREAS_FILE_NAMES;
  private readonly options: SiteRendererOptions;
  /** Caches each record's view, because the newest month is rendered both in its own folder and on the area's page. */
  private readonly views = new WeakMap<MonthRecord, NoticeView>();

  constructor(options: SiteRendererOptions, company: CompanyProfile = {}) {
    super(options.version, company);
    this.options = options;
  }

  withCompany(company: CompanyProfile): SiteRenderer {
    return new SiteRenderer(this.options, company);
  }

  getNoticeView(record: MonthRecord): NoticeView {
    const view = this.views.get(record) ?? buildNoticeView(record, this.company);
    this.views.set(record, view);
    return view;
  }

  renderMonthJson(record: MonthRecord): string {
    return renderNoticeJson(record, this.buildNoticeMetadata(record.prices.month));
  }

  renderMonthCsv(record: MonthRecord): string {
    return renderPriceHistoryCsv([record]);
  }

  renderMonthPdf(record: MonthRecord): Promise<Uint8Array> {
    return this.renderCombinedPdf([this.getNoticeView(record)]);
  }

  renderCombinedPdf(docs: Iterable<PrintableDocument>, title?: string): Promise<Uint8Array> {
    return renderDocumentsAsPdf(docs, this.options.typeface, title);
  }

  /**
   * Renders all the files of a month's folder except notice.json, which is written last to show that the others are
   * complete.
   */
  async renderMonthFiles(
    record: MonthRecord,
  ): Promise<Record<(typeof MONTH_NOTICE_FILE_NAMES)[number], SiteFileContents>> {
    const view = this.getNoticeView(record);
    return {
      "index.html": renderMonthNoticePage(view),
      "notice.pdf": await this.renderMonthPdf(record),
      "sheet.pdf": await this.renderCombinedPdf([buildAdjustmentSheet(view)]),
      "notice.xlsx": renderDocumentAsXlsx(view),
      "notice.csv": this.renderMonthCsv(record),
      "widget.json": renderMonthWidgetJson(view),
    };
  }

  /** Renders the files at the top of an area's folder. `published` is oldest first, and ends with `newest`. */
  renderAreaFiles(
    newest: MonthRecord,
    published: readonly MonthRecord[],
    end?: AreaLastMonth,
  ): Record<(typeof AREA_SITE_FILE_NAMES)[number], SiteFileContents> {
    const { month } = newest.prices;
    const recentViews = listRecordsForAreaPage(published).map((record) => this.getNoticeView(record));
    const endedWith = end?.isPast ? end.month : undefined;
    return {
      "index.html": renderAreaPage(recentViews, published, end),
      "embed.html": renderIframePage(this.getNoticeView(newest), end),
      "history.json": renderAreaPriceHistoryJson(newest, published),
      "history.csv": renderPriceHistoryCsv(published),
      "widget.json": renderAreaWidgetJson(month, end),
      "latest.json": renderNoticeJson(newest, { ...this.buildNoticeMetadata(month), endedWith }),
    };
  }

  /**
   * Renders only the files of the all-areas list that programs read, which is quick, so that the stored copies can be
   * compared with them. There is no other way to check those copies, because a file that was cut off between two rows
   * can still look complete.
   */
  renderAllAreasDataFiles({ month, entries, missing }: AllAreasList): Record<"prices.csv" | "prices.json", string> {
    return {
      "prices.csv": renderBillingCsv(entries.toSorted(compareByAreaName).map(({ billingRows }) => billingRows)),
      "prices.json": renderAllAreasPricesJson(
        month,
        entries.map(({ json }) => json),
        missing.map(({ area }) => area),
      ),
    };
  }

  async renderAllAreasFiles(
    list: AllAreasList,
  ): Promise<Record<(typeof ALL_AREAS_FILE_NAMES)[number], SiteFileContents>> {
    const { month, entries, missing } = list;
    const doc = buildAllAreasDocument(
      { month, entries: entries.toSorted(compareByAreaName), missing: missing.toSorted(compareByAreaName) },
      this.company,
    );
    return {
      ...this.renderAllAreasDataFiles(list),
      "prices.pdf": await this.renderCombinedPdf([doc]),
      "prices.xlsx": renderDocumentAsXlsx(doc),
      "index.html": renderAllAreasPage(doc, month),
    };
  }

  /**
   * Renders the replacement for one file of a withdrawn area. Returns undefined for a file that gencho did not write.
   * `withdrawalCount` is how many times the area has been withdrawn or reinstated.
   */
  async renderWithdrawnNoticePlaceholder(
    area: string,
    path: string,
    withdrawalCount: number,
  ): Promise<SiteFileContents | undefined> {
    const doc = buildWithdrawnAreaDocument(this.company);
    const name = path.slice(path.lastIndexOf("/") + 1);
    if (name === "widget.json") return renderWithdrawnWidgetJson(doc);
    if (/^(notice|latest|history)\.json$/.test(name))
      return renderJsonFile({
        area,
        withdrawn: true,
        title: doc.title,
        message: doc.lead,
        turn: withdrawalCount > 1 ? withdrawalCount : undefined,
      });
    if (/^(notice|history)\.csv$/.test(name)) return renderCsvFile([[doc.title], [doc.lead]]);
    if (/^(index|embed)\.html$/.test(name))
      return renderWithdrawnAreaPage(doc, "../".repeat(path.split("/").length - 1));
    if (/^(notice|sheet)\.pdf$/.test(name)) return this.renderCombinedPdf([doc]);
    return name === "notice.xlsx" ? renderDocumentAsXlsx(doc) : undefined;
  }

  /**
   * Renders the two pages that list every area. `allAreasMonths` are the months that have an all-areas list, oldest
   * first.
   */
  renderIndexPages(
    areas: readonly SiteIndexEntry[],
    allAreasMonths: readonly Month[],
  ): Record<string, SiteFileContents> {
    const sorted = areas.toSorted(compareByAreaName);
    return {
      "index.html": renderSiteHomePage(sorted, allAreasMonths, this.company),
      "embedding.html": renderEmbeddingGuidePage(sorted, this.company),
    };
  }

  /**
   * Renders the files that depend only on gencho's version and the company, such as the scripts, the style sheet and
   * the logo.
   */
  renderStaticFiles(): Record<string, SiteFileContents> {
    const { company } = this;
    const readBuiltAsset = (name: string): string => readFileSync(join(this.options.browserFolder, name), "utf8");
    const logo = getLogoFileName(company);
    return {
      ...Object.fromEntries(BROWSER_ASSET_FILE_NAMES.map((name) => [name, readBuiltAsset(name)])),
      "style.css": readBuiltAsset("style.css") + renderBrandColourCss(company),
      ...(logo && company.logo && { [logo]: Buffer.from(company.logo.base64, "base64") }),
      "404.html": renderSiteNotFoundPage(),
      "notice.schema.json": renderNoticeSchemaFile(),
    };
  }
}
