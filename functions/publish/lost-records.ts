import { z } from "zod";
import { type Month } from "../core/calendar.ts";
import { about, forTheKeeper, joined, sentences, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { parseJson } from "../input/text.ts";
import { type AreaIndex, revisionOf } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { differencesBetween } from "../pricing/changes/results.ts";
import { figuresSchema } from "../pricing/priced-month.ts";
import { type Site } from "./site.ts";
import { type Draft } from "./writer.ts";

// A ledger that was deleted, cut short or restored from an earlier day knows less than the site. It must neither take
// published prices down nor publish others in their place.

const REVISION_PATH = /^[^/]+\/(\d{4}-\d\d)\/(?:r(\d+)\/)?notice\.json$/;

const publishedSchema = figuresSchema.extend({ revision: z.number() });

export class SiteIsAhead extends Refusal {}

function leftAsItIs(
  path: string,
  finding: (place: Words) => Words,
  { afterDeleting }: Pick<Site, "afterDeleting">,
): Refusal {
  const left = joined(
    [about(path, finding), { en: "so the area was left as it is.", ja: "そのため、この区域には何もしていません。" }],
    { en: ", ", ja: "。" },
  );
  const then = afterDeleting
    ? { en: `, and then run: ${afterDeleting}`, ja: `削除した後は、次のコマンドも実行します：${afterDeleting}` }
    : { en: ".", ja: "" };
  const how = {
    en: `Restore a newer ledger. If there is none, repeat what led to that revision, or delete its month's folder from the site${then.en}`,
    ja: `より新しい控えから台帳を戻してください。控えがなければ、その版を掲載したときの操作をやり直すか、サイトからその月のフォルダーを削除してください。${then.ja}`,
  };
  return new SiteIsAhead(sentences(left, forTheKeeper(how)));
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
  if (unrecorded) throw leftAsItIs(unrecorded, lacks, site);
}

export async function refuseIfSiteIsAhead(site: Site, index: AreaIndex): Promise<void> {
  refuseUnrecorded(site, (await site.snapshot(index.area)).paths(), (month) => revisionOf(index, month));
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
  throw leftAsItIs(path, differs, draft);
}
