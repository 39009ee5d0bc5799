import { type Day } from "../../core/calendar.ts";
import { labelled, type Message, remedy, sentences } from "../../core/language.ts";
import { Refusal, reasonOf } from "../../core/refusal.ts";
import { folderArchive } from "../../intake/archive.ts";
import { followTariffs } from "../../intake/follow-tariffs.ts";
import { requireWholeFolder } from "../../intake/vanished.ts";
import { Backups } from "../../ledger/backups.ts";
import { Ledger } from "../../ledger/ledger.ts";
import { type LocalOptions } from "../../ledger/local.ts";
import { hasLedgerIn } from "../../ledger/places.ts";
import { DamagedLedger } from "../../ledger/sqlite/faults.ts";
import { type Table, tableOfItems } from "../../ledger/table.ts";
import { type Backup, itemsIn, requireRoom } from "../../ledger/transfer.ts";
import { FolderSite } from "../../publish/folder-site.ts";
import { refuseIfSiteIsAhead } from "../../publish/lost-records.ts";
import { type JobHost } from "../../runtime/job-host.ts";
import { type Access, type Restoring, type Stores, type Workspace } from "../workspace.ts";
import { howToCatchUp } from "./catching-up.ts";
import { copyNewestBackup } from "./copies.ts";

const PATIENCE_MS = 60_000;

// SQLite is loaded only where there is a ledger to open.
const loadLocal = (): Promise<typeof import("../../ledger/local.ts")> => import("../../ledger/local.ts");

function optionsFor(host: JobHost): LocalOptions {
  return {
    patienceMs: PATIENCE_MS,
    onWait: (message) => host.progress(message),
    warn: (message) => host.warn(message),
  };
}

async function howToRestore(data: string): Promise<Message> {
  const [best] = await new Backups(data).bestFor("damage");
  return remedy({ kind: "restore", backup: best?.path });
}

async function withAWayBack<T>(data: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof DamagedLedger ? new Refusal(sentences(error.reason, await howToRestore(data))) : error;
  }
}

/** Work that may write first notes the tariff folder. If anything was written it leaves a backup, also where it fails. */
export async function withLocalStores<T>(
  workspace: Workspace,
  { data, siteFolder, readsOnly }: { data: string; siteFolder: string } & Access,
  work: (stores: Stores) => Promise<T>,
): Promise<T> {
  const { folders, today, host } = workspace;
  const site = new FolderSite(siteFolder);
  const workOn = async (table: Table): Promise<T> => {
    const ledger = new Ledger(table, folders.memory);
    const behindTheSite = new Set<string>();
    const stores: Stores = {
      ledger,
      site,
      folders,
      siteAddress: siteFolder,
      archive: folderArchive(data),
      vouchForTariffs: () => requireWholeFolder(ledger, folders),
      admit: (index, listing) =>
        refuseIfSiteIsAhead(site, index, listing).catch((error: unknown) => {
          behindTheSite.add(index.area);
          throw error;
        }),
    };
    try {
      if (!readsOnly)
        await followTariffs(folders, stores, { notedOn: today, signature: workspace.sign?.(), found: true }, host);
      return await work(stores);
    } finally {
      if (behindTheSite.size > 0)
        host.warn(await howToCatchUp(data, site, [...behindTheSite, ...(await ledger.indexes()).keys()]));
    }
  };
  if (readsOnly && !hasLedgerIn(data)) return workOn(tableOfItems([]));
  const { readLocal, writeLocal } = await loadLocal();
  if (readsOnly) return withAWayBack(data, readLocal(data, optionsFor(host), workOn));
  const writing = writeLocal(data, optionsFor(host), (table) =>
    workOn(table).finally(() => backUp(data, table, today, host, table.hasWritten)),
  );
  return withAWayBack(data, writing);
}

export async function restoreLocally(
  { today, host }: Workspace,
  data: string,
  backup: Backup,
  { replace, resumes }: Restoring,
): Promise<void> {
  const { replaceLocal, writeLocal } = await loadLocal();
  const consent = (table: Table): Promise<void> => requireRoom(table, backup, { resumes, replacesTariffs: true });
  await withAWayBack(
    data,
    replaceLocal(data, optionsFor(host), () => itemsIn(backup.file), replace ? undefined : consent),
  );
  await writeLocal(data, optionsFor(host), (table) => backUp(data, table, today, host));
}

async function backUp(data: string, table: Table, today: Day, host: JobHost, isDue = true): Promise<void> {
  try {
    const backups = new Backups(data);
    if (isDue || (await backups.areBehind()))
      host.progress(remedy({ kind: "keep-backup", backup: await backups.add(table, today) }));
    await copyNewestBackup(data, host);
  } catch (error) {
    const unwritten = { en: "No backup could be written", ja: "台帳の控えを保存できませんでした" };
    host.warn(sentences(labelled(unwritten, reasonOf(error)), remedy("export")));
  }
}
