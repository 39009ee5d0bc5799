// gencho finds e-Stat's files by two routes: its catalogue API and its web pages. Both lead to the same files.

import { buildYearMonth, type Day, type Month } from "../../core/calendar.ts";
import { BYTES_PER_MEGABYTE } from "../../input/file.ts";
import { type StatisticsReleaseStage } from "../../pricing/priced-month-schema.ts";
import { parseStatisticsStage } from "../custom-tables/heading-vocabulary.ts";
import { type DownloadSource, StatisticsDownloadError } from "./download.ts";

export const ESTAT_ORIGIN = "https://www.e-stat.go.jp";

/** The largest page or answer that lists e-Stat's files. */
export const MAX_ESTAT_LISTING_BYTES = 5 * BYTES_PER_MEGABYTE;

export const ESTAT_DOWNLOAD_ROUTE_NAMES = ["api", "page"] as const;
export type EstatDownloadRouteName = (typeof ESTAT_DOWNLOAD_ROUTE_NAMES)[number];

export interface EstatDownloadRoute {
  name: EstatDownloadRouteName;
  /** Finds out which years e-Stat has a file of. Throws a refusal if this route does not work. */
  fetchListing(): Promise<EstatListing>;
}

export interface EstatListing {
  years: number[];
  /** Gives the details of a year's newest file, or throws a refusal. */
  fetchFileDetails(year: number): Promise<EstatFileDetails>;
}

/** What e-Stat says about a file that it offers for download. */
export interface EstatFileDetails {
  title: string;
  released: Day;
  link: string;
  /** Each month that the file is said to hold, from January on, with its stage where that is known. */
  stages: Map<Month, StatisticsReleaseStage | undefined>;
}

export function createMissingYearError({ name }: DownloadSource, year: number): StatisticsDownloadError {
  return new StatisticsDownloadError(name, "changed", {
    en: `its listing has no year ${year}.`,
    ja: `一覧に${year}年がありません。`,
  });
}

/**
 * Reads each month's stage from a file's title, whatever its punctuation. For example, "2026年10月分 統計品別表 (輸入
 * 1-9月:確報、10月:輸入9桁速報)" says that January to September are confirmed (確報), and that October has its first
 * detailed figures (9桁速報).
 */
export function parseStatisticsStagesFromTitle(title: string): Map<Month, StatisticsReleaseStage> | undefined {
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
