import { readdir } from "node:fs/promises";
import { type Month } from "../../core/calendar.ts";
import { unlessMissing } from "../../input/file.ts";
import { monthsWithTables, readCatalogue } from "../../publish/catalogue.ts";
import { lookAt } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";

/** What is ready to be printed, downloaded or uploaded. */
export interface Shelf {
  /** The months on the site, newest first. */
  months: Month[];
  /** The stack's site. Undefined where it is a folder on this computer. */
  hostedAt?: string;
  /** Where customers read the site, if that is known. */
  siteUrl?: string;
  /** The names of the bundles that were kept, newest first. */
  bundles: string[];
}

export async function readShelf(workspace: Workspace): Promise<Shelf> {
  const { shelf } = workspace.storage;
  const names = shelf && (await unlessMissing(readdir(shelf.bundles)));
  const bundles = (names ?? [])
    .filter((name) => /^\d+-[\w-]+\.zip$/.test(name))
    .sort()
    .reverse();
  return lookAt(workspace, async (stores) => {
    const hostedAt = shelf ? undefined : stores.siteAddress;
    const months = monthsWithTables((await readCatalogue(stores.site))?.tables).reverse();
    return { months, hostedAt, siteUrl: (await stores.ledger.company()).siteUrl ?? hostedAt, bundles };
  });
}
