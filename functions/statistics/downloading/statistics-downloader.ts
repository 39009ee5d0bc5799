import { describeMonthRanges } from "../../core/calendar.ts";
import { buildMessageNamingFile, keepUntranslated, type LocalizedText } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { type FileRefusal, refuseFile } from "../../input/fault.ts";
import { BYTES_PER_MEGABYTE, type InputFile } from "../../input/file.ts";
import { parseCsvWithEachDelimiter } from "../../input/tables/csv.ts";
import { MAX_TABLE_FILE_BYTES } from "../../input/tables/sheet.ts";
import { toLocalizedFuelName } from "../../pricing/terms.ts";
import { isAffectedByCodeChange } from "../commodity-codes/code-changes.ts";
import { compareByMonthAndFuel, type StatisticsFileContents } from "../file-contents.ts";
import { parseCustomsTimeSeries } from "../official-files/customs-time-series.ts";
import { parseEstatFile } from "../official-files/estat-file.ts";
import {
  type DownloadOptions,
  type DownloadSource,
  downloadWithRetries,
  isMaintenancePage,
  StatisticsDownloadError,
} from "./download.ts";
import { type EstatFileDetails, parseEstatListingPage, parseEstatMonthPage } from "./estat-pages.ts";

export const ESTAT_ORIGIN = "https://www.e-stat.go.jp";
export const ESTAT_LISTING_PATH =
  "/stat-search/files?page=1&layout=datalist&toukei=00350300&tstat=000001013141&cycle=1" +
  "&tclass1=000001013183&tclass2=000001013185&tclass3val=0&metadata=1&data=1";
const CUSTOMS_TIME_SERIES_PATH = "/toukei/suii/html/data/d61ma.csv";
const MAX_HTML_PAGE_BYTES = 5 * BYTES_PER_MEGABYTE;

export interface StatisticsDownloaderSettings extends Partial<Omit<DownloadOptions, "userAgent">> {
  /** gencho's version, for the User-Agent header. */
  version: string;
  estatUrl?: string;
  customsUrl?: string;
}

export interface DownloadedStatisticsFile {
  file: InputFile;
  contents: StatisticsFileContents;
}

/**
 * Downloads the trade statistics from e-Stat, and the time series of the customs site that they are cross-checked
 * against.
 */
export class StatisticsDownloader {
  private readonly estat: DownloadSource;
  private readonly customs: DownloadSource;
  private readonly options: DownloadOptions;

  constructor({ version, estatUrl, customsUrl, ...options }: StatisticsDownloaderSettings) {
    this.estat = { name: keepUntranslated("e-Stat"), origin: estatUrl || ESTAT_ORIGIN };
    this.customs = {
      name: { en: "The customs site", ja: "税関のサイト" },
      origin: customsUrl || "https://www.customs.go.jp",
    };
    for (const { name, origin } of [this.estat, this.customs]) {
      if (!/^https?:\/\//.test(origin) || !URL.canParse(origin)) {
        throw new Refusal({
          en: `"${origin}" cannot be the address of ${name.en}. Give one such as http://127.0.0.1:8000.`,
          ja: `「${origin}」は、${name.ja}のアドレスとして使えません。http://127.0.0.1:8000 のような形で指定してください。`,
        });
      }
    }
    const userAgent = `gencho/${version} (gas tariff fuel cost adjustment; reads the monthly trade statistics)`;
    this.options = { userAgent, timeoutMs: 20_000, retries: 2, backOffMs: 500, ...options };
  }

  /** Fetches e-Stat's listing, and gives the link to the page of each year's newest month. */
  async fetchLinksByYear(): Promise<Map<number, string>> {
    const page = await downloadWithRetries(this.estat, ESTAT_LISTING_PATH, MAX_HTML_PAGE_BYTES, this.options);
    const linksByYear = parseEstatListingPage(decodeUtf8File(page));
    if (linksByYear.size === 0)
      throw createUnrecognisedPageError(this.estat, page, {
        en: "has no link to a month",
        ja: "に、各月へのリンクがありません",
      });
    return linksByYear;
  }

  /** Fetches the page of a year's newest month, which gives its file's link, stages and release day. */
  async fetchFileDetailsForYear(year: number, linksByYear: Map<number, string>): Promise<EstatFileDetails> {
    const link = linksByYear.get(year);
    if (!link)
      throw new StatisticsDownloadError(this.estat.name, "changed", {
        en: `its listing has no year ${year}.`,
        ja: `一覧に${year}年がありません。`,
      });
    const page = await downloadWithRetries(this.estat, link, MAX_HTML_PAGE_BYTES, this.options);
    const fileDetails = parseEstatMonthPage(decodeUtf8File(page));
    if (fileDetails?.stages.has(`${year}-01`)) return fileDetails;
    throw createUnrecognisedPageError(this.estat, page, {
      en: `has no 統計品別表 for ${year} with its stages, release day and CSV`,
      ja: `に、${year}年の統計品別表（速報・確報の別、公表日、CSV）がありません`,
    });
  }

  /**
   * Downloads and parses an e-Stat file, and adds each month's stage and the release day from its page. Refuses a file
   * whose months are not those of its title.
   */
  async fetchEstatRelease(fileDetails: EstatFileDetails): Promise<DownloadedStatisticsFile> {
    const file = await downloadWithRetries(this.estat, fileDetails.link, MAX_TABLE_FILE_BYTES, this.options);
    const [contents] = parseCsvWithEachDelimiter(file).flatMap((sheet) => parseEstatFile(sheet) ?? []);
    if (!contents)
      throw createUnrecognisedPageError(this.estat, file, {
        en: "is not the table of imports",
        ja: "は、輸入の表ではありません",
      });
    const refuseTitleMismatch = (problem: LocalizedText): FileRefusal =>
      refuseFile(file.name, {
        en: `${problem.en}, unlike its title "${fileDetails.title}". The next run tries again.`,
        ja: `${problem.ja}。表題「${fileDetails.title}」と合いません。次回の実行で、もう一度取得します。`,
      });

    for (const fuel of ["lng", "propane"] as const) {
      const missingMonths = [...fileDetails.stages.keys()]
        .filter((month) => !contents.imports.some((row) => row.fuel === fuel && row.month === month))
        .filter((month) => !isAffectedByCodeChange(contents.codeChanges ?? [], { fuel, month }));
      if (missingMonths.length > 0)
        throw refuseTitleMismatch({
          en: `the file lacks ${fuel} for ${describeMonthRanges(missingMonths).en}`,
          ja: `ファイルに${describeMonthRanges(missingMonths).ja}の${toLocalizedFuelName(fuel).ja}がありません`,
        });
    }
    const extra = contents.imports.filter(({ month }) => !fileDetails.stages.has(month));
    if (extra.length > 0)
      throw refuseTitleMismatch({
        en: `the file has figures for ${describeMonthRanges(extra.map(({ month }) => month)).en}`,
        ja: `ファイルに${describeMonthRanges(extra.map(({ month }) => month)).ja}の数値があります`,
      });
    const { stages, released } = fileDetails;
    const imports = contents.imports.map((row) => ({ ...row, stage: stages.get(row.month), released }));
    return { file, contents: { ...contents, imports: imports.sort(compareByMonthAndFuel) } };
  }

  async fetchCustomsTimeSeries(): Promise<DownloadedStatisticsFile> {
    const file = await downloadWithRetries(this.customs, CUSTOMS_TIME_SERIES_PATH, MAX_TABLE_FILE_BYTES, this.options);
    // The plausibility check is turned off, because an absurd figure here is a disagreement to be shown, not a reason
    // to skip the cross-check.
    const [contents] = parseCsvWithEachDelimiter(file).flatMap(
      (sheet) => parseCustomsTimeSeries(sheet, () => undefined) ?? [],
    );
    if (!contents?.imports.length)
      throw createUnrecognisedPageError(this.customs, file, {
        en: "is not the time series of imports",
        ja: "は、輸入の時系列表ではありません",
      });
    return { file, contents };
  }
}

function decodeUtf8File(file: InputFile): string {
  return new TextDecoder().decode(file.bytes);
}

/**
 * Creates the error for a download that is not what was expected: the site is either under maintenance or has changed.
 */
function createUnrecognisedPageError(
  { name }: DownloadSource,
  file: InputFile,
  problem: LocalizedText,
): StatisticsDownloadError {
  const maintenanceText = { en: "says so", ja: "にその旨の案内があります" };
  const isUnderMaintenance = isMaintenancePage(decodeUtf8File(file));
  const { en, ja } = isUnderMaintenance ? maintenanceText : problem;
  const detail = buildMessageNamingFile(file.name, (page) => ({ en: `${page.en} ${en}.`, ja: `${page.ja} ${ja}。` }));
  return new StatisticsDownloadError(name, isUnderMaintenance ? "maintenance" : "changed", detail);
}
