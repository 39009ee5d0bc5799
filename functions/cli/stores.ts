import { join } from "node:path";
import { type Archive, folderArchive } from "../adjust/archive.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { withLocalLedger } from "../ledger/local.ts";
import { FolderSite } from "../publish/folder-site.ts";
import type { Site } from "../publish/site.ts";
import type { Notifier } from "../runtime/notifier.ts";
import type { Session } from "./session.ts";

const PATIENCE_MS = 60_000;

/** Where a command keeps things: under the data folder, or in a deployed stack. */
export interface Stores {
  ledger: Ledger;
  site: Site;
  siteAddress: string;
  archive: Archive;
  notifier?: Notifier;
}

export function withLocalStores<T>(session: Session, work: (stores: Stores) => Promise<T>): Promise<T> {
  const { data } = session.options;
  const siteAddress = join(data, "site");
  const onWait = (): void => session.progress(`Waiting for another gencho command to finish with ${data}…`);
  return withLocalLedger(data, { patienceMs: PATIENCE_MS, onWait }, (ledger) =>
    work({ ledger, site: new FolderSite(siteAddress), siteAddress, archive: folderArchive(data) }),
  );
}
