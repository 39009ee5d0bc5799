import { readdir } from "node:fs/promises";
import { type Month, monthOf } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { unlessMissing } from "../../input/file.ts";
import { isWithdrawn, revisionOf } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { meterSlipLine } from "../../notice/view/meter-slip.ts";
import { monthsWithTables, readCatalogue } from "../../publish/catalogue.ts";
import { arrearsIn } from "../status/handover.ts";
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
  /** For the 検針票: the months that are still to come, or else the newest. Oldest first. */
  slips: Slip[];
  /** The files may not be those of the ledger's newest figures. */
  isSiteBehind: boolean;
}

export interface Slip {
  month: Month;
  lines: { name: string; line: string }[];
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
    const coming = months.filter((month, index) => index === 0 || month > monthOf(workspace.today)).reverse();
    const slips: Slip[] = [];
    for (const month of coming) slips.push({ month, lines: await slipLinesIn(stores.ledger, month) });
    const { isSiteBehind } = await arrearsIn(stores);
    return {
      months,
      slips,
      isSiteBehind,
      hostedAt,
      siteUrl: (await stores.ledger.company()).siteUrl ?? hostedAt,
      bundles,
    };
  });
}

async function slipLinesIn(ledger: Ledger, month: Month): Promise<Slip["lines"]> {
  const indexes = [...(await ledger.indexes()).values()].filter(
    (index) => !isWithdrawn(index) && revisionOf(index, month) > 0,
  );
  const wanted = indexes.map((index): [string, number] => [index.area, revisionOf(index, month)]);
  return ledger.memory.recall(`slip lines of ${month}`, [ledger.table.identity, wanted.join()], async () => {
    const months = (await ledger.recordsAcross(month, wanted)).map(({ prices }) => prices).sort(byName);
    return months.flatMap((prices) => present(meterSlipLine(prices)).map((line) => ({ name: prices.name, line })));
  });
}
