import { keepTruthy, listDistinct } from "../core/lists.ts";
import { type Message, removeDuplicateMessages } from "../core/localization.ts";
import { type StatisticsImporter } from "../intake/statistics-importer.ts";
import { compareSiteWithLedger } from "../publish/site-agreement.ts";
import { type WebsiteFileStorage } from "../publish/site-storage.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import { type EmailNotifier } from "../runtime/notifier.ts";
import { type StatisticsDownloader } from "../statistics/downloading/statistics-downloader.ts";
import { loadTariffs } from "../tariff/tariffs.ts";
import { fetchStatisticsForAreas, reviewTasksAfterRun, type TasksAndStatusAfterRun } from "./monthly-run.ts";
import { gatherInputsForPublishing } from "./publishing-inputs.ts";
import { type RecordDueMonthsReport, recordDueMonths } from "./record-due-months.ts";
import { saveFailedEstatRoutes } from "./status/fetch-notes.ts";
import { describeFiguresOverriddenByImports } from "./subsidy-warnings.ts";
import { describeTasksBesideFailures } from "./tasks/task.ts";

export interface ScheduledPricingJobOptions {
  /** Allows a month to be priced from revised statistics, if its release-day figures are not available. */
  allowRevised: boolean;
  /** Where to fetch new statistics from before pricing. If absent, nothing is fetched. */
  downloader?: StatisticsDownloader;
  site: WebsiteFileStorage;
  notifier: EmailNotifier;
  now: Date;
  /** The version of gencho that is running. */
  version: string;
  /** Tells whether somebody has changed the tariffs during the run, which then has to be resumed with the new ones. */
  hasFolderChanged?(): Promise<boolean>;
}

export interface ScheduledPricingJobResult
  extends RecordDueMonthsReport,
    Pick<TasksAndStatusAfterRun, "longWrongPrices"> {
  /** Why e-Stat could not be read. The months that can be priced from the stored statistics are still priced. */
  fetchFailure?: Message;
  /** The ids of the areas whose customers cannot see the month that is due. */
  overdue: string[];
}

/** Does the adjust Lambda's work: fetches new statistics, records every month that is due, and mails the tasks. */
export async function runScheduledPricingJob(
  importer: StatisticsImporter,
  host: JobRuntimeEnvironment,
  { allowRevised, downloader, site, notifier, now, version, hasFolderChanged }: ScheduledPricingJobOptions,
): Promise<ScheduledPricingJobResult> {
  const { ledger, folders } = importer;
  const tariffs = await loadTariffs(folders);
  // The site is compared before the run records anything, because the publish Lambda has yet to put this run's records
  // on it.
  const siteAgreement = await compareSiteWithLedger({ ledger, site }, version);
  const fetched = downloader && (await fetchStatisticsForAreas(importer, tariffs, downloader, host));
  if (fetched) await saveFailedEstatRoutes(ledger, fetched.routeFailures);
  const fetchFailure = fetched?.failure;
  const inputs = await gatherInputsForPublishing(ledger, folders, tariffs, importer.fuelPrices);
  for (const warning of keepTruthy(fetchFailure, ...describeFiguresOverriddenByImports(tariffs, inputs.fuelPrices)))
    host.warn(warning);

  const report = await recordDueMonths(ledger, inputs, host, { allowsRevised: allowRevised, hasFolderChanged });
  // Tasks that were worked out from the old tariffs must not be mailed.
  if (await hasFolderChanged?.()) return { ...report, fetchFailure, unfinished: true, overdue: [], longWrongPrices: 0 };
  const stack = { notifier, now, version, folders, hasFetchFailed: downloader && fetchFailure !== undefined };
  const review = await reviewTasksAfterRun(ledger, inputs, host, {
    site: siteAgreement,
    allowsRevised: allowRevised,
    stack,
  });

  const failures = removeDuplicateMessages([...report.failures, ...review.failures]);
  for (const message of describeTasksBesideFailures(review.tasks, failures, inputs.today)) host.warn(message);
  const overdue = review.tasks.flatMap(({ subjects }) => subjects).filter(({ isOverdue }) => isOverdue);
  return {
    ...report,
    failures,
    fetchFailure,
    unfinished: report.unfinished || review.unfinished,
    overdue: listDistinct(overdue.map(({ area }) => area)),
    longWrongPrices: review.longWrongPrices,
  };
}
