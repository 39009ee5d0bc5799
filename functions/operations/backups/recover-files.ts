import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { listDistinct, listDistinctByKey } from "../../core/lists.ts";
import { joinWithCommas } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { writeFilesAtomically } from "../../input/atomic-file.ts";
import { type InputFile } from "../../input/file.ts";
import { findMissingEssentialFiles } from "../../intake/missing-tariff-files.ts";
import { saveTariffFolderToLedger } from "../../intake/tariff-folder-sync.ts";
import { countAreaRecords, getAreaIndexOrEmpty, isAreaWithdrawn } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { calculateCurrentFileHashes, calculateLastKnownFileHashes } from "../../ledger/tariff-folder-history.ts";
import { areaIdFromPath, parseAreaFile } from "../../tariff/area.ts";
import { parseCompanySettings } from "../../tariff/company.ts";
import { isCompanyFile, isLogoFile, readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import {
  isAreaFile,
  isBlankOrZeroedFile,
  listAreaFilePaths,
  listFileNameVariants,
  type TariffFileSource,
} from "../../tariff/folder/tariff-source.ts";
import { EMPTY_NATIONAL_TABLES } from "../../tariff/national.ts";
import { withOpenStorage, withReadOnlyStorage } from "../storage/storage.ts";
import {
  getChangeAuthorAndTime,
  type OpenedLedgerSiteAndTariffs,
  requireWritableTariffFolder,
  type Workspace,
} from "../workspace.ts";

// Recovers missing or broken files of the tariff folder from the copies in the ledger (`gencho put-back`).

/** A file that is missing, broken or outdated in the tariff folder, with the contents that the ledger can put back. */
export interface RecoverableTariffFile {
  name: string;
  bytes: Uint8Array;
  /**
   * True where `put-back` recovers the file even if the user names no files: the ledger's latest copy of the folder has
   * it, it belongs to an area in service, or it is older than the deployed copy.
   */
  isRecoveredByDefault: boolean;
}

async function findMissingTariffFiles(folders: TariffFileSource, ledger: Ledger): Promise<RecoverableTariffFile[]> {
  const changes = await ledger.tariffs.readChanges();
  const lastRecordedHashes = calculateCurrentFileHashes(changes);
  const indexes = await ledger.readAreaIndexes();
  const presentAreaIds = listAreaFilePaths(folders)
    .filter((path) => !isBlankOrZeroedFile(readFileSync(path)))
    .map(areaIdFromPath);
  const missingNames = await findMissingEssentialFiles(folders, ledger);
  const isMissing = (name: string): boolean => {
    if (isAreaFile(name)) return !presentAreaIds.includes(areaIdFromPath(name));
    if (isCompanyFile(name)) return missingNames.includes(name);
    const exists = listFileNameVariants(name.replace(/\.yml$/, ".yaml")).some((each) =>
      existsSync(join(folders.own, each)),
    );
    return !exists && (lastRecordedHashes.has(name) || !isLogoFile(name));
  };
  const isInService = (name: string): boolean => {
    const index = getAreaIndexOrEmpty(indexes, areaIdFromPath(name));
    return isAreaFile(name) && countAreaRecords(index) > 0 && !isAreaWithdrawn(index);
  };
  const missingHashes = new Map([...calculateLastKnownFileHashes(changes)].filter(([name]) => isMissing(name)));
  return [...(await ledger.tariffs.readFiles(missingHashes))].map(([name, bytes]) => ({
    name,
    bytes,
    isRecoveredByDefault: lastRecordedHashes.has(name) || isInService(name),
  }));
}

/** For each area file or company file that does not load, finds the newest copy in the ledger that does. */
async function findLastValidCopiesOfBrokenFiles(
  folders: TariffFileSource,
  ledger: Ledger,
): Promise<RecoverableTariffFile[]> {
  const canLoad = (file: InputFile): boolean => {
    const read = (): unknown =>
      isAreaFile(file.name) ? parseAreaFile(file, EMPTY_NATIONAL_TABLES) : parseCompanySettings(file);
    return !(catchRefusal(read) instanceof Refusal);
  };
  const changes = await ledger.tariffs.readChanges();
  const validCopies: RecoverableTariffFile[] = [];
  for (const [name, bytes] of readTariffFolderSnapshot(folders).files) {
    if (!isAreaFile(name) && !isCompanyFile(name)) continue;
    if (ledger.cache.getOrCompute(`${name} loads`, [bytes], () => canLoad({ name, bytes }))) continue;
    const hashes = changes.flatMap(({ files }) => files[name] ?? []).reverse();
    const contentsByHash = await ledger.files.readFiles(hashes);
    const lastValid = hashes
      .flatMap((hash) => contentsByHash.get(hash) ?? [])
      .find((contents) => canLoad({ name, bytes: contents }));
    if (lastValid) validCopies.push({ name, bytes: lastValid, isRecoveredByDefault: false });
  }
  return validCopies;
}

/** For a stack, gives the deployed copy of each file that the local tariff folder lacks or has in an older state. */
async function findFilesOlderThanDeployed({
  ledger,
  draft,
}: OpenedLedgerSiteAndTariffs): Promise<RecoverableTariffFile[]> {
  const deployed = draft ? [...(await ledger.tariffs.readCurrentFiles())] : [];
  return deployed
    .filter(([name]) => draft?.older.includes(name))
    .map(([name, bytes]) => ({ name, bytes, isRecoveredByDefault: true }));
}

async function collectRecoverableFiles(
  folders: TariffFileSource,
  storage: OpenedLedgerSiteAndTariffs,
): Promise<RecoverableTariffFile[]> {
  const { ledger } = storage;
  return listDistinctByKey(
    [
      ...(await findFilesOlderThanDeployed(storage)),
      ...(await findMissingTariffFiles(folders, ledger)),
      ...(await findLastValidCopiesOfBrokenFiles(folders, ledger)),
    ],
    ({ name }) => name,
  );
}

/**
 * Lists the files that can be recovered. A computer that works on a stack with no local copy of the tariffs has lost
 * nothing, so its list is empty.
 */
export async function listRecoverableTariffFiles(workspace: Workspace): Promise<RecoverableTariffFile[]> {
  return workspace.storage.isDeployed && listAreaFilePaths(workspace.folders).length === 0
    ? []
    : withReadOnlyStorage(workspace, (storage) => collectRecoverableFiles(workspace.folders, storage));
}

/**
 * Writes files back from the ledger, and returns their names. With no names, it writes those that are recovered by
 * default.
 */
export function recoverTariffFiles(workspace: Workspace, names: readonly string[]): Promise<string[]> {
  const { folders, storage, today, host } = workspace;
  const folder = requireWritableTariffFolder(workspace);
  const requestedNames = listDistinct(names.map((name) => name.replaceAll("\\", "/")));
  return withOpenStorage(workspace, async (openStorage) => {
    const recoverableFiles = await collectRecoverableFiles(folders, openStorage);
    const unknown = requestedNames.filter((name) => !recoverableFiles.some((file) => file.name === name));
    if (unknown.length > 0) throw buildNotRecoverableRefusal(unknown, recoverableFiles);
    const files = recoverableFiles.filter(({ name, isRecoveredByDefault }) =>
      requestedNames.length > 0 ? requestedNames.includes(name) : isRecoveredByDefault,
    );
    await writeFilesAtomically(new Map(files.map(({ name, bytes }) => [join(folder, name), bytes])));
    if (!storage.isDeployed)
      await saveTariffFolderToLedger(
        folders,
        openStorage,
        { notedOn: today, signature: getChangeAuthorAndTime(workspace) },
        host,
      );
    return files.map(({ name }) => name);
  });
}

function buildNotRecoverableRefusal(
  names: readonly string[],
  recoverableFiles: readonly RecoverableTariffFile[],
): Refusal {
  const recoverableNames = joinWithCommas(recoverableFiles.map(({ name }) => name));
  return new Refusal({
    en: `${joinWithCommas(names).en} needs no recovery, or the ledger has no copy of it. These can be put back: ${recoverableNames.en || "none"}`,
    ja: "すでに元に戻っているか、台帳に残っていないものが指定されています。何も変更していません。",
  });
}
