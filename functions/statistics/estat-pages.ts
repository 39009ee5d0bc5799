import { parse } from "node-html-parser";
import { type Day, type Month, toMonth } from "../core/calendar.ts";
import { parseDay } from "../input/dates.ts";
import { tidy } from "../input/values.ts";
import { type Stage } from "../pricing/priced-month.ts";
import { parseStage } from "./vocabulary.ts";

/** What a month page says of its file. */
export interface Offer {
  title: string;
  released: Day;
  link: string;
  /** Every month that the title promises, from January on. */
  stages: Map<Month, Stage>;
}

/** The link to the newest month of each year. */
export function readListing(html: string): Map<number, string> {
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

/** The newest 統計品別表 on a month page. */
export function readMonthPage(html: string): Offer | undefined {
  const offers = parse(html)
    .querySelectorAll("article.stat-dataset_list-item")
    .flatMap((article): Offer[] => {
      const title = tidy(article.querySelector(".stat-dataset_list-detail-item-text")?.text ?? "").replace(/\s+/g, " ");
      const released = parseDay(/公開\(更新\)日\s*([\d/-]{8,10})/.exec(tidy(article.text))?.[1] ?? "");
      const link = article.querySelector('a[data-file_type="CSV"]')?.getAttribute("href");
      const stages = stagesIn(title);
      return released && link && stages ? [{ title, released, link, stages }] : [];
    });
  return offers.sort((a, b) => a.released.localeCompare(b.released)).at(-1);
}

/** "2026年10月分 統計品別表 (輸入 1-9月:確報、10月:輸入9桁速報)", with any punctuation. */
function stagesIn(title: string): Map<Month, Stage> | undefined {
  const [, year, rest = ""] = /^(\d{4})年.*?統計品別表(.*)$/.exec(title.replace(/\s/g, "")) ?? [];
  const stages: Stage[] = [];
  for (const [, from, to = from, name = ""] of rest.matchAll(
    /(\d\d?)(?:月?[-~〜‐−―ー,、・](\d\d?))?月分?\P{L}*?((?:輸入)?(?:9桁速報|確[々確]?報|確定))/gu,
  )) {
    const stage = parseStage(name);
    if (!stage || Number(from) !== stages.length + 1 || Number(to) > 12) return undefined;
    while (stages.length < Number(to)) stages.push(stage);
  }
  const named = /^\d{4}年(\d\d?)月/.exec(title)?.[1];
  if (stages.length === 0 || (named && Number(named) !== stages.length)) return undefined;
  return new Map(stages.map((stage, index) => [toMonth(Number(year), index + 1), stage]));
}
