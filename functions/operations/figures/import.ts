import { type Words } from "../../core/language.ts";
import { describeFault } from "../../input/fault.ts";
import { type InputFile, readInputFile, sha256 } from "../../input/file.ts";
import { MAX_TABLE_BYTES } from "../../input/tables/sheet.ts";
import {
  type ImportOptions,
  type ImportResult,
  importFiles,
  type ReadFile,
  readAll,
} from "../../intake/import-files.ts";
import { replacements } from "../../intake/import-summary.ts";
import { Intake, openBook } from "../../intake/intake.ts";
import { type NewFigure, newFigures } from "../../intake/new-figures.ts";
import { type Release } from "../../statistics/entries.ts";
import { readStatistics } from "../../statistics/read.ts";
import { declaredSeries } from "../../tariff/series.ts";
import { foldersInForce, lookAt, withStores } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";

export async function readStatisticsFiles(workspace: Workspace, paths: readonly string[]): Promise<ReadFile[]> {
  const files: InputFile[] = [];
  for (const path of paths) files.push(await readInputFile(path, MAX_TABLE_BYTES));
  const read = await readAll(files, await foldersInForce(workspace));
  for (const remark of read.flatMap(({ contents }) => contents.remarks)) workspace.host.warn(describeFault(remark));
  return read;
}

export function importStatistics(
  workspace: Workspace,
  files: readonly ReadFile[],
  options: ImportOptions,
): Promise<ImportResult[]> {
  return withStores(workspace, async (stores) =>
    importFiles(await Intake.open(stores.folders, stores, workspace.today), files, options),
  );
}

export interface ImportPreview extends ReadFile {
  /** Each price that is new, beside the month before. */
  figures: NewFigure[];
  /** The figures that it would take the place of. */
  replaces: Words[];
}

/** What a file holds, and how it stands to what is known. Records nothing. */
export async function previewImport(workspace: Workspace, file: InputFile): Promise<ImportPreview> {
  return lookAt(workspace, async (stores) => {
    const contents = await readStatistics(file, declaredSeries(stores.folders));
    const book = await openBook(stores.folders, stores, workspace.today);
    const { remarks, ...figures } = contents;
    const release: Release = {
      ...figures,
      kind: "release",
      id: "preview",
      sequence: Number.MAX_SAFE_INTEGER,
      origin: "import",
      name: file.name,
      sha256: sha256(file.bytes),
      receivedOn: workspace.today,
    };
    return {
      file,
      contents,
      replaces: replacements(book, contents),
      figures: newFigures(contents, book, book.withEntries([...book.entries, release])),
    };
  });
}
