import { z } from "zod";
import { type Month } from "../core/calendar.ts";
import { about, joined, type Message, remedy, sentences, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { parseJson } from "../input/text.ts";
import { type AreaIndex, isWithdrawn, recordCount, revisionOf, turnOf } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { type Listing } from "../notice/catalogue.ts";
import { differencesBetween } from "../pricing/changes/results.ts";
import { figuresSchema, type PricedMonth } from "../pricing/priced-month.ts";

import { type Site } from "./site.ts";
import { type Draft } from "./writer.ts";

// A ledger that was deleted, cut short or restored from an earlier day knows less than the site. It must neither take
// published prices down nor publish others in their place.

const REVISION_PATH = /^[^/]+\/(\d{4}-\d\d)\/(?:r(\d+)\/)?notice\.json$/;

const publishedSchema = figuresSchema.extend({ revision: z.number() });

export class SiteIsAhead extends Refusal {}

/** What the ledger lacks is a withdrawal or a return. */
export class LostTurn extends SiteIsAhead {}

function leftAsItIs(finding: Message, ...remedies: Message[]): Refusal {
  const left = joined(
    [finding, { en: "so the area was left as it is.", ja: "そのため、この区域には何もしていません。" }],
    { en: ", ", ja: "。" },
  );
  return new SiteIsAhead(sentences(left, remedy("newer-backup"), ...remedies));
}

function withoutABackup({ afterDeleting }: Pick<Site, "afterDeleting">): Message {
  const then = afterDeleting
    ? { en: `, and then run: ${afterDeleting}`, ja: `削除した後は、次のコマンドも実行します：${afterDeleting}` }
    : { en: ".", ja: "" };
  const how = {
    en: `If there is none, repeat what led to that revision, or delete its month's folder from the site${then.en}`,
    ja: `控えがなければ、その版を掲載したときの操作をやり直すか、サイトからその月のフォルダーを削除してください。${then.ja}`,
  };
  return remedy({ kind: "no-newer-backup", how });
}

/** `newestRevision` says what the ledger has of a month. */
export function refuseUnrecorded(
  site: Pick<Site, "afterDeleting">,
  paths: Iterable<string>,
  newestRevision: (month: Month) => number,
): void {
  const unrecorded = [...paths].sort().findLast((path) => {
    const [, month, revision = "1"] = REVISION_PATH.exec(path) ?? [];
    return month !== undefined && Number(revision) > newestRevision(month);
  });
  const lacks = ({ en, ja }: Words): Words => ({
    en: `The site has ${en}, which the ledger lacks`,
    ja: `サイトに掲載済みの ${ja} の記録が、台帳にありません`,
  });
  if (unrecorded) throw leftAsItIs(about(unrecorded, lacks), withoutABackup(site));
}

const withdrawnSchema = z.object({ withdrawn: z.literal(true), turn: z.number().default(1) });

export interface Standing {
  withdrawn: boolean;
  /** How often the area had been withdrawn or brought back, as far as the site shows. */
  turn: number;
}

export async function standingOnSite(
  site: Pick<Site, "read">,
  area: string,
  listing: Listing | undefined,
): Promise<Standing> {
  const notice = withdrawnSchema.safeParse(parseJson(await site.read(`${area}/latest.json`))).data;
  return notice ?? { withdrawn: false, turn: countsIn(listing).turn };
}

export function refuseLostTurn({ withdrawn, turn }: Standing, index: AreaIndex): void {
  if (withdrawn === isWithdrawn(index) || turn <= turnOf(index)) return;
  const { area } = index;
  const lostEnd = {
    en: `The site shows ${area} as withdrawn (掲載終了), which the ledger lacks`,
    ja: "サイトでは掲載を終了していますが、その記録が台帳にありません",
  };
  const lostReturn = {
    en: `The site shows ${area} as brought back, which the ledger lacks`,
    ja: "サイトでは掲載を再開していますが、その記録が台帳にありません",
  };
  throw new LostTurn(leftAsItIs(withdrawn ? lostEnd : lostReturn, remedy({ kind: "decide-again", area })).reason);
}

export async function refuseIfSiteIsAhead(site: Site, index: AreaIndex, listing?: Listing): Promise<void> {
  refuseLostTurn(await standingOnSite(site, index.area, listing), index);
  if (!isWithdrawn(index))
    refuseUnrecorded(site, (await site.snapshot(index.area)).paths(), (month) => revisionOf(index, month));
}

/** True where the site already has just these figures under that revision, so that recording them loses nothing. */
export async function isOnSite(site: Site, prices: PricedMonth, revision: number): Promise<boolean> {
  const text = await site.read(`${prices.area}/${prices.month}/r${revision}/notice.json`);
  const published = publishedSchema.safeParse(parseJson(text)).data;
  return published !== undefined && differencesBetween(published, prices).length === 0;
}

/** False where the site's index alone shows that the area has no more than the ledger. */
export function mayBeAhead(listing: Listing | undefined, index: AreaIndex): boolean {
  if (!listing) return !isWithdrawn(index);
  const { records, turn } = countsIn(listing);
  return revisionOf(index, listing.month) < listing.revision || records > recordCount(index) || turn > turnOf(index);
}

/** Refuses a record where the file at `path` gives other figures under its revision, or a later revision. */
export async function refuseOtherFigures(draft: Draft, path: string, { prices, revision }: MonthRecord): Promise<void> {
  const published = publishedSchema.safeParse(parseJson(draft.has(path) ? await draft.read(path) : undefined)).data;
  if (!published || published.revision < revision) return;
  if (published.revision === revision && differencesBetween(published, prices).length === 0) return;
  const differs = ({ en, ja }: Words): Words => ({
    en: `The site's ${en} has other figures than revision ${revision} in the ledger`,
    ja: `サイトに掲載済みの ${ja} の金額が、台帳の第${revision}版と異なります`,
  });
  throw leftAsItIs(about(path, differs), withoutABackup(draft));
}

/** From its stamp: how many records a listed area was drawn from, and how often it had been withdrawn or brought back. */
function countsIn(listing: Listing | undefined): { records: number; turn: number } {
  const stamp = listing?.stamp ?? "";
  return { records: Number(/^\d+/.exec(stamp)?.[0] ?? 0), turn: Number(/ w(\d+)$/.exec(stamp)?.[1] ?? 0) };
}
