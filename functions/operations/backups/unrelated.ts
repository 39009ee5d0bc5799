import { existsSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { basename, join } from "node:path";
import { unlessRefused } from "../../core/refusal.ts";
import { moveDurably } from "../../input/atomic-file.ts";
import { type Backup, isOfAnEarlierHistory } from "../../ledger/transfer.ts";
import { coversTheSite } from "../stores/catching-up.ts";
import { lookAt } from "../stores/stores.ts";
import { type Storehouse, type Stores, type Workspace } from "../workspace.ts";

// She may try a new PC out before she brings her own ledger to it. That trial's site must not pass for published prices.

/** True where the backup is of another history, which began no later, and the site holds nothing but this ledger's. */
export async function isUnrelatedTo(workspace: Workspace, backup: Backup): Promise<boolean> {
  const compare = async ({ ledger, site }: Stores): Promise<boolean> =>
    (await isOfAnEarlierHistory(backup, ledger.table)) && coversTheSite(site, () => ledger.indexes());
  return workspace.storage.shelf !== undefined && ((await unlessRefused(lookAt(workspace, compare))) ?? false);
}

/** With the note of what the web host has, so that the next zip is the whole site. */
export async function putSiteAside({ shelf }: Storehouse): Promise<void> {
  if (!shelf) return;
  const aside = await mkdtemp(`${shelf.site}-replaced-`);
  for (const path of [shelf.shipped, shelf.site].filter(existsSync))
    await moveDurably(path, join(aside, basename(path)));
}
