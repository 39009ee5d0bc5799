import { mergeLedgerAndSiteIndexes } from "../../publish/all-areas-lists.ts";
import {
  hasOutdatedAllAreasLists,
  isAreaOutdatedOnSite,
  mapSiteIndexEntriesByArea,
  readSiteIndex,
} from "../../publish/site-index.ts";
import { needsNewSiteBundle } from "../site/bundle.ts";
import { loadSiteRenderer } from "../site/publishing.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { type OpenStorage, type Workspace } from "../workspace.ts";
import { findAreasWhereSiteIsAhead, type LedgerBehindSiteProblem } from "./all-areas.ts";

/**
 * Whether the ledger has something that the site does not show yet: a month, a correction, a withdrawal, the company's
 * details or an all-areas list.
 */
export interface UnpublishedChanges {
  isSiteBehind: boolean;
  /** The ids of the areas whose own pages are out of date. */
  behind: ReadonlySet<string>;
}

/** How far the recorded prices have got on their way to customers: onto the site, and then into a site bundle. */
export interface DeliveryStatus extends UnpublishedChanges {
  /** True where the site has changed since the last site bundle. */
  needsBundle: boolean;
}

export async function readDeliveryStatus(workspace: Workspace): Promise<DeliveryStatus> {
  return {
    ...(await withReadOnlyStorage(workspace, findUnpublishedChanges)),
    needsBundle: await needsNewSiteBundle(workspace.storage),
  };
}

export async function findUnpublishedChanges(stores: OpenStorage): Promise<UnpublishedChanges> {
  const { ledger, site } = stores;
  // A site that cannot be read shows customers nothing either.
  const catalogue = await readSiteIndex(site).catch(() => undefined);
  const listed = mapSiteIndexEntriesByArea(catalogue);
  const indexes = await ledger.readAreaIndexes();
  const press = (await loadSiteRenderer()).withCompany(await ledger.readCompany());
  const ahead = catalogue
    ? await findAreasWhereSiteIsAhead(stores, listed, indexes)
    : new Map<string, LedgerBehindSiteProblem>();
  const own = [...indexes.values()].filter(({ area }) => !ahead.has(area));
  const behind = new Set(own.filter((index) => isAreaOutdatedOnSite(index, listed, press)).map(({ area }) => area));
  const lacksTables =
    ahead.size === 0 && hasOutdatedAllAreasLists(mergeLedgerAndSiteIndexes(indexes, new Map()), catalogue, press);
  return { isSiteBehind: lacksTables || behind.size > 0, behind };
}
