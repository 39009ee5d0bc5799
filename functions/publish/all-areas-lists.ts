import { z } from "zod";
import { addMonths, type Month } from "../core/calendar.ts";
import { groupByKey } from "../core/lists.ts";
import { calculateSha256 } from "../input/file.ts";
import { tryParseJson } from "../input/text.ts";
import {
  type AreaIndex,
  type AreaLastMonth,
  addWrittenRecordsToIndex,
  createEmptyAreaIndex,
  getLatestRevision,
  isAreaWithdrawn,
  listRecordedMonths,
} from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type MonthRecord, type MonthRecordKey } from "../ledger/record.ts";
import { noticeFileSchema } from "../notice/json/notice-json.ts";
import { type SiteIndexEntry } from "../notice/json/site-index.ts";
import { type SiteGeneratorAndCompanyStamp } from "../notice/site-edition.ts";
import { type SiteRenderer } from "../notice/site-renderer.ts";
import {
  type AllAreasListEntry,
  type AreaWithUnpublishedMonth,
  buildAllAreasListEntry,
} from "../notice/view/all-areas.ts";
import { chooseCorrectedNoticeLabel } from "../notice/view/issue-wording.ts";
import { monthSchema } from "../pricing/priced-month-schema.ts";
import { toSiteFilesInFolder } from "./area-files.ts";
import { type WebsiteFileStorage } from "./site-storage.ts";
import { type SiteFolderReaderWriter } from "./site-writer.ts";

// This file publishes the all-areas lists, each of which gives every area's prices for one month.

/** The folder of the site that holds the all-areas lists. */
export const ALL_AREAS_FOLDER = "_all";

/** Records are read and turned into rows for this many areas at a time, so that they are not all in memory at once. */
const AREAS_PER_READ_BATCH = 100;

const MONTH_NOTICE_PATH_PATTERN = /^[^/]+\/\d{4}-\d\d\/notice\.json$/;

/** Begins the hash of a list that names missing areas, but has no prices because all of its own areas are withdrawn. */
const NO_PRICES_HASH_PREFIX = "no prices ";

/** The part of an area's widget.json that gives the area's last month. */
const widgetLastMonthSchema = z.object({ end: z.object({ month: monthSchema }) });

/**
 * The record that a missing area's name is taken from, which is the area's last one before the list's month. Later
 * months therefore never change an old list, just as they never change the names in its rows.
 */
interface MissingAreaRecordKey extends MonthRecordKey {
  area: string;
}

/** What one month's all-areas list should be rendered from. */
export interface ExpectedAllAreasList {
  /** The areas whose prices are in the list. */
  areas: AreaIndex[];
  /** The areas that the list names as not published (未公表). */
  missing: MissingAreaRecordKey[];
  /** Changes whenever the list does. It is empty if the list has neither prices nor missing areas. */
  hash: string;
}

/**
 * An area for which the site has more than the ledger, as read back from the site. Its rows in the all-areas lists stay
 * as its own pages show them, and the other areas' rows can still be updated.
 */
export interface AreaAheadOfLedger {
  index: AreaIndex;
  entries: ReadonlyMap<Month, AllAreasListEntry>;
}

/** The areas for which the site has more than the ledger, by area id. */
export type AreasAheadOfLedger = ReadonlyMap<string, AreaAheadOfLedger>;

export interface AllAreasListPublishOptions {
  ledger: Ledger;
  renderer: SiteRenderer;
  /** For each month, the hash of what the list on the site was rendered from. */
  publishedHashes: Readonly<Record<Month, string>>;
  areasAhead: AreasAheadOfLedger;
  /** Also compares the rows of each list whose hash is unchanged. */
  verify?: boolean;
  isOutOfTime(): boolean;
}

/**
 * Renders and writes the all-areas list of each month whose records or missing areas have changed, newest first, and
 * returns the new hashes. It reads the records of those months alone, and one record for each missing area's name.
 */
export async function publishAllAreasLists(
  editor: SiteFolderReaderWriter,
  job: AllAreasListPublishOptions,
): Promise<{ hashes: Record<Month, string>; unfinished: boolean }> {
  const { ledger, renderer, areasAhead, verify } = job;
  const hashes: Record<Month, string> = {};
  const plannedLists = listExpectedAllAreasLists(
    mergeLedgerAndSiteIndexes(await ledger.readAreaIndexes(), areasAhead),
    renderer,
  );
  // After a restore, the site may have a list for a month that the ledger lacks. That list is rendered with no prices.
  for (const month of Object.keys(job.publishedHashes))
    if (!plannedLists.has(month)) plannedLists.set(month, { areas: [], missing: [], hash: "" });
  const existingPaths = new Set(editor.listPaths());
  const readMissingAreaNames = createMissingAreaNameReader(ledger, areasAhead);
  for (const [month, { areas, missing, hash }] of plannedLists) {
    const folder = `${ALL_AREAS_FOLDER}/${month}`;
    const paths = renderer.allAreasFileNames.map((name) => `${folder}/${name}`);
    const seemsUpToDate = paths.every(editor.hasFile) && job.publishedHashes[month] === hash;
    if (seemsUpToDate && !verify) continue;
    if (job.isOutOfTime()) return { hashes, unfinished: true };
    const recorded = areas.filter(({ area }) => !areasAhead.has(area));
    const entries = [
      ...(await loadAllAreasListEntries(ledger, recorded, month)),
      ...[...areasAhead.values()].flatMap((areaAhead) => areaAhead.entries.get(month) ?? []),
    ];
    const list = { month, entries, missing: await readMissingAreaNames(missing) };
    const dataFiles = seemsUpToDate && toSiteFilesInFolder(folder, renderer.renderAllAreasDataFiles(list));
    if (dataFiles && (await Promise.all(dataFiles.map(editor.hasSameContent))).every(Boolean)) continue;
    if (hash !== "" || paths.some((path) => existingPaths.has(path)))
      await editor.writeFiles(...toSiteFilesInFolder(folder, await renderer.renderAllAreasFiles(list)));
    hashes[month] = hash;
  }
  return { hashes, unfinished: false };
}

/** Works out from the indexes alone which all-areas lists the site should have, newest month first. */
export function listExpectedAllAreasLists(
  indexes: Iterable<AreaIndex>,
  edition: SiteGeneratorAndCompanyStamp,
): Map<Month, ExpectedAllAreasList> {
  const allIndexes = [...indexes];
  const pairs = allIndexes.flatMap((index) => listRecordedMonths(index).map((month) => ({ index, month })));
  const lists = [...groupByKey(pairs, ({ month }) => month)].map(([month, group]): [Month, ExpectedAllAreasList] => {
    const areas = group.map(({ index }) => index).filter((index) => !isAreaWithdrawn(index));
    const missing = listMissingAreas(allIndexes, month);
    if (areas.length === 0 && missing.length === 0) return [month, { areas, missing, hash: "" }];
    const revisions = areas.map((index) => [
      index.area,
      getLatestRevision(index, month),
      getLatestRevision(index, addMonths(month, -1)),
    ]);
    const digest = calculateSha256(JSON.stringify([revisions, missing, edition.buildNoticeMetadata(month)]));
    return [month, { areas, missing, hash: (areas.length > 0 ? "" : NO_PRICES_HASH_PREFIX) + digest.slice(0, 12) }];
  });
  return new Map(lists.sort(([a], [b]) => b.localeCompare(a)));
}

/** Tells from a list's hash whether the list has any prices. The site links only to the lists that do. */
export function isHashOfListWithPrices(hash = ""): boolean {
  return hash !== "" && !hash.startsWith(NO_PRICES_HASH_PREFIX);
}

/**
 * Lists the areas in service that have published an earlier month and lack this one. That includes an area that has
 * skipped this month and published a later one.
 */
function listMissingAreas(indexes: readonly AreaIndex[], month: Month): MissingAreaRecordKey[] {
  return indexes.flatMap((index) => {
    const hasEnded = index.end !== undefined && index.end.month < month;
    if (isAreaWithdrawn(index) || hasEnded || getLatestRevision(index, month) > 0) return [];
    const earlierMonth = index.months.findLast(({ to }) => to < month)?.to;
    if (earlierMonth === undefined) return [];
    return { area: index.area, month: earlierMonth, revision: getLatestRevision(index, earlierMonth) };
  });
}

/**
 * Creates a function that looks up the names of missing areas. It remembers each name, so a record is read only once
 * however many months its area lacks. An area that is ahead of the ledger has the name that its notice on the site has.
 */
function createMissingAreaNameReader(
  ledger: Ledger,
  areasAhead: AreasAheadOfLedger,
): (keys: readonly MissingAreaRecordKey[]) => Promise<AreaWithUnpublishedMonth[]> {
  const names = new Map<string, string>();
  const findName = ({ area, month }: MissingAreaRecordKey): string | undefined =>
    areasAhead.get(area)?.entries.get(month)?.name ?? names.get(`${area} ${month}`);
  return async (keys) => {
    const unread = keys.filter((key) => findName(key) === undefined);
    for (const [month, group] of groupByKey(unread, (key) => key.month)) {
      for (const batch of splitIntoReadBatches(group)) {
        const records = await ledger.readMonthRecordsOfAreas(
          month,
          batch.map(({ area, revision }) => [area, revision]),
        );
        for (const { prices } of records) names.set(`${prices.area} ${month}`, prices.name);
      }
    }
    return keys.map((key) => ({ area: key.area, name: findName(key) ?? key.area }));
  };
}

function splitIntoReadBatches<T>(areas: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(areas.length / AREAS_PER_READ_BATCH) }, (_, batch) =>
    areas.slice(batch * AREAS_PER_READ_BATCH, (batch + 1) * AREAS_PER_READ_BATCH),
  );
}

async function loadAllAreasListEntries(
  ledger: Ledger,
  indexes: readonly AreaIndex[],
  month: Month,
): Promise<AllAreasListEntry[]> {
  const entries: AllAreasListEntry[] = [];
  for (const batch of splitIntoReadBatches(indexes)) {
    const readRecords = async (
      targetMonth: Month,
      areaIndexes: readonly AreaIndex[],
    ): Promise<Map<string, MonthRecord>> => {
      const records = await ledger.readMonthRecordsOfAreas(
        targetMonth,
        areaIndexes.map((index) => [index.area, getLatestRevision(index, targetMonth)]),
      );
      return new Map(records.map((record) => [record.prices.area, record]));
    };
    const previousMonth = addMonths(month, -1);
    const records = await readRecords(month, batch);
    // A record includes the figures of the month before, as they were then. That month is read only for the areas where
    // it has been recorded or corrected since.
    const changed = batch.filter(
      (index) =>
        getLatestRevision(index, previousMonth) > (records.get(index.area)?.comparedWith.previous?.revision ?? 0),
    );
    const previous = await readRecords(previousMonth, changed);
    for (const [area, record] of records)
      entries.push(
        buildAllAreasListEntry(
          record,
          previous.get(area)?.prices ?? record.comparedWith.previous,
          chooseCorrectedNoticeLabel(record),
        ),
      );
  }
  return entries;
}

/**
 * Lists the index of every area, sorted by id. An area that is ahead of the ledger gets the index that was read from
 * the site.
 */
export function mergeLedgerAndSiteIndexes(
  indexes: ReadonlyMap<string, AreaIndex>,
  areasAhead: AreasAheadOfLedger,
): AreaIndex[] {
  const ledgerIndexes = [...indexes.values()].filter(({ area }) => !areasAhead.has(area));
  return [...ledgerIndexes, ...[...areasAhead.values()].map(({ index }) => index)].sort((a, b) =>
    a.area < b.area ? -1 : 1,
  );
}

/**
 * Rebuilds an area's index, and its rows of the all-areas lists, from the notices on the site. A notice that has been
 * withdrawn (掲載終了) gives no row.
 */
export async function readAreaBackFromSite(
  site: WebsiteFileStorage,
  area: string,
  siteIndexEntry: SiteIndexEntry | undefined,
): Promise<AreaAheadOfLedger> {
  const entries = new Map<Month, AllAreasListEntry>();
  const keys: MonthRecordKey[] = [];
  const paths = [...(await site.takeSnapshot(area)).listPaths()];
  for (const path of paths.filter((each) => MONTH_NOTICE_PATH_PATTERN.test(each))) {
    const notice = noticeFileSchema.safeParse(tryParseJson(await site.read(path))).data;
    if (!notice) continue;
    const { month, revision, issuedOn, correction, comparedWith } = notice;
    const listedAmendment = siteIndexEntry?.month === month ? siteIndexEntry.amendment : undefined;
    keys.push({ month, revision });
    entries.set(
      month,
      buildAllAreasListEntry(
        { prices: notice, revision, recordedOn: issuedOn },
        comparedWith.previous,
        correction && (listedAmendment ?? "訂正"),
      ),
    );
  }
  const end = await readAreaLastMonthFromSite(site, area, siteIndexEntry);
  return { index: { ...addWrittenRecordsToIndex(createEmptyAreaIndex(area), keys, keys), end }, entries };
}

/**
 * Reads an area's last month from the site. The site index gives that month only once it is past, so a last month that
 * is still to come is read from the area's widget.json.
 */
async function readAreaLastMonthFromSite(
  site: WebsiteFileStorage,
  area: string,
  siteIndexEntry: SiteIndexEntry | undefined,
): Promise<AreaLastMonth | undefined> {
  if (siteIndexEntry?.endedWith) return { month: siteIndexEntry.endedWith, isPast: true };
  const widget = widgetLastMonthSchema.safeParse(tryParseJson(await site.read(`${area}/widget.json`))).data;
  return widget && { month: widget.end.month, isPast: false };
}
