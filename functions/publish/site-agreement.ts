import pMap from "p-map";
import { keepTruthy, listDistinct } from "../core/lists.ts";
import { describeRemedy, joinSentences, type Message, prefixWithLabel } from "../core/localization.ts";
import { describeError } from "../core/refusal.ts";
import { type AreaIndex, countAreaRecords, getAreaIndexOrEmpty } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type SiteIndexEntry } from "../notice/json/site-index.ts";
import { SiteGeneratorAndCompanyStamp } from "../notice/site-edition.ts";
import { MAX_CONCURRENT_AREAS } from "../runtime/job-host.ts";
import { mergeLedgerAndSiteIndexes } from "./all-areas-lists.ts";
import {
  assertSiteNotAheadOfLedger,
  maySiteBeAheadOfLedger,
  SiteAheadOfLedgerError,
  WithdrawalMissingFromLedgerError,
} from "./site-ahead-of-ledger.ts";
import {
  hasOutdatedAllAreasLists,
  isAreaOutdatedOnSite,
  mapSiteIndexEntriesByArea,
  readSiteIndex,
} from "./site-index.ts";
import { type WebsiteFileStorage } from "./site-storage.ts";

// Decides whether the site and the ledger agree. Every operation that shows, hands out or adds to the published prices
// asks here.

/** An area that gencho leaves alone, because the site shows something of it that the ledger lacks. */
export interface AreaAheadOnSite {
  area: string;
  name: string;
  /** What the site has, and what to do about it. */
  reason: Message;
  /** True where what the ledger lacks is a withdrawal or a reinstatement. */
  isWithdrawalLost: boolean;
  /** True where the ledger has no record of the area at all. */
  isUnknownToLedger: boolean;
}

export interface SiteLedgerComparison {
  /** What the site index says of each area, by area id. */
  entries: ReadonlyMap<string, SiteIndexEntry>;
  /** The areas of which the site has more than the ledger, as after restoring an older backup, by area id. */
  ahead: ReadonlyMap<string, AreaAheadOnSite>;
  /** The ids of the areas whose pages do not yet show all that the ledger has. */
  behind: ReadonlySet<string>;
  /** True where any area is behind, or any all-areas list is. */
  isSiteBehind: boolean;
  /** Why the site could not be read. It then counts as empty, because customers cannot see it either. */
  readFailure?: Message;
}

export interface SiteComparisonOptions {
  /**
   * Chooses the areas whose files are examined one by one. The others are examined only if the site index gives a
   * reason. That misses a revision whose publishing stopped before the index was written.
   */
  examinesArea?(area: string): boolean;
  /** More areas to compare. An area that was withdrawn is not in the site index, and the ledger may have lost it. */
  extraAreaIds?: readonly string[];
}

/**
 * Compares the site with the ledger, and writes nothing. `version` is the version of gencho that should have drawn it.
 */
export async function compareSiteWithLedger(
  { ledger, site }: { ledger: Ledger; site: WebsiteFileStorage },
  version: string,
  { examinesArea, extraAreaIds = [] }: SiteComparisonOptions = {},
): Promise<SiteLedgerComparison> {
  let readFailure: Message | undefined;
  // The site is read first, so that it cannot show what another run has only just recorded.
  const siteIndex = await readSiteIndex(site).catch((error: unknown) => {
    readFailure = describeError(error);
    return undefined;
  });
  const entries = mapSiteIndexEntriesByArea(siteIndex);
  const indexes = await ledger.readSettledAreaIndexes();
  const edition = new SiteGeneratorAndCompanyStamp(version, await ledger.readCompany());

  const extraAreas = new Set(extraAreaIds);
  const suspects = listDistinct([...extraAreaIds, ...entries.keys(), ...indexes.keys()]).filter((area) => {
    const index = getAreaIndexOrEmpty(indexes, area);
    const mayBeOnSite = entries.has(area) || countAreaRecords(index) > 0 || extraAreas.has(area);
    return !readFailure && (examinesArea?.(area) || (mayBeOnSite && maySiteBeAheadOfLedger(entries.get(area), index)));
  });
  const examineArea = (area: string): Promise<AreaAheadOnSite | undefined> =>
    findAreaAheadOnSite(ledger, site, getAreaIndexOrEmpty(indexes, area), entries.get(area));
  const found = keepTruthy(...(await pMap(suspects, examineArea, { concurrency: MAX_CONCURRENT_AREAS })));
  const ahead = new Map(found.map((each) => [each.area, each]));

  const behind = [...indexes.values()]
    .filter((index) => !ahead.has(index.area) && isAreaOutdatedOnSite(index, entries, edition))
    .map(({ area }) => area);
  const hasOutdatedLists =
    ahead.size === 0 && hasOutdatedAllAreasLists(mergeLedgerAndSiteIndexes(indexes, new Map()), siteIndex, edition);
  return { entries, ahead, behind: new Set(behind), isSiteBehind: behind.length > 0 || hasOutdatedLists, readFailure };
}

async function findAreaAheadOnSite(
  ledger: Ledger,
  site: WebsiteFileStorage,
  index: AreaIndex,
  entry: SiteIndexEntry | undefined,
): Promise<AreaAheadOnSite | undefined> {
  const { area } = index;
  const refusal = await findSiteAheadRefusal(site, index, entry);
  if (!refusal) return undefined;
  // Another run may have recorded and published something since the index was read.
  const currentIndex = await ledger.readAreaIndex(area);
  if (!(await findSiteAheadRefusal(site, currentIndex, entry))) return undefined;
  const newestRecord = await ledger.readNewestRecord(index);
  return {
    area,
    name: entry?.name ?? newestRecord?.prices.name ?? area,
    reason: refusal.reason,
    isWithdrawalLost: refusal instanceof WithdrawalMissingFromLedgerError,
    isUnknownToLedger: !newestRecord,
  };
}

/** Gives the refusal that publishing would meet if the site has something of the area that this index lacks. */
export function findSiteAheadRefusal(
  site: WebsiteFileStorage,
  index: AreaIndex,
  entry: SiteIndexEntry | undefined,
): Promise<SiteAheadOfLedgerError | undefined> {
  return assertSiteNotAheadOfLedger(site, index, entry).then(
    () => undefined,
    (error: unknown) => (error instanceof SiteAheadOfLedgerError ? error : Promise.reject(error)),
  );
}

/** Says why an area is left alone, and what to do about it. */
export function describeAreaAheadOnSite({ area, name, reason, isUnknownToLedger }: AreaAheadOnSite): Message {
  return joinSentences(
    prefixWithLabel({ en: area, ja: name }, reason),
    isUnknownToLedger && describeRemedy({ kind: "withdraw-stray", area }),
  );
}
