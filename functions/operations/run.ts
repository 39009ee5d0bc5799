import { AreaPricer } from "../adjust/area-pricer.ts";
import { assessUnrecordedMonths } from "../adjust/assess-months.ts";
import { fetchStatisticsForAreas, reviewTasksAfterRun } from "../adjust/monthly-run.ts";
import { type TariffsAndFuelPrices } from "../adjust/price-inputs.ts";
import { type RecordDueMonthsReport, recordDueMonths } from "../adjust/record-due-months.ts";
import { type AreaStatus } from "../adjust/status/area-status.ts";
import { saveFailedEstatRoutes } from "../adjust/status/fetch-notes.ts";
import { describeFiguresOverriddenByImports } from "../adjust/subsidy-warnings.ts";
import { listStatusNotes } from "../adjust/tasks/list-tasks.ts";
import { type Task } from "../adjust/tasks/task.ts";
import { type Month } from "../core/calendar.ts";
import { keepTruthy } from "../core/lists.ts";
import { type Message, removeDuplicateMessages } from "../core/localization.ts";
import { describeFault } from "../input/fault.ts";
import { StatisticsImporter } from "../intake/statistics-importer.ts";
import { countAreaRecords, createEmptyAreaIndex } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type PricedMonthWithTariffVersion } from "../pricing/price-month.ts";
import { PACKAGE_MANIFEST } from "../runtime/installation.ts";
import { type ProxyRouteFinder, runWithProxyRoute } from "../statistics/downloading/proxy-route.ts";
import { type StatisticsDownloaderSettings } from "../statistics/downloading/statistics-downloader.ts";
import { listStatisticsReleases } from "../statistics/ledger-entries/entries.ts";
import { type Area } from "../tariff/area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { readWorkspaceStatusAndSendTaskMail } from "./changes/follow-up.ts";
import { publishSite } from "./site/publishing.ts";
import { loadPriceInputs, loadVerifiedTariffs, withOpenStorage } from "./storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "./workspace.ts";

/** Where the statistics are fetched from, and through which proxy. The official sites are the default. */
export interface StatisticsSources
  extends Pick<StatisticsDownloaderSettings, "estatUrl" | "customsUrl" | "readEstatAppId"> {
  findRoute?: ProxyRouteFinder;
}

export interface MonthlyRunRequest {
  /** If present, the run first fetches new statistics. */
  fetch?: StatisticsSources;
  /** Price from revised statistics where a month has no release-day figure. */
  allowRevised: boolean;
  /** On a stack, check every area's files on the site, as a local run always does. */
  verify?: boolean;
}

/** The months that the very first run would publish for one area. */
export interface FirstRunAreaPreview {
  area: Area;
  /** The priced months, newest first. */
  months: PricedMonthWithTariffVersion[];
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
  tasks: Task[];
  /** What is worth knowing beside the tasks. */
  notes: Message[];
}

/**
 * Carries out a whole run in this process: prices and records what is due, and then publishes. On AWS, two Lambdas do
 * the same. `confirmFirstRun` is asked before an empty ledger gets its first real months, and refuses by throwing.
 */
export function runMonthlyPricingAndPublishing(
  workspace: Workspace,
  request: MonthlyRunRequest,
  confirmFirstRun?: (areas: FirstRunAreaPreview[]) => Promise<void>,
): Promise<MonthlyRunResult> {
  const { host } = workspace;
  const verify = request.verify || workspace.storage.alwaysVerifies;
  return withOpenStorage(workspace, async (storage) => {
    const { ledger, notifier, folders } = storage;
    const tariffs = await loadVerifiedTariffs(storage);
    for (const warning of keepTruthy(...tariffs.unread.map(describeFault), tariffs.caution)) host.warn(warning);
    const fetchFailure = request.fetch && (await fetchStatisticsIntoLedger(workspace, storage, tariffs, request.fetch));
    const inputs = await loadPriceInputs(workspace, storage, tariffs);
    for (const warning of describeFiguresOverriddenByImports(tariffs, inputs.fuelPrices)) host.warn(warning);
    const allowsRevised = request.allowRevised;
    const firstMonths = confirmFirstRun ? await previewFirstRun(ledger, inputs, allowsRevised) : [];
    if (firstMonths.length > 0) await confirmFirstRun?.(firstMonths);

    const extraAreaIds = verify ? tariffs.areas.map(({ id }) => id) : [];
    const stoppedAreas = verify
      ? (await storage.compareSite({ examinesArea: () => true, extraAreaIds })).ahead
      : undefined;
    const report = await recordDueMonths(ledger, inputs, host, { allowsRevised, stoppedAreas });
    const published = await publishSite(workspace, storage, verify);
    const site = await storage.compareSite({ examinesArea: (area) => stoppedAreas?.has(area) ?? false, extraAreaIds });
    const hasFetchFailed = request.fetch && fetchFailure !== undefined;
    const stack = notifier && {
      notifier,
      folders,
      hasFetchFailed,
      now: workspace.now(),
      version: PACKAGE_MANIFEST.version,
      checksEveryMonth: verify,
    };
    const { status, tasks, failures } = await reviewTasksAfterRun(ledger, inputs, host, { site, allowsRevised, stack });
    return {
      recorded: report.recorded,
      held: report.held,
      filesWritten: published.filesWritten,
      siteAddress: storage.siteAddress,
      areas: status.areas.filter(({ withdrawn }) => !withdrawn).map((area) => summariseAreaAfterRun(area, report)),
      failures: removeDuplicateMessages(
        keepTruthy(fetchFailure, ...report.failures, ...failures, ...published.failures),
      ),
      tasks,
      notes: listStatusNotes(status, tasks),
    };
  });
}

/** Fetches new statistics into the ledger, and publishes nothing. On a stack, it mails any new task. */
export function fetchStatistics(
  workspace: Workspace,
  sources: StatisticsSources,
): Promise<{ hasNewStatistics: boolean; failure?: Message }> {
  return withOpenStorage(workspace, async (storage) => {
    const countReleases = async (): Promise<number> =>
      listStatisticsReleases(await storage.ledger.readStatisticsEntries()).length;
    const countBefore = await countReleases();
    const failure = await fetchStatisticsIntoLedger(
      workspace,
      storage,
      await loadVerifiedTariffs(storage, { mayBeEmpty: true }),
      sources,
    );
    const hasNewStatistics = (await countReleases()) > countBefore;
    if (hasNewStatistics && storage.notifier) await readWorkspaceStatusAndSendTaskMail(workspace, storage);
    return { hasNewStatistics, failure };
  });
}

function fetchStatisticsIntoLedger(
  { today, host, person, now, storage: { isDeployed } }: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  tariffs: Tariffs,
  { findRoute, ...sources }: StatisticsSources,
): Promise<Message | undefined> {
  return runWithProxyRoute(findRoute, async (route) => {
    const { StatisticsDownloader } = await import("../statistics/downloading/statistics-downloader.ts");
    const downloader = new StatisticsDownloader({ ...sources, version: PACKAGE_MANIFEST.version, route });
    const importer = await StatisticsImporter.open(storage.folders, storage, today, {
      by: person,
      at: now().toISOString(),
    });
    const { failure, routeFailures } = await fetchStatisticsForAreas(importer, tariffs, downloader, host);
    // A stack's task is about the routes of its own schedule, which has another network and another application id.
    if (!isDeployed) await saveFailedEstatRoutes(storage.ledger, routeFailures);
    else if (!failure) for (const { reason } of routeFailures) host.warn(reason);
    return failure;
  });
}

function summariseAreaAfterRun(
  { area: id, name, recorded, held, gaps }: AreaStatus,
  { recordedByArea }: RecordDueMonthsReport,
): AreaRunSummary {
  return {
    id,
    name,
    newest: recorded ?? undefined,
    recorded: recordedByArea.get(id) ?? 0,
    held: held.map(({ month }) => month),
    waiting: gaps
      .filter(({ obstacle, urgency }) => "needs" in obstacle && urgency !== "history")
      .map(({ month }) => month),
  };
}

/**
 * Lists the real areas' months that a first run would publish, or nothing if the ledger already has records. Publishing
 * cannot be undone, and a first run may publish years of prices from a file that was only being tried out.
 */
async function previewFirstRun(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  allowsRevised: boolean,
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
