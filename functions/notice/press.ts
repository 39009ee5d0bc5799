import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { MonthRecord } from "../ledger/record.ts";
import type { Listing } from "./catalogue.ts";
import { historyCsv } from "./csv.ts";
import { areaPage } from "./html/area-page.tsx";
import { embeddingPage, embedPage } from "./html/embed-pages.tsx";
import { monthPage } from "./html/month-page.tsx";
import { indexPage, notFoundPage } from "./html/site-pages.tsx";
import { historyJson, noticeJson, noticeJsonSchema } from "./json.ts";
import { noticePdf } from "./pdf.ts";
import type { Typeface } from "./typeface.ts";
import { type NoticeView, viewOf } from "./view/view.ts";
import { widgetJson } from "./widget-data.ts";
import { noticeXlsx } from "./xlsx.ts";

type Body = string | Uint8Array;

const BROWSER_FILES = ["style.css", "widget.js", "calculator.js", "embedding.js"];
const MONTH_FILES = ["index.html", "notice.pdf", "notice.xlsx", "notice.csv", "widget.json"] as const;

export interface PressOptions {
  /** gencho's own version. A new one draws the site again. */
  version: string;
  /** Holds the built scripts and the style sheet. */
  browserFolder: string;
  typeface: Typeface;
}

/** Draws every file of the site, by name, from records alone. */
export class Press {
  readonly generator: string;
  readonly monthFileNames: readonly string[] = MONTH_FILES;
  private readonly options: PressOptions;
  /** The newest month is drawn both in its own folder and on the area's page. */
  private readonly views = new WeakMap<MonthRecord, NoticeView>();

  constructor(options: PressOptions) {
    this.options = options;
    this.generator = `gencho ${options.version}`;
  }

  json(record: MonthRecord): string {
    return noticeJson(record, this.generator);
  }

  pdf(record: MonthRecord): Promise<Uint8Array> {
    return noticePdf(this.viewOf(record), this.options.typeface);
  }

  /** All of a month's folder but notice.json. */
  async monthFiles(record: MonthRecord): Promise<Record<(typeof MONTH_FILES)[number], Body>> {
    const view = this.viewOf(record);
    return {
      "index.html": monthPage(view),
      "notice.pdf": await this.pdf(record),
      "notice.xlsx": await noticeXlsx(view),
      "notice.csv": historyCsv([record]),
      "widget.json": widgetJson(view),
    };
  }

  /** `published` is oldest first, and ends with `newest`. */
  areaFiles(newest: MonthRecord, published: readonly MonthRecord[]): Record<string, Body> {
    const view = this.viewOf(newest);
    return {
      "index.html": areaPage(view, published),
      "embed.html": embedPage(view),
      "history.json": historyJson(newest, published),
      "history.csv": historyCsv(published),
      "latest.json": this.json(newest),
    };
  }

  indexFiles(areas: readonly Listing[]): Record<string, Body> {
    return { "index.html": indexPage(areas), "embedding.html": embeddingPage(areas) };
  }

  /** What depends on gencho's version alone. */
  fixedFiles(): Record<string, Body> {
    const built = BROWSER_FILES.map((name) => [name, readFileSync(join(this.options.browserFolder, name))] as const);
    return { ...Object.fromEntries(built), "404.html": notFoundPage(), "notice.schema.json": noticeJsonSchema() };
  }

  private viewOf(record: MonthRecord): NoticeView {
    const view = this.views.get(record) ?? viewOf(record);
    this.views.set(record, view);
    return view;
  }
}
