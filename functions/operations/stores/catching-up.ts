import { type Message, remedy, type Words } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { indexIn } from "../../ledger/area-index.ts";
import { Backups } from "../../ledger/backups.ts";
import { listingsIn, readCatalogue } from "../../publish/catalogue.ts";
import { refuseIfSiteIsAhead } from "../../publish/lost-records.ts";
import { type Site } from "../../publish/site.ts";
import { readBackup } from "../backups/outline.ts";

const NONE_HAS_IT: Words = {
  en: "None of the backups in the data folder has all that the site has.",
  ja: "このパソコンの自動の控えには、サイトの内容をすべて含むものがありません。",
};

/** Names a backup only if it has all that the site has. After a restore, the fullest may be of another history. */
export async function howToCatchUp(data: string, site: Site, known: Iterable<string>): Promise<Message> {
  const listings = listingsIn(await readCatalogue(site));
  const areas = distinct([...known, ...listings.keys()]);
  const coversTheSite = async (path: string): Promise<boolean> => {
    try {
      const indexes = await (await readBackup(path)).outline.indexes();
      for (const area of areas) await refuseIfSiteIsAhead(site, indexIn(indexes, area), listings.get(area));
      return true;
    } catch (error) {
      if (error instanceof Refusal) return false;
      throw error;
    }
  };
  const backups = await new Backups(data).bestFor("loss");
  for (const { path } of backups) if (await coversTheSite(path)) return remedy({ kind: "restore", backup: path });
  return backups.length > 0 ? NONE_HAS_IT : remedy({ kind: "restore" });
}
