import { existsSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { basename, join } from "node:path";
import { ignoreRefusal } from "../../core/refusal.ts";
import { moveFileDurably } from "../../input/atomic-file.ts";
import { isBackupOfOlderUnrelatedLedger, type VerifiedBackup } from "../../ledger/backup-file.ts";
import { ledgerHasEverythingOnSite } from "../storage/ledger-behind-site.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, type StorageBackend, type Workspace } from "../workspace.ts";

// The clerk may try gencho out on a new PC before restoring the real ledger there. The site from that trial must not be
// mistaken for published prices.

/**
 * Tells whether a backup has a separate history from the present ledger, which suggests that the present ledger was
 * only a trial: they share no record, the backup began no later, and the local site holds only what the present ledger
 * published.
 */
export async function isBackupOfUnrelatedLedger(workspace: Workspace, backup: VerifiedBackup): Promise<boolean> {
  const compareHistories = async ({ ledger, site }: OpenedLedgerSiteAndTariffs): Promise<boolean> =>
    (await isBackupOfOlderUnrelatedLedger(backup, ledger.table)) &&
    ledgerHasEverythingOnSite(site, () => ledger.readAreaIndexes());
  return (
    workspace.storage.localFolders !== undefined &&
    ((await ignoreRefusal(withReadOnlyStorage(workspace, compareHistories))) ?? false)
  );
}

/**
 * Moves the local site to a `site-replaced-*` folder. The manifest of the last site bundle goes with it, so that the
 * next bundle holds the whole site.
 */
export async function moveLocalSiteAside({ localFolders }: StorageBackend): Promise<void> {
  if (!localFolders) return;
  const asideFolder = await mkdtemp(`${localFolders.site}-replaced-`);
  for (const path of [localFolders.lastBundleManifest, localFolders.site].filter(existsSync))
    await moveFileDurably(path, join(asideFolder, basename(path)));
}
