import {
  addMonths,
  type Day,
  describeMonthRanges,
  formatJapaneseMonth,
  listMonthsInRange,
  type Month,
} from "../core/calendar.ts";
import { joinSentences, type LocalizedText } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { calculateSha256 } from "../input/file.ts";
import { type MonthlyFuelImports } from "../pricing/priced-month-schema.ts";
import { type Fuel, toLocalizedFuelName } from "../pricing/terms.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import {
  excludeImportsAffectedByCodeChanges,
  isAffectedByCommodityCodeChange,
} from "../statistics/commodity-codes/code-changes.ts";
import { CUSTOMS_SUMMARY_FUELS } from "../statistics/commodity-codes/fuel-codes.ts";
import {
  type DownloadedStatisticsFile,
  type StatisticsDownloader,
} from "../statistics/downloading/statistics-downloader.ts";
import { findNewestFuelImportsMonth, haveSameTonnesAndValue } from "../statistics/file-contents.ts";
import {
  listCrossChecks,
  type SourceDisagreement,
  type StatisticsRelease,
} from "../statistics/ledger-entries/entries.ts";
import { listCrossCheckDisagreements } from "../statistics/ledger-entries/legacy-releases.ts";
import {
  calculateAnnualRevisionStartDay,
  isReleasedBeforeAnnualRevision,
  mayBeAnnuallyRevisedFigure,
} from "../statistics/release-schedule.ts";
import { type StatisticsImporter } from "./statistics-importer.ts";

/**
 * Compares the newest three months of e-Stat's figures with the customs site's time series, and stores the result in
 * the ledger. The check is repeated on each fetch until the two sources agree.
 */
export async function crossCheckWithCustoms(
  importer: StatisticsImporter,
  releases: StatisticsRelease[],
  downloader: StatisticsDownloader,
  host: JobRuntimeEnvironment,
): Promise<void> {
  const { imports: estat, changes: codeChanges } = excludeImportsAffectedByCodeChanges([], releases);
  const month = findNewestFuelImportsMonth(estat);
  const estatSha256 = estat.findLast((row) => row.month === month)?.sha256;
  const checks = listCrossChecks(importer.fuelPrices.entries);
  const lastCheck = checks.at(-1);
  if (!month || !estatSha256 || (lastCheck?.estatSha256 === estatSha256 && lastCheck.disagreements.length === 0))
    return;

  const customs = await downloadComparableCustomsSeries(downloader, month, host);
  if (!customs) return;
  const openDisagreements = lastCheck ? listCrossCheckDisagreements(lastCheck) : [];
  const { today } = importer.fuelPrices;
  const window = listMonthsInRange({ from: addMonths(month, -2), to: month });
  for (const fuel of CUSTOMS_SUMMARY_FUELS) {
    const skippedMonths = window.filter((each) => isAffectedByCommodityCodeChange(codeChanges, { fuel, month: each }));
    if (skippedMonths.length > 0) host.warn(describeSkippedCrossCheck(fuel, skippedMonths));
  }
  // Leaves out the rows that a changed commodity code affects. A later release may have revised such a figure in a form
  // that gencho could not read, and an earlier release's figure must not take its place.
  const comparableRows = estat.filter((row) => !isAffectedByCommodityCodeChange(codeChanges, row));
  const mismatches = findSourceDisagreements(comparableRows, customs.contents.imports, window, openDisagreements);
  const inconclusive = mismatches.filter(({ estat }) => mayCompareDifferentReleases(estat, month, today));
  if (inconclusive.length > 0) {
    const months = describeMonthRanges(inconclusive.map(({ estat }) => estat.month));
    host.warn({
      en: `The customs time series may hold the year's revision (確々報) of ${months.en}, so that was not cross-checked.`,
      ja: `税関の時系列表の${months.ja}は確々報に改訂されている可能性があるため、照合しませんでした。`,
    });
  }
  // An inconclusive mismatch neither opens a disagreement nor closes one that is already open.
  const disagreements = mismatches.flatMap((each) =>
    inconclusive.includes(each) ? openDisagreements.filter((old) => isSameMonthAndFuel(old.estat, each.estat)) : [each],
  );
  if (lastCheck?.estatSha256 === estatSha256 && JSON.stringify(openDisagreements) === JSON.stringify(disagreements))
    return;
  await importer.archiveFile(customs.file.bytes);
  await importer.addStatisticsEntry({
    kind: "cross-check",
    id: String(checks.length + 1).padStart(6, "0"),
    checkedOn: importer.fuelPrices.today,
    estatSha256,
    customsSha256: calculateSha256(customs.file.bytes),
    disagreements,
  });
}

/**
 * Downloads the customs time series. If that fails, or the series does not end in the same month as e-Stat's figures,
 * it warns and returns undefined.
 */
async function downloadComparableCustomsSeries(
  downloader: StatisticsDownloader,
  month: Month,
  host: JobRuntimeEnvironment,
): Promise<DownloadedStatisticsFile | undefined> {
  const skipped = {
    en: `e-Stat's figures for ${month} were not cross-checked.`,
    ja: `e-Statの${formatJapaneseMonth(month)}の数値は、照合していません。`,
  };
  try {
    const customs = await downloader.fetchCustomsTimeSeries();
    const newest = findNewestFuelImportsMonth(customs.contents.imports) ?? month;
    if (newest === month) return customs;
    host.warn({
      en: `The customs time series is ${newest < month ? "behind" : "ahead"}, at ${newest}. ${skipped.en}`,
      ja: `税関の時系列表は${formatJapaneseMonth(newest)}分までで、e-Statより${newest < month ? "遅れて" : "進んで"}います。${skipped.ja}`,
    });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    host.warn(joinSentences(error.reason, skipped));
  }
  return undefined;
}

function describeSkippedCrossCheck(fuel: Fuel, months: readonly Month[]): LocalizedText {
  const { en, ja } = describeMonthRanges(months);
  return {
    en: `With no figure for ${fuel} in ${en}, that was not cross-checked.`,
    ja: `${ja}分の${toLocalizedFuelName(fuel).ja}は、数値がないため、税関の時系列表と照合していません。`,
  };
}

function isSameMonthAndFuel(
  a: Pick<MonthlyFuelImports, "month" | "fuel">,
  b: Pick<MonthlyFuelImports, "month" | "fuel">,
): boolean {
  return a.month === b.month && a.fuel === b.fuel;
}

/**
 * Tells whether a mismatch may only mean that the two sources show different releases. The customs time series does not
 * say which stage its figures are at, and switches to last year's revised figures between two monthly releases.
 */
function mayCompareDifferentReleases(estat: MonthlyFuelImports, newest: Month, today: Day): boolean {
  return (
    today >= calculateAnnualRevisionStartDay(estat.month) &&
    (isReleasedBeforeAnnualRevision(newest) || !mayBeAnnuallyRevisedFigure(estat))
  );
}

/**
 * Lists the rows on which the two sources differ, in the window and in the months of earlier disagreements. An earlier
 * disagreement stays open until both sources show its month again, and agree.
 */
function findSourceDisagreements(
  estat: MonthlyFuelImports[],
  customs: MonthlyFuelImports[],
  window: Month[],
  openDisagreements: SourceDisagreement[],
): SourceDisagreement[] {
  const months = new Set([...openDisagreements.map(({ estat }) => estat.month), ...window]);
  return [...months].sort().flatMap((month) =>
    CUSTOMS_SUMMARY_FUELS.flatMap((fuel): SourceDisagreement[] => {
      const isWantedRow = (row: MonthlyFuelImports): boolean => isSameMonthAndFuel(row, { month, fuel });
      const estatRow = estat.findLast(isWantedRow);
      const customsRow = customs.findLast(isWantedRow);
      if (!estatRow || !customsRow) return openDisagreements.filter((old) => isWantedRow(old.estat));
      return haveSameTonnesAndValue(estatRow, customsRow) ? [] : [{ estat: estatRow, customs: customsRow }];
    }),
  );
}
