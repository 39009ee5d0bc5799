import { join } from "node:path";
import { folderArchive } from "../adjust/archive.ts";
import type { StatisticsStores } from "../adjust/intake.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import { Backups } from "../ledger/backups.ts";
import { DamagedLedger, withLocalLedger } from "../ledger/local.ts";
import { messageOf, Refusal } from "../pricing/refusal.ts";
import { FolderSite } from "../publish/folder-site.ts";
import { refuseIfSiteIsAhead } from "../publish/lost-records.ts";
import type { Site } from "../publish/site.ts";
import type { Notifier } from "../runtime/notifier.ts";
import type { Session } from "./session.ts";
import { shellWord } from "./text/layout.ts";

const PATIENCE_MS = 60_000;

/** Where a command keeps things: under the data folder, or in a deployed stack. */
export interface Stores extends StatisticsStores {
  site: Site;
  siteAddress: string;
  notifier?: Notifier;
  /** Refuses an area of which the site has more than the ledger. */
  admit(index: AreaIndex): Promise<void>;
}

/** Work that has written to the ledger leaves a backup, also where it then fails. */
export async function withLocalStores<T>(
  session: Session,
  work: (stores: Stores) => Promise<T>,
  replace = false,
): Promise<T> {
  const { data } = session.options;
  const siteAddress = join(data, "site");
  const site = new FolderSite(siteAddress);
  const onWait = (): void => session.progress(`Waiting for another gencho command to finish with ${data}…`);
  const backups = new Backups(data);
  const howToRestore = async (): Promise<string> => {
    const file = await backups.fullest();
    return file
      ? `To bring the ledger back: gencho restore ${shellWord(file)} --replace${session.place}`
      : `Bring the ledger back from an export: gencho restore FILE --replace${session.place}`;
  };
  let advised = false;
  const admit = (index: AreaIndex): Promise<void> =>
    refuseIfSiteIsAhead(site, index).catch((error: unknown) => {
      advised = true;
      throw error;
    });
  try {
    return await withLocalLedger(data, { patienceMs: PATIENCE_MS, onWait, replace }, async (ledger) => {
      try {
        return await work({ ledger, site, siteAddress, archive: folderArchive(data), admit });
      } finally {
        if (advised) session.warn(await howToRestore());
        if (ledger.table.hasWritten) {
          await backups.add(ledger.table, session.today).then(
            (file) => session.progress(`Backup: ${file} ("gencho restore FILE --replace" brings it back)`),
            (error: unknown) =>
              session.warn(`No backup could be written (${messageOf(error)}). Use "gencho export FILE".`),
          );
        }
      }
    });
  } catch (error) {
    throw error instanceof DamagedLedger ? new Refusal(`${error.message} ${await howToRestore()}`) : error;
  }
}
