import { parse } from "node-html-parser";
import { parseDay } from "../../input/dates.ts";
import { type InputFile } from "../../input/file.ts";
import { normaliseUserEnteredText } from "../../input/typed-values.ts";
import {
  createUnrecognisedPageError,
  type DownloadOptions,
  type DownloadSource,
  decodeDownloadedText,
  downloadWithRetries,
} from "./download.ts";
import {
  createMissingYearError,
  type EstatDownloadRoute,
  type EstatFileDetails,
  MAX_ESTAT_LISTING_BYTES,
  parseStatisticsStagesFromTitle,
} from "./estat-route.ts";

// Reads e-Stat's HTML pages, which say what files there are to download.

export const ESTAT_LISTING_PATH =
  "/stat-search/files?page=1&layout=datalist&toukei=00350300&tstat=000001013141&cycle=1" +
  "&tclass1=000001013183&tclass2=000001013185&tclass3val=0&metadata=1&data=1";

/** Creates the route that reads e-Stat's listing, and then the page of a year's newest month. It needs no id. */
export function createEstatPageDownloadRoute(estat: DownloadSource, options: DownloadOptions): EstatDownloadRoute {
  const downloadPage = (link: string): Promise<InputFile> =>
    downloadWithRetries(estat, link, MAX_ESTAT_LISTING_BYTES, options);

  const fetchFileDetails = async (year: number, link: string | undefined): Promise<EstatFileDetails> => {
    if (!link) throw createMissingYearError(estat, year);
    const page = await downloadPage(link);
    const fileDetails = parseEstatMonthPage(decodeDownloadedText(page));
    if (fileDetails?.stages.has(`${year}-01`)) return fileDetails;
    throw createUnrecognisedPageError(estat, page, {
      en: `has no 統計品別表 for ${year} with its stages, release day and CSV`,
      ja: `に、${year}年の統計品別表（速報・確報の別、公表日、CSV）がありません`,
    });
  };

  return {
    name: "page",
    async fetchListing() {
      const page = await downloadPage(ESTAT_LISTING_PATH);
      const linksByYear = parseEstatListingPage(decodeDownloadedText(page));
      if (linksByYear.size === 0)
        throw createUnrecognisedPageError(estat, page, {
          en: "has no link to a month",
          ja: "に、各月へのリンクがありません",
        });
      return {
        years: [...linksByYear.keys()],
        fetchFileDetails: (year) => fetchFileDetails(year, linksByYear.get(year)),
      };
    },
  };
}

/** Finds, in e-Stat's listing page, the link to the page of each year's newest month. The result is keyed by year. */
function parseEstatListingPage(html: string): Map<number, string> {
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
      const title = normaliseUserEnteredText(
        article.querySelector(".stat-dataset_list-detail-item-text")?.text ?? "",
      ).replace(/\s+/g, " ");
      // The day follows the label "published (updated) on".
      const released = parseDay(
        /公開\(更新\)日\s*([\d/-]{8,10})/.exec(normaliseUserEnteredText(article.text))?.[1] ?? "",
      );
      const link = article.querySelector('a[data-file_type="CSV"]')?.getAttribute("href");
      const stages = parseStatisticsStagesFromTitle(title);
      return released && link && stages ? [{ title, released, link, stages }] : [];
    });
  return files.sort((a, b) => a.released.localeCompare(b.released)).at(-1);
}
