import { z } from "zod";
import { parseJson } from "../input/text.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import { revisionOf } from "../ledger/area-index.ts";
import type { MonthRecord } from "../ledger/record.ts";
import type { Month } from "../pricing/calendar.ts";
import { differencesBetween } from "../pricing/figures.ts";
import { figuresSchema } from "../pricing/priced-month.ts";
import { Refusal } from "../pricing/refusal.ts";
import type { Site } from "./site.ts";
import type { Draft } from "./writer.ts";

// A ledger that was deleted, cut short or restored from an earlier day knows less than the site. It must neither take
// published prices down nor publish others in their place.

const REVISION_PATH = /^[^/]+\/(\d{4}-\d\d)\/(?:r(\d+)\/)?notice\.json$/;

const publishedSchema = figuresSchema.extend({ revision: z.number() });

function leftAsItIs(finding: string): Refusal {
  return new Refusal(
    `${finding}, so the area was left as it is. Restore a newer ledger. If there is none, repeat what led to that revision, or delete its month's folder from the site.`,
  );
}

/** `newestRevision` says what the ledger has of a month. */
export function refuseUnrecorded(paths: Iterable<string>, newestRevision: (month: Month) => number): void {
  const unrecorded = [...paths].sort().findLast((path) => {
    const [, month, revision = "1"] = REVISION_PATH.exec(path) ?? [];
    return month !== undefined && Number(revision) > newestRevision(month);
  });
  if (unrecorded) throw leftAsItIs(`The site has ${unrecorded}, which the ledger lacks`);
}

export async function refuseIfSiteIsAhead(site: Site, index: AreaIndex): Promise<void> {
  refuseUnrecorded((await site.snapshot(index.area)).paths(), (month) => revisionOf(index, month));
}

/** Refuses a record where the file at `path` gives other figures under its revision, or a later revision. */
export async function refuseOtherFigures(draft: Draft, path: string, { prices, revision }: MonthRecord): Promise<void> {
  const published = publishedSchema.safeParse(parseJson(draft.has(path) ? await draft.read(path) : undefined)).data;
  if (!published || published.revision < revision) return;
  if (published.revision === revision && differencesBetween(published, prices).length === 0) return;
  throw leftAsItIs(`The site's ${path} has other figures than revision ${revision} in the ledger`);
}
