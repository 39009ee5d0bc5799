import { type Day } from "../../core/calendar.ts";
import { describeRemedy, joinSentences, type Message, prefixWithLabel } from "../../core/localization.ts";
import { describeError, Refusal } from "../../core/refusal.ts";
import { requireCompleteTariffFolder } from "../../intake/missing-tariff-files.ts";
import { createLocalFileArchive } from "../../intake/statistics-archive.ts";
import { saveTariffFolderToLedger } from "../../intake/tariff-folder-sync.ts";
import { AutomaticBackupFolder } from "../../ledger/automatic-backups.ts";
import { parseBackupItems, requireEmptyOrResumableLedger, type VerifiedBackup } from "../../ledger/backup-file.ts";
import { Ledger } from "../../ledger/ledger.ts";
import { hasLocalLedger } from "../../ledger/ledger-paths.ts";
import { type LocalLedgerOptions } from "../../ledger/local-ledger.ts";
import { DamagedLedgerError } from "../../ledger/sqlite/errors.ts";
import { createReadOnlyInMemoryLedgerTable, type LedgerKeyValueTable } from "../../ledger/table.ts";
import { LocalFolderSiteStorage } from "../../publish/folder-site.ts";
import { compareSiteWithLedger } from "../../publish/site-agreement.ts";
import { PACKAGE_MANIFEST } from "../../runtime/installation.ts";
import { type JobRuntimeEnvironment } from "../../runtime/job-host.ts";
import {
  getChangeAuthorAndTime,
  type LedgerRestoreOptions,
  type OpenedLedgerSiteAndTariffs,
  type StorageAccessOptions,
  type Workspace,
} from "../workspace.ts";
import { writeTariffEditsToDisk } from "./disk-tariffs.ts";
import { suggestBackupToRestore } from "./ledger-behind-site.ts";
import { copyNewestBackupToSecondaryLocation } from "./secondary-backup.ts";

// The storage backend for a data folder on this computer: a SQLite ledger, a site folder and automatic backups.

const LEDGER_LOCK_TIMEOUT_MS = 60_000;

// SQLite is loaded only where there is a ledger to open.
const importLocalLedgerModule = (): Promise<typeof import("../../ledger/local-ledger.ts")> =>
  import("../../ledger/local-ledger.ts");

function buildLocalLedgerOptions(host: JobRuntimeEnvironment): LocalLedgerOptions {
  return {
    timeoutMs: LEDGER_LOCK_TIMEOUT_MS,
    onWait: (message) => host.reportProgress(message),
    warn: (message) => host.warn(message),
  };
}

async function suggestRestoringBestBackup(dataFolder: string): Promise<Message> {
  const [best] = await new AutomaticBackupFolder(dataFolder).listBestBackupsFirst("damage");
  return describeRemedy({ kind: "restore", backup: best?.path });
}

/** Awaits some work. If the ledger turns out to be damaged, refuses with advice on which backup to restore. */
async function addRestoreAdviceIfDamaged<T>(dataFolder: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof DamagedLedgerError
      ? new Refusal(joinSentences(error.reason, await suggestRestoringBestBackup(dataFolder)))
      : error;
  }
}

/**
 * Opens a data folder and runs work on it. Unless the work is read-only, changes to the tariff folder are first
 * recorded in the ledger. If anything was written, a backup is saved afterwards, even if the work fails.
 */
export async function withLocalStorage<T>(
  workspace: Workspace,
  {
    dataFolder,
    siteFolder,
    readsOnly,
    skipsTariffFolder,
  }: { dataFolder: string; siteFolder: string } & StorageAccessOptions,
  work: (storage: OpenedLedgerSiteAndTariffs) => Promise<T>,
): Promise<T> {
  const { folders, today, host } = workspace;
  const site = new LocalFolderSiteStorage(siteFolder);
  const runWithTable = async (table: LedgerKeyValueTable): Promise<T> => {
    const ledger = new Ledger(table, folders.cache);
    const areasBehindSite = new Set<string>();
    const storage: OpenedLedgerSiteAndTariffs = {
      ledger,
      site,
      folders,
      editableTariffs: {
        place: "disk",
        source: folders,
        readChanges: () => ledger.tariffs.readChanges(),
        async save(edits, signature) {
          await writeTariffEditsToDisk(folders.own, edits);
          const removedNames = [...edits.keys()].filter((name) => edits.get(name) === null);
          await saveTariffFolderToLedger(folders, storage, { notedOn: today, signature, removedNames }, host);
        },
      },
      siteAddress: siteFolder,
      archive: createLocalFileArchive(dataFolder),
      verifyTariffs: () => requireCompleteTariffFolder(ledger, folders),
      async compareSite(options) {
        const agreement = await compareSiteWithLedger({ ledger, site }, PACKAGE_MANIFEST.version, options);
        for (const area of agreement.ahead.keys()) areasBehindSite.add(area);
        return agreement;
      },
    };
    try {
      if (!readsOnly && !skipsTariffFolder)
        await saveTariffFolderToLedger(
          folders,
          storage,
          { notedOn: today, signature: getChangeAuthorAndTime(workspace), found: true },
          host,
        );
      return await work(storage);
    } finally {
      if (areasBehindSite.size > 0) {
        const areaIds = [...areasBehindSite, ...(await ledger.readAreaIndexes()).keys()];
        host.warn(await suggestBackupToRestore(dataFolder, site, areaIds));
      }
    }
  };
  if (readsOnly && !hasLocalLedger(dataFolder)) return runWithTable(createReadOnlyInMemoryLedgerTable([]));
  const { withReadOnlyLocalLedger, withWritableLocalLedger } = await importLocalLedgerModule();
  if (readsOnly)
    return addRestoreAdviceIfDamaged(
      dataFolder,
      withReadOnlyLocalLedger(dataFolder, buildLocalLedgerOptions(host), runWithTable),
    );
  const writing = withWritableLocalLedger(dataFolder, buildLocalLedgerOptions(host), (table) =>
    runWithTable(table).finally(() => saveAutomaticBackup(dataFolder, table, today, host, table.hasWritten)),
  );
  return addRestoreAdviceIfDamaged(dataFolder, writing);
}

export async function restoreLocalLedger(
  { today, host }: Workspace,
  dataFolder: string,
  backup: VerifiedBackup,
  { replace, resumes }: LedgerRestoreOptions,
): Promise<void> {
  const { replaceLocalLedger, withWritableLocalLedger } = await importLocalLedgerModule();
  const requireEmptyLedger = (table: LedgerKeyValueTable): Promise<void> =>
    requireEmptyOrResumableLedger(table, backup, { resumes, replacesTariffs: true });
  await addRestoreAdviceIfDamaged(
    dataFolder,
    replaceLocalLedger(
      dataFolder,
      buildLocalLedgerOptions(host),
      () => parseBackupItems(backup.file),
      replace ? undefined : requireEmptyLedger,
    ),
  );
  await withWritableLocalLedger(dataFolder, buildLocalLedgerOptions(host), (table) =>
    saveAutomaticBackup(dataFolder, table, today, host),
  );
}

/**
 * Saves a backup if the ledger has changed since the last one, and copies it to the secondary location. A failure is
 * only a warning.
 */
async function saveAutomaticBackup(
  dataFolder: string,
  table: LedgerKeyValueTable,
  today: Day,
  host: JobRuntimeEnvironment,
  hasChanged = true,
): Promise<void> {
  try {
    const backups = new AutomaticBackupFolder(dataFolder);
    if (hasChanged || (await backups.isBackupOutdated()))
      host.reportProgress(describeRemedy({ kind: "keep-backup", backup: await backups.createBackup(table, today) }));
    await copyNewestBackupToSecondaryLocation(dataFolder, host);
  } catch (error) {
    const heading = { en: "No backup could be written", ja: "台帳の控えを保存できませんでした" };
    host.warn(joinSentences(prefixWithLabel(heading, describeError(error)), describeRemedy("export")));
  }
}
