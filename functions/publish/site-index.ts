import { type Month } from "../core/calendar.ts";
import { keepTruthy, listDistinct } from "../core/lists.ts";
import { type Message } from "../core/localization.ts";
import { tryParseJson } from "../input/text.ts";
import {
  type AreaIndex,
  countAreaRecords,
  countWithdrawalsAndReinstatements,
  isAreaWithdrawn,
} from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { renderJsonFile } from "../notice/json/notice-json.ts";
import { type SiteIndex, type SiteIndexEntry, siteIndexSchema } from "../notice/json/site-index.ts";
import { type SiteGeneratorAndCompanyStamp } from "../notice/site-edition.ts";
import { type SiteRenderer } from "../notice/site-renderer.ts";
import {
  type AreasAheadOfLedger,
  isHashOfListWithPrices,
  listExpectedAllAreasLists,
  mergeLedgerAndSiteIndexes,
} from "./all-areas-lists.ts";
import { toSiteFilesInFolder } from "./area-files.ts";
import { type WebsiteFileStorage } from "./site-storage.ts";
import { type SiteWriter } from "./site-writer.ts";

/**
 * Reads the site's index.json. An index that is missing or invalid gives undefined, and then every area is checked and
 * the index is written afresh.
 */
export async function readSiteIndex(site: WebsiteFileStorage): Promise<SiteIndex | undefined> {
  return siteIndexSchema.safeParse(tryParseJson(await site.read("index.json"))).data;
}

export function mapSiteIndexEntriesByArea(siteIndex: SiteIndex | undefined): Map<string, SiteIndexEntry> {
  return new Map(siteIndex?.areas.map((entry) => [entry.area, entry]));
}

/**
 * Builds the text that the site index stores as an area's `stamp`. It sums up everything that the area's files are
 * rendered from: the number of records, gencho's version, the appearance hash, the area's end and its withdrawals. If
 * it changes, the area is out of date.
 */
export function buildAreaSiteIndexStamp(
  index: AreaIndex,
  edition: SiteGeneratorAndCompanyStamp,
  recordCount = countAreaRecords(index),
): string {
  const { end } = index;
  const withdrawalEventCount = countWithdrawalsAndReinstatements(index);
  return keepTruthy(
    `${recordCount} by ${edition.generator}`,
    edition.appearanceHash,
    end && `to ${end.month}${end.isPast ? " past" : ""}`,
    withdrawalEventCount > 0 && `w${withdrawalEventCount}`,
  ).join(" ");
}

function isSiteIndexEntryCurrent(
  entry: SiteIndexEntry | undefined,
  index: AreaIndex | undefined,
  edition: SiteGeneratorAndCompanyStamp,
): boolean {
  return index !== undefined && entry?.stamp === buildAreaSiteIndexStamp(index, edition);
}

/** What a run has rendered, and so has to enter in the site index. */
export interface RenderedSiteChanges {
  /** The new hash of each month's all-areas list. */
  listHashes: Readonly<Record<Month, string>>;
  /** The new entry of each area, or null for an area whose pages say that it is withdrawn (掲載終了). */
  areas: ReadonlyMap<string, SiteIndexEntry | null>;
  areasAhead: AreasAheadOfLedger;
}

export interface PublicationNotificationResult {
  /** The areas for which this run put a new month, or a new revision of the newest month, on the site. */
  announced: SiteIndexEntry[];
  /** Why the notification about those areas could not be sent. The next run tries again. */
  notificationFailures: Message[];
}

export interface SiteIndexDependencies {
  ledger: Ledger;
  site: WebsiteFileStorage;
  renderer: SiteRenderer;
  /** Sends a notification about newly published months, and returns any failures. */
  announce?(entries: SiteIndexEntry[]): Promise<Message[]>;
}

/**
 * Writes the site's top pages and index.json, and sends a notification about newly published months. The notification
 * is sent before index.json is written, so a run that dies in between repeats it and never loses it.
 */
export function updateSiteIndex(
  { ledger, site, renderer, announce }: SiteIndexDependencies,
  writer: SiteWriter,
  rendered: RenderedSiteChanges,
): Promise<PublicationNotificationResult> {
  const buildEntryKey = ({ area, month, revision }: SiteIndexEntry): string => `${area} ${month} ${revision}`;
  const notifiedKeys = new Set<string>();
  return writer.editFolder(undefined, async (editor) => {
    const existingIndex = await readSiteIndex(site);
    const entriesByArea = mapSiteIndexEntriesByArea(existingIndex);
    const indexes = await ledger.readAreaIndexes();
    const listHashes = { ...existingIndex?.tables, ...rendered.listHashes };
    const plannedLists = listExpectedAllAreasLists(mergeLedgerAndSiteIndexes(indexes, rendered.areasAhead), renderer);
    // Another run may have published a newer list meanwhile, so a hash on the site that matches the ledger is kept.
    for (const [month, { hash }] of plannedLists) if (existingIndex?.tables?.[month] === hash) listHashes[month] = hash;
    const areas = listDistinct([...indexes.keys(), ...entriesByArea.keys()])
      .sort()
      .flatMap((area) => {
        const index = indexes.get(area);
        const existingEntry = entriesByArea.get(area);
        const renderedEntry = rendered.areas.get(area);
        if (renderedEntry === null) return [];
        const isExistingEntryNewer =
          isSiteIndexEntryCurrent(existingEntry, index, renderer) &&
          !isSiteIndexEntryCurrent(renderedEntry, index, renderer) &&
          renderedEntry?.stamp !== null;
        return (isExistingEntryNewer ? existingEntry : (renderedEntry ?? existingEntry)) ?? [];
      });
    await editor.writeFiles(
      ...toSiteFilesInFolder("", renderer.renderIndexPages(areas, listMonthsWithAllAreasList(listHashes))),
    );

    const announced = areas.filter((entry) => {
      const before = entriesByArea.get(entry.area);
      return !before || before.unannounced || buildEntryKey(before) !== buildEntryKey(entry);
    });
    const toNotify = announced.filter((entry) => !notifiedKeys.has(buildEntryKey(entry)));
    const notificationFailures = (await announce?.(toNotify)) ?? [];
    if (notificationFailures.length === 0) for (const entry of toNotify) notifiedKeys.add(buildEntryKey(entry));
    const failedToNotify = new Set(notificationFailures.length > 0 ? toNotify : []);
    const siteIndex: SiteIndex = {
      generator: renderer.generator,
      look: renderer.appearanceHash,
      areas: areas.map((entry) => ({ ...entry, unannounced: failedToNotify.has(entry) || undefined })),
      tables: Object.fromEntries(Object.entries(listHashes).sort()),
    };
    await editor.writeFiles({ path: "index.json", body: renderJsonFile(siteIndex) });
    return { announced, notificationFailures };
  });
}

/** Lists the months that have an all-areas list with prices in it, oldest first. */
export function listMonthsWithAllAreasList(listHashes: SiteIndex["tables"] = {}): Month[] {
  return Object.keys(listHashes)
    .filter((month) => isHashOfListWithPrices(listHashes[month]))
    .sort();
}

/** Tells whether the site does not yet show an area as the ledger has it. */
export function isAreaOutdatedOnSite(
  index: AreaIndex,
  entriesByArea: ReadonlyMap<string, SiteIndexEntry>,
  edition: SiteGeneratorAndCompanyStamp,
): boolean {
  if (isAreaWithdrawn(index)) return entriesByArea.has(index.area);
  return countAreaRecords(index) > 0 && !isSiteIndexEntryCurrent(entriesByArea.get(index.area), index, edition);
}

export function hasOutdatedAllAreasLists(
  indexes: Iterable<AreaIndex>,
  siteIndex: SiteIndex | undefined,
  edition: SiteGeneratorAndCompanyStamp,
): boolean {
  return [...listExpectedAllAreasLists(indexes, edition)].some(
    ([month, { hash }]) => siteIndex?.tables?.[month] !== hash,
  );
}
