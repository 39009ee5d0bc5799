import { distinct } from "../core/lists.ts";
import { type AreaIndex, type End, recordedMonths, turnOf } from "../ledger/area-index.ts";
import { asItStands, type MonthRecord, newestRevisions } from "../ledger/record.ts";
import { type Press } from "../notice/press.ts";
import { refuseOtherFigures, refuseUnrecorded } from "./lost-records.ts";
import { type SiteFile } from "./site.ts";
import { type Draft } from "./writer.ts";

/** A month as it stands today, and each revision as it was first published. */
interface MonthFiles {
  current: MonthRecord;
  revisions: MonthRecord[];
  /** Written last of the month's files, so that it vouches for the rest. */
  json: SiteFile;
}

export interface AreaOutcome {
  newest: MonthRecord;
  /** True when older months are still to be drawn. */
  more: boolean;
  monthsDrawn: number;
}

export interface Round {
  limit: number;
  end?: End;
  /** What this run has drawn. It is not drawn twice, so the run ends even if the site does not keep what it is given. */
  done: Set<string>;
  outOfTime(): boolean;
}

/** Draws up to `limit` out-of-date months of one area, newest first, and then the files that point to them. */
export async function drawArea(
  draft: Draft,
  press: Press,
  records: MonthRecord[],
  { limit, end, done, outOfTime }: Round,
): Promise<AreaOutcome | undefined> {
  const months = monthsOf(records, press);
  const newest = months.at(-1)?.current;
  if (!newest) return undefined;
  const revisions = new Map(months.map(({ current }) => [current.prices.month, current.revision]));
  refuseUnrecorded(draft, draft.paths(), (month) => revisions.get(month) ?? 0);
  const stale: MonthFiles[] = [];
  const keyOf = ({ json }: MonthFiles): string => `${json.path} ${records.length}`;
  const unseen = months.filter((month) => !done.has(keyOf(month)));
  for (const month of unseen.toReversed()) if (!(await isDrawn(draft, press, month))) stale.push(month);
  for (const { current, json } of stale.slice(0, limit)) {
    const asFirstPublished = revisionPaths(current).json;
    await refuseOtherFigures(draft, draft.has(asFirstPublished) ? asFirstPublished : json.path, current);
  }
  const drawnNow: MonthFiles[] = [];
  for (const month of stale.slice(0, limit)) {
    // The clock was looked at just before the first.
    if (drawnNow.length > 0 && outOfTime()) break;
    await drawMonth(draft, press, month);
    drawnNow.push(month);
  }

  const published = months.filter(({ json }) => draft.has(json.path)).map(({ current }) => current);
  await draft.put(...within(newest.prices.area, press.areaFiles(newest, published, end)));
  for (const month of drawnNow) done.add(keyOf(month));
  return { newest, more: stale.length > drawnNow.length, monthsDrawn: drawnNow.length };
}

/**
 * Puts a short 掲載終了 in place of all but the revisions. Each notice.json goes first, so that a month is drawn again
 * whenever the withdrawal is undone.
 */
export async function drawWithdrawn(
  draft: Draft,
  press: Press,
  index: AreaIndex,
  records: readonly MonthRecord[],
): Promise<void> {
  const { area } = index;
  const found = new Set(draft.paths());
  const ofAMonth = [...press.monthFileNames, "notice.json"];
  const due = [
    ...recordedMonths(index).flatMap((month) => ofAMonth.map((name) => `${month}/${name}`)),
    ...press.areaFileNames,
  ];
  const paths = distinct([...found, ...due.map((name) => `${area}/${name}`)]).filter(
    (path) => !/^[^/]+\/[^/]+\/r\d+\//.test(path),
  );
  const isFirst = (path: string): boolean => path.endsWith("/notice.json");
  for (const path of [...paths.filter(isFirst), ...paths.filter((each) => !isFirst(each))]) {
    const body = await press.withdrawnFile(area, path, turnOf(index));
    if (body !== undefined) await draft.put({ path, body });
  }
  // A revision that is gone was taken down, and stays so.
  const isCut = (path: string): boolean => found.has(path) && !draft.has(path);
  for (const record of records) {
    const { json, pdf } = revisionPaths(record);
    if (isCut(json)) await draft.put({ path: json, body: press.json(record), permanent: true });
    if (isCut(pdf)) await draft.put({ path: pdf, body: await press.pdf(record), permanent: true });
  }
}

function monthsOf(records: MonthRecord[], press: Press): MonthFiles[] {
  const newest = newestRevisions(records);
  return [...newest].map(([month, record]) => {
    const current = asItStands(record, newest);
    const json = { path: `${folderOf(record)}/notice.json`, body: press.json(current) };
    return { current, revisions: records.filter(({ prices }) => prices.month === month), json };
  });
}

function folderOf({ prices }: MonthRecord): string {
  return `${prices.area}/${prices.month}`;
}

function revisionPaths(record: MonthRecord): { pdf: string; json: string } {
  const folder = `${folderOf(record)}/r${record.revision}`;
  return { pdf: `${folder}/notice.pdf`, json: `${folder}/notice.json` };
}

export function within(folder: string, files: Record<string, SiteFile["body"]>): SiteFile[] {
  return Object.entries(files).map(([name, body]) => ({ path: folder ? `${folder}/${name}` : name, body }));
}

async function isDrawn(draft: Draft, press: Press, { current, revisions, json }: MonthFiles): Promise<boolean> {
  const paths = [
    ...press.monthFileNames.map((name) => `${folderOf(current)}/${name}`),
    ...revisions.flatMap((record) => Object.values(revisionPaths(record))),
  ];
  const csv = { path: `${folderOf(current)}/notice.csv`, body: press.csv(current) };
  return paths.every(draft.has) && (await draft.holds(json)) && (await draft.holds(csv));
}

async function drawMonth(draft: Draft, press: Press, { current, revisions, json }: MonthFiles): Promise<void> {
  const files = await press.monthFiles(current);
  const permanent: SiteFile[] = [];
  for (const record of revisions) {
    const paths = revisionPaths(record);
    const asFirstPublished = press.json(record);
    if (!draft.has(paths.json)) permanent.push({ path: paths.json, body: asFirstPublished, permanent: true });
    if (draft.has(paths.pdf)) continue;
    const body = asFirstPublished === json.body ? files["notice.pdf"] : await press.pdf(record);
    permanent.push({ path: paths.pdf, body, permanent: true });
  }
  // The revisions come first, because a corrected month's page links to them.
  await draft.put(...permanent);
  await draft.put(...within(folderOf(current), files));
  await draft.put(json);
}
