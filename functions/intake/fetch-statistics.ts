import { type Day, formatJapaneseDay, getYear } from "../core/calendar.ts";
import { listDistinct } from "../core/lists.ts";
import { describeRemedy, joinSentences, type Message, removeDuplicateMessages } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { calculateSha256 } from "../input/file.ts";
import { type Need } from "../pricing/priced-month-schema.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import {
  describeCommodityCodeChanges,
  flagVanishedCommodityCodes,
} from "../statistics/commodity-codes/code-changes.ts";
import {
  type EstatDownloadRoute,
  type EstatDownloadRouteName,
  type EstatFileDetails,
  type EstatListing,
} from "../statistics/downloading/estat-route.ts";
import { type StatisticsDownloader } from "../statistics/downloading/statistics-downloader.ts";
import { describeSourceDisagreement } from "../statistics/ledger-entries/disagreement-messages.ts";
import { type StatisticsRelease } from "../statistics/ledger-entries/entries.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { calculateEarliestStatisticsDay } from "../statistics/release-schedule.ts";
import { crossCheckWithCustoms } from "./cross-check.ts";
import { type StatisticsImporter } from "./statistics-importer.ts";
import { assertPlausibleNationalTonnage } from "./tonnage-check.ts";
import { needsPastYearStatisticsCheck } from "./year-file-checks.ts";

export interface EstatDownloadMethodFailure {
  route: EstatDownloadRouteName;
  reason: Message;
}

export interface StatisticsFetchOutcome {
  /** Why e-Stat could not be read by any route. */
  failure?: Message;
  /** The routes that failed, where there are two. With one route, `failure` says it all. */
  routeFailures: EstatDownloadMethodFailure[];
}

/**
 * Downloads and stores whatever e-Stat has newly released. It also fetches the file of any earlier year whose months
 * one of `needs` is missing. Every route is tried on each fetch, so that a broken route is noticed while the other
 * still works, and a route that lags delays nothing.
 */
export async function fetchNewStatistics(
  importer: StatisticsImporter,
  downloader: StatisticsDownloader,
  host: JobRuntimeEnvironment,
  needs: readonly Need[],
): Promise<StatisticsFetchOutcome> {
  const estatFetch = new EstatFetch(importer, downloader, host, needs);
  const failures: EstatDownloadMethodFailure[] = [];
  for (const route of downloader.routes) {
    try {
      await estatFetch.fetchByRoute(route);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      failures.push({ route: route.name, reason: error.reason });
    }
  }
  await estatFetch.crossCheckAndStore();
  for (const disagreement of importer.fuelPrices.disagreements) host.warn(describeSourceDisagreement(disagreement));

  const reasons = removeDuplicateMessages(failures.map(({ reason }) => reason));
  const hasNoRouteWorked = failures.length === downloader.routes.length;
  return {
    failure: hasNoRouteWorked ? joinSentences(...reasons, describeRemedy("fetch-later")) : undefined,
    routeFailures: downloader.routes.length > 1 ? failures : [],
  };
}

/** The file that one route lists for a year that needs a check. */
interface ListedEstatYearFile {
  year: number;
  details: EstatFileDetails;
  /** The release day of the newest file that the route lists, which shows how up to date the route is. */
  routeUpdatedOn: Day;
}

/** One fetch from e-Stat. It remembers what each route has found, so that the next route does not download it again. */
class EstatFetch {
  private readonly importer: StatisticsImporter;
  private readonly downloader: StatisticsDownloader;
  private readonly host: JobRuntimeEnvironment;
  private readonly needs: readonly Need[];
  /** The newest year's releases that have been downloaded, and are stored only after the cross-check. */
  private readonly pendingReleases: StatisticsRelease[] = [];
  private readonly filesToCheck: ListedEstatYearFile[] = [];

  constructor(
    importer: StatisticsImporter,
    downloader: StatisticsDownloader,
    host: JobRuntimeEnvironment,
    needs: readonly Need[],
  ) {
    this.importer = importer;
    this.downloader = downloader;
    this.host = host;
    this.needs = needs;
  }

  async fetchByRoute(route: EstatDownloadRoute): Promise<void> {
    const listing = await route.fetchListing();
    if (route.name === "api") await this.importer.ledger.markEstatApiAsUsed();
    const newestYear = Math.max(...listing.years);
    const newestDetails = await listing.fetchFileDetails(newestYear);
    const newest = await this.downloadReleaseIfNew(newestDetails);
    if (newest) this.pendingReleases.push(newest);
    await this.fetchEarlierYears(listing, newestYear, newestDetails.released);
  }

  /** The cross-check is stored first, so that no run can ever see a disputed release without its disagreements. */
  async crossCheckAndStore(): Promise<void> {
    const { importer } = this;
    const pending = this.pendingReleases.toSorted((a, b) => a.id.localeCompare(b.id));
    for (const year of this.listCheckedYears()) await importer.recordYearFileChecked(year);
    const fetched = [...importer.releases.filter(({ origin }) => origin === "e-stat"), ...pending];
    await crossCheckWithCustoms(importer, fetched, this.downloader, this.host);
    for (const release of pending) await importer.addStatisticsEntry(importer.buildStatisticsRelease(release));
  }

  /**
   * One route may lag. So a year is checked only by a route that has caught up with the newest statistics, and only if
   * the newest edition that any route lists has been stored.
   */
  private listCheckedYears(): number[] {
    if (this.filesToCheck.length === 0) return [];
    const newestMonth = this.buildLookupWithPendingReleases().findImportsOfNewestMonth()?.month;
    const isCheck = ({ year, details, routeUpdatedOn }: ListedEstatYearFile): boolean =>
      this.isFileKnown(details) &&
      (!newestMonth || routeUpdatedOn >= calculateEarliestStatisticsDay(newestMonth)) &&
      this.filesToCheck.every((other) => other.year !== year || other.details.released <= details.released);
    return listDistinct(this.filesToCheck.filter(isCheck).map(({ year }) => year));
  }

  private buildLookupWithPendingReleases(): FuelPriceLookup {
    const { fuelPrices } = this.importer;
    return fuelPrices.copyWithEntries([...fuelPrices.entries, ...this.pendingReleases]);
  }

  private isFileKnown(details: EstatFileDetails): boolean {
    return [...this.importer.releases, ...this.pendingReleases].some((release) =>
      isReleaseFromSameEstatFile(release, details),
    );
  }

  private async fetchEarlierYears(listing: EstatListing, newestYear: number, routeUpdatedOn: Day): Promise<void> {
    const { importer, needs } = this;
    const fuelPrices = this.buildLookupWithPendingReleases();
    const windows = needs.map(({ window }) => window);
    const yearsToCheck = needsPastYearStatisticsCheck(fuelPrices, newestYear - 1, windows) ? [newestYear - 1] : [];
    const missingMonths = needs.flatMap((need) =>
      fuelPrices.findReading(need) ? [] : fuelPrices.listMissingMonths(need),
    );
    const years = listDistinct([...yearsToCheck, ...missingMonths.map(getYear)]).filter((year) => year < newestYear);
    for (const year of years.sort((a, b) => b - a)) {
      if (!listing.years.includes(year) && !yearsToCheck.includes(year)) {
        this.host.warn({
          en: `e-Stat lists no file for ${year}, so the months that need it still wait.`,
          ja: `e-Statに${year}年のファイルが見つかりません。その年の統計が必要な検針月は、計算できないままです。`,
        });
        continue;
      }
      const details = await listing.fetchFileDetails(year);
      if (yearsToCheck.includes(year)) this.filesToCheck.push({ year, details, routeUpdatedOn });
      const release = await this.downloadReleaseIfNew(details);
      if (release) await importer.addStatisticsEntry(release);
    }
  }

  /** Returns undefined, and downloads nothing, for a release that is already known or is dated after today. */
  private async downloadReleaseIfNew(details: EstatFileDetails): Promise<StatisticsRelease | undefined> {
    const { importer, host } = this;
    if (this.isFileKnown(details) || details.released > importer.fuelPrices.today) return undefined;
    const { file, contents } = await this.downloader.fetchEstatRelease(details);
    const { imports, codes, codeChanges } = flagVanishedCommodityCodes(contents, importer.releases, file.name);
    assertPlausibleNationalTonnage(file.name, imports, importer.fuelPrices);
    await importer.archiveFile(file.bytes);
    host.reportProgress({
      en: `e-Stat: fetched ${details.title}, released ${details.released}`,
      ja: `e-Statから「${details.title}」（${formatJapaneseDay(details.released)}公表）を取り込みました。`,
    });
    if (codeChanges) host.warn(describeCommodityCodeChanges(codeChanges));
    return importer.buildStatisticsRelease({
      id: buildFetchedReleaseId(details),
      origin: "e-stat",
      format: "e-stat",
      name: details.title,
      url: file.name,
      sha256: calculateSha256(file.bytes),
      imports,
      averages: [],
      codes,
      codeChanges,
    });
  }
}

/**
 * This id differs on purpose from the id that gencho 1.0.0 gave the same file, so that the file is read again for its
 * LPG and butane figures.
 */
function buildFetchedReleaseId({ released, title, link }: EstatFileDetails): string {
  return `${released}#e-stat#${calculateSha256(title + link).slice(0, 16)}`;
}

/** The two routes word a file's title and link differently, but agree on its release day and on e-Stat's id for it. */
function isReleaseFromSameEstatFile(release: StatisticsRelease, details: EstatFileDetails): boolean {
  const findFileId = (link = ""): string | undefined => /[?&]statInfId=(\w+)/.exec(link)?.[1];
  const fileId = findFileId(details.link);
  const isSameDay = release.format === "e-stat" && release.id.startsWith(`${details.released}#e-stat#`);
  return release.id === buildFetchedReleaseId(details) || (isSameDay && !!fileId && fileId === findFileId(release.url));
}
