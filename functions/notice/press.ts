import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Month } from "../core/calendar.ts";
import { present } from "../core/lists.ts";
import { byName } from "../core/names.ts";
import { fingerprintOfData } from "../input/file.ts";
import { type End } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { type Company } from "../tariff/company.ts";
import { billingCsv } from "./billing-csv.ts";
import { type Listing } from "./catalogue.ts";
import { historyCsv } from "./csv.ts";
import { csvText } from "./csv-text.ts";
import { areaPage, recentMonths } from "./html/area-page.tsx";
import { embeddingPage, embedPage } from "./html/embed-pages.tsx";
import { monthPage } from "./html/month-page.tsx";
import { allAreasPage, indexPage, notFoundPage, withdrawnPage } from "./html/site-pages.tsx";
import { historyJson, type Imprint, jsonText, noticeJson, noticeJsonSchema } from "./json.ts";
import { paperPdf } from "./pdf/pdf.ts";
import { type Typeface } from "./typeface.ts";
import { type AreaEntry, allAreasPaper } from "./view/all-areas.ts";
import { type Paper } from "./view/blocks.ts";
import { logoPathOf, themeCss } from "./view/company.ts";
import { endMark, withdrawnPaper } from "./view/endings.ts";
import { type NoticeView, viewOf } from "./view/view.ts";
import { areaWidgetJson, widgetJson, withdrawnWidgetJson } from "./widget-data.ts";
import { paperXlsx } from "./xlsx.ts";

type Body = string | Uint8Array;

const BROWSER_FILES = ["style.css", "widget.js", "calculator.js", "embedding.js", "pages.js"];
const MONTH_FILES = ["index.html", "notice.pdf", "notice.xlsx", "notice.csv", "widget.json"] as const;
const AREA_FILES = ["index.html", "embed.html", "history.json", "history.csv", "widget.json", "latest.json"] as const;
const TABLE_FILES = ["index.html", "prices.pdf", "prices.xlsx", "prices.csv"] as const;

export interface PressOptions {
  /** gencho's own version. A new one draws the site again. */
  version: string;
  /** Holds the built scripts and the style sheet. */
  browserFolder: string;
  typeface: Typeface;
}

/** Draws every file of the site, by name, from records and the company's details alone. */
export class Press {
  readonly generator: string;
  /** Changes with any of the company's details. Undefined where there are none. */
  readonly look: string | undefined;
  readonly monthFileNames: readonly string[] = MONTH_FILES;
  readonly areaFileNames: readonly string[] = AREA_FILES;
  readonly tableFileNames: readonly string[] = TABLE_FILES;
  private readonly options: PressOptions;
  private readonly company: Company;
  /** The part of the details that every month's files show. */
  private readonly letterhead: Imprint["company"];
  /** The newest month is drawn both in its own folder and on the area's page. */
  private readonly views = new WeakMap<MonthRecord, NoticeView>();

  constructor(options: PressOptions, company: Company = {}) {
    this.options = options;
    this.company = company;
    this.generator = `gencho ${options.version}`;
    const { remarks, siteUrl, ...shown } = company;
    const { name, contact, homepage } = shown;
    const look = digestOf(shown);
    this.look = digestOf(company);
    this.letterhead = look === undefined ? undefined : { name, contact, homepage, look };
  }

  for(company: Company): Press {
    return new Press(this.options, company);
  }

  viewOf(record: MonthRecord): NoticeView {
    const view = this.views.get(record) ?? viewOf(record, this.company);
    this.views.set(record, view);
    return view;
  }

  stampOfMonth(month: Month): Imprint {
    return { remark: this.company.remarks?.[month], company: this.letterhead, generator: this.generator };
  }

  json(record: MonthRecord): string {
    return noticeJson(record, this.stampOfMonth(record.prices.month));
  }

  csv(record: MonthRecord): string {
    return historyCsv([record]);
  }

  pdf(record: MonthRecord): Promise<Uint8Array> {
    return this.joinedPdf([this.viewOf(record)]);
  }

  joinedPdf(papers: Iterable<Paper>, title?: string): Promise<Uint8Array> {
    return paperPdf(papers, this.options.typeface, title);
  }

  /** All of a month's folder but notice.json. */
  async monthFiles(record: MonthRecord): Promise<Record<(typeof MONTH_FILES)[number], Body>> {
    const view = this.viewOf(record);
    return {
      "index.html": monthPage(view),
      "notice.pdf": await this.pdf(record),
      "notice.xlsx": paperXlsx(view),
      "notice.csv": this.csv(record),
      "widget.json": widgetJson(view),
    };
  }

  /** `published` is oldest first, and ends with `newest`. */
  areaFiles(
    newest: MonthRecord,
    published: readonly MonthRecord[],
    end?: End,
  ): Record<(typeof AREA_FILES)[number], Body> {
    const { month } = newest.prices;
    const view = this.viewOf(newest);
    const closing = end && (end.isPast || end.month <= month) ? endMark(end) : undefined;
    const recent = recentMonths(published).map((record) => this.viewOf(record));
    const endedWith = end?.isPast ? end.month : undefined;
    return {
      "index.html": areaPage(recent, published, closing),
      "embed.html": embedPage({ ...view, marks: present(closing, ...view.marks) }),
      "history.json": historyJson(newest, published),
      "history.csv": historyCsv(published),
      "widget.json": areaWidgetJson(month, end),
      "latest.json": noticeJson(newest, { ...this.stampOfMonth(month), endedWith }),
    };
  }

  /** A cut that falls between two rows shows only against the whole. */
  tableCsv(entries: readonly AreaEntry[]): string {
    return billingCsv(inOrder(entries).map(({ billingRows }) => billingRows));
  }

  async tableFiles(month: Month, unsorted: readonly AreaEntry[]): Promise<Record<(typeof TABLE_FILES)[number], Body>> {
    const entries = inOrder(unsorted);
    const paper = allAreasPaper(month, entries, this.company);
    return {
      "prices.csv": this.tableCsv(entries),
      "prices.pdf": await this.joinedPdf([paper]),
      "prices.xlsx": paperXlsx(paper),
      "index.html": allAreasPage(paper, month),
    };
  }

  /** What stands at a path of a withdrawn area. Undefined for a file that is not gencho's. */
  async withdrawnFile(area: string, path: string, turn: number): Promise<Body | undefined> {
    const paper = withdrawnPaper(this.company);
    const name = path.slice(path.lastIndexOf("/") + 1);
    if (name === "widget.json") return withdrawnWidgetJson(paper);
    if (/^(notice|latest|history)\.json$/.test(name))
      return jsonText({
        area,
        withdrawn: true,
        title: paper.title,
        message: paper.lead,
        turn: turn > 1 ? turn : undefined,
      });
    if (/^(notice|history)\.csv$/.test(name)) return csvText([[paper.title], [paper.lead]]);
    if (/^(index|embed)\.html$/.test(name)) return withdrawnPage(paper, "../".repeat(path.split("/").length - 1));
    if (name === "notice.pdf") return this.joinedPdf([paper]);
    return name === "notice.xlsx" ? paperXlsx(paper) : undefined;
  }

  /** `tables` are the months that have a table of all areas, oldest first. */
  indexFiles(areas: readonly Listing[], tables: readonly Month[]): Record<string, Body> {
    const sorted = areas.toSorted(byName);
    return {
      "index.html": indexPage(sorted, tables, this.company),
      "embedding.html": embeddingPage(sorted, this.company),
    };
  }

  /** What depends on gencho's version and the company alone. */
  fixedFiles(): Record<string, Body> {
    const { company } = this;
    const built = (name: string): string => readFileSync(join(this.options.browserFolder, name), "utf8");
    const logo = logoPathOf(company);
    return {
      ...Object.fromEntries(BROWSER_FILES.map((name) => [name, built(name)])),
      "style.css": built("style.css") + themeCss(company),
      ...(logo && company.logo && { [logo]: Buffer.from(company.logo.base64, "base64") }),
      "404.html": notFoundPage(),
      "notice.schema.json": noticeJsonSchema(),
    };
  }
}

function inOrder(entries: readonly AreaEntry[]): AreaEntry[] {
  return entries.toSorted(byName);
}

function digestOf(details: object): string | undefined {
  return JSON.stringify(details) === "{}" ? undefined : fingerprintOfData(details);
}
