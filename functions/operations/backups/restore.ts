import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import {
  describeRemedy,
  joinSentences,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { copyFileDurably, writeFileAtomically, writeFilesAtomically } from "../../input/atomic-file.ts";
import { calculateSha256 } from "../../input/file.ts";
import { describeTariffFileNames, getRestoreMarkerPath } from "../../intake/missing-tariff-files.ts";
import {
  type AutomaticBackupFile,
  AutomaticBackupFolder,
  type LedgerRecoveryReason,
} from "../../ledger/automatic-backups.ts";
import { type VerifiedBackup } from "../../ledger/backup-file.ts";
import { calculateCurrentFileHashes, findChangedTariffFiles } from "../../ledger/tariff-folder-history.ts";
import { readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import {
  type TariffFileSource,
  type TariffFilesByName,
  usesPackagedSampleTariffs,
} from "../../tariff/folder/tariff-source.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { hasRetailerAreas, hideStarterSampleArea } from "../project/init.ts";
import { publishSite } from "../site/publishing.ts";
import { withOpenStorage } from "../storage/storage.ts";
import { requireWritableTariffFolder, type StorageBackend, type Workspace } from "../workspace.ts";
import { describeChangesUndoneByRestore } from "./undone-changes.ts";

export interface RestoreBackupRequest {
  /** Move the present local ledger aside first, whatever it holds. */
  replace: boolean;
  /** Write the backup's tariff folder even where the present folder has areas. */
  withTariffs: boolean;
}

/** How the tariff files in a backup compare with the present tariff folder. */
export interface BackupFolderComparison {
  /** The backup's tariff files. Empty for a backup made by 1.0.0 or 1.1.0. */
  files: TariffFilesByName;
  /** The names of the files that differ between the two, or that only one of them has. */
  differing: string[];
  /**
   * True where the folder can be overwritten without asking: it has none of the retailer's areas, or an interrupted
   * restore was writing it.
   */
  isSafeToOverwrite: boolean;
  /**
   * True where the folder is simply older than the backup: each differing file in it is an earlier state that the
   * backup knows.
   */
  isOutdated: boolean;
}

export interface RestoreBackupResult {
  /** How many ledger items were restored. */
  items: number;
  tariffs: {
    /**
     * What happened to the tariff folder. "left" means that files differ and were not overwritten, and "none" that the
     * backup has no tariffs.
     */
    status: "written" | "same" | "left" | "none";
    differing: string[];
    /** The folder in which the replaced files were saved. */
    keptIn?: string;
  };
}

export async function compareBackupWithTariffFolder(
  folders: TariffFileSource,
  { outline }: VerifiedBackup,
): Promise<BackupFolderComparison> {
  const files = await outline.tariffs.readCurrentFiles();
  const changes = await outline.tariffs.readChanges();
  const hashes = calculateCurrentFileHashes(changes);
  const folderContents = { ...readTariffFolderSnapshot(folders), isUnknown: () => false };
  const differing = files.size > 0 ? Object.keys(findChangedTariffFiles(hashes, folderContents)) : [];
  const isSafeToOverwrite =
    !usesPackagedSampleTariffs(folders) &&
    (existsSync(getRestoreMarkerPath(folders.own)) || !(await hasRetailerAreas(folders)));
  const knownHashes = changes.flatMap((change) => Object.values(change.files));
  const isOutdated = [...folderContents.files].every(
    ([name, bytes]) => !differing.includes(name) || knownHashes.includes(calculateSha256(bytes)),
  );
  return { files, differing, isSafeToOverwrite, isOutdated };
}

const STARTER_FOLDER_LOAD_OPTIONS = { mayBeEmpty: true, packagedOnly: true };

/**
 * Rebuilds the ledger from a backup. It also restores the tariff folder, if that has none of the retailer's areas or
 * `withTariffs` is set. It is safe to interrupt: a marker file in the folder stops every run until the same restore has
 * been repeated.
 */
export async function restoreBackup(
  workspace: Workspace,
  backup: VerifiedBackup,
  request: RestoreBackupRequest,
): Promise<RestoreBackupResult> {
  const { folders, storage } = workspace;
  const { files, differing, isSafeToOverwrite, isOutdated } = await compareBackupWithTariffFolder(folders, backup);
  const writesTariffs = differing.length > 0 && (isSafeToOverwrite || request.withTariffs);
  const markerFile = getRestoreMarkerPath(writesTariffs ? requireWritableTariffFolder(workspace) : folders.own);
  const resumes = existsSync(markerFile);
  const undoneChanges = request.replace ? await describeChangesUndoneByRestore(workspace, backup) : undefined;
  if (writesTariffs) await writeFileAtomically(markerFile, "");
  await storage.restore(workspace, backup, { replace: request.replace, resumes }).catch(async (error: unknown) => {
    if (error instanceof Refusal && !resumes) await rm(markerFile, { force: true });
    throw error;
  });
  if (undoneChanges) workspace.host.warn(undoneChanges);
  if (differing.length > 0 && !writesTariffs && isOutdated) workspace.host.warn(TARIFF_FOLDER_OUTDATED_WARNING);
  const keptIn = writesTariffs ? await restoreTariffFiles(folders.own, files, differing) : undefined;
  if (isSafeToOverwrite && files.size === 0)
    await hideStarterSampleArea(
      await loadTariffs(folders, STARTER_FOLDER_LOAD_OPTIONS),
      await backup.outline.readAreaIndexes(),
    );
  await rm(markerFile, { force: true });
  return {
    items: backup.hashes.size,
    tariffs: { status: getTariffRestoreStatus(files, differing, writesTariffs), differing, keptIn },
  };
}

function getTariffRestoreStatus(
  files: TariffFilesByName,
  differing: readonly string[],
  writesTariffs: boolean,
): RestoreBackupResult["tariffs"]["status"] {
  if (files.size === 0) return "none";
  if (differing.length === 0) return "same";
  return writesTariffs ? "written" : "left";
}

/**
 * Makes the differing files match the backup, after copying the present ones aside. Returns the folder of those copies,
 * if there were any.
 */
async function restoreTariffFiles(
  folder: string,
  files: TariffFilesByName,
  differing: readonly string[],
): Promise<string | undefined> {
  const replacedNames = differing.filter((name) => existsSync(join(folder, name)));
  const asideFolder = replacedNames.length > 0 ? await mkdtemp(`${resolve(folder)}-replaced-`) : "";
  for (const name of replacedNames) await copyFileDurably(join(folder, name), join(asideFolder, name));
  for (const name of replacedNames.filter((each) => !files.has(each))) await rm(join(folder, name));
  const filesToWrite = [...files].filter(([name]) => differing.includes(name));
  await writeFilesAtomically(new Map(filesToWrite.map(([name, bytes]) => [join(folder, name), bytes])));
  return asideFolder || undefined;
}

export const TARIFF_FOLDER_OUTDATED_WARNING: LocalizedText = {
  en: "The tariff folder is older than the backup's, and may lack a tariff change.",
  ja: "このパソコンの料金表や会社情報は、控えのものより古い内容です。改定が入っていないおそれがあります。",
};

export const BACKUP_HAS_NO_TARIFFS_MESSAGE: Message = joinSentences(
  {
    en: "This backup has no tariffs, as those of 1.0.0 and 1.1.0 never do.",
    ja: "この控えには、料金表と会社情報が入っていません（バージョン1.1.0までの控えです）。",
  },
  describeRemedy("enter-tariffs"),
);

export function describeFilesDifferingFromBackup(folders: TariffFileSource, differing: readonly string[]): Message {
  const heading = { en: "These differ from the backup", ja: "控えと内容が異なるもの" };
  return prefixWithLabel(heading, describeTariffFileNames(folders, differing));
}

/**
 * Renders the site from the restored ledger, and returns any failures. It prices nothing, so no new month is published
 * as a side effect.
 */
export function publishSiteAfterRestore(workspace: Workspace): Promise<Message[]> {
  return withOpenStorage(workspace, async (storage) => (await publishSite(workspace, storage)).failures);
}

/**
 * Lists the backups that gencho saved on this computer after each change. The one that best suits the reason for the
 * recovery comes first.
 */
export async function listAutomaticBackups(
  { folder }: StorageBackend,
  reason: LedgerRecoveryReason,
): Promise<AutomaticBackupFile[]> {
  return folder === undefined ? [] : new AutomaticBackupFolder(folder).listBestBackupsFirst(reason);
}
