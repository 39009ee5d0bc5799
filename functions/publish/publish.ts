import { formatCountWithNoun, type LocalizedText, prefixWithLabel } from "../core/localization.ts";
import { describeError } from "../core/refusal.ts";
import { type AreaIndex, countAreaRecords, getAreaIndexOrEmpty, isAreaWithdrawn } from "../ledger/area-index.ts";
import { buildSiteIndexEntry, type SiteIndexEntry } from "../notice/json/site-index.ts";
import { describeAreaName } from "../pricing/price-month.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import { type AreaProcessingOutcome, processAreasNewestMonthFirst } from "../runtime/newest-first.ts";
import { type RevisionEventTopic } from "../runtime/revision-events.ts";
import {
  ALL_AREAS_FOLDER,
  type AreaAheadOfLedger,
  mergeLedgerAndSiteIndexes,
  publishAllAreasLists,
  readAreaBackFromSite,
} from "./all-areas-lists.ts";
import {
  type AreaPublishPassLimits,
  publishAreaNotices,
  replaceNoticesWithWithdrawnPages,
  toSiteFilesInFolder,
} from "./area-files.ts";
import { sendQueuedRevisionEvents } from "./send-events.ts";
import {
  assertWithdrawalsAreRecorded,
  readWithdrawalStateFromSite,
  SiteAheadOfLedgerError,
} from "./site-ahead-of-ledger.ts";
import {
  buildAreaSiteIndexStamp,
  hasOutdatedAllAreasLists,
  isAreaOutdatedOnSite,
  mapSiteIndexEntriesByArea,
  type PublicationNotificationResult,
  readSiteIndex,
  type SiteIndexDependencies,
  updateSiteIndex,
} from "./site-index.ts";
import { type SiteFolderReaderWriter, SiteWriter } from "./site-writer.ts";

export interface SiteSyncOptions extends SiteIndexDependencies {
  host: JobRuntimeEnvironment;
  /** Checks the files of every area, and not only of the areas that the site index shows to be out of date. */
  verify?: boolean;
  /** Present on a stack. */
  eventTopic?: RevisionEventTopic;
}

export interface SiteSyncResult extends AreaProcessingOutcome, PublicationNotificationResult {
  filesWritten: number;
}

/**
 * Makes the site match the ledger, and then sends the events of new revisions. When nothing is new, it does nothing.
 */
export async function syncSiteWithLedger(options: SiteSyncOptions): Promise<SiteSyncResult> {
  const { ledger, eventTopic } = options;
  const report = await writeOutdatedSiteFiles(options);
  if (!eventTopic || !ledger.unsentEvents) return report;
  const events = await sendQueuedRevisionEvents(ledger.unsentEvents, eventTopic, options);
  return {
    ...report,
    notificationFailures: [...report.notificationFailures, ...events.failures],
    unfinished: report.unfinished || events.unfinished,
  };
}

/** Renders the notices and all-areas lists that are out of date, and then updates the site index. */
async function writeOutdatedSiteFiles(options: SiteSyncOptions): Promise<SiteSyncResult> {
  const { ledger, site, host, verify } = options;
  const renderer = options.renderer.withCompany(await ledger.readCompany());
  const job = { ...options, renderer };
  const writer = new SiteWriter(site);
  const siteIndex = await readSiteIndex(site);
  const entriesByArea = mapSiteIndexEntriesByArea(siteIndex);
  const refreshAll =
    verify || siteIndex?.generator !== renderer.generator || siteIndex.look !== renderer.appearanceHash;
  const indexes = await ledger.readAreaIndexes();
  const isMissingFromLedger = (index: AreaIndex): boolean => countAreaRecords(index) === 0 && !isAreaWithdrawn(index);
  const missingFromLedger = [...entriesByArea.keys()].filter((area) =>
    isMissingFromLedger(getAreaIndexOrEmpty(indexes, area)),
  );
  if (missingFromLedger.length > 0) host.warn(describeAreasMissingFromLedger(missingFromLedger));
  const outdatedAreas = [...indexes.values()].filter(
    (index) => (refreshAll && countAreaRecords(index) > 0) || isAreaOutdatedOnSite(index, entriesByArea, renderer),
  );
  const areasAhead = new Map<string, AreaAheadOfLedger>();
  const addAreaAhead = async (area: string): Promise<void> =>
    void areasAhead.set(area, await readAreaBackFromSite(site, area, entriesByArea.get(area)));
  for (const area of missingFromLedger) await addAreaAhead(area);
  const hasUnsentNotification = job.announce && siteIndex?.areas.some(({ unannounced }) => unannounced);
  const hasOutdatedLists = hasOutdatedAllAreasLists(
    mergeLedgerAndSiteIndexes(indexes, areasAhead),
    siteIndex,
    renderer,
  );
  if (outdatedAreas.length === 0 && !refreshAll && !hasUnsentNotification && !hasOutdatedLists)
    return { filesWritten: 0, announced: [], notificationFailures: [], unfinished: false, failures: [] };

  if (refreshAll)
    await writer.editFolder(undefined, (editor) =>
      editor.writeFiles(...toSiteFilesInFolder("", renderer.renderStaticFiles())),
    );
  const renderedEntries = new Map<string, SiteIndexEntry | null>();
  const renderedKeys = new Set<string>();
  const areasOutcome = await processAreasNewestMonthFirst(
    new Map(outdatedAreas.map(({ area }) => [area, entriesByArea.get(area)?.name])),
    host,
    (area, limit) =>
      writer
        .editFolder(area, async (editor) => {
          const { entry, more } = await publishOrWithdrawArea(
            job,
            editor,
            { area, existingEntry: entriesByArea.get(area) },
            { limit, renderedKeys },
          );
          if (entry !== undefined) renderedEntries.set(area, entry);
          return { more };
        })
        .catch(async (error: unknown) => {
          if (error instanceof SiteAheadOfLedgerError) await addAreaAhead(area);
          throw error;
        }),
  );

  const listJob = {
    ledger,
    renderer,
    publishedHashes: siteIndex?.tables ?? {},
    areasAhead,
    verify,
    isOutOfTime: () => host.isOutOfTime(),
  };
  const lists = await writer
    .editFolder(ALL_AREAS_FOLDER, (editor) => publishAllAreasLists(editor, listJob))
    .catch((error: unknown) => {
      areasOutcome.failures.push(
        prefixWithLabel({ en: ALL_AREAS_FOLDER, ja: "全区域の料金一覧" }, describeError(error)),
      );
      return undefined;
    });
  const notificationResult = await updateSiteIndex(job, writer, {
    areas: renderedEntries,
    areasAhead,
    listHashes: lists?.hashes ?? {},
  });
  return {
    ...areasOutcome,
    ...notificationResult,
    unfinished: areasOutcome.unfinished || Boolean(lists?.unfinished),
    filesWritten: writer.filesWritten,
  };
}

function describeAreasMissingFromLedger(areas: readonly string[]): LocalizedText {
  return {
    en: `The ledger has no record of ${areas.join(", ")}, which the site lists. Those pages were left as they are.`,
    ja: `サイトに掲載されている ${areas.join(", ")} の記録が、台帳にありません。これらのページはそのままにしています。`,
  };
}

/**
 * Brings one area's files up to date, and returns its new site index entry, which is null if the area is withdrawn.
 * `more` is true if older months still have to be rendered.
 */
async function publishOrWithdrawArea(
  { ledger, renderer, host }: SiteSyncOptions,
  editor: SiteFolderReaderWriter,
  { area, existingEntry }: { area: string; existingEntry?: SiteIndexEntry },
  batch: Pick<AreaPublishPassLimits, "limit" | "renderedKeys">,
): Promise<{ entry?: SiteIndexEntry | null; more: boolean }> {
  // The site is read before the ledger. Otherwise it could show something that another run recorded in between, and
  // would seem to be ahead of the ledger.
  const withdrawalState = await readWithdrawalStateFromSite(editor, area, existingEntry);
  const index = await ledger.readAreaIndex(area);
  assertWithdrawalsAreRecorded(withdrawalState, index);
  const records = await ledger.readAllAreaRecords(area);
  if (isAreaWithdrawn(index)) {
    await replaceNoticesWithWithdrawnPages(editor, renderer, index, records);
    return { entry: null, more: false };
  }
  const outcome = await publishAreaNotices(editor, renderer, records, {
    ...batch,
    end: index.end,
    isOutOfTime: () => host.isOutOfTime(),
  });
  if (!outcome) return { more: false };
  const { newest, monthsRendered, more } = outcome;
  const name = describeAreaName({ id: area, name: newest.prices.name });
  if (monthsRendered > 0)
    host.reportProgress({
      en: `${name.en}: rendered ${formatCountWithNoun(monthsRendered, "notice")}`,
      ja: `${name.ja}：お知らせを${monthsRendered}件作成しました。`,
    });
  return {
    entry: buildSiteIndexEntry(
      newest,
      more ? null : buildAreaSiteIndexStamp(index, renderer, records.length),
      index.end,
    ),
    more,
  };
}
