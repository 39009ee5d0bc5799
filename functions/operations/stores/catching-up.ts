import { type Message, remedy, type Words } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { unlessRefused } from "../../core/refusal.ts";
import { type AreaIndex, indexIn } from "../../ledger/area-index.ts";
import { Backups, type KeptBackup } from "../../ledger/backups.ts";
import { listingsIn, readCatalogue } from "../../publish/catalogue.ts";
import { refuseIfSiteIsAhead } from "../../publish/lost-records.ts";
import { type Site } from "../../publish/site.ts";
import { readBackup } from "../backups/outline.ts";

const NONE_HAS_IT: Words = {
  en: "None of the backups in the data folder has all that the site has.",
  ja: "このパソコンの自動の控えには、サイトの内容をすべて含むものがありません。",
};

/** False too where the indexes cannot be read. A withdrawn area is in no list of the site's, so `known` names more. */
export async function coversTheSite(
  site: Site,
  readIndexes: () => Promise<ReadonlyMap<string, AreaIndex>>,
  known: readonly string[] = [],
): Promise<boolean> {
  const listings = listingsIn(await readCatalogue(site));
  const admitAll = async (): Promise<true> => {
    const indexes = await readIndexes();
    for (const area of distinct([...known, ...listings.keys(), ...indexes.keys()]))
      await refuseIfSiteIsAhead(site, indexIn(indexes, area), listings.get(area));
    return true;
  };
  return (await unlessRefused(admitAll())) ?? false;
}

/** The newest that has all that the site has. The fullest may be of a history that a restore has given up. */
export async function backupCovering(
  data: string,
  site: Site,
  known?: readonly string[],
): Promise<KeptBackup | undefined> {
  for (const backup of await new Backups(data).bestFor("damage")) {
    const readIndexes = async (): Promise<Map<string, AreaIndex>> => (await readBackup(backup.path)).outline.indexes();
    if (await coversTheSite(site, readIndexes, known)) return backup;
  }
  return undefined;
}

/** Names a backup only if it helps. */
export async function howToCatchUp(data: string, site: Site, known: readonly string[]): Promise<Message> {
  const backup = await backupCovering(data, site, known);
  if (backup) return remedy({ kind: "restore", backup: backup.path });
  return (await new Backups(data).newest()) ? NONE_HAS_IT : remedy({ kind: "restore" });
}
