import {
  addMonths,
  countElapsedMonths,
  type Day,
  formatJapaneseDay,
  formatJapaneseMonth,
  getMonthNumber,
  getMonthOfDay,
  getYear,
  type Month,
} from "../core/calendar.ts";
import { Refusal } from "../core/refusal.ts";
import { type MonthlyFuelImports, type StatisticsReleaseStage } from "../pricing/priced-month-schema.ts";
import {
  findLastMonthInFile,
  findLastReleaseDay,
  haveSameTonnesAndValue,
  isOfficialStatisticsFile,
  type StatisticsFileContents,
} from "../statistics/file-contents.ts";
import { type StatisticsRelease } from "../statistics/ledger-entries/entries.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { isWholeReleaseStillAwaited } from "../statistics/price-lookup/release-day-imports.ts";
import { calculateEarliestStatisticsDay } from "../statistics/release-schedule.ts";
import { findImportThatTableMends } from "./mended-tables.ts";
import { hasCurrentStatisticsForYear } from "./year-file-checks.ts";

// This file decides which release day and stage the figures of an imported statistics file are stored under.

/** What the person who imports a statistics file says about its release. The file itself names no day and no stage. */
export interface StatisticsReleaseDayAndStage {
  released?: Day;
  stage?: StatisticsReleaseStage;
}

/**
 * Returns a file's monthly figures, each with the release day and stage that it is to be stored under, if those are
 * known. Refuses a file that has a month which cannot have been released by that day.
 */
export function assignStatisticsReleaseDates(
  name: string,
  contents: StatisticsFileContents,
  fuelPrices: FuelPriceLookup,
  givenRelease: StatisticsReleaseDayAndStage,
  newestMonthOfAllFiles?: Month,
): MonthlyFuelImports[] {
  const undated = contents.imports.filter(({ released }) => released === undefined);
  const newest = findLastMonthInFile({ ...contents, imports: undated });
  if (newest === undefined) return contents.imports;

  const mendedImport = findImportThatTableMends(contents, newest, fuelPrices, givenRelease);
  if (mendedImport) return copyReleaseDatesFromEarlierImport(contents, mendedImport);

  const isNew = ({ month, fuel }: MonthlyFuelImports): boolean =>
    month === newest &&
    (!fuelPrices.findLatestImports(fuel, month) || isWholeReleaseStillAwaited(fuelPrices.getEvidence(fuel), month));
  const isReleasedToday =
    isOfficialStatisticsFile(contents) &&
    undated.some(isNew) &&
    couldBeFirstStatisticsReleaseDay(newest, fuelPrices.today);
  const released = givenRelease.released ?? (givenRelease.stage || isReleasedToday ? fuelPrices.today : undefined);
  if (newest >= getMonthOfDay(released ?? fuelPrices.today)) {
    throw new Refusal({
      en: `${name} has figures for ${newest}, which cannot have been released by ${released ?? fuelPrices.today}. Check the month and the day.`,
      ja: `${name} には${formatJapaneseMonth(newest)}の数値がありますが、${formatJapaneseDay(released ?? fuelPrices.today)}の時点ではまだ公表されていないはずです。年月と公表日を確認してください。`,
    });
  }
  if (released === undefined)
    return isNewEditionOfLastYearStatistics(contents, fuelPrices)
      ? contents.imports.map((row) => ({ ...row, released: fuelPrices.today }))
      : contents.imports;

  const isFirstRelease =
    couldBeFirstStatisticsReleaseDay(newest, released) && !mayBeReissuedYearTable(contents, newest, released);
  const stage = givenRelease.stage ?? (isFirstRelease ? "9桁速報" : undefined);
  // On any release day, only one month comes out as first detailed figures (9桁速報). That holds also when last year's
  // file is imported together with this year's.
  const firstReleasedMonth = givenRelease.released || givenRelease.stage ? newestMonthOfAllFiles : newest;
  return contents.imports.map((row) => {
    if (row.released !== undefined) return row;
    const isPastFirstRelease = stage === "9桁速報" && row.month !== firstReleasedMonth;
    return { ...row, released, stage: row.stage ?? (isPastFirstRelease ? undefined : stage) };
  });
}

/**
 * Gives a file's figures the release days and stages of an earlier import of the same release. That is either a table
 * which this one mends, or the same file as gencho 1.0.0 read it.
 */
export function copyReleaseDatesFromEarlierImport(
  { imports }: StatisticsFileContents,
  earlier: StatisticsRelease,
): MonthlyFuelImports[] {
  const lastReleaseDay = findLastReleaseDay(earlier.imports);
  return imports.map((row) => {
    const counterpart = earlier.imports.findLast(({ month }) => month === row.month);
    const { released, stage } = counterpart ?? { released: lastReleaseDay, stage: undefined };
    return row.released ? row : { ...row, released, stage: row.stage ?? stage };
  });
}

/**
 * Tells whether a file is e-Stat's table of last year, with figures that no earlier copy of it had. It must then be a
 * later edition, such as the annual revision (確々報), unless the ledger is known to hold the current one.
 */
function isNewEditionOfLastYearStatistics(contents: StatisticsFileContents, fuelPrices: FuelPriceLookup): boolean {
  const lastYear = getYear(fuelPrices.today) - 1;
  const december = `${lastYear}-12`;
  const listOfficialVersions = ({ fuel, month }: MonthlyFuelImports): MonthlyFuelImports[] =>
    fuelPrices
      .listImportsHistory(fuel, month)
      .filter((row) => fuelPrices.proofs.getProof(row).extent === "whole-release");
  const differsFromEveryCopy = (row: MonthlyFuelImports): boolean =>
    listOfficialVersions({ ...row, month: december }).length > 0 &&
    !listOfficialVersions(row).some((known) => haveSameTonnesAndValue(known, row));
  return (
    contents.format === "e-stat" &&
    findLastMonthInFile(contents) === december &&
    contents.imports.some(differsFromEveryCopy) &&
    !hasCurrentStatisticsForYear(fuelPrices, lastYear)
  );
}

/**
 * Tells whether a month's statistics could first have come out on this day, which has to be one or two months later.
 */
function couldBeFirstStatisticsReleaseDay(month: Month, day: Day): boolean {
  return [1, 2].includes(countElapsedMonths(month, getMonthOfDay(day)));
}

/**
 * Tells whether a table that ends in December may be a later edition than December's first release. Once January's
 * figures may be out, a table of last year alone may be the edition that came out with them.
 */
function mayBeReissuedYearTable({ format }: StatisticsFileContents, newest: Month, day: Day): boolean {
  return (
    format !== "customs-series" &&
    getMonthNumber(newest) === 12 &&
    day >= calculateEarliestStatisticsDay(addMonths(newest, 1))
  );
}
