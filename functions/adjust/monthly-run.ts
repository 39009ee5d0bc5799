import { type Message, prefixWithLabel } from "../core/localization.ts";
import { describeError } from "../core/refusal.ts";
import { fetchNewStatistics, type StatisticsFetchOutcome } from "../intake/fetch-statistics.ts";
import { type StatisticsImporter } from "../intake/statistics-importer.ts";
import { getAreaIndexOrEmpty } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { BetweenRunsStateStore } from "../ledger/run-notes.ts";
import { isFuel, needsOf, toNeededFigureKey } from "../pricing/formula/needs.ts";
import { type Need } from "../pricing/priced-month-schema.ts";
import { type SiteLedgerComparison } from "../publish/site-agreement.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import { type AreaProcessingOutcome } from "../runtime/newest-first.ts";
import { type EmailNotifier } from "../runtime/notifier.ts";
import { type StatisticsDownloader } from "../statistics/downloading/statistics-downloader.ts";
import { requireTariffVersionForMonth } from "../tariff/area.ts";
import { type TariffFileSource } from "../tariff/folder/tariff-source.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { listMonthsToPrice } from "./assess-months.ts";
import { type TariffsAndFuelPrices } from "./price-inputs.ts";
import { type AllAreasPublicationStatus, readAreaStatuses } from "./status/company-status.ts";
import {
  findFailedEstatRoutes,
  hasLastStatisticsFetchFailed,
  saveStatisticsFetchOutcome,
} from "./status/fetch-notes.ts";
import { RepricingCheckTracker } from "./status/stored-checks.ts";
import { findSavedInactiveEmailSubscriptions, saveInactiveEmailSubscriptions } from "./status/subscription-notes.ts";
import { listTasks } from "./tasks/list-tasks.ts";
import { describeTask, type Task } from "./tasks/task.ts";
import { remindPeopleOfTasks, type TaskReminderReport } from "./tasks/task-reminders.ts";

// The steps of a run that the adjust Lambda and the command share: fetch the statistics, record the months that are due
// (record-due-months.ts), and find out what is left for a person.

/** Fetches what e-Stat has newly released, and any older file that a month needs. */
export async function fetchStatisticsForAreas(
  importer: StatisticsImporter,
  { areas }: Tariffs,
  downloader: StatisticsDownloader,
  host: JobRuntimeEnvironment,
): Promise<StatisticsFetchOutcome> {
  const indexes = await importer.ledger.readAreaIndexes();
  const needs = new Map<string, Need>();
  for (const area of areas) {
    for (const month of listMonthsToPrice(area, getAreaIndexOrEmpty(indexes, area.id), importer.fuelPrices.today))
      for (const need of needsOf(requireTariffVersionForMonth(area, month), month))
        needs.set(toNeededFigureKey(need), need);
  }
  return fetchNewStatistics(
    importer,
    downloader,
    host,
    [...needs.values()].filter(({ name }) => isFuel(name)),
  );
}

export interface PostRunTaskReviewOptions {
  site: SiteLedgerComparison;
  allowsRevised: boolean;
  /** Present on a stack, where the tasks are mailed, and where runs leave notes for each other. */
  stack?: {
    notifier: EmailNotifier;
    now: Date;
    /** The version of gencho that is running, and the tariff files that it prices from. */
    version: string;
    folders: TariffFileSource;
    /** Whether this run's fetch failed. Undefined if it did not fetch. */
    hasFetchFailed?: boolean;
    /** Check every recorded month, even if nothing has changed since the last full check. */
    checksEveryMonth?: boolean;
  };
}

export interface TasksAndStatusAfterRun extends AreaProcessingOutcome, Pick<TaskReminderReport, "longWrongPrices"> {
  status: AllAreasPublicationStatus;
  tasks: Task[];
}

/**
 * Ends a run by listing the tasks. On a stack it also mails them. An area that cannot be read does not stop the others.
 */
export async function reviewTasksAfterRun(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  host: JobRuntimeEnvironment,
  { site, allowsRevised, stack }: PostRunTaskReviewOptions,
): Promise<TasksAndStatusAfterRun> {
  const { today } = inputs;
  const notes = await BetweenRunsStateStore.read(ledger.table);
  const fullCheck = stack && new RepricingCheckTracker(notes, inputs.fuelPrices, stack.version, stack.folders);
  if (stack?.hasFetchFailed !== undefined) await saveStatisticsFetchOutcome(notes, stack.hasFetchFailed, today);
  const subscriptionFailures = stack ? await recordInactiveEmailSubscriptions(notes, stack.notifier) : [];

  let unfinished = false;
  const failuresByArea = new Map<string, Message>();
  const areas = await readAreaStatuses(ledger, inputs, site.entries, {
    allowsRevised,
    listMonthsToCheck: fullCheck && !stack.checksEveryMonth ? (index) => fullCheck.listMonthsToCheck(index) : undefined,
    isOutOfTime() {
      unfinished ||= host.isOutOfTime();
      return unfinished;
    },
    onAreaError: ({ id, name }, error) =>
      failuresByArea.set(id, prefixWithLabel({ en: id, ja: name }, describeError(error))),
  });
  await fullCheck?.saveFindings(areas.filter(({ area }) => !failuresByArea.has(area)));

  const status = {
    inputs,
    areas,
    site,
    schedule: stack && { hasFetchFailed: hasLastStatisticsFetchFailed(notes) },
    failedEstatRoutes: findFailedEstatRoutes(notes),
    inactiveSubscriptions: findSavedInactiveEmailSubscriptions(notes),
  };
  const tasks = unfinished ? [] : listTasks(status);
  const isListIncomplete = failuresByArea.size > 0;
  const reminders =
    stack && !unfinished ? await remindPeopleOfTasks(tasks, { ...stack, notes, today, isListIncomplete }) : undefined;
  const failures = [
    ...failuresByArea.values(),
    ...tasks.filter(({ failsRun }) => failsRun).map((task) => describeTask(task, today)),
    ...subscriptionFailures,
    ...(reminders?.failures ?? []),
  ];
  return { status, tasks, failures, unfinished, longWrongPrices: reminders?.longWrongPrices ?? 0 };
}

/** Notes which of the desk's people get no e-mail. A failure is returned, so that it cannot stop the e-mails. */
async function recordInactiveEmailSubscriptions(
  notes: BetweenRunsStateStore,
  { desk }: EmailNotifier,
): Promise<Message[]> {
  try {
    await saveInactiveEmailSubscriptions(notes, (await desk?.findInactiveSubscriptions()) ?? []);
    return [];
  } catch (error) {
    const heading = { en: "The subscriptions could not be checked", ja: "メールの通知先を確認できませんでした" };
    return [prefixWithLabel(heading, describeError(error))];
  }
}
