import { describeRemedy, joinSentences } from "../core/localization.ts";
import { type Ledger } from "../ledger/ledger.ts";
import {
  calculateCurrentFileHashes,
  findChangedTariffFiles,
  type TariffFolderChange,
} from "../ledger/tariff-folder-history.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import { areaIdFromPath } from "../tariff/area.ts";
import { isLogoFile, readTariffFolderSnapshot } from "../tariff/folder/folder-snapshot.ts";
import {
  listAreaFilePaths,
  type TariffFileSource,
  type TariffFilesByName,
  usesPackagedSampleTariffs,
} from "../tariff/folder/tariff-source.ts";
import { describeMissingTariffFiles, findTariffFolderProblem } from "./missing-tariff-files.ts";
import { copyLegacyCustomTablesToLedger, type StatisticsStorage } from "./statistics-importer.ts";

// Keeps the ledger's copy of the tariff folder up to date, where a folder on disk or a deployed one is in force. The
// ledger then only records its history.

interface UnsavedTariffFolderChanges {
  /** The changes that the ledger already has, oldest first. */
  history: TariffFolderChange[];
  /** The new hash of each file that differs from the ledger's copy, or null for a deleted file. */
  changed: TariffFolderChange["files"];
  files: TariffFilesByName;
}

/** Stores the changed files of the tariff folder in the ledger, and warns of files that were deleted outside gencho. */
export async function saveTariffFolderToLedger(
  source: TariffFileSource,
  storage: StatisticsStorage,
  {
    removedNames,
    ...metadata
  }: Pick<TariffFolderChange, "notedOn" | "signature" | "found"> & { removedNames?: string[] },
  host: JobRuntimeEnvironment,
): Promise<void> {
  const unsaved = await findUnsavedTariffChanges(source, storage.ledger, removedNames);
  if (!unsaved) return;
  const { history, changed, files } = unsaved;
  if (history.length === 0) await copyLegacyCustomTablesToLedger(storage);
  const packaged = usesPackagedSampleTariffs(source) || undefined;
  // If another run stores a change first, this one is dropped, and the next run stores whatever still differs.
  await storage.ledger.tariffs.appendChange(history.length, { ...metadata, packaged, files: changed }, files);
  const deletedFiles = Object.keys(changed).filter((name) => changed[name] === null && !isLogoFile(name));
  if (deletedFiles.length > 0 && metadata.found && !history.at(-1)?.packaged)
    host.warn(
      joinSentences(
        describeMissingTariffFiles(source, deletedFiles),
        describeRemedy({ kind: "put-back", names: deletedFiles }),
      ),
    );
}

/**
 * Finds the files of the tariff folder that differ from the ledger's copy. It finds nothing if the folder is
 * incomplete, or if the samples are being used in place of the retailer's tariffs, so that backups keep the last good
 * state.
 */
export async function findUnsavedTariffChanges(
  source: TariffFileSource,
  ledger: Ledger,
  removedNames?: readonly string[],
): Promise<UnsavedTariffFolderChanges | undefined> {
  const history = await ledger.tariffs.readChanges();

  if (
    (await findTariffFolderProblem(source, ledger, removedNames)) ||
    (await areSamplesReplacingRealTariffs(source, ledger))
  )
    return undefined;
  const { files, isUnknown } = readTariffFolderSnapshot(source);
  const changed = findChangedTariffFiles(calculateCurrentFileHashes(history), files, isUnknown);
  return Object.keys(changed).length > 0 ? { history, changed, files } : undefined;
}

/** Tells whether the folder is gencho's packaged samples, while the ledger belongs to other tariffs. */
async function areSamplesReplacingRealTariffs(source: TariffFileSource, ledger: Ledger): Promise<boolean> {
  if (!usesPackagedSampleTariffs(source)) return false;
  const last = (await ledger.tariffs.readChanges()).at(-1);
  if (last) return !last.packaged;
  const ids = listAreaFilePaths(source).map(areaIdFromPath);
  return [...(await ledger.readAreaIndexes()).keys()].some((id) => !ids.includes(id));
}
