// A window that runs over New Year needs last year's file as it stood on the window's release day. This file decides
// when such a check is needed, and when an import counts as one.

import { addMonths, buildYearMonth, type Day, getYear, type MonthRange, windowOf } from "../core/calendar.ts";
import { describeRemedy, joinSentences, type Message } from "../core/localization.ts";
import { type MonthlyFuelImports } from "../pricing/priced-month-schema.ts";
import { FUELS } from "../pricing/terms.ts";
import {
  findLastMonthInFile,
  findNewestFuelImportsMonth,
  haveSameTonnesAndValue,
  type StatisticsFileContents,
} from "../statistics/file-contents.ts";
import { listStatisticsReleases } from "../statistics/ledger-entries/entries.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import {
  calculateAnnualRevisionStartDay,
  calculateEarliestStatisticsDay,
  calculateYearFileEditionStartDay,
} from "../statistics/release-schedule.ts";
import { type StatisticsImporter } from "./statistics-importer.ts";

/**
 * Tells whether a window that runs over the end of `year` still waits for a check of that year's file. It looks at the
 * given windows, and at the usual ones, which end in January and February.
 */
export function needsPastYearStatisticsCheck(
  fuelPrices: FuelPriceLookup,
  year: number,
  windows: readonly MonthRange[] = [],
): boolean {
  const usualWindows = [4, 5].map((monthNumber) => windowOf(buildYearMonth(year + 1, monthNumber)));
  return [...usualWindows, ...windows].some((window) =>
    FUELS.some((fuel) => {
      const file = fuelPrices.findAwaitedFile(fuel, window);
      return file?.kind === "year-check" && file.year === year;
    }),
  );
}

/**
 * Tells whether the ledger is known to hold today's edition of a past year's file. That takes a copy which was new to
 * the ledger, and whose release day came from e-Stat or from a person. Any other copy must then be an older edition.
 */
export function hasCurrentStatisticsForYear({ entries, today }: FuelPriceLookup, year: number): boolean {
  const editionStartDay = calculateYearFileEditionStartDay(year, today);
  const copies = listStatisticsReleases(entries).filter(
    (release) => release.format === "e-stat" && findLastMonthInFile(release) === `${year}-12`,
  );
  return copies.some(
    (copy) =>
      !copy.isReleaseDayAssumed &&
      copy === copies.find(({ sha256 }) => sha256 === copy.sha256) &&
      copy.imports.some(({ released = "" }) => released >= editionStartDay && released <= today),
  );
}

/**
 * Records an imported e-Stat file of a past year as today's check of that year, if the file can be the current one.
 * From 1 March that takes a changed copy, or one that is known to date from March or later, because a copy that was
 * saved in January looks the same as one that was downloaded today. Says what became of the check, if a month was
 * waiting for it.
 */
export async function recordImportAsYearStatisticsCheck(
  importer: StatisticsImporter,
  { format, imports }: StatisticsFileContents,
  givenReleaseDay: Day | undefined,
): Promise<Message | undefined> {
  const { fuelPrices } = importer;
  const newest = findNewestFuelImportsMonth(imports);
  if (format !== "e-stat" || !newest?.endsWith("-12")) return undefined;
  const year = getYear(newest);
  // No window can be waiting for a check before January's statistics may be out.
  if (fuelPrices.today < calculateEarliestStatisticsDay(addMonths(newest, 1))) return undefined;

  const revisionStartDay = calculateAnnualRevisionStartDay(newest);
  const isKnownToBeRecent =
    (givenReleaseDay ?? "") >= revisionStartDay ||
    fuelPrices.today < revisionStartDay ||
    hasCurrentStatisticsForYear(fuelPrices, year);
  const isCurrent = (row: MonthlyFuelImports): boolean => {
    const known = fuelPrices.findLatestImports(row.fuel, row.month);
    if (!known || !haveSameTonnesAndValue(known, row)) return false;
    return isKnownToBeRecent || known.released === fuelPrices.today;
  };
  const isCheck = imports.filter(({ month }) => month >= `${year}-11`).every(isCurrent);
  if (isCheck && !fuelPrices.proofs.listYearCheckDays(year).includes(fuelPrices.today))
    await importer.recordYearFileChecked(year);
  if (!needsPastYearStatisticsCheck(fuelPrices, year)) return undefined;
  return isCheck
    ? { en: `It counts as today's check of ${year}.`, ja: `${year}年の貿易統計の最新版として、確認しました。` }
    : describePossiblyStaleYearStatistics(year);
}

function describePossiblyStaleYearStatistics(year: number): Message {
  const problem = {
    en: `It does not count as the check of ${year}, because it may be a copy from before the March revision (確々報). Download it afresh. If that is the same file, date it today.`,
    ja: `このファイルは、3月の改訂（確々報）より前に保存したものかもしれないため、${year}年の最新版とは確認できません。e-Statからダウンロードし直してください。それでも同じ内容であれば、今日の日付を公表日にします。`,
  };
  return joinSentences(problem, describeRemedy("date-the-file"));
}
