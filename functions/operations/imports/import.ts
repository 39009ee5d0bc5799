import { type LocalizedText } from "../../core/localization.ts";
import { describeFault } from "../../input/fault.ts";
import { calculateSha256, type InputFile, readInputFile } from "../../input/file.ts";
import { MAX_TABLE_FILE_BYTES } from "../../input/tables/sheet.ts";
import {
  type FileImportOptions,
  type FileImportResult,
  importParsedFiles,
  type ParsedImportFile,
  parseImportFiles,
} from "../../intake/import-files.ts";
import { listFigureReplacements } from "../../intake/import-summary.ts";
import { listNewlyImportedFigures, type NewlyImportedFigure } from "../../intake/imported-figures.ts";
import { loadFuelPriceLookup, StatisticsImporter } from "../../intake/statistics-importer.ts";
import { type StatisticsRelease } from "../../statistics/ledger-entries/entries.ts";
import { parseStatisticsFile } from "../../statistics/parse-file.ts";
import { loadDeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { loadActiveTariffSource, withOpenStorage, withReadOnlyStorage } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";

/** Reads and parses files of statistics or other figures, and warns of each remark about them. Stores nothing. */
export async function readStatisticsFiles(workspace: Workspace, paths: readonly string[]): Promise<ParsedImportFile[]> {
  const files: InputFile[] = [];
  for (const path of paths) files.push(await readInputFile(path, MAX_TABLE_FILE_BYTES));
  const parsedFiles = await parseImportFiles(files, await loadActiveTariffSource(workspace));
  for (const remark of parsedFiles.flatMap(({ contents }) => contents.remarks))
    workspace.host.warn(describeFault(remark));
  return parsedFiles;
}

/** Stores the figures of parsed files in the ledger. */
export function importStatisticsFiles(
  workspace: Workspace,
  files: readonly ParsedImportFile[],
  options: FileImportOptions,
): Promise<FileImportResult[]> {
  return withOpenStorage(workspace, async (storage) =>
    importParsedFiles(await StatisticsImporter.open(storage.folders, storage, workspace.today), files, options),
  );
}

export interface StatisticsImportPreview extends ParsedImportFile {
  /** Each price that the file would add, beside that of the month before. */
  figures: NewlyImportedFigure[];
  /** Descriptions of the known figures that the file would replace. */
  replaces: LocalizedText[];
}

/** Shows what a file holds, and how it compares with the figures already known. Records nothing. */
export async function previewStatisticsImport(workspace: Workspace, file: InputFile): Promise<StatisticsImportPreview> {
  return withReadOnlyStorage(workspace, async (storage) => {
    const contents = await parseStatisticsFile(file, loadDeclaredSeries(storage.folders));
    const fuelPrices = await loadFuelPriceLookup(storage.folders, storage, workspace.today);
    const { remarks, ...figures } = contents;
    const release: StatisticsRelease = {
      ...figures,
      kind: "release",
      id: "preview",
      sequence: Number.MAX_SAFE_INTEGER,
      origin: "import",
      name: file.name,
      sha256: calculateSha256(file.bytes),
      receivedOn: workspace.today,
    };
    return {
      file,
      contents,
      replaces: listFigureReplacements(fuelPrices, contents),
      figures: listNewlyImportedFigures(
        contents,
        fuelPrices,
        fuelPrices.copyWithEntries([...fuelPrices.entries, release]),
      ),
    };
  });
}
