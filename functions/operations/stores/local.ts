import { type Day } from "../../core/calendar.ts";
import { about, labelled, type Message, remedy, sentences } from "../../core/language.ts";
import { Refusal, reasonOf } from "../../core/refusal.ts";
import { folderArchive } from "../../intake/archive.ts";
import { type AreaIndex } from "../../ledger/area-index.ts";
import { Backups } from "../../ledger/backups.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { DamagedLedger, withLocalLedger } from "../../ledger/local.ts";
import { FolderSite } from "../../publish/folder-site.ts";
import { refuseIfSiteIsAhead } from "../../publish/lost-records.ts";
import { type JobHost } from "../../runtime/job-host.ts";
import { type Access, type Stores, type Workspace } from "../workspace.ts";

const PATIENCE_MS = 60_000;

interface LocalPlace extends Pick<Workspace, "today" | "host">, Access {
  data: string;
  siteFolder: string;
}

/** Work that has written to the ledger leaves a backup, also where it then fails. */
export async function withLocalStores<T>(
  { data, siteFolder, today, host, replace }: LocalPlace,
  work: (stores: Stores) => Promise<T>,
): Promise<T> {
  const site = new FolderSite(siteFolder);
  const backups = new Backups(data);
  const onWait = (): void =>
    host.progress(
      about(data, ({ en, ja }) => ({
        en: `Waiting for another gencho command to finish with ${en}…`,
        ja: `ほかのgenchoの処理が ${ja} を使い終わるのを待っています…`,
      })),
    );
  const howToRestore = async (): Promise<Message> => remedy({ kind: "restore", backup: await backups.fullest() });
  let isBehindTheSite = false;
  const admit = (index: AreaIndex): Promise<void> =>
    refuseIfSiteIsAhead(site, index).catch((error: unknown) => {
      isBehindTheSite = true;
      throw error;
    });
  try {
    return await withLocalLedger(data, { patienceMs: PATIENCE_MS, onWait, replace }, async (ledger) => {
      try {
        return await work({ ledger, site, siteAddress: siteFolder, archive: folderArchive(data), admit });
      } finally {
        if (isBehindTheSite) host.warn(await howToRestore());
        if (ledger.table.hasWritten) await backUp(backups, ledger, today, host);
      }
    });
  } catch (error) {
    throw error instanceof DamagedLedger ? new Refusal(sentences(error.reason, await howToRestore())) : error;
  }
}

async function backUp(backups: Backups, ledger: Ledger, today: Day, host: JobHost): Promise<void> {
  try {
    const file = await backups.add(ledger.table, today);
    host.progress(remedy({ kind: "keep-backup", backup: file }));
  } catch (error) {
    const unwritten = { en: "No backup could be written", ja: "台帳の控えを保存できませんでした" };
    host.warn(sentences(labelled(unwritten, reasonOf(error)), remedy("export")));
  }
}
