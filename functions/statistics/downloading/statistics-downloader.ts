import { describeMonthRanges } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { keepUntranslated, type LocalizedText } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { createFileRefusal, type FileRefusal } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { parseCsvWithEachDelimiter } from "../../input/tables/open/csv.ts";
import { MAX_TABLE_FILE_BYTES } from "../../input/tables/sheet.ts";
import { decodeTextFile } from "../../input/text.ts";
import { toLocalizedFuelName } from "../../pricing/terms.ts";
import { isAffectedByCommodityCodeChange } from "../commodity-codes/code-changes.ts";
import { compareByMonthAndFuel, type StatisticsFileContents } from "../file-contents.ts";
import { parseCustomsTimeSeries } from "../official-files/customs-time-series.ts";
import { parseEstatFile } from "../official-files/estat-file.ts";
import {
  createUnrecognisedPageError,
  type DownloadOptions,
  type DownloadSource,
  downloadWithRetries,
} from "./download.ts";
import { createEstatApiDownloadRoute } from "./estat-api.ts";
import { createEstatPageDownloadRoute } from "./estat-pages.ts";
import { ESTAT_ORIGIN, type EstatDownloadRoute, type EstatFileDetails } from "./estat-route.ts";

const ESTAT_API_ORIGIN = "https://api.e-stat.go.jp";
const CUSTOMS_TIME_SERIES_PATH = "/toukei/suii/html/data/d61ma.csv";

export interface StatisticsDownloaderSettings extends Partial<Omit<DownloadOptions, "userAgent">> {
  /** gencho's version, for the User-Agent header. */
  version: string;
  estatUrl?: string;
  customsUrl?: string;
  /** Gives the application id for e-Stat's API, or throws a refusal. Without it, only e-Stat's pages are read. */
  readEstatAppId?(): Promise<string>;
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
  /** The ways to find e-Stat's files, in the order in which they are tried. */
  readonly routes: readonly EstatDownloadRoute[];
  private readonly estat: DownloadSource;
  private readonly customs: DownloadSource;
  private readonly options: DownloadOptions;

  constructor({ version, estatUrl, customsUrl, readEstatAppId, ...options }: StatisticsDownloaderSettings) {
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
    // Whatever stands in for e-Stat's site stands in for its API too.
    const apiOrigin = estatUrl || ESTAT_API_ORIGIN;
    this.routes = keepTruthy(
      readEstatAppId && createEstatApiDownloadRoute(apiOrigin, readEstatAppId, this.options),
      createEstatPageDownloadRoute(this.estat, this.options),
    );
  }

  /**
   * Downloads and parses an e-Stat file, and adds each month's stage and the release day from its page. Refuses a file
   * whose months are not those of its title.
   */
  async fetchEstatRelease(fileDetails: EstatFileDetails): Promise<DownloadedStatisticsFile> {
    const file = await downloadWithRetries(this.estat, fileDetails.link, MAX_TABLE_FILE_BYTES, this.options);
    const [contents] = parseCsvWithEachDelimiter(file.name, decodeTextFile(file)).flatMap(
      (sheet) => parseEstatFile(sheet) ?? [],
    );
    if (!contents)
      throw createUnrecognisedPageError(this.estat, file, {
        en: "is not the table of imports",
        ja: "は、輸入の表ではありません",
      });
    const refuseTitleMismatch = (problem: LocalizedText): FileRefusal =>
      createFileRefusal(file.name, {
        en: `${problem.en}, unlike its title "${fileDetails.title}". The next run tries again.`,
        ja: `${problem.ja}。表題「${fileDetails.title}」と合いません。次回の実行で、もう一度取得します。`,
      });

    for (const fuel of ["lng", "propane"] as const) {
      const missingMonths = [...fileDetails.stages.keys()]
        .filter((month) => !contents.imports.some((row) => row.fuel === fuel && row.month === month))
        .filter((month) => !isAffectedByCommodityCodeChange(contents.codeChanges ?? [], { fuel, month }));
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
    const [contents] = parseCsvWithEachDelimiter(file.name, decodeTextFile(file)).flatMap(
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
