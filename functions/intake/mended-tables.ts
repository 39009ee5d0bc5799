// A person who finds a slip in her own table of monthly figures imports it again, whole or only the mended row. This
// file decides which earlier table such an import mends.

import { addMonths, type Day, type Month } from "../core/calendar.ts";
import { listDistinct } from "../core/lists.ts";
import { type StatisticsReleaseStage } from "../pricing/priced-month-schema.ts";
import {
  findLastMonthInFile,
  findLastReleaseDay,
  isOfficialStatisticsFile,
  type StatisticsFileContents,
} from "../statistics/file-contents.ts";
import { listStatisticsReleases, type StatisticsRelease } from "../statistics/ledger-entries/entries.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { calculateEarliestStatisticsDay } from "../statistics/release-schedule.ts";

/**
 * Finds the earlier table that a new one mends. A table mends another if it brings no newer month, and the person does
 * not date it as another release. A month is in the tables of several releases, so the table that has the same months
 * is preferred, and after that the latest release.
 */
export function findImportThatTableMends(
  contents: StatisticsFileContents,
  newestMonth: Month,
  { entries, today }: FuelPriceLookup,
  { released, stage }: { released?: Day; stage?: StatisticsReleaseStage },
): StatisticsRelease | undefined {
  if (isOfficialStatisticsFile(contents) || (stage && stage !== "9桁速報")) return undefined;
  const statedStage = contents.imports.find(({ month }) => month === newestMonth)?.stage;
  const mayBeSameRelease = (table: StatisticsRelease): boolean => {
    const row = table.imports.find(({ month }) => month === newestMonth);
    if (!row || !mayBeSameStatisticsStage(statedStage, row.stage)) return false;
    if (!row.released) return !released && !stage;
    return !released || row.released === released || isBeforeNextStatisticsRelease(released, newestMonth, table);
  };
  const tables = listStatisticsReleases(entries)
    .filter((table) => table.format === "monthly-table" && table.receivedOn <= today && mayBeSameRelease(table))
    .sort((a, b) => getReleaseDay(a).localeCompare(getReleaseDay(b)));
  const hasSameMonths = (table: StatisticsRelease): boolean =>
    stage
      ? findLastMonthInFile(table) === newestMonth
      : buildReleaseMonthsKey(table) === buildReleaseMonthsKey(contents);
  return tables.findLast(hasSameMonths) ?? tables.at(-1);
}

/** Tells whether a row's own stage fits the earlier row. Revised figures never mend a row that had no stage. */
function mayBeSameStatisticsStage(stated?: StatisticsReleaseStage, earlier?: StatisticsReleaseStage): boolean {
  if (!stated) return true;
  return earlier ? stated === earlier : stated !== "確々報" && stated !== "確定";
}

/**
 * Tells whether a day falls between a table's release and the next one, and the table goes beyond `month`. Nothing came
 * out on such a day, so the person can only mean that table's release.
 */
function isBeforeNextStatisticsRelease(day: Day, month: Month, table: StatisticsRelease): boolean {
  const lastMonth = findLastMonthInFile(table) ?? month;
  const nextReleaseDay = calculateEarliestStatisticsDay(addMonths(lastMonth, 1));
  return lastMonth > month && getReleaseDay(table) < day && day < nextReleaseDay;
}

function getReleaseDay({ imports }: StatisticsRelease): string {
  return findLastReleaseDay(imports) ?? "";
}

function buildReleaseMonthsKey({ imports }: Pick<StatisticsRelease, "imports">): string {
  return listDistinct(imports.map(({ month }) => month))
    .sort()
    .join();
}
