import { withStrays } from "../../publish/all-areas.ts";
import { isBehind, listingsIn, owesTables, readCatalogue } from "../../publish/catalogue.ts";
import { owesBundle } from "../site/bundle.ts";
import { loadPress } from "../site/publishing.ts";
import { lookAt } from "../stores/stores.ts";
import { type Stores, type Workspace } from "../workspace.ts";
import { areasAhead, type Loss } from "./all-areas.ts";

/** What is on record and not on the site: a month, a correction, a withdrawal, the company's details or a table. */
export interface Arrears {
  isSiteBehind: boolean;
  /** The areas whose own pages are behind. */
  behind: ReadonlySet<string>;
}

/** How far what is on record has come on its way to customers. */
export interface Handover extends Arrears {
  /** The site has changed since the last zip. */
  owesBundle: boolean;
}

export async function readHandover(workspace: Workspace): Promise<Handover> {
  return { ...(await lookAt(workspace, arrearsIn)), owesBundle: await owesBundle(workspace.storage) };
}

export async function arrearsIn(stores: Stores): Promise<Arrears> {
  const { ledger, site } = stores;
  // A site that cannot be read shows customers nothing either.
  const catalogue = await readCatalogue(site).catch(() => undefined);
  const listed = listingsIn(catalogue);
  const indexes = await ledger.indexes();
  const press = (await loadPress()).for(await ledger.company());
  const ahead = catalogue ? await areasAhead(stores, listed, indexes) : new Map<string, Loss>();
  const own = [...indexes.values()].filter(({ area }) => !ahead.has(area));
  const behind = new Set(own.filter((index) => isBehind(index, listed, press)).map(({ area }) => area));
  const lacksTables = ahead.size === 0 && owesTables(withStrays(indexes, new Map()), catalogue, press);
  return { isSiteBehind: lacksTables || behind.size > 0, behind };
}
