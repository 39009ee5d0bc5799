import { z } from "zod";
import { type Month } from "../core/calendar.ts";
import {
  buildMessageNamingFile,
  describeRemedy,
  joinMessages,
  joinSentences,
  type LocalizedText,
  type Message,
} from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { tryParseJson } from "../input/text.ts";
import {
  type AreaIndex,
  countAreaRecords,
  countWithdrawalsAndReinstatements,
  getLatestRevision,
  isAreaWithdrawn,
} from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { type SiteIndexEntry } from "../notice/json/site-index.ts";
import { diffPublishedFigures } from "../pricing/changes/price-differences.ts";
import { monthFiguresSchema, type PricedMonth } from "../pricing/priced-month-schema.ts";

import { type WebsiteFileStorage } from "./site-storage.ts";
import { type SiteFolderReaderWriter } from "./site-writer.ts";

// Protects the site from a ledger that knows less than the site does, because it was deleted, cut short or restored
// from an earlier day. Such a ledger must neither take published prices down nor publish others in their place.

const NOTICE_REVISION_PATH_PATTERN = /^[^/]+\/(\d{4}-\d\d)\/(?:r(\d+)\/)?notice\.json$/;

const publishedNoticeFiguresSchema = monthFiguresSchema.extend({ revision: z.number() });

/** Thrown if the site shows something of an area that the ledger does not have. The area is then left as it is. */
export class SiteAheadOfLedgerError extends Refusal {}

/** Thrown if the site shows a withdrawal or a reinstatement that the ledger does not have. */
export class WithdrawalMissingFromLedgerError extends SiteAheadOfLedgerError {}

export async function assertSiteNotAheadOfLedger(
  site: WebsiteFileStorage,
  index: AreaIndex,
  entry?: SiteIndexEntry,
): Promise<void> {
  assertWithdrawalsAreRecorded(await readWithdrawalStateFromSite(site, index.area, entry), index);
  if (!isAreaWithdrawn(index))
    assertSiteRevisionsAreRecorded(site, (await site.takeSnapshot(index.area)).listPaths(), (month) =>
      getLatestRevision(index, month),
    );
}

/**
 * Throws if any of these paths on the site is the notice of a month or revision that the ledger does not have.
 * `getLedgerRevision` gives the ledger's newest revision of a month.
 */
export function assertSiteRevisionsAreRecorded(
  site: Pick<WebsiteFileStorage, "cacheInvalidationCommand">,
  paths: Iterable<string>,
  getLedgerRevision: (month: Month) => number,
): void {
  const unrecorded = [...paths].sort().findLast((path) => {
    const [, month, revision = "1"] = NOTICE_REVISION_PATH_PATTERN.exec(path) ?? [];
    return month !== undefined && Number(revision) > getLedgerRevision(month);
  });
  const describeMissingRecord = ({ en, ja }: LocalizedText): LocalizedText => ({
    en: `The site has ${en}, which the ledger lacks`,
    ja: `サイトに掲載済みの ${ja} の記録が、台帳にありません`,
  });
  if (unrecorded)
    throw createSiteAheadRefusal(
      buildMessageNamingFile(unrecorded, describeMissingRecord),
      describeRemedyWithoutBackup(site),
    );
}

const withdrawnAreaJsonSchema = z.object({ withdrawn: z.literal(true), turn: z.number().default(1) });

/** Whether the site shows an area as withdrawn. */
export interface WithdrawalState {
  withdrawn: boolean;
  /** How often the area has been withdrawn or reinstated, as far as the site shows. */
  turn: number;
}

export async function readWithdrawalStateFromSite(
  site: Pick<WebsiteFileStorage, "read">,
  area: string,
  entry: SiteIndexEntry | undefined,
): Promise<WithdrawalState> {
  const notice = withdrawnAreaJsonSchema.safeParse(tryParseJson(await site.read(`${area}/latest.json`))).data;
  return notice ?? { withdrawn: false, turn: parseCountsFromSiteIndexStamp(entry).turn };
}

/**
 * Throws if the site and the ledger disagree on whether the area is withdrawn, and the site has seen more withdrawals
 * and reinstatements.
 */
export function assertWithdrawalsAreRecorded({ withdrawn, turn }: WithdrawalState, index: AreaIndex): void {
  if (withdrawn === isAreaWithdrawn(index) || turn <= countWithdrawalsAndReinstatements(index)) return;
  const { area } = index;
  const missingWithdrawal = {
    en: `The site shows ${area} as withdrawn (掲載終了), which the ledger lacks`,
    ja: "サイトでは掲載を終了していますが、その記録が台帳にありません",
  };
  const missingReinstatement = {
    en: `The site shows ${area} as reinstated, which the ledger lacks`,
    ja: "サイトでは掲載を再開していますが、その記録が台帳にありません",
  };
  throw new WithdrawalMissingFromLedgerError(
    createSiteAheadRefusal(
      withdrawn ? missingWithdrawal : missingReinstatement,
      describeRemedy({ kind: "decide-again", area }),
    ).reason,
  );
}

/**
 * Tells whether the site already has exactly these figures under this revision, in which case recording them changes
 * nothing that was published.
 */
export async function isSameRevisionOnSite(
  site: WebsiteFileStorage,
  prices: PricedMonth,
  revision: number,
): Promise<boolean> {
  const text = await site.read(`${prices.area}/${prices.month}/r${revision}/notice.json`);
  const published = publishedNoticeFiguresSchema.safeParse(tryParseJson(text)).data;
  return published !== undefined && diffPublishedFigures(published, prices).length === 0;
}

/**
 * Checks quickly, from the site index alone, whether the site could have more of an area than the ledger. If it returns
 * false, the area's files need not be examined.
 */
export function maySiteBeAheadOfLedger(entry: SiteIndexEntry | undefined, index: AreaIndex): boolean {
  if (!entry) return !isAreaWithdrawn(index);
  const { records, turn } = parseCountsFromSiteIndexStamp(entry);
  return (
    getLatestRevision(index, entry.month) < entry.revision ||
    records > countAreaRecords(index) ||
    turn > countWithdrawalsAndReinstatements(index)
  );
}

/** Throws if the notice at `path` has a later revision than the record, or the same revision with other figures. */
export async function assertPublishedFiguresMatchRecord(
  editor: SiteFolderReaderWriter,
  path: string,
  { prices, revision }: MonthRecord,
): Promise<void> {
  const published = publishedNoticeFiguresSchema.safeParse(
    tryParseJson(editor.hasFile(path) ? await editor.read(path) : undefined),
  ).data;
  if (!published || published.revision < revision) return;
  if (published.revision === revision && diffPublishedFigures(published, prices).length === 0) return;
  const describeMismatch = ({ en, ja }: LocalizedText): LocalizedText => ({
    en: `The site's ${en} has other figures than revision ${revision} in the ledger`,
    ja: `サイトに掲載済みの ${ja} の金額が、台帳の第${revision}版と異なります`,
  });
  throw createSiteAheadRefusal(buildMessageNamingFile(path, describeMismatch), describeRemedyWithoutBackup(editor));
}

/**
 * Reads two counts out of a site index entry's `stamp`: how many records the area was rendered from, and how often it
 * had been withdrawn or reinstated.
 */
function parseCountsFromSiteIndexStamp(entry: SiteIndexEntry | undefined): { records: number; turn: number } {
  const renderVersion = entry?.stamp ?? "";
  return {
    records: Number(/^\d+/.exec(renderVersion)?.[0] ?? 0),
    turn: Number(/ w(\d+)$/.exec(renderVersion)?.[1] ?? 0),
  };
}

function createSiteAheadRefusal(finding: Message, ...remedies: Message[]): Refusal {
  const problem = joinMessages(
    [finding, { en: "so the area was left as it is.", ja: "そのため、この区域には何もしていません。" }],
    { en: ", ", ja: "。" },
  );
  return new SiteAheadOfLedgerError(joinSentences(problem, describeRemedy("newer-backup"), ...remedies));
}

function describeRemedyWithoutBackup(site: Pick<WebsiteFileStorage, "cacheInvalidationCommand">): Message {
  const command = site.cacheInvalidationCommand;
  const nextStep = command
    ? { en: `, and then run: ${command}`, ja: `削除した後は、次のコマンドも実行します：${command}` }
    : { en: ".", ja: "" };
  const instructions = {
    en: `If there is none, repeat what led to that revision, or delete its month's folder from the site${nextStep.en}`,
    ja: `控えがなければ、その版を掲載したときの操作をやり直すか、サイトからその月のフォルダーを削除してください。${nextStep.ja}`,
  };
  return describeRemedy({ kind: "no-newer-backup", how: instructions });
}
