import type { Words } from "../core/language.ts";
import { counted } from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { parseJson } from "../input/text.ts";
import { type AreaIndex, emptyIndex, recordCount } from "../ledger/area-index.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { type Catalogue, catalogueSchema, type Listing, listingOf } from "../notice/catalogue.ts";
import { jsonText } from "../notice/json.ts";
import type { Press } from "../notice/press.ts";
import { areaWords } from "../pricing/price-month.ts";
import type { JobHost } from "../runtime/job-host.ts";
import { newestFirst, type Rounds } from "../runtime/newest-first.ts";
import { drawArea, within } from "./area-files.ts";
import type { Site } from "./site.ts";
import { SiteWriter } from "./writer.ts";

export interface Publisher {
  ledger: Ledger;
  site: Site;
  press: Press;
  host: JobHost;
  /** Look at every area's files, not only at those of areas that the site's index shows to be behind. */
  verify?: boolean;
  /** Tells of newly published months, and returns why it could not. */
  announce?(listings: Listing[]): Promise<Words[]>;
}

export interface PublishReport extends Rounds {
  filesWritten: number;
  /** The areas whose newest month, or its revision, this run put on the site. */
  announced: Listing[];
  /** Why the message about them could not be sent. The next run tries again. */
  unsent: Words[];
}

/** Makes the site match the ledger. With nothing new it writes nothing. */
export async function publish(publisher: Publisher): Promise<PublishReport> {
  const { ledger, site, press, host, verify } = publisher;
  const writer = new SiteWriter(site);
  const catalogue = await readCatalogue(site);
  const listed = listingsIn(catalogue);
  const refreshAll = verify || catalogue?.generator !== press.generator;
  const indexes = await ledger.indexes();
  const unknown = [...listed.keys()].filter((area) => recordCount(indexes.get(area) ?? emptyIndex(area)) === 0);
  if (unknown.length > 0)
    host.warn({
      en: `The ledger has no record of ${unknown.join(", ")}, which the site lists. Those pages were left as they are.`,
      ja: `サイトに掲載されている ${unknown.join(", ")} の記録が、台帳にありません。これらのページはそのままにしています。`,
    });
  const behind = [...indexes.values()].filter(
    (index) => recordCount(index) > 0 && (verify || !isCurrent(listed.get(index.area), index, press)),
  );
  const owesMessage = publisher.announce && catalogue?.areas.some(({ unannounced }) => unannounced);
  if (behind.length === 0 && !refreshAll && !owesMessage)
    return { filesWritten: 0, announced: [], unsent: [], unfinished: false, failures: [] };

  if (refreshAll) await writer.edit(undefined, (draft) => draft.put(...within("", press.fixedFiles())));
  const drawn = new Map<string, Listing>();
  const rounds = await newestFirst(
    behind.map(({ area }) => area),
    host,
    (area, limit) =>
      writer.edit(area, async (draft) => {
        const records = await ledger.records(area);
        const outcome = await drawArea(draft, press, records, { limit, outOfTime: () => host.outOfTime() });
        if (!outcome) return { more: false };
        const name = areaWords({ id: area, name: outcome.newest.prices.name });
        if (outcome.monthsDrawn > 0)
          host.progress({
            en: `${name.en}: drew ${counted(outcome.monthsDrawn, "notice")}`,
            ja: `${name.ja}：お知らせを${outcome.monthsDrawn}件作成しました。`,
          });
        drawn.set(area, listingOf(outcome.newest, outcome.more ? null : stampOf(records.length, press)));
        return outcome;
      }),
  );
  const { announced, unsent } = await updateCatalogue(publisher, writer, drawn);
  return { ...rounds, announced, unsent, filesWritten: writer.filesWritten };
}

function stampOf(records: number, press: Press): string {
  return `${records} by ${press.generator}`;
}

function isCurrent(listing: Listing | undefined, index: AreaIndex | undefined, press: Press): boolean {
  return index !== undefined && listing?.stamp === stampOf(recordCount(index), press);
}

function listingsIn(catalogue: Catalogue | undefined): Map<string, Listing> {
  return new Map(catalogue?.areas.map((listing) => [listing.area, listing]));
}

/** An index that cannot be read is as good as none: every area is then looked at, and the index is written anew. */
export async function readCatalogue(site: Site): Promise<Catalogue | undefined> {
  return catalogueSchema.safeParse(parseJson(await site.read("index.json"))).data;
}

/** The message goes out before index.json is written, so a run that dies in between repeats it, and never loses it. */
function updateCatalogue(
  { ledger, site, press, announce }: Publisher,
  writer: SiteWriter,
  drawn: Map<string, Listing>,
): Promise<Pick<PublishReport, "announced" | "unsent">> {
  const keyOf = ({ area, month, revision }: Listing): string => `${area} ${month} ${revision}`;
  const told = new Set<string>();
  return writer.edit(undefined, async (draft) => {
    const listed = listingsIn(await readCatalogue(site));
    const indexes = await ledger.indexes();
    const areas = distinct([...indexes.keys(), ...listed.keys()])
      .sort()
      .flatMap((area) => {
        const [index, theirs, ours] = [indexes.get(area), listed.get(area), drawn.get(area)];
        const theirsIsNewer = isCurrent(theirs, index, press) && !isCurrent(ours, index, press) && ours?.stamp !== null;
        return (theirsIsNewer ? theirs : (ours ?? theirs)) ?? [];
      });
    await draft.put(...within("", press.indexFiles(areas)));
    const announced = areas.filter((listing) => {
      const before = listed.get(listing.area);
      return !before || before.unannounced || keyOf(before) !== keyOf(listing);
    });
    const untold = announced.filter((listing) => !told.has(keyOf(listing)));
    const unsent = (await announce?.(untold)) ?? [];
    if (unsent.length === 0) for (const listing of untold) told.add(keyOf(listing));
    const owed = new Set(unsent.length > 0 ? untold : []);
    const catalogue: Catalogue = {
      generator: press.generator,
      areas: areas.map((listing) => ({ ...listing, unannounced: owed.has(listing) || undefined })),
    };
    await draft.put({ path: "index.json", body: jsonText(catalogue) });
    return { announced, unsent };
  });
}
