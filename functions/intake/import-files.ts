import { basename } from "node:path";
import { type Day } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { listDistinct } from "../core/lists.ts";
import { joinLines, joinSentences, type Message } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { calculateSha256, type InputFile } from "../input/file.ts";
import { type TableReadingWarning } from "../input/tables/report/remarks.ts";
import { areLeafValuesEqual } from "../pricing/changes/deep-diff.ts";
import { type MonthlyFuelImports } from "../pricing/priced-month-schema.ts";
import { flagVanishedCommodityCodes } from "../statistics/commodity-codes/code-changes.ts";
import {
  countFiguresInFile,
  findLastMonthInFile,
  findLastReleaseDay,
  haveSameTonnesAndValue,
  isOfficialStatisticsFile,
  type StatisticsFileContents,
} from "../statistics/file-contents.ts";
import { type ImportedFigureKey, type StatisticsRelease } from "../statistics/ledger-entries/entries.ts";
import { isSubsidyAlreadyImported } from "../statistics/ledger-entries/imported-subsidies.ts";
import { releaseUsesLegacyCommodityCodes } from "../statistics/ledger-entries/legacy-releases.ts";
import { parseStatisticsFile } from "../statistics/parse-file.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { loadDeclaredSeries } from "../tariff/folder/declared-series.ts";
import { type TariffFileSource } from "../tariff/folder/tariff-source.ts";
import { type National } from "../tariff/national.ts";
import { loadNationalTables } from "../tariff/tariffs.ts";
import {
  describeAlreadyImportedFile,
  describeAveragesImportedTooEarly,
  describeFutureStatisticsDate,
  describeIgnoredUndatedFigures,
  describeImportedRelease,
  describeImportedSubsidies,
  describeMendedImports,
  describeOwnFiguresOutrankedByOfficialFile,
  describeReplacedFigures,
  NO_NEW_MONTHS_MESSAGE,
} from "./import-summary.ts";
import { findPreviouslyEnteredFigure, listNewlyImportedFigures, type NewlyImportedFigure } from "./imported-figures.ts";
import {
  assignStatisticsReleaseDates,
  copyReleaseDatesFromEarlierImport,
  type StatisticsReleaseDayAndStage,
} from "./release-dates.ts";
import { type StatisticsImporter } from "./statistics-importer.ts";
import { assertPlausibleNationalTonnage } from "./tonnage-check.ts";
import { recordImportAsYearStatisticsCheck } from "./year-file-checks.ts";

export interface ParsedImportFile {
  file: InputFile;
  contents: StatisticsFileContents;
}

/** What the import of one file did. */
export interface FileImportResult {
  file: string;
  sha256: string;
  /** False if nothing was stored, because the ledger already had everything that the file could give. */
  recorded: boolean;
  /**
   * The number of stored rows of trade statistics, each for one fuel and month. The next three fields count the other
   * kinds of row.
   */
  months: number;
  averages: number;
  subsidies: number;
  series: number;
  released?: Day;
  figures: NewlyImportedFigure[];
  remarks: TableReadingWarning[];
  /** A description of what happened, for a person. */
  summary: Message;
}

/**
 * Parses every file before anything is stored. If any file is bad, it refuses them all, and reports the faults of every
 * file.
 */
export async function parseImportFiles(
  files: readonly InputFile[],
  folders: TariffFileSource,
): Promise<ParsedImportFile[]> {
  const series = loadDeclaredSeries(folders);
  const parsedFiles: ParsedImportFile[] = [];
  const faults: Message[] = [];
  for (const file of files) {
    try {
      parsedFiles.push({ file, contents: await parseStatisticsFile(file, series) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      faults.push(error.reason);
    }
  }
  if (faults.length > 0) throw new Refusal(joinLines(...faults));
  return parsedFiles;
}

/** Stores the figures of parsed files in the ledger: trade statistics, announced averages, subsidies and series. */
export async function importParsedFiles(
  importer: StatisticsImporter,
  givenFiles: readonly ParsedImportFile[],
  options: StatisticsReleaseDayAndStage = {},
): Promise<FileImportResult[]> {
  const files = givenFiles.map(({ file, contents }) => ({
    file,
    contents: flagVanishedCommodityCodes(contents, importer.releases, file.name),
  }));
  if (options.released && options.released > importer.fuelPrices.today)
    throw new Refusal(describeFutureStatisticsDate(options.released));
  const getNewestMonth = ({ contents }: ParsedImportFile): string => findLastMonthInFile(contents) ?? "";
  // The figures of the newest file have to win. If the person gave a release day or stage, the file that is imported
  // last wins. Otherwise the first one does.
  const oldestFirst = files.toSorted((a, b) => getNewestMonth(a).localeCompare(getNewestMonth(b)));
  const ordered = options.released || options.stage ? oldestFirst : oldestFirst.toReversed();
  const newestMonthOfAllFiles = oldestFirst.map(getNewestMonth).at(-1);
  const assignDates = ({ file, contents }: ParsedImportFile): MonthlyFuelImports[] => {
    const hash = calculateSha256(file.bytes);
    const legacyImport = importer.releases.findLast(
      (release) => release.sha256 === hash && releaseUsesLegacyCommodityCodes(release),
    );
    if (legacyImport && !options.released && !options.stage)
      return copyReleaseDatesFromEarlierImport(contents, legacyImport);
    return assignStatisticsReleaseDates(file.name, contents, importer.fuelPrices, options, newestMonthOfAllFiles);
  };
  // Checks every file first, because any refusal has to come before the first write.
  for (const parsedFile of ordered) {
    assignDates(parsedFile);
    if (isOfficialStatisticsFile(parsedFile.contents))
      assertPlausibleNationalTonnage(parsedFile.file.name, parsedFile.contents.imports, importer.fuelPrices);
  }

  const national = files.some(({ contents }) => contents.subsidies.length > 0)
    ? loadNationalTables(importer.folders).national
    : undefined;
  const results: FileImportResult[] = [];
  for (const parsedFile of ordered) {
    const result = await importParsedFile(importer, parsedFile, assignDates(parsedFile), options, national);
    const yearCheckNote = await recordImportAsYearStatisticsCheck(importer, parsedFile.contents, options.released);
    results.push(yearCheckNote ? { ...result, summary: joinSentences(result.summary, yearCheckNote) } : result);
  }
  return results;
}

/** Tells whether a row gives another figure than a person's own table gave for the same release. */
function doesFigureMendCustomTable(fuelPrices: FuelPriceLookup, row: MonthlyFuelImports): boolean {
  const earlier = fuelPrices
    .listImportsHistory(row.fuel, row.month)
    .findLast((each) => each.released === row.released && fuelPrices.proofs.getProof(each).extent === "own-table");
  return earlier !== undefined && !haveSameTonnesAndValue(earlier, row);
}

async function importParsedFile(
  importer: StatisticsImporter,
  { file, contents }: ParsedImportFile,
  datedImports: MonthlyFuelImports[],
  options: StatisticsReleaseDayAndStage,
  national: National | undefined,
): Promise<FileImportResult> {
  const { fuelPrices } = importer;
  const hash = calculateSha256(file.bytes);
  const mendedRows = isOfficialStatisticsFile(contents)
    ? []
    : datedImports.filter((row) => doesFigureMendCustomTable(fuelPrices, row));
  // A row with no release day never replaces a figure that is already known, unless it mends a person's own table.
  const shouldStoreRow = (row: MonthlyFuelImports): boolean =>
    row.released !== undefined || !fuelPrices.findLatestImports(row.fuel, row.month) || mendedRows.includes(row);
  const imports = datedImports.filter(shouldStoreRow);
  const ignored = datedImports.filter(
    (row) =>
      !shouldStoreRow(row) && !haveSameTonnesAndValue(row, fuelPrices.findLatestImports(row.fuel, row.month) ?? row),
  );
  const released = findLastReleaseDay(imports);
  const contentKey = calculateSha256(hash + datedImports.map(({ stage }) => stage).join()).slice(0, 16);
  const id = `${released ?? "undated"}#${contentKey}`;
  // A file that was imported before counts as a new release only if its stage differs, or if the person names another
  // release day. An import that is dated after today was made while the clock ran fast, and does not count.
  const isRepeat = (other: StatisticsRelease): boolean =>
    other.receivedOn <= fuelPrices.today &&
    (released === undefined || (options.released ? other.id === id : other.id.includes(contentKey)));
  const isNewValue = (key: ImportedFigureKey, value: Amount): boolean =>
    !areLeafValuesEqual(findPreviouslyEnteredFigure(fuelPrices, key) ?? null, value);
  const changedAverages = contents.averages.filter((row) =>
    isNewValue({ kind: "average", name: row.fuel, month: row.meterMonth }, row.price),
  );
  const repeats = importer.releases.filter((release) => release.sha256 === hash && isRepeat(release));
  const earlierImport = repeats.find((release) => !releaseUsesLegacyCommodityCodes(release));
  const emptyCounts = { recorded: false, months: 0, averages: 0, subsidies: 0, series: 0, figures: [] };
  const result = { file: file.name, sha256: hash, ...emptyCounts, remarks: contents.remarks };
  // An average that was entered before it could have been announced is confirmed by importing it again after that day.
  const confirmedAverages = contents.averages.filter(({ fuel, meterMonth }) => {
    const day = fuelPrices.findEarliestDayIfAveragePremature(fuel, meterMonth);
    return day !== undefined && fuelPrices.today >= day;
  });

  const newSubsidies = contents.subsidies.filter((row) => !isSubsidyAlreadyImported(fuelPrices.entries, row));
  const newSeries = contents.series.filter((row) => !fuelPrices.series.isValueAlreadyImported(row));
  // A file that was imported before is stored again if it restores figures that a later file replaced, or confirms
  // averages that were entered too early.
  const changesFigures = [mendedRows, changedAverages, confirmedAverages, newSubsidies, newSeries].flat().length > 0;
  if (earlierImport && !changesFigures) return { ...result, summary: describeAlreadyImportedFile(earlierImport) };

  const caveat = describeIgnoredUndatedFigures(ignored);
  const { averages, subsidies, series } = contents;
  if (countFiguresInFile({ ...contents, imports }) === 0 && !contents.codeChanges)
    return { ...result, summary: joinSentences(NO_NEW_MONTHS_MESSAGE, caveat) };
  const isReleaseDayAssumed = isOfficialStatisticsFile(contents) && released === fuelPrices.today && !options.released;
  const release = importer.buildStatisticsRelease({
    id: importer.releases.some((other) => other.id === id) ? `${id}#${importer.releases.length + 1}` : id,
    origin: "import",
    format: contents.format,
    name: basename(file.name),
    sha256: hash,
    isReleaseDayAssumed: isReleaseDayAssumed || undefined,
    imports,
    averages,
    subsidies: subsidies.length > 0 ? subsidies : undefined,
    series: series.length > 0 ? series : undefined,
    codes: contents.codes,
    codeChanges: contents.codeChanges,
  });
  await importer.archiveFile(file.bytes);
  await importer.addStatisticsEntry(release);
  // A repeated standing 0 changes nothing, but the person still has to hear which months it leaves alone.
  const subsidiesToDescribe = subsidies.filter((row) => row.openEnded || newSubsidies.includes(row));
  const storedFigures = {
    imports,
    averages: listDistinct([...changedAverages, ...confirmedAverages]),
    series: newSeries,
  };
  return {
    ...result,
    recorded: true,
    months: imports.length,
    averages: averages.length,
    subsidies: subsidies.length,
    series: series.length,
    released,
    figures: listNewlyImportedFigures(storedFigures, fuelPrices, importer.fuelPrices),
    summary: joinSentences(
      describeImportedRelease(release),
      describeMendedImports(mendedRows),
      describeOwnFiguresOutrankedByOfficialFile(importer.fuelPrices, release),
      describeReplacedFigures(fuelPrices, changedAverages, newSeries),
      describeAveragesImportedTooEarly(importer.fuelPrices, averages),
      national && describeImportedSubsidies(subsidiesToDescribe, national, fuelPrices, importer.fuelPrices),
      caveat,
    ),
  };
}
