import { readFile, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { describeRemedy, joinSentences } from "../../core/localization.ts";
import { getErrorMessage } from "../../core/refusal.ts";
import { AutomaticBackupFolder } from "../../ledger/automatic-backups.ts";
import { hasLocalLedger } from "../../ledger/ledger-paths.ts";
import { type JobRuntimeEnvironment } from "../../runtime/job-host.ts";
import { readPreferences } from "./preferences.ts";

// Copies the automatic backups to a secondary location, such as OneDrive or a shared drive.

export interface SecondaryBackupStatus {
  folder: string;
  /** True where the folder has a backup of the ledger's present state. */
  isCurrent: boolean;
}

/**
 * Reads where backups are copied to, and whether the copy is current. Undefined if no secondary location was chosen.
 */
export async function readSecondaryBackupStatus(
  dataFolder: string | undefined,
): Promise<SecondaryBackupStatus | undefined> {
  const { copiesIn: folder } = readPreferences(dataFolder);
  if (dataFolder === undefined || folder === undefined) return undefined;
  const isCurrent = async (): Promise<boolean> =>
    !hasLocalLedger(dataFolder) ||
    (!(await new AutomaticBackupFolder(dataFolder).isBackupOutdated()) &&
      (await isNewestBackupCopied(dataFolder, folder)));
  return { folder, isCurrent: await isCurrent().catch(() => false) };
}

async function isNewestBackupCopied(dataFolder: string, folder: string): Promise<boolean> {
  const original = await new AutomaticBackupFolder(dataFolder).findNewestBackup();
  const copy = await new AutomaticBackupFolder(dataFolder, folder).findNewestBackup();
  if (!original || !copy || original.bytes !== copy.bytes) return !original;
  return (await readFile(original.path)).equals(await readFile(copy.path));
}

/**
 * Copies the newest backup to the secondary location, if there is one. A failure is only a warning, and the next call
 * tries again.
 */
export async function copyNewestBackupToSecondaryLocation(
  dataFolder: string,
  host: JobRuntimeEnvironment,
): Promise<void> {
  const { copiesIn: folder } = readPreferences(dataFolder);
  if (folder === undefined) return;
  try {
    if (await isNewestBackupCopied(dataFolder, folder)) return;
    // Fail if the drive is not connected. Otherwise its folders would be created on this computer's own disk.
    await stat(dirname(folder));
    const newest = await new AutomaticBackupFolder(dataFolder).findNewestBackup();
    if (newest) await new AutomaticBackupFolder(dataFolder, folder).copyBackup(newest);
  } catch (error) {
    const problem = {
      en: `The backup could not be copied to ${folder} (${getErrorMessage(error)}).`,
      ja: "控えを、2つ目の保存先にコピーできませんでした。共有フォルダーやUSBメモリーがつながっていて、空きがあるか、確かめてください。",
    };
    host.warn(joinSentences(problem, describeRemedy("second-place")));
  }
}
