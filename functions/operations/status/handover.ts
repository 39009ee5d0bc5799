import { withStrays } from "../../publish/all-areas.ts";
import { isBehind, listingsIn, owesTables, readCatalogue } from "../../publish/catalogue.ts";
import { owesBundle } from "../site/bundle.ts";
import { loadPress } from "../site/publishing.ts";
import { lookAt } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";
import { areasAhead, type Loss } from "./all-areas.ts";

/** How far what is on record has come on its way to customers. */
export interface Handover {
  /** Some of it is not on the site: a month, a correction, a withdrawal, the company's details or a table. */
  isSiteBehind: boolean;
  /** The site has changed since the last zip. */
  owesBundle: boolean;
}

export async function readHandover(workspace: Workspace): Promise<Handover> {
  return { isSiteBehind: await isSiteBehind(workspace), owesBundle: await owesBundle(workspace.storage) };
}

export function isSiteBehind(workspace: Workspace): Promise<boolean> {
  return lookAt(workspace, async (stores) => {
    const { ledger, site } = stores;
    // A site that cannot be read shows customers nothing either.
    const catalogue = await readCatalogue(site).catch(() => undefined);
    const listed = listingsIn(catalogue);
    const indexes = await ledger.indexes();
    const press = (await loadPress()).for(await ledger.company());
    const ahead = catalogue ? await areasAhead(stores, listed, indexes) : new Map<string, Loss>();
    const own = [...indexes.values()].filter(({ area }) => !ahead.has(area));
    const lacksTables = ahead.size === 0 && owesTables(withStrays(indexes, new Map()), catalogue, press);
    return lacksTables || own.some((index) => isBehind(index, listed, press));
  });
}
