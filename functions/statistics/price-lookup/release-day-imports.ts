// Works out, from what the files prove, a window's statistics as they stood on the day that its last month came out.

import { addMonths, type Day, getYear, listMonthsInRange, type Month, type MonthRange } from "../../core/calendar.ts";
import { type MonthlyFuelImports } from "../../pricing/priced-month-schema.ts";
import { haveSameTonnesAndValue } from "../file-contents.ts";
import {
  calculateFinalFiguresStartDay,
  isReleasedBeforeAnnualRevision,
  mayBeAnnuallyRevisedFigure,
} from "../release-schedule.ts";
import { STATISTICS_FILE_PROOF_EXTENTS, type StatisticsFileProofLookup } from "./file-proofs.ts";

/** Everything that is known of one fuel's imports. */
export interface FuelImportsEvidence {
  /** Lists every version of a month's figures. Undated figures come first, and then each release in order. */
  listHistory(month: Month): readonly MonthlyFuelImports[];
  proofs: StatisticsFileProofLookup;
  /** The hashes of e-Stat's files that customs contradicted, and that e-Stat has since replaced. */
  replacedFileHashes: ReadonlySet<string | undefined>;
}

/**
 * A file that would give a window its release-day figures.
 * - `release-file`: the whole release of `month`, because the files so far hold only some of the window's months.
 * - `year-check`: e-Stat's current file of `year`, because the window runs over the end of that year.
 */
export type AwaitedStatisticsFile = { kind: "release-file"; month: Month } | { kind: "year-check"; year: number };

/** A window has either its release-day `rows`, or a file that it waits for, or neither. */
export interface ReleaseDayFuelImports {
  rows?: MonthlyFuelImports[];
  awaitedFile?: AwaitedStatisticsFile;
}

type FuelImportsWithReleaseDay = MonthlyFuelImports & { released: Day };

export function findReleaseDayFuelImports(evidence: FuelImportsEvidence, window: MonthRange): ReleaseDayFuelImports {
  const [best, ...others] = rankFirstReleaseFiguresByTrust(evidence, window.to);
  if (!best) return {};
  const earlierMonths = listMonthsInRange(window).slice(0, -1);
  // A less trusted file may supply the other months, but only if it agrees about the last one.
  for (const first of [best, ...others.filter((other) => haveSameTonnesAndValue(other, best))]) {
    const rows = earlierMonths.map((month) => findRowAsOfRelease(evidence, first, month));
    if (rows.every((row) => row !== undefined)) return { rows: [...rows, first] };
  }
  const unprovenMonths = earlierMonths.filter((month) => !findRowAsOfRelease(evidence, best, month));
  return { awaitedFile: findAwaitedStatisticsFile(evidence, best, unprovenMonths) };
}

/** Tells whether a month is the newest that is known, and no dated file has shown its whole release yet. */
export function isWholeReleaseStillAwaited({ listHistory, proofs }: FuelImportsEvidence, month: Month): boolean {
  const isFromWholeRelease = (row: MonthlyFuelImports): boolean =>
    hasReleaseDay(row) && proofs.getProof(row).extent === "whole-release";
  return listHistory(addMonths(month, 1)).length === 0 && !listHistory(month).some(isFromWholeRelease);
}

function hasReleaseDay(row: MonthlyFuelImports): row is FuelImportsWithReleaseDay {
  return row.released !== undefined;
}

/**
 * Lists the figures that claim to be a month's first release (9桁速報), the most trusted first. Of official files the
 * earliest counts, so a reissue counts only if it came out on the same day, or replaces a file that customs
 * contradicted. Of a person's own tables the latest counts, because it mends the others.
 */
function rankFirstReleaseFiguresByTrust(
  { listHistory, proofs, replacedFileHashes }: FuelImportsEvidence,
  month: Month,
): FuelImportsWithReleaseDay[] {
  const getRank = (row: FuelImportsWithReleaseDay): number =>
    replacedFileHashes.has(row.sha256)
      ? STATISTICS_FILE_PROOF_EXTENTS.length
      : STATISTICS_FILE_PROOF_EXTENTS.indexOf(proofs.getProof(row).extent);
  const compareWithinRank = (a: FuelImportsWithReleaseDay, b: FuelImportsWithReleaseDay): number =>
    proofs.getProof(a).extent === "own-table" || replacedFileHashes.has(a.sha256)
      ? proofs.getProof(b).sequence - proofs.getProof(a).sequence
      : a.released.localeCompare(b.released);
  return listHistory(month)
    .filter(hasReleaseDay)
    .filter(({ stage }) => stage === "9桁速報")
    .reverse()
    .sort((a, b) => getRank(a) - getRank(b) || compareWithinRank(a, b));
}

/** Finds a month's figures as they stood on the day of `first`, which is the first release of a later month. */
function findRowAsOfRelease(
  evidence: FuelImportsEvidence,
  first: FuelImportsWithReleaseDay,
  month: Month,
): FuelImportsWithReleaseDay | undefined {
  const { listHistory, proofs } = evidence;
  // January's statistics come out before last year is revised, but a file that was imported late may hold that
  // revision.
  const rows = listHistory(month)
    .filter(hasReleaseDay)
    .filter((row) => !(isReleasedBeforeAnnualRevision(first.month) && mayBeAnnuallyRevisedFigure(row)));
  const proven = rows.filter((row) => wasRowCurrentAtRelease(proofs, row, first));
  // In a person's own table the latest row counts, because it may mend the file that `first` came from.
  const isMendable = proofs.getProof(first).extent === "own-table";
  const provenRow =
    (isMendable ? undefined : proven.findLast(({ sha256 }) => sha256 === first.sha256)) ?? proven.at(-1);
  if (provenRow || getYear(month) === getYear(first.month)) return provenRow;
  const checkDay = findDayYearFileWasUpToDate(evidence, getYear(month), first);
  return checkDay === undefined ? undefined : findPastYearImportsAtRelease(proofs, rows, first, checkDay);
}

/** Tells whether a file proves that an earlier month's row was still current on the day of the release `first`. */
function wasRowCurrentAtRelease(
  proofs: StatisticsFileProofLookup,
  row: FuelImportsWithReleaseDay,
  first: FuelImportsWithReleaseDay,
): boolean {
  const isSameFile = row.sha256 === first.sha256;
  // A month's own first figures give way to the confirmed ones (確報) in the very next release.
  const isOutdatedStage = row.stage === "9桁速報";
  // Files of two releases share a day if they were both imported on it, and so were both dated by it.
  const isFromLaterRelease = (proofs.getProof(row).lastMonth ?? first.month) > first.month;
  if (row.released === first.released) return isSameFile || !(isOutdatedStage || isFromLaterRelease);
  // A table may date each of its rows. A confirmed figure then stands until the year is revised.
  return isSameFile && row.released < first.released && !isOutdatedStage && getYear(row.month) === getYear(first.month);
}

/** Finds the first day, on or after the release `first`, on which the ledger had a past year's current file. */
function findDayYearFileWasUpToDate(
  { listHistory, proofs }: FuelImportsEvidence,
  year: number,
  first: FuelImportsWithReleaseDay,
): Day | undefined {
  const daysOfCopies = listHistory(`${year}-12`)
    .filter(hasReleaseDay)
    .filter((row) => row.sha256 === first.sha256 || proofs.getProof(row).extent === "whole-release")
    .map(({ released }) => released);
  return [...proofs.listYearCheckDays(year), ...daysOfCopies].sort().find((day) => day >= first.released);
}

/**
 * Picks a past year's figure for the day of the release `first`. A copy that gencho dated by its import has no stage,
 * and may have been public for weeks before it arrived. Such a late copy counts if the check of the year rested on it,
 * or if the ledger lacked the annual revision on the release day. It never counts if it may hold the final figures.
 */
function findPastYearImportsAtRelease(
  proofs: StatisticsFileProofLookup,
  rows: FuelImportsWithReleaseDay[],
  first: FuelImportsWithReleaseDay,
  checkDay: Day,
): FuelImportsWithReleaseDay | undefined {
  const rowOnReleaseDay = rows.findLast(({ released }) => released <= first.released);
  const lateCopies = rows.filter(
    (row) =>
      row.released > first.released &&
      row.released < calculateFinalFiguresStartDay(row.month) &&
      row.stage === undefined &&
      proofs.getProof(row).extent === "whole-release",
  );
  const copyAtCheck = lateCopies.findLast(({ released }) => released <= checkDay);
  const hadAnnualRevision = rowOnReleaseDay !== undefined && mayBeAnnuallyRevisedFigure(rowOnReleaseDay);
  return copyAtCheck ?? (hadAnnualRevision ? rowOnReleaseDay : (lateCopies[0] ?? rowOnReleaseDay));
}

/** Finds the file that would prove these months. A release can no longer be had once the next one has replaced it. */
function findAwaitedStatisticsFile(
  evidence: FuelImportsEvidence,
  first: FuelImportsWithReleaseDay,
  unprovenMonths: readonly Month[],
): AwaitedStatisticsFile | undefined {
  const years = unprovenMonths.map(getYear);
  if (years.includes(getYear(first.month)))
    return isWholeReleaseStillAwaited(evidence, first.month) ? { kind: "release-file", month: first.month } : undefined;
  const year = years.find((each) => findDayYearFileWasUpToDate(evidence, each, first) === undefined);
  return year === undefined ? undefined : { kind: "year-check", year };
}
