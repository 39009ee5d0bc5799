import { listDistinct } from "../core/lists.ts";
import {
  type AreaIndex,
  type AreaLastMonth,
  countWithdrawalsAndReinstatements,
  listRecordedMonths,
} from "../ledger/area-index.ts";
import {
  getMonthRecordKey,
  type MonthRecord,
  type MonthRecordKey,
  refreshRecordComparisons,
  selectNewestRevisionPerMonth,
} from "../ledger/record.ts";
import { type SiteRenderer } from "../notice/site-renderer.ts";
import { assertPublishedFiguresMatchRecord, assertSiteRevisionsAreRecorded } from "./site-ahead-of-ledger.ts";
import { type SiteFile } from "./site-storage.ts";
import { type SiteFolderReaderWriter } from "./site-writer.ts";

// This file writes one area's files to the site: the notices of each month, their revisions, and the pages of a
// withdrawn area.

/**
 * What one month's files are rendered from: its newest record with up-to-date comparisons, and each revision as it was
 * first published.
 */
interface MonthToPublish {
  current: MonthRecord;
  revisions: MonthRecord[];
  /**
   * The month's notice.json. It is written after the month's other files, so its presence proves that they are
   * complete.
   */
  json: SiteFile;
}

export interface AreaPublishResult {
  newest: MonthRecord;
  /** True if older months still have to be rendered. */
  more: boolean;
  monthsRendered: number;
}

/** The limits of one pass over an area. A run makes several passes, so that every area gets its newest month first. */
export interface AreaPublishPassLimits {
  /** The largest number of months to render in this pass. */
  limit: number;
  end?: AreaLastMonth;
  /**
   * The keys of the months that this run has rendered. No month is rendered twice, so the run ends even if the site
   * loses what is written to it.
   */
  renderedKeys: Set<string>;
  isOutOfTime(): boolean;
}

/**
 * Renders and writes up to `limit` of an area's out-of-date months, newest first, and then the area's files that link
 * to them. Returns undefined if the area has no records.
 */
export async function publishAreaNotices(
  editor: SiteFolderReaderWriter,
  renderer: SiteRenderer,
  records: MonthRecord[],
  { limit, end, renderedKeys, isOutOfTime }: AreaPublishPassLimits,
): Promise<AreaPublishResult | undefined> {
  const months = buildMonthsToPublishFromRecords(records, renderer);
  const newest = months.at(-1)?.current;
  if (!newest) return undefined;
  const revisions = new Map(months.map(({ current }) => [current.prices.month, current.revision]));
  assertSiteRevisionsAreRecorded(editor, editor.listPaths(), (month) => revisions.get(month) ?? 0);
  const stale: MonthToPublish[] = [];
  const buildMonthKey = ({ json }: MonthToPublish): string => `${json.path} ${records.length}`;
  const unchecked = months.filter((month) => !renderedKeys.has(buildMonthKey(month)));
  for (const month of unchecked.toReversed())
    if (!(await isMonthUpToDateOnSite(editor, renderer, month))) stale.push(month);
  for (const { current, json } of stale.slice(0, limit)) {
    const revisionPath = getRevisionFilePaths(current).json;
    await assertPublishedFiguresMatchRecord(editor, editor.hasFile(revisionPath) ? revisionPath : json.path, current);
  }
  const renderedNow: MonthToPublish[] = [];
  for (const month of stale.slice(0, limit)) {
    // The first month is always rendered, because the caller checked the time just before this pass.
    if (renderedNow.length > 0 && isOutOfTime()) break;
    await publishMonthFiles(editor, renderer, month);
    renderedNow.push(month);
  }

  const published = months.filter(({ json }) => editor.hasFile(json.path)).map(({ current }) => current);
  await editor.writeFiles(...toSiteFilesInFolder(newest.prices.area, renderer.renderAreaFiles(newest, published, end)));
  for (const month of renderedNow) renderedKeys.add(buildMonthKey(month));
  return { newest, more: stale.length > renderedNow.length, monthsRendered: renderedNow.length };
}

/**
 * Replaces each of an area's files, except its revisions, with a short notice that publication has ended (掲載終了).
 * Each notice.json is replaced first, so that its month is always rendered again if the area is reinstated.
 */
export async function replaceNoticesWithWithdrawnPages(
  editor: SiteFolderReaderWriter,
  renderer: SiteRenderer,
  index: AreaIndex,
  records: readonly MonthRecord[],
): Promise<void> {
  const { area } = index;
  const existingPaths = new Set(editor.listPaths());
  const monthFileNames = [...renderer.monthFileNames, "notice.json"];
  const expectedNames = [
    ...listRecordedMonths(index).flatMap((month) => monthFileNames.map((name) => `${month}/${name}`)),
    ...renderer.areaFileNames,
  ];
  const isRevisionFile = (path: string): boolean => /^[^/]+\/[^/]+\/r\d+\//.test(path);
  const expectedPaths = expectedNames.map((name) => `${area}/${name}`);
  const paths = listDistinct([...existingPaths, ...expectedPaths]).filter((path) => !isRevisionFile(path));
  const isNoticeJson = (path: string): boolean => path.endsWith("/notice.json");
  for (const path of [...paths.filter(isNoticeJson), ...paths.filter((each) => !isNoticeJson(each))]) {
    const body = await renderer.renderWithdrawnNoticePlaceholder(area, path, countWithdrawalsAndReinstatements(index));
    if (body !== undefined) await editor.writeFiles({ path, body });
  }
  // Repairs revision files that are cut short. A revision file that is missing was deleted on purpose, and is not
  // written again.
  const isTruncated = (path: string): boolean => existingPaths.has(path) && !editor.hasFile(path);
  for (const record of records) {
    const { json, pdf } = getRevisionFilePaths(record);
    if (isTruncated(json))
      await editor.writeFiles({ path: json, body: renderer.renderMonthJson(record), permanent: true });
    if (isTruncated(pdf))
      await editor.writeFiles({ path: pdf, body: await renderer.renderMonthPdf(record), permanent: true });
  }
}

function buildMonthsToPublishFromRecords(records: MonthRecord[], renderer: SiteRenderer): MonthToPublish[] {
  const newest = selectNewestRevisionPerMonth(records);
  return [...newest].map(([month, record]) => {
    const current = refreshRecordComparisons(record, newest);
    const json = { path: `${getMonthFolderPath(record)}/notice.json`, body: renderer.renderMonthJson(current) };
    return { current, revisions: records.filter(({ prices }) => prices.month === month), json };
  });
}

function getMonthFolderPath({ prices }: MonthRecord): string {
  return `${prices.area}/${prices.month}`;
}

export function getRevisionFolderPath(area: string, { month, revision }: MonthRecordKey): string {
  return `${area}/${month}/r${revision}`;
}

function getRevisionFilePaths(record: MonthRecord): { pdf: string; json: string } {
  const folder = getRevisionFolderPath(record.prices.area, getMonthRecordKey(record));
  return { pdf: `${folder}/notice.pdf`, json: `${folder}/notice.json` };
}

export function toSiteFilesInFolder(folder: string, files: Record<string, SiteFile["body"]>): SiteFile[] {
  return Object.entries(files).map(([name, body]) => ({ path: folder ? `${folder}/${name}` : name, body }));
}

async function isMonthUpToDateOnSite(
  editor: SiteFolderReaderWriter,
  renderer: SiteRenderer,
  { current, revisions, json }: MonthToPublish,
): Promise<boolean> {
  const paths = [
    ...renderer.monthFileNames.map((name) => `${getMonthFolderPath(current)}/${name}`),
    ...revisions.flatMap((record) => Object.values(getRevisionFilePaths(record))),
  ];
  const csv = { path: `${getMonthFolderPath(current)}/notice.csv`, body: renderer.renderMonthCsv(current) };
  return paths.every(editor.hasFile) && (await editor.hasSameContent(json)) && (await editor.hasSameContent(csv));
}

async function publishMonthFiles(
  editor: SiteFolderReaderWriter,
  renderer: SiteRenderer,
  { current, revisions, json }: MonthToPublish,
): Promise<void> {
  const files = await renderer.renderMonthFiles(current);
  const revisionFiles: SiteFile[] = [];
  for (const record of revisions) {
    const paths = getRevisionFilePaths(record);
    const asFirstPublished = renderer.renderMonthJson(record);
    if (!editor.hasFile(paths.json)) revisionFiles.push({ path: paths.json, body: asFirstPublished, permanent: true });
    if (editor.hasFile(paths.pdf)) continue;
    const body = asFirstPublished === json.body ? files["notice.pdf"] : await renderer.renderMonthPdf(record);
    revisionFiles.push({ path: paths.pdf, body, permanent: true });
  }
  // The revisions are written first, because a corrected month's page links to them.
  await editor.writeFiles(...revisionFiles);
  await editor.writeFiles(...toSiteFilesInFolder(getMonthFolderPath(current), files));
  await editor.writeFiles(json);
}
