// Reads e-Stat's catalogue API (getDataCatalog), which lists the same files as its pages, in a fixed format.

import { z } from "zod";
import {
  addMonths,
  buildYearMonth,
  type Day,
  formatJapaneseMonth,
  getYear,
  listMonthsInRange,
  type Month,
} from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { parseDay, parseMonth } from "../../input/dates.ts";
import { tryParseJson } from "../../input/text.ts";
import { normaliseUserEnteredText } from "../../input/typed-values.ts";
import { type StatisticsReleaseStage } from "../../pricing/priced-month-schema.ts";
import { calculateEarliestStatisticsDay } from "../release-schedule.ts";
import {
  createUnrecognisedPageError,
  type DownloadOptions,
  type DownloadSource,
  decodeDownloadedText,
  downloadWithRetries,
  StatisticsDownloadError,
} from "./download.ts";
import {
  createMissingYearError,
  ESTAT_ORIGIN,
  type EstatDownloadRoute,
  type EstatFileDetails,
  MAX_ESTAT_LISTING_BYTES,
  parseStatisticsStagesFromTitle,
} from "./estat-route.ts";

const ESTAT_CATALOGUE_API_PATH = "/rest/3.0/app/json/getDataCatalog";
/** Asks for the trade statistics' tables by commodity (統計品別表), of imports (輸入). */
const CATALOGUE_QUERY = { statsCode: "00350300", searchWord: "統計品別表 輸入" };
/** An answer has 100 items, and the catalogue gains about twelve a year. A longer list is a fault of the server. */
const MAX_CATALOGUE_PAGES = 30;

/** The meanings of `RESULT.STATUS`. Below 100 the request worked, and from 200 on the server has a fault. */
const ESTAT_RESULT_STATUS_CODES = { badAppId: 100, firstServerFault: 200, lastServerFault: 299 };

/** The API sends a list of one element as a bare object, and leaves an empty list out. */
const looseListSchema = z
  .unknown()
  .optional()
  .transform((value): unknown[] => (value === undefined ? [] : [value].flat()));
const numberOrTextSchema = z.union([z.string(), z.number()]).transform(String);

const estatCatalogueResponseSchema = z.object({
  GET_DATA_CATALOG: z.object({
    RESULT: z.object({ STATUS: z.coerce.number() }),
    DATA_CATALOG_LIST_INF: z
      .object({
        RESULT_INF: z.object({ NEXT_KEY: numberOrTextSchema.optional() }).optional(),
        DATA_CATALOG_INF: looseListSchema,
      })
      .optional(),
  }),
});

const estatTradeTableItemSchema = z.object({
  DATASET: z.object({
    TITLE: z.object({
      NAME: z.string().optional(),
      TABULATION_SUB_CATEGORY1: z.string().trim().pipe(z.literal("統計品別表")),
      TABULATION_SUB_CATEGORY2: z.string().trim().pipe(z.literal("輸入")),
      SURVEY_DATE: numberOrTextSchema,
    }),
  }),
  RESOURCES: z.object({ RESOURCE: looseListSchema }),
});

const csvResourceSchema = z.object({
  TITLE: z.object({ NAME: z.string().optional() }).optional(),
  URL: z.string(),
  FORMAT: z.string().regex(/^csv$/i),
  RELEASE_DATE: numberOrTextSchema,
});

type CatalogueFile = EstatFileDetails & { lastMonth: Month };

export function createEstatApiDownloadRoute(
  origin: string,
  readAppId: () => Promise<string>,
  options: DownloadOptions,
): EstatDownloadRoute {
  return {
    name: "api",
    async fetchListing() {
      const name = { en: "e-Stat's API", ja: "e-StatのAPI" };
      const api = { name, origin, secretQuery: { appId: (await readAppId()).trim() } };
      const files = (await downloadCatalogueItems(api, options))
        .flatMap(listCsvFilesOfItem)
        .sort((a, b) => a.lastMonth.localeCompare(b.lastMonth) || a.released.localeCompare(b.released));
      const newestFileByYear = new Map(files.map((file) => [getYear(file.lastMonth), file]));
      if (newestFileByYear.size === 0)
        throw new StatisticsDownloadError(name, "changed", {
          en: "it lists no CSV file of 統計品別表 (輸入).",
          ja: "一覧に、統計品別表（輸入）のCSVがありません。",
        });
      return {
        years: [...newestFileByYear.keys()],
        async fetchFileDetails(year) {
          const file = newestFileByYear.get(year);
          if (!file) throw createMissingYearError(api, year);
          return file;
        },
      };
    },
  };
}

/** Downloads every page of the catalogue. No text of an answer goes into an error, since it may repeat the id. */
async function downloadCatalogueItems(api: DownloadSource, options: DownloadOptions): Promise<unknown[]> {
  const items: unknown[] = [];
  const query = new URLSearchParams(CATALOGUE_QUERY);
  for (let pageCount = 0; pageCount < MAX_CATALOGUE_PAGES; pageCount++) {
    const file = await downloadWithRetries(
      api,
      `${ESTAT_CATALOGUE_API_PATH}?${query}`,
      MAX_ESTAT_LISTING_BYTES,
      options,
    );
    const answer = estatCatalogueResponseSchema.safeParse(tryParseJson(decodeDownloadedText(file))).data
      ?.GET_DATA_CATALOG;
    if (!answer)
      throw createUnrecognisedPageError(api, file, {
        en: "is not the catalogue",
        ja: "は、ファイルの一覧ではありません",
      });
    assertEstatResultSucceeded(api, answer.RESULT.STATUS);
    const { DATA_CATALOG_INF: pageItems = [], RESULT_INF: position } = answer.DATA_CATALOG_LIST_INF ?? {};
    items.push(...pageItems);
    if (!position?.NEXT_KEY) return items;
    query.set("startPosition", position.NEXT_KEY);
  }
  throw new StatisticsDownloadError(api.name, "changed", { en: "its list has no end.", ja: "一覧が終わりません。" });
}

function assertEstatResultSucceeded({ name }: DownloadSource, status: number): void {
  if (status < ESTAT_RESULT_STATUS_CODES.badAppId) return;
  const detail = { en: `its status is ${status}.`, ja: `応答のSTATUSは ${status} でした。` };
  if (status === ESTAT_RESULT_STATUS_CODES.badAppId) throw new StatisticsDownloadError(name, "badAppId", detail);
  const isServerFault =
    status >= ESTAT_RESULT_STATUS_CODES.firstServerFault && status <= ESTAT_RESULT_STATUS_CODES.lastServerFault;
  throw new StatisticsDownloadError(name, isServerFault ? "down" : "changed", detail);
}

/** Lists the CSV files of one item of the catalogue. An item about any other table gives none. */
function listCsvFilesOfItem(item: unknown): CatalogueFile[] {
  const table = estatTradeTableItemSchema.safeParse(item).data;
  const lastMonth = table && parseLastMonthOfEstatPeriod(table.DATASET.TITLE.SURVEY_DATE);
  if (!table || !lastMonth) return [];
  return table.RESOURCES.RESOURCE.flatMap((each) => {
    const resource = csvResourceSchema.safeParse(each).data;
    const released = resource && parseDay(resource.RELEASE_DATE);
    if (!resource || !released) return [];
    const titles = keepTruthy(resource.TITLE?.NAME, table.DATASET.TITLE.NAME).map(normaliseUserEnteredText);
    const title = titles.find((text) => parseStatisticsStagesFromTitle(text)?.has(lastMonth));
    return {
      title: title ?? `${formatJapaneseMonth(lastMonth)}分 統計品別表 (輸入)`,
      released,
      lastMonth,
      link: toDownloadLink(resource.URL),
      stages: parseStatisticsStagesFromTitle(title ?? "") ?? inferStatisticsStages(lastMonth, released),
    };
  });
}

/** Gives the last month of a survey date, which is a month (202610), a range (202601-202612) or a whole year. */
function parseLastMonthOfEstatPeriod(text: string): Month | undefined {
  const [, year, monthNumber = "00"] = /(\d{4})-?(\d\d)?$/.exec(text) ?? [];
  return year ? parseMonth(`${year}-${monthNumber === "00" ? "12" : monthNumber}`) : undefined;
}

/**
 * Infers the months' stages where no title gives them. Only a month's first release can be told, by its day. In it, the
 * earlier months are confirmed (確報).
 */
function inferStatisticsStages(lastMonth: Month, released: Day): EstatFileDetails["stages"] {
  const isFirstRelease = released < calculateEarliestStatisticsDay(addMonths(lastMonth, 1));
  const months = listMonthsInRange({ from: buildYearMonth(getYear(lastMonth), 1), to: lastMonth });
  const getStage = (month: Month): StatisticsReleaseStage => (month === lastMonth ? "9桁速報" : "確報");
  return new Map(months.map((month) => [month, isFirstRelease ? getStage(month) : undefined]));
}

/**
 * Turns a resource's address into a link on e-Stat's site, wherever that site is set to be. Any other address stays
 * whole, and the download then refuses to follow it.
 */
function toDownloadLink(address: string): string {
  if (!URL.canParse(address)) return address;
  const url = new URL(address);
  url.searchParams.delete("appId");
  return url.host === new URL(ESTAT_ORIGIN).host ? url.pathname + url.search : url.href;
}
