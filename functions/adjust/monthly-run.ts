import pMap from "p-map";
import { type Day } from "../core/calendar.ts";
import { groupByKey } from "../core/lists.ts";
import { keepUntranslated, type Message, prefixWithLabel } from "../core/localization.ts";
import { describeError } from "../core/refusal.ts";
import { fetchNewStatistics } from "../intake/fetch-statistics.ts";
import { type StatisticsImporter } from "../intake/statistics-importer.ts";
import { type AreaIndex, getAreaIndexOrEmpty } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { isFuel, needsOf, toNeedLookupKey } from "../pricing/formula/needs.ts";
import { type Need } from "../pricing/priced-month-schema.ts";
import { type JobHost, MAX_CONCURRENT_AREAS } from "../runtime/job-host.ts";
import { type EmailNotifier, sendNotificationEmail } from "../runtime/notifier.ts";
import { type StatisticsDownloader } from "../statistics/downloading/statistics-downloader.ts";
import { requireVersionForMonth } from "../tariff/area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { listMonthsToPrice, type RevisedStatisticsPolicy } from "./assess-months.ts";
import { buildUpdateNeededEmail, describePublicationGaps } from "./gap-messages.ts";
import { needsSoftwareUpdate } from "./gaps.ts";
import { buildHeldMonthsEmail, buildPricesInDoubtEmail, describeHeldMonths } from "./holds/hold-messages.ts";
import { combineTariffsAndFuelPrices, type TariffsAndFuelPrices } from "./price-inputs.ts";
import {
  buildDisputeNotificationId,
  describeContradictedAverages,
  describeDisputedStatistics,
} from "./published-doubts.ts";
import { type RecordDueMonthsOptions, type RecordDueMonthsReport, recordDueMonths } from "./record-due-months.ts";
import { describeMonthsDifferingFromRecords } from "./reprice.ts";
import {
  buildSubsidyReminderEmail,
  describeEditsOverriddenByImports,
  findUpcomingMonthsMissingSubsidy,
} from "./subsidy-warnings.ts";

export interface MonthlyPricingJobOptions extends Pick<RecordDueMonthsOptions, "checkAreaBeforeRecording" | "verify"> {
  /** Allows a month to be priced from revised statistics, if its release-day figures are not available. */
  allowRevised: boolean;
  /** Where to fetch new statistics from before pricing. If absent, nothing is fetched. */
  downloader?: StatisticsDownloader;
  notifier?: EmailNotifier;
  /** Is called after the fetch and before anything is recorded. It can throw a `Refusal` to cancel the whole run. */
  reviewBeforeRecording?(inputs: TariffsAndFuelPrices, allowsRevised: RevisedStatisticsPolicy): Promise<void>;
}

export interface MonthlyPricingJobReport extends RecordDueMonthsReport {
  /** Why e-Stat could not be read. The months that can be priced from the stored statistics are still priced. */
  sourceFailure?: Message;
  /** The ids of the areas that have no record for the month that is due. */
  overdue: string[];
}

/**
 * Runs the adjust job, for both the Lambda and the command: fetches new statistics, records every month that is due,
 * and sends notifications about whatever needs a person.
 */
export async function runMonthlyPricingJob(
  importer: StatisticsImporter,
  tariffs: Tariffs,
  host: JobHost,
  options: MonthlyPricingJobOptions,
): Promise<MonthlyPricingJobReport> {
  const { allowRevised, downloader, notifier, checkAreaBeforeRecording, verify, reviewBeforeRecording } = options;
  const {
    ledger,
    fuelPrices: { today },
  } = importer;
  const indexes = downloader && (await ledger.readAreaIndexes());
  const sourceFailure =
    downloader &&
    (await fetchNewStatistics(importer, downloader, host, listFuelPricesStillNeeded(tariffs, today, indexes)));
  // The lookup is taken only after the fetch, which replaces it.
  const { fuelPrices } = importer;
  const inputs = combineTariffsAndFuelPrices(tariffs, fuelPrices);
  // If this run's check of last year's file has just failed, a month that needs the check keeps waiting. Otherwise it
  // would be recorded permanently with prices that are for reference only (参考値).
  const allowsRevised: RevisedStatisticsPolicy = (_, awaitsYear) => allowRevised && !(downloader && awaitsYear);
  await reviewBeforeRecording?.(inputs, allowsRevised);

  const report = await recordDueMonths(ledger, inputs, host, { allowsRevised, checkAreaBeforeRecording, verify });
  const { held, gaps, differing, disputed } = report;
  const missingSubsidy = findUpcomingMonthsMissingSubsidy(inputs, gaps);
  const warnings = [
    ...describeEditsOverriddenByImports(tariffs, fuelPrices),
    ...describeContradictedAverages(report.contradicted),
    ...describeMonthsDifferingFromRecords(differing),
    ...describeHeldMonths(held),
    ...buildSubsidyReminderEmail(missingSubsidy).entries,
  ];
  for (const message of warnings) host.warn(message);
  const blockedByCodeChange = gaps.filter(needsSoftwareUpdate);
  const otherGaps = gaps.filter((gap) => !needsSoftwareUpdate(gap));
  for (const { isWarning, message } of describePublicationGaps(otherGaps, fuelPrices))
    host[isWarning ? "warn" : "reportProgress"](message);
  const failures = [
    ...report.failures,
    ...buildUpdateNeededEmail(blockedByCodeChange, fuelPrices).entries,
    ...describeDisputedStatistics(disputed),
    ...(await notifyOfNewHolds(ledger, notifier, report)),
    ...(await importer.notifyOnce(
      notifier,
      buildDisputeNotificationId(disputed),
      buildPricesInDoubtEmail(describeDisputedStatistics(disputed)),
    )),
  ];
  for (const [month, areas] of groupByKey(report.contradicted, (each) => each.month)) {
    const email = buildPricesInDoubtEmail(describeContradictedAverages(areas));
    failures.push(...(await importer.notifyOnce(notifier, `guess#${month}`, email)));
  }
  for (const [month, areas] of groupByKey(missingSubsidy, (gap) => gap.month))
    failures.push(...(await importer.notifyOnce(notifier, `subsidy#${month}`, buildSubsidyReminderEmail(areas))));
  for (const [month, areas] of groupByKey(blockedByCodeChange, (gap) => gap.month))
    failures.push(
      ...(await importer.notifyOnce(notifier, `codes#${month}`, buildUpdateNeededEmail(areas, fuelPrices))),
    );
  const overdue = gaps.filter(({ urgency }) => urgency === "overdue").map(({ area }) => area);
  return { ...report, failures, overdue, sourceFailure };
}

/**
 * Sends a notification about the newly held months, saves the holds in the ledger, and returns any failures. The holds
 * are saved only after the message is sent, so a run that dies in between repeats the message and never loses it.
 */
async function notifyOfNewHolds(
  ledger: Ledger,
  notifier: EmailNotifier | undefined,
  { held, newlyHeld, indexes }: RecordDueMonthsReport,
): Promise<Message[]> {
  const sendFailures = await sendNotificationEmail(notifier, buildHeldMonthsEmail(newlyHeld));
  if (sendFailures.length > 0) return sendFailures;
  const byArea = groupByKey(held, ({ area }) => area);
  const saveHolds = (index: AreaIndex): Promise<Message[]> =>
    ledger
      .saveHeldMonths(
        index,
        Object.fromEntries(byArea.get(index.area)?.map(({ month, fingerprint }) => [month, fingerprint]) ?? []),
      )
      .then(
        () => [],
        (error: unknown) => [prefixWithLabel(keepUntranslated(index.area), describeError(error))],
      );
  return (await pMap(indexes, saveHolds, { concurrency: MAX_CONCURRENT_AREAS })).flat();
}

/** Lists the fuel prices that the unrecorded months of all areas are priced from. */
function listFuelPricesStillNeeded({ areas }: Tariffs, today: Day, indexes?: ReadonlyMap<string, AreaIndex>): Need[] {
  const needs = new Map<string, Need>();
  for (const area of areas) {
    for (const month of listMonthsToPrice(area, getAreaIndexOrEmpty(indexes, area.id), today))
      for (const need of needsOf(requireVersionForMonth(area, month), month)) needs.set(toNeedLookupKey(need), need);
  }
  return [...needs.values()].filter(({ name }) => isFuel(name));
}
