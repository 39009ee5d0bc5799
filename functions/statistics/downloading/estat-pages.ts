import { parse } from "node-html-parser";
import { buildYearMonth, type Day, type Month } from "../../core/calendar.ts";
import { parseDay } from "../../input/dates.ts";
import { normaliseTypedText } from "../../input/typed-values.ts";
import { type StatisticsReleaseStage } from "../../pricing/priced-month-schema.ts";
import { parseStatisticsStage } from "../custom-tables/heading-vocabulary.ts";

// Reads e-Stat's HTML pages, which say what files there are to download.

/** What one of e-Stat's month pages says about the file that it offers for download. */
export interface EstatFileDetails {
  title: string;
  released: Day;
  link: string;
  /** The stage of each month that the title says the file holds, from January on. */
  stages: Map<Month, StatisticsReleaseStage>;
}

/** Finds, in e-Stat's listing page, the link to the page of each year's newest month. The result is keyed by year. */
export function parseEstatListingPage(html: string): Map<number, string> {
  const links = parse(html)
    .querySelectorAll("a.stat-item_child")
    .flatMap((anchor) => {
      const link = anchor.getAttribute("href") ?? "";
      const year = /[?&]year=(\d{4})0(?:&|$)/.exec(link)?.[1];
      const month = /[?&]month=\d*(\d\d)(?:&|$)/.exec(link)?.[1];
      return year && month ? [{ year: Number(year), month: Number(month), link }] : [];
    });
  return new Map(links.sort((a, b) => a.month - b.month).map(({ year, link }) => [year, link]));
}

/** Finds the newest table of imports by commodity (統計品別表) on one of e-Stat's month pages. */
export function parseEstatMonthPage(html: string): EstatFileDetails | undefined {
  const files = parse(html)
    .querySelectorAll("article.stat-dataset_list-item")
    .flatMap((article): EstatFileDetails[] => {
      const title = normaliseTypedText(
        article.querySelector(".stat-dataset_list-detail-item-text")?.text ?? "",
      ).replace(/\s+/g, " ");
      // The day follows the label "published (updated) on".
      const released = parseDay(/公開\(更新\)日\s*([\d/-]{8,10})/.exec(normaliseTypedText(article.text))?.[1] ?? "");
      const link = article.querySelector('a[data-file_type="CSV"]')?.getAttribute("href");
      const stages = parseStagesFromTitle(title);
      return released && link && stages ? [{ title, released, link, stages }] : [];
    });
  return files.sort((a, b) => a.released.localeCompare(b.released)).at(-1);
}

/**
 * Reads each month's stage from a file's title, whatever its punctuation. For example, "2026年10月分 統計品別表 (輸入
 * 1-9月:確報、10月:輸入9桁速報)" says that January to September are confirmed (確報), and that October has its first
 * detailed figures (9桁速報).
 */
function parseStagesFromTitle(title: string): Map<Month, StatisticsReleaseStage> | undefined {
  const [, year, rest = ""] = /^(\d{4})年.*?統計品別表(.*)$/.exec(title.replace(/\s/g, "")) ?? [];
  const stages: StatisticsReleaseStage[] = [];
  // Each match is a month or a range of months, followed by the name of a stage.
  for (const [, from, to = from, name = ""] of rest.matchAll(
    /(\d\d?)(?:月?[-~〜‐−―ー,、・](\d\d?))?月分?\P{L}*?((?:輸入)?(?:9桁速報|確[々確]?報|確定))/gu,
  )) {
    const stage = parseStatisticsStage(name);
    if (!stage || Number(from) !== stages.length + 1 || Number(to) > 12) return undefined;
    while (stages.length < Number(to)) stages.push(stage);
  }
  const titleMonth = /^\d{4}年(\d\d?)月/.exec(title)?.[1];
  if (stages.length === 0 || (titleMonth && Number(titleMonth) !== stages.length)) return undefined;
  return new Map(stages.map((stage, index) => [buildYearMonth(Number(year), index + 1), stage]));
}
