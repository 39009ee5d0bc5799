import { resolve } from "node:path";
import { ResultCache } from "../../core/cache.ts";
import { keepTruthy } from "../../core/lists.ts";
import { describeTaskForEngineer, joinSentences, keepUntranslated } from "../../core/localization.ts";
import { FileRefusal } from "../../input/fault.ts";
import { calculateSha256, type InputFile } from "../../input/file.ts";
import { MAX_TABLE_FILE_BYTES } from "../../input/tables/sheet.ts";
import { type DeclaredSeries, loadDeclaredSeries } from "../../tariff/folder/declared-series.ts";
import {
  FUEL_PRICE_FILE_NAMES,
  findRetailerCopyOfFile,
  listPackagedAndRetailerCopies,
  readTariffFile,
  SERIES_FILE_NAME,
  type TariffFileSource,
} from "../../tariff/folder/tariff-source.ts";
import { type StatisticsFileContents } from "../file-contents.ts";

/** The figures in the tables of the packaged and the retailer's tariff folders, as opposed to those in the ledger. */
export type TariffFolderFuelTables = Pick<StatisticsFileContents, "imports" | "averages" | "series" | "remarks">;

/**
 * The packaged tables by the SHA-256 of their files. Only the bundled command has this constant. Its build parses the
 * tables, which would otherwise take half of a short command's time.
 */
declare const PREPARSED_FUEL_TABLES: Record<string, TariffFolderFuelTables> | undefined;

/** Caches the parsed tables for the desk, because they seldom change. */
const FUEL_TABLES_CACHE = new ResultCache();

/**
 * Loads the statistics, averages and series that come with the tariffs. The retailer's rows are listed after the
 * packaged ones, and so replace them.
 */
export async function loadFuelTables(folders: TariffFileSource): Promise<TariffFolderFuelTables> {
  const seriesTable = findRetailerCopyOfFile(folders, SERIES_FILE_NAME);
  const knownSeries = seriesTable ? loadDeclaredSeries(folders) : [];
  const paths = keepTruthy(
    ...FUEL_PRICE_FILE_NAMES.flatMap((table) => listPackagedAndRetailerCopies(folders, table)),
    knownSeries.length > 0 && seriesTable,
  );
  const files = paths.map((path) => readTariffFile(folders, path, MAX_TABLE_FILE_BYTES));
  const inputs = [paths, files.map(({ bytes }) => bytes), JSON.stringify(knownSeries)];
  return FUEL_TABLES_CACHE.getOrCompute("fuel tables", inputs, async () => {
    const tables = files.map((file, index) => {
      const series = file.name === seriesTable ? knownSeries : undefined;
      const preparsed = isPackagedFile(file.name, folders) && findPreparsedTable(file);
      if (preparsed) return preparsed;
      return FUEL_TABLES_CACHE.getOrCompute(`table ${index}`, [file.name, file.bytes, JSON.stringify(series)], () =>
        parseTariffFolderTable(file, series),
      );
    });
    return mergeFuelTables(await Promise.all(tables), folders);
  });
}

function isPackagedFile(path: string, { packaged }: TariffFileSource): boolean {
  return resolve(path).startsWith(resolve(packaged));
}

function findPreparsedTable({ bytes }: InputFile): TariffFolderFuelTables | undefined {
  return typeof PREPARSED_FUEL_TABLES === "object" ? PREPARSED_FUEL_TABLES[calculateSha256(bytes)] : undefined;
}

/** Joins the tables' figures. Warnings about the packaged tables are dropped. */
function mergeFuelTables(tables: readonly TariffFolderFuelTables[], folders: TariffFileSource): TariffFolderFuelTables {
  const remarks = tables.flatMap((table) => table.remarks).filter(({ file }) => !isPackagedFile(file, folders));
  return {
    remarks,
    series: tables.flatMap(({ series }) => series),
    imports: tables.flatMap(({ imports }) => imports),
    averages: tables.flatMap(({ averages }) => averages),
  };
}

/**
 * Parses a table of the tariff folder, and marks any fault as one for the engineer, because the desk cannot edit these
 * tables. On the command line, the fault itself says what to do.
 */
async function parseTariffFolderTable(
  file: InputFile,
  knownSeries?: DeclaredSeries[],
): Promise<TariffFolderFuelTables> {
  const { parseStatisticsFileAllowingEmpty } = await import("../parse-file.ts");
  try {
    return await parseStatisticsFileAllowingEmpty(file, knownSeries);
  } catch (error) {
    if (!(error instanceof FileRefusal)) throw error;
    const engineerRemedy = describeTaskForEngineer(keepUntranslated(""));
    throw new FileRefusal(
      ...error.found.map((fault) => ({ ...fault, message: joinSentences(fault.message, engineerRemedy) })),
    );
  }
}
