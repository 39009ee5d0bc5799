// Records what each stored file of statistics proves. No file names its release, so this is all that gencho knows about
// which figures were public on which day.

import { type Day, type Month } from "../../core/calendar.ts";
import { groupByKey } from "../../core/lists.ts";
import { type MonthlyFuelImports } from "../../pricing/priced-month-schema.ts";
import { findLastMonthInFile, isOfficialStatisticsFile } from "../file-contents.ts";
import {
  type EstatYearFileUpToDateMarker,
  listStatisticsReleases,
  type StatisticsEntry,
  type StatisticsRelease,
} from "../ledger-entries/entries.ts";

/**
 * How much of a release a file shows, the most trusted first.
 * - `whole-release`: every month of the release, as e-Stat's table and the customs time series do.
 * - `search`: only the months that somebody searched for on the customs site.
 * - `own-table`: only the months that somebody typed, perhaps with a slip.
 */
export const STATISTICS_FILE_PROOF_EXTENTS = ["whole-release", "search", "own-table"] as const;

export interface StatisticsFileReleaseProof {
  extent: (typeof STATISTICS_FILE_PROOF_EXTENTS)[number];
  /** The newest month in the file. Absent for the tariff folder's tables, whose rows come from many releases. */
  lastMonth?: Month;
  /** The order in which the file was last stored. */
  sequence: number;
}

const TARIFF_FOLDER_STATISTICS_PROOF: StatisticsFileReleaseProof = { extent: "whole-release", sequence: 0 };

export class StatisticsFileProofLookup {
  private readonly proofsByFileHash: Map<string | undefined, StatisticsFileReleaseProof>;
  private readonly yearChecks: EstatYearFileUpToDateMarker[];

  constructor(entries: readonly StatisticsEntry[], today: Day) {
    this.proofsByFileHash = new Map(
      listStatisticsReleases(entries).map((release) => [release.sha256, buildStatisticsFileReleaseProof(release)]),
    );
    this.yearChecks = entries
      .filter((entry) => entry.kind === "year-check")
      .filter(({ checkedOn }) => checkedOn <= today);
  }

  /** Gives the proof of the file that a row of statistics came from. */
  getProof({ sha256 }: MonthlyFuelImports): StatisticsFileReleaseProof {
    return this.proofsByFileHash.get(sha256) ?? TARIFF_FOLDER_STATISTICS_PROOF;
  }

  /** Lists the days on which the ledger is known to have held e-Stat's current file of `year`. */
  listYearCheckDays(year: number): Day[] {
    return this.yearChecks.filter((check) => check.year === year).map(({ checkedOn }) => checkedOn);
  }
}

function buildStatisticsFileReleaseProof(release: StatisticsRelease): StatisticsFileReleaseProof {
  // gencho 1.0.0 stored no format, and its releases without one came from official files.
  const { format = "e-stat", sequence } = release;
  const officialExtent = format === "customs-search" ? "search" : "whole-release";
  const extent = isOfficialStatisticsFile({ format }) ? officialExtent : "own-table";
  return { extent, lastMonth: findLastMonthInFile(release), sequence };
}

/**
 * Leaves out an import that was made while the clock ran fast, once the same file has been imported on an earlier day.
 * Its days are wrong, and would otherwise start to count when the calendar reaches them.
 */
export function dropImportsDatedByFastClock(releases: readonly StatisticsRelease[]): StatisticsRelease[] {
  const importsByFileHash = groupByKey(releases, ({ sha256 }) => sha256);
  return releases.filter(
    ({ sha256, sequence, receivedOn }) =>
      !importsByFileHash.get(sha256)?.some((other) => other.sequence > sequence && other.receivedOn < receivedOn),
  );
}
