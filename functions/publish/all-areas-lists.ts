import { addMonths, type Month } from "../core/calendar.ts";
import { groupByKey } from "../core/lists.ts";
import { calculateSha256 } from "../input/file.ts";
import { tryParseJson } from "../input/text.ts";
import {
  type AreaIndex,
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
import { type SiteEdition } from "../notice/site-edition.ts";
import { type SiteRenderer } from "../notice/site-renderer.ts";
import { type AllAreasListEntry, buildAllAreasListEntry } from "../notice/view/all-areas.ts";
import { chooseCorrectedNoticeLabel } from "../notice/view/issue-wording.ts";
import { toSiteFilesInFolder } from "./area-files.ts";
import { type WebsiteFileStorage } from "./site-storage.ts";
import { type SiteFolderEditor } from "./site-writer.ts";

// This file publishes the all-areas lists, each of which gives every area's prices for one month.

/** The folder of the site that holds the all-areas lists. */
export const ALL_AREAS_FOLDER = "_all";

/** Records are read and turned into rows for this many areas at a time, so that they are not all in memory at once. */
const AREAS_PER_READ_BATCH = 100;

const MONTH_NOTICE_PATH_PATTERN = /^[^/]+\/\d{4}-\d\d\/notice\.json$/;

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
 * Renders and writes the all-areas list of each month whose records have changed, newest first, and returns the new
 * hashes. It reads the records of those months alone.
 */
export async function publishAllAreasLists(
  editor: SiteFolderEditor,
  job: AllAreasListPublishOptions,
): Promise<{ hashes: Record<Month, string>; unfinished: boolean }> {
  const { ledger, renderer, areasAhead, verify } = job;
  const hashes: Record<Month, string> = {};
  const plannedLists = listExpectedAllAreasLists(
    mergeLedgerAndSiteIndexes(await ledger.readAreaIndexes(), areasAhead),
    renderer,
  );
  for (const [month, hash] of Object.entries(job.publishedHashes))
    if (hash && !plannedLists.has(month)) plannedLists.set(month, { areas: [], hash: "" });
  const existingPaths = new Set(editor.listPaths());
  for (const [month, { areas, hash }] of plannedLists) {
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
    if (
      seemsUpToDate &&
      (await editor.hasSameContent({ path: `${folder}/prices.csv`, body: renderer.renderAllAreasCsv(entries) }))
    )
      continue;
    if (areas.length > 0 || paths.some((path) => existingPaths.has(path)))
      await editor.writeFiles(...toSiteFilesInFolder(folder, await renderer.renderAllAreasFiles(month, entries)));
    hashes[month] = hash;
  }
  return { hashes, unfinished: false };
}

/**
 * Works out which all-areas lists the site should have, newest month first. For each month it gives the areas to list,
 * and a hash that changes whenever their records do. The hash is empty if all of the month's areas are withdrawn.
 */
export function listExpectedAllAreasLists(
  indexes: Iterable<AreaIndex>,
  edition: SiteEdition,
): Map<Month, { areas: AreaIndex[]; hash: string }> {
  const pairs = [...indexes].flatMap((index) => listRecordedMonths(index).map((month) => ({ index, month })));
  const lists = [...groupByKey(pairs, ({ month }) => month)].map(([month, group]) => {
    const areas = group.map(({ index }) => index).filter((index) => !isAreaWithdrawn(index));
    const revisions = areas.map((index) => [
      index.area,
      getLatestRevision(index, month),
      getLatestRevision(index, addMonths(month, -1)),
    ]);
    const hash =
      areas.length > 0
        ? calculateSha256(JSON.stringify([revisions, edition.buildNoticeMetadata(month)])).slice(0, 12)
        : "";
    return [month, { areas, hash }] as const;
  });
  return new Map(lists.sort(([a], [b]) => b.localeCompare(a)));
}

async function loadAllAreasListEntries(
  ledger: Ledger,
  indexes: readonly AreaIndex[],
  month: Month,
): Promise<AllAreasListEntry[]> {
  const entries: AllAreasListEntry[] = [];
  for (let start = 0; start < indexes.length; start += AREAS_PER_READ_BATCH) {
    const batch = indexes.slice(start, start + AREAS_PER_READ_BATCH);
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
        { prices: notice, recordedOn: issuedOn },
        comparedWith.previous,
        correction && (listedAmendment ?? "訂正"),
      ),
    );
  }
  return { index: addWrittenRecordsToIndex(createEmptyAreaIndex(area), keys, keys), entries };
}
