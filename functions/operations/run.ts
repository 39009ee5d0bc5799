import { AreaPricer } from "../adjust/area-pricer.ts";
import { assessUnrecordedMonths, type RevisedStatisticsPolicy } from "../adjust/assess-months.ts";
import { runMonthlyPricingJob } from "../adjust/monthly-run.ts";
import { type TariffsAndFuelPrices } from "../adjust/price-inputs.ts";
import { type RecordDueMonthsReport } from "../adjust/record-due-months.ts";
import { type Month } from "../core/calendar.ts";
import { groupByKey, keepTruthy } from "../core/lists.ts";
import { type Message, removeDuplicateMessages } from "../core/localization.ts";
import { describeFault } from "../input/fault.ts";
import { StatisticsImporter } from "../intake/statistics-importer.ts";
import { countAreaRecords, createEmptyAreaIndex } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type PricedMonthWithTerms } from "../pricing/price-month.ts";
import { PACKAGE_MANIFEST } from "../runtime/installation.ts";
import { type ProxyRoute, type ProxyRouteFinder, runWithProxyRoute } from "../statistics/downloading/proxy-route.ts";
import { type StatisticsDownloaderSettings } from "../statistics/downloading/statistics-downloader.ts";
import { type Area } from "../tariff/area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { publishSite } from "./site/publishing.ts";
import { loadVerifiedTariffs, withOpenStorage } from "./storage/storage.ts";
import { type Workspace } from "./workspace.ts";

export interface MonthlyRunRequest {
  /** If present, the run first fetches new statistics: from the official sites, unless this gives other URLs. */
  fetch?: Pick<StatisticsDownloaderSettings, "estatUrl" | "customsUrl"> & { findRoute?: ProxyRouteFinder };
  /** Price from revised statistics where a month has no release-day figure. */
  allowRevised: boolean;
  /** On a stack, check every area's files on the site, as a local run always does. */
  verify?: boolean;
  /** Asks the person to confirm before an empty ledger gets its first real months. It refuses the run by throwing. */
  confirmFirstRun?(areas: FirstRunAreaPreview[]): Promise<void>;
}

/** The months that the very first run would publish for one area. */
export interface FirstRunAreaPreview {
  area: Area;
  /** The priced months, newest first. */
  months: PricedMonthWithTerms[];
}

export interface AreaRunSummary extends Pick<Area, "id" | "name"> {
  /** The newest recorded month. */
  newest?: Month;
  /** How many months this run recorded. */
  recorded: number;
  held: Month[];
  /** The months that are waiting for figures, from the last year or still to come. */
  waiting: Month[];
}

export interface MonthlyRunResult {
  recorded: number;
  held: number;
  filesWritten: number;
  siteAddress: string;
  areas: AreaRunSummary[];
  failures: Message[];
}

/**
 * Carries out a whole run in this process: prices and records what is due, and then publishes. On AWS, two Lambdas do
 * the same.
 */
export function runAdjustAndPublishJobs(workspace: Workspace, request: MonthlyRunRequest): Promise<MonthlyRunResult> {
  return runWithProxyRoute(request.fetch?.findRoute, (route) => runJobsWithNetworkRoute(route, workspace, request));
}

async function runJobsWithNetworkRoute(
  route: ProxyRoute | undefined,
  workspace: Workspace,
  request: MonthlyRunRequest,
): Promise<MonthlyRunResult> {
  const { storage, today, host } = workspace;
  const { fetch, allowRevised, confirmFirstRun } = request;
  const verify = request.verify || storage.alwaysVerifies;

  const downloader =
    fetch &&
    new (await import("../statistics/downloading/statistics-downloader.ts")).StatisticsDownloader({
      version: PACKAGE_MANIFEST.version,
      estatUrl: fetch.estatUrl,
      customsUrl: fetch.customsUrl,
      route,
    });
  return withOpenStorage(workspace, async (openStorage) => {
    const tariffs = await loadVerifiedTariffs(openStorage);
    for (const unread of tariffs.unread) host.warn(describeFault(unread));
    if (tariffs.caution) host.warn(tariffs.caution);
    const report = await runMonthlyPricingJob(
      await StatisticsImporter.open(openStorage.folders, openStorage, today),
      tariffs,
      host,
      {
        notifier: openStorage.notifier,
        allowRevised,
        downloader,
        verify,
        checkAreaBeforeRecording: verify ? openStorage.requireLedgerNotBehindSite : undefined,
        async reviewBeforeRecording(inputs, allowsRevised) {
          const areas = confirmFirstRun ? await previewFirstRun(openStorage.ledger, inputs, allowsRevised) : [];
          if (areas.length > 0) await confirmFirstRun?.(areas);
        },
      },
    );
    const { filesWritten, failures } = await publishSite(workspace, openStorage, verify);
    return {
      recorded: report.recorded,
      held: report.held.length,
      filesWritten,
      siteAddress: openStorage.siteAddress,
      areas: summariseAreasAfterRun(report, tariffs),
      failures: removeDuplicateMessages(keepTruthy(report.sourceFailure, ...report.failures, ...failures)),
    };
  });
}

function summariseAreasAfterRun(
  { indexes, recordedByArea, held, gaps }: RecordDueMonthsReport,
  { areas }: Tariffs,
): AreaRunSummary[] {
  const names = new Map(areas.map(({ id, name }) => [id, name]));
  const heldByArea = groupByKey(held, ({ area }) => area);
  const waitingByArea = groupByKey(
    gaps.filter((gap) => "needs" in gap.obstacle && gap.urgency !== "history"),
    ({ area }) => area,
  );
  return indexes.map(({ area: id, months }) => ({
    id,
    name: names.get(id) ?? id,
    newest: months.at(-1)?.to,
    recorded: recordedByArea.get(id) ?? 0,
    held: heldByArea.get(id)?.map(({ month }) => month) ?? [],
    waiting: waitingByArea.get(id)?.map(({ month }) => month) ?? [],
  }));
}

/**
 * Lists the real areas' months that a first run would publish, or nothing if the ledger already has records. Publishing
 * cannot be undone, and a first run may publish years of prices from a file that was only being tried out.
 */
async function previewFirstRun(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  allowsRevised: RevisedStatisticsPolicy,
): Promise<FirstRunAreaPreview[]> {
  if ([...(await ledger.readAreaIndexes()).values()].some((index) => countAreaRecords(index) > 0)) return [];
  return inputs.tariffs.areas
    .filter(({ sample }) => !sample)
    .map((area) => ({
      area,
      months: assessUnrecordedMonths(new AreaPricer(inputs, area, createEmptyAreaIndex(area.id)), allowsRevised).ready,
    }))
    .filter(({ months }) => months.length > 0);
}
