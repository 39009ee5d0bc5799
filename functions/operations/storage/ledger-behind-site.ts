import { listDistinct } from "../../core/lists.ts";
import { describeRemedy, type LocalizedText, type Message } from "../../core/localization.ts";
import { ignoreRefusal } from "../../core/refusal.ts";
import { type AreaIndex, getAreaIndexOrEmpty } from "../../ledger/area-index.ts";
import { type AutomaticBackupFile, AutomaticBackupFolder } from "../../ledger/automatic-backups.ts";
import { findSiteAheadRefusal } from "../../publish/site-agreement.ts";
import { mapSiteIndexEntriesByArea, readSiteIndex } from "../../publish/site-index.ts";
import { type WebsiteFileStorage } from "../../publish/site-storage.ts";
import { readAndVerifyBackup } from "../backups/inspect.ts";

// Helps when a local ledger lacks something that its site already shows, by finding a backup that has it.

const NO_BACKUP_COVERS_SITE_MESSAGE: LocalizedText = {
  en: "None of the backups in the data folder has all that the site has.",
  ja: "このパソコンの自動の控えには、サイトの内容をすべて含むものがありません。",
};

/**
 * Tells whether a ledger has everything that the site shows. False if its area indexes cannot be read. `extraAreaIds`
 * names more areas to check, since the site index does not list withdrawn areas.
 */
export async function ledgerHasEverythingOnSite(
  site: WebsiteFileStorage,
  readIndexes: () => Promise<ReadonlyMap<string, AreaIndex>>,
  extraAreaIds: readonly string[] = [],
): Promise<boolean> {
  const siteEntries = mapSiteIndexEntriesByArea(await readSiteIndex(site));
  const checkEveryArea = async (): Promise<boolean> => {
    const indexes = await readIndexes();
    for (const area of listDistinct([...extraAreaIds, ...siteEntries.keys(), ...indexes.keys()]))
      if (await findSiteAheadRefusal(site, getAreaIndexOrEmpty(indexes, area), siteEntries.get(area))) return false;
    return true;
  };
  return (await ignoreRefusal(checkEveryArea())) ?? false;
}

/**
 * Finds the newest automatic backup that has everything that the site shows. Simply taking the backup with the most in
 * it would be wrong, since that may belong to a history that an earlier restore abandoned.
 */
export async function findBackupCoveringSite(
  dataFolder: string,
  site: WebsiteFileStorage,
  extraAreaIds?: readonly string[],
): Promise<AutomaticBackupFile | undefined> {
  for (const backup of await new AutomaticBackupFolder(dataFolder).listBestBackupsFirst("damage")) {
    const readIndexes = async (): Promise<Map<string, AreaIndex>> =>
      (await readAndVerifyBackup(backup.path)).outline.readAreaIndexes();
    if (await ledgerHasEverythingOnSite(site, readIndexes, extraAreaIds)) return backup;
  }
  return undefined;
}

/**
 * Advises how to bring a ledger up to its site. It names an automatic backup only if restoring that backup would help.
 */
export async function suggestBackupToRestore(
  dataFolder: string,
  site: WebsiteFileStorage,
  extraAreaIds: readonly string[],
): Promise<Message> {
  const backup = await findBackupCoveringSite(dataFolder, site, extraAreaIds);
  if (backup) return describeRemedy({ kind: "restore", backup: backup.path });
  return (await new AutomaticBackupFolder(dataFolder).findNewestBackup())
    ? NO_BACKUP_COVERS_SITE_MESSAGE
    : describeRemedy({ kind: "restore" });
}
