import {
  addMonths,
  countElapsedMonths,
  type Day,
  formatJapaneseDay,
  formatJapaneseMonth,
  getMonthNumber,
  getMonthOfDay,
  type Month,
} from "../core/calendar.ts";
import { Refusal } from "../core/refusal.ts";
import { type MonthlyFuelImports, type StatisticsReleaseStage } from "../pricing/priced-month-schema.ts";
import {
  findLastMonthInFile,
  isOfficialStatisticsFile,
  type StatisticsFileContents,
} from "../statistics/file-contents.ts";
import { type StatisticsRelease } from "../statistics/ledger-entries/entries.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";

// This file decides which release day and stage the figures of an imported statistics file are stored under.

/** What the person who imports a statistics file says about its release. The file itself names no day and no stage. */
export interface ReleaseDayAndStage {
  released?: Day;
  stage?: StatisticsReleaseStage;
}

/**
 * Returns a file's monthly figures, each with the release day and stage that it is to be stored under, if those are
 * known. Refuses a file that has a month which cannot have been released by that day.
 */
export function assignReleaseDates(
  name: string,
  contents: StatisticsFileContents,
  fuelPrices: FuelPriceLookup,
  givenRelease: ReleaseDayAndStage,
  newestMonthOfAllFiles?: Month,
): MonthlyFuelImports[] {
  const undated = contents.imports.filter(({ released }) => released === undefined);
  const newest = findLastMonthInFile({ ...contents, imports: undated });
  if (newest === undefined) return contents.imports;

  const isNew = undated.some(({ month, fuel }) => month === newest && !fuelPrices.findLatestImports(fuel, month));
  const isReleasedToday =
    isOfficialStatisticsFile(contents) && isNew && couldBeFirstReleaseDay(newest, fuelPrices.today);
  const released = givenRelease.released ?? (givenRelease.stage || isReleasedToday ? fuelPrices.today : undefined);
  if (newest >= getMonthOfDay(released ?? fuelPrices.today)) {
    throw new Refusal({
      en: `${name} has figures for ${newest}, which cannot have been released by ${released ?? fuelPrices.today}. Check the month and the day.`,
      ja: `${name} には${formatJapaneseMonth(newest)}の数値がありますが、${formatJapaneseDay(released ?? fuelPrices.today)}の時点ではまだ公表されていないはずです。年月と公表日を確認してください。`,
    });
  }
  if (released === undefined) return contents.imports;

  const isFirstRelease =
    couldBeFirstReleaseDay(newest, released) && !mayBeReissuedYearTable(contents, newest, released);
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
 * Gives a file's figures the release days and stages of its earlier import. A file that gencho 1.0.0 imported is still
 * the same release, whenever it is imported again.
 */
export function copyReleaseDatesFromEarlierImport(
  { imports }: StatisticsFileContents,
  earlier: StatisticsRelease,
): MonthlyFuelImports[] {
  return imports.map((row) => {
    const { released, stage } = earlier.imports.find(({ month }) => month === row.month) ?? row;
    return { ...row, released, stage };
  });
}

/**
 * Tells whether a month's statistics could first have come out on this day, which has to be one or two months later.
 */
function couldBeFirstReleaseDay(month: Month, day: Day): boolean {
  return [1, 2].includes(countElapsedMonths(month, getMonthOfDay(day)));
}

/**
 * Tells whether a table that ends in December may be a later edition than December's first release. Once January's
 * figures may be out, a table of last year alone may be the edition that came out with them.
 */
function mayBeReissuedYearTable({ format }: StatisticsFileContents, newest: Month, day: Day): boolean {
  return format !== "customs-series" && getMonthNumber(newest) === 12 && day >= `${addMonths(newest, 2)}-20`;
}
