import { join } from "node:path";
import { type Day } from "../../core/calendar.ts";
import { sentences, type Words } from "../../core/language.ts";
import { Refusal, wordsOf } from "../../core/refusal.ts";
import { folderArchive } from "../../intake/archive.ts";
import { type AreaIndex } from "../../ledger/area-index.ts";
import { Backups } from "../../ledger/backups.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { DamagedLedger, withLocalLedger } from "../../ledger/local.ts";
import { FolderSite } from "../../publish/folder-site.ts";
import { refuseIfSiteIsAhead } from "../../publish/lost-records.ts";
import { type JobHost } from "../../runtime/job-host.ts";
import { type Stores, shellWord, type Workspace } from "../workspace.ts";

const PATIENCE_MS = 60_000;

interface LocalPlace extends Pick<Workspace, "today" | "host" | "flags"> {
  data: string;
  replace: boolean;
}

/** Work that has written to the ledger leaves a backup, also where it then fails. */
export async function withLocalStores<T>(
  { data, today, host, flags, replace }: LocalPlace,
  work: (stores: Stores) => Promise<T>,
): Promise<T> {
  const siteAddress = join(data, "site");
  const site = new FolderSite(siteAddress);
  const backups = new Backups(data);
  const onWait = (): void =>
    host.progress({
      en: `Waiting for another gencho command to finish with ${data}…`,
      ja: `ほかのgenchoの処理が ${data} を使い終わるのを待っています…`,
    });
  let isBehindTheSite = false;
  const admit = (index: AreaIndex): Promise<void> =>
    refuseIfSiteIsAhead(site, index).catch((error: unknown) => {
      isBehindTheSite = true;
      throw error;
    });
  try {
    return await withLocalLedger(data, { patienceMs: PATIENCE_MS, onWait, replace }, async (ledger) => {
      try {
        return await work({ ledger, site, siteAddress, archive: folderArchive(data), admit });
      } finally {
        if (isBehindTheSite) host.warn(await howToRestore(backups, flags));
        if (ledger.table.hasWritten) await backUp(backups, ledger, today, host);
      }
    });
  } catch (error) {
    throw error instanceof DamagedLedger
      ? new Refusal(sentences(error.words, await howToRestore(backups, flags)))
      : error;
  }
}

async function howToRestore(backups: Backups, flags: string): Promise<Words> {
  const file = await backups.fullest();
  const command = `gencho restore ${file ? shellWord(file) : "FILE"} --replace${flags}`;
  return { en: `To bring the ledger back from a backup: ${command}`, ja: `控えから台帳を戻すには：${command}` };
}

async function backUp(backups: Backups, ledger: Ledger, today: Day, host: JobHost): Promise<void> {
  try {
    const file = await backups.add(ledger.table, today);
    host.progress({
      en: `Backup: ${file} ("gencho restore FILE --replace" brings it back)`,
      ja: `台帳の控え：${file}（戻すときは「gencho restore ファイル名 --replace」）`,
    });
  } catch (error) {
    host.warn({
      en: `No backup could be written (${wordsOf(error).en}). Use "gencho export FILE".`,
      ja: `台帳の控えを保存できませんでした。${wordsOf(error).ja}「gencho export ファイル名」で控えを取ってください。`,
    });
  }
}
