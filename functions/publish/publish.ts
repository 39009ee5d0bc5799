import { counted, labelled, verbatim } from "../core/language.ts";
import { reasonOf } from "../core/refusal.ts";
import { type AreaIndex, indexIn, isWithdrawn, recordCount } from "../ledger/area-index.ts";
import { type Listing, listingOf } from "../notice/catalogue.ts";
import { areaWords } from "../pricing/price-month.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { newestFirst, type Rounds } from "../runtime/newest-first.ts";
import { ALL_AREAS, drawTables, tablesWanted } from "./all-areas.ts";
import { drawArea, drawWithdrawn, within } from "./area-files.ts";
import {
  type Announcement,
  type Cataloguer,
  isCurrent,
  listingsIn,
  readCatalogue,
  stampOf,
  updateCatalogue,
} from "./catalogue.ts";
import { SiteIsAhead } from "./lost-records.ts";
import { type Draft, SiteWriter } from "./writer.ts";

export interface Publisher extends Cataloguer {
  host: JobHost;
  /** Look at every area's files, not only at those of areas that the site's index shows to be behind. */
  verify?: boolean;
}

export interface PublishReport extends Rounds, Announcement {
  filesWritten: number;
}

/** Makes the site match the ledger. With nothing new it writes nothing. */
export async function publish(given: Publisher): Promise<PublishReport> {
  const { ledger, site, host, verify } = given;
  const press = given.press.for(await ledger.company());
  const publisher = { ...given, press };
  const writer = new SiteWriter(site);
  const catalogue = await readCatalogue(site);
  const listed = listingsIn(catalogue);
  const refreshAll = verify || catalogue?.generator !== press.generator || catalogue.look !== press.look;
  const indexes = await ledger.indexes();
  const unknown = [...listed.keys()].filter((area) => recordCount(indexIn(indexes, area)) === 0);
  if (unknown.length > 0)
    host.warn({
      en: `The ledger has no record of ${unknown.join(", ")}, which the site lists. Those pages were left as they are.`,
      ja: `サイトに掲載されている ${unknown.join(", ")} の記録が、台帳にありません。これらのページはそのままにしています。`,
    });
  const isBehind = (index: AreaIndex): boolean =>
    isWithdrawn(index) ? listed.has(index.area) : !isCurrent(listed.get(index.area), index, press);
  const behind = [...indexes.values()].filter((index) => recordCount(index) > 0 && (refreshAll || isBehind(index)));
  const owesMessage = publisher.announce && catalogue?.areas.some(({ unannounced }) => unannounced);
  const owesTables = [...tablesWanted(indexes.values(), press)].some(
    ([month, { stamp }]) => catalogue?.tables?.[month] !== stamp,
  );
  if (behind.length === 0 && !refreshAll && !owesMessage && !owesTables)
    return { filesWritten: 0, announced: [], unsent: [], unfinished: false, failures: [] };

  if (refreshAll) await writer.edit(undefined, (draft) => draft.put(...within("", press.fixedFiles())));
  const drawn = new Map<string, Listing | null>();
  const rounds = await newestFirst(
    behind.map(({ area }) => area),
    host,
    (area, limit) =>
      writer
        .edit(area, async (draft) => {
          const { listing, more } = await visit(publisher, draft, area, limit);
          if (listing !== undefined) drawn.set(area, listing);
          return { more };
        })
        .catch((error: unknown) => {
          if (error instanceof SiteIsAhead) unknown.push(area);
          throw error;
        }),
  );
  const frozenUntil =
    unknown
      .map((area) => listed.get(area)?.month ?? "")
      .sort()
      .at(-1) ?? "";

  const work = {
    ledger,
    press,
    stamps: catalogue?.tables ?? {},
    frozenUntil,
    outOfTime: () => host.outOfTime(),
  };
  const tables = await writer
    .edit(ALL_AREAS, (draft) => drawTables(draft, work))
    .catch((error: unknown) => {
      rounds.failures.push(labelled(verbatim(ALL_AREAS), reasonOf(error)));
      return undefined;
    });
  const announcement = await updateCatalogue(publisher, writer, { areas: drawn, tables: tables?.stamps ?? {} });
  return {
    ...rounds,
    ...announcement,
    unfinished: rounds.unfinished || Boolean(tables?.unfinished),
    filesWritten: writer.filesWritten,
  };
}

/** The listing is null for an area that was withdrawn. */
async function visit(
  { ledger, press, host }: Publisher,
  draft: Draft,
  area: string,
  limit: number,
): Promise<{ listing?: Listing | null; more: boolean }> {
  const index = await ledger.index(area);
  if (isWithdrawn(index)) {
    await drawWithdrawn(draft, press, area);
    return { listing: null, more: false };
  }
  const records = await ledger.records(area);
  const outcome = await drawArea(draft, press, records, { limit, end: index.end, outOfTime: () => host.outOfTime() });
  if (!outcome) return { more: false };
  const { newest, monthsDrawn, more } = outcome;
  const name = areaWords({ id: area, name: newest.prices.name });
  if (monthsDrawn > 0)
    host.progress({
      en: `${name.en}: drew ${counted(monthsDrawn, "notice")}`,
      ja: `${name.ja}：お知らせを${monthsDrawn}件作成しました。`,
    });
  return { listing: listingOf(newest, more ? null : stampOf(index, press, records.length), index.end), more };
}
