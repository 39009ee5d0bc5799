import { counted, labelled, type Words } from "../core/language.ts";
import { reasonOf } from "../core/refusal.ts";
import { type AreaIndex, indexIn, isWithdrawn, recordCount } from "../ledger/area-index.ts";
import { type Listing, listingOf } from "../notice/catalogue.ts";
import { areaWords } from "../pricing/price-month.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { newestFirst, type Rounds } from "../runtime/newest-first.ts";
import { ALL_AREAS, drawTables, type Stray, withStrays } from "./all-areas.ts";
import { drawArea, drawWithdrawn, type Round, within } from "./area-files.ts";
import {
  type Announcement,
  type Cataloguer,
  isBehind,
  listingsIn,
  owesTables,
  readCatalogue,
  stampOf,
  updateCatalogue,
} from "./catalogue.ts";
import { refuseLostTurn, SiteIsAhead, standingOnSite } from "./lost-records.ts";
import { readStray } from "./strays.ts";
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
  const isUnknown = (index: AreaIndex): boolean => recordCount(index) === 0 && !isWithdrawn(index);
  const unknown = [...listed.keys()].filter((area) => isUnknown(indexIn(indexes, area)));
  if (unknown.length > 0) host.warn(describeUnknown(unknown));
  const behind = [...indexes.values()].filter(
    (index) => (refreshAll && recordCount(index) > 0) || isBehind(index, listed, press),
  );
  const strays = new Map<string, Stray>();
  const noteStray = async (area: string): Promise<void> =>
    void strays.set(area, await readStray(site, area, listed.get(area)));
  for (const area of unknown) await noteStray(area);
  const owesMessage = publisher.announce && catalogue?.areas.some(({ unannounced }) => unannounced);
  const lacksTables = owesTables(withStrays(indexes, strays), catalogue, press);
  if (behind.length === 0 && !refreshAll && !owesMessage && !lacksTables)
    return { filesWritten: 0, announced: [], unsent: [], unfinished: false, failures: [] };

  if (refreshAll) await writer.edit(undefined, (draft) => draft.put(...within("", press.fixedFiles())));
  const drawn = new Map<string, Listing | null>();
  const done = new Set<string>();
  const rounds = await newestFirst(
    new Map(behind.map(({ area }) => [area, listed.get(area)?.name])),
    host,
    (area, limit) =>
      writer
        .edit(area, async (draft) => {
          const { listing, more } = await visit(publisher, draft, { area, listed: listed.get(area) }, { limit, done });
          if (listing !== undefined) drawn.set(area, listing);
          return { more };
        })
        .catch(async (error: unknown) => {
          if (error instanceof SiteIsAhead) await noteStray(area);
          throw error;
        }),
  );

  const work = {
    ledger,
    press,
    stamps: catalogue?.tables ?? {},
    strays,
    verify,
    outOfTime: () => host.outOfTime(),
  };
  const tables = await writer
    .edit(ALL_AREAS, (draft) => drawTables(draft, work))
    .catch((error: unknown) => {
      rounds.failures.push(labelled({ en: ALL_AREAS, ja: "全区域の料金一覧" }, reasonOf(error)));
      return undefined;
    });
  const announcement = await updateCatalogue(publisher, writer, { areas: drawn, strays, tables: tables?.stamps ?? {} });
  return {
    ...rounds,
    ...announcement,
    unfinished: rounds.unfinished || Boolean(tables?.unfinished),
    filesWritten: writer.filesWritten,
  };
}

function describeUnknown(areas: readonly string[]): Words {
  return {
    en: `The ledger has no record of ${areas.join(", ")}, which the site lists. Those pages were left as they are.`,
    ja: `サイトに掲載されている ${areas.join(", ")} の記録が、台帳にありません。これらのページはそのままにしています。`,
  };
}

/** The listing is null for an area that was withdrawn. */
async function visit(
  { ledger, press, host }: Publisher,
  draft: Draft,
  { area, listed }: { area: string; listed?: Listing },
  round: Pick<Round, "limit" | "done">,
): Promise<{ listing?: Listing | null; more: boolean }> {
  // The site is read first, so that it cannot show what another run has only just recorded.
  const standing = await standingOnSite(draft, area, listed);
  const index = await ledger.index(area);
  refuseLostTurn(standing, index);
  const records = await ledger.records(area);
  if (isWithdrawn(index)) {
    await drawWithdrawn(draft, press, index, records);
    return { listing: null, more: false };
  }
  const outcome = await drawArea(draft, press, records, {
    ...round,
    end: index.end,
    outOfTime: () => host.outOfTime(),
  });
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
