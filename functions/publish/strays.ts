import { type Month } from "../core/calendar.ts";
import { parseJson } from "../input/text.ts";
import { emptyIndex, withRecords } from "../ledger/area-index.ts";
import { type RecordKey } from "../ledger/record.ts";
import { type Listing } from "../notice/catalogue.ts";
import { noticeSchema } from "../notice/json.ts";
import { type AreaEntry, entryOf } from "../notice/view/all-areas.ts";
import { type Stray } from "./all-areas.ts";
import { type Site } from "./site.ts";

const NOTICE_PATH = /^[^/]+\/\d{4}-\d\d\/notice\.json$/;

/** From the notices that the site shows. One that says 掲載終了 gives no row. */
export async function readStray(site: Site, area: string, listing: Listing | undefined): Promise<Stray> {
  const entries = new Map<Month, AreaEntry>();
  const keys: RecordKey[] = [];
  for (const path of [...(await site.snapshot(area)).paths()].filter((each) => NOTICE_PATH.test(each))) {
    const notice = noticeSchema.safeParse(parseJson(await site.read(path))).data;
    if (!notice) continue;
    const { month, revision, issuedOn, correction, comparedWith } = notice;
    const listed = listing?.month === month ? listing.amendment : undefined;
    keys.push({ month, revision });
    entries.set(
      month,
      entryOf({ prices: notice, recordedOn: issuedOn }, comparedWith.previous, correction && (listed ?? "訂正")),
    );
  }
  return { index: withRecords(emptyIndex(area), keys, keys), entries };
}
