import { randomBytes } from "node:crypto";
import { mkdir, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { Refusal } from "../../core/refusal.ts";
import { writeFileAtomically } from "../../input/atomic-file.ts";
import { isPathInsideFolder } from "../../input/paths.ts";
import { PACKAGE_ROOT } from "../../runtime/installation.ts";
import { readPreferences, savePreferences } from "../storage/preferences.ts";
import { readSecondaryBackupStatus } from "../storage/secondary-backup.ts";
import { withOpenStorage } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";

/**
 * Sets the secondary location, such as a shared drive, to which every backup is copied, and copies the newest at once.
 * Passing undefined stops the copying.
 */
export async function setSecondaryBackupLocation(workspace: Workspace, location: string | undefined): Promise<void> {
  const { storage } = workspace;
  const dataFolder = storage.folder;
  if (dataFolder === undefined)
    throw new Refusal({ en: "AWS keeps its own backups.", ja: "AWSでは、控えは自動で保管されます。" });
  await savePreferences(dataFolder, {
    copiesIn: location && (await prepareBackupCopyFolder(resolveBackupLocation(location), dataFolder, workspace)),
  });
  await syncSecondaryBackup(workspace);
}

/**
 * Brings the secondary location up to date. Returns true if there is one, and it has a backup of the ledger's present
 * state.
 */
export async function syncSecondaryBackup(workspace: Workspace): Promise<boolean> {
  const { storage } = workspace;
  if (!storage.hasLedger() || readPreferences(storage.folder).copiesIn === undefined) return false;
  // Opening the ledger for writing makes any backup or copy that is missing.
  await withOpenStorage(workspace, async () => {});
  return (await readSecondaryBackupStatus(storage.folder))?.isCurrent ?? false;
}

const BACKUP_COPY_FOLDER_PREFIX = "genchoの控え-";

/** Resolves the chosen path. If the clerk pasted the path of the subfolder that gencho made, this gives its parent. */
function resolveBackupLocation(chosen: string): string {
  const location = resolve(chosen);
  return basename(location).startsWith(BACKUP_COPY_FOLDER_PREFIX) ? dirname(location) : location;
}

/**
 * Checks a location, and creates or reuses a writable subfolder in it. Each data folder gets its own subfolder, so that
 * a new PC never prunes the copies that the old PC left.
 */
async function prepareBackupCopyFolder(
  location: string,
  dataFolder: string,
  { folders, today }: Workspace,
): Promise<string> {
  const isFolder = await stat(location).then(
    (stats) => stats.isDirectory(),
    () => false,
  );
  if (!isFolder)
    throw new Refusal({
      en: "There is no such folder.",
      ja: "このフォルダーは見つかりません。エクスプローラーで開けることを確かめて、アドレス欄の内容を貼り付けてください。",
    });
  const isBesideTheLedger = location === dirname(resolve(dataFolder));
  if (
    isBesideTheLedger ||
    [dataFolder, folders.own, PACKAGE_ROOT].some((genchoFolder) => isPathInsideFolder(genchoFolder, location))
  )
    throw new Refusal({
      en: "That is one of gencho's own folders. Choose one that outlives this computer.",
      ja: "genchoが使っているフォルダーの中は選べません。パソコンが壊れても残る場所を選んでください。",
    });
  const { copiesIn: currentFolder } = readPreferences(dataFolder);
  const folder =
    currentFolder && dirname(currentFolder) === location
      ? currentFolder
      : join(location, `${BACKUP_COPY_FOLDER_PREFIX}${today}から-${randomBytes(2).toString("hex")}`);
  try {
    await mkdir(folder, { recursive: true });
    await writeFileAtomically(join(folder, "trial"), "");
    await rm(join(folder, "trial"));
    return folder;
  } catch (cause) {
    throw new Refusal(
      {
        en: "That folder cannot be written to.",
        ja: "このフォルダーには書き込めません。別のフォルダーを選んでください。",
      },
      { cause },
    );
  }
}
