import { type Month } from "../core/calendar.ts";
import { type Message } from "../core/language.ts";
import { distinct, present } from "../core/lists.ts";
import { parseJson } from "../input/text.ts";
import { type AreaIndex, isWithdrawn, recordCount, turnOf } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type Catalogue, catalogueSchema, type Listing } from "../notice/catalogue.ts";
import { jsonText } from "../notice/json.ts";
import { type Press } from "../notice/press.ts";
import { type Strays, tablesWanted, withStrays } from "./all-areas.ts";
import { within } from "./area-files.ts";
import { type Site } from "./site.ts";
import { type SiteWriter } from "./writer.ts";

/** An index that cannot be read is as good as none: every area is then looked at, and the index is written anew. */
export async function readCatalogue(site: Site): Promise<Catalogue | undefined> {
  return catalogueSchema.safeParse(parseJson(await site.read("index.json"))).data;
}

export function listingsIn(catalogue: Catalogue | undefined): Map<string, Listing> {
  return new Map(catalogue?.areas.map((listing) => [listing.area, listing]));
}

/** All that an area's files are drawn from. */
export function stampOf(index: AreaIndex, press: Press, records = recordCount(index)): string {
  const { end } = index;
  const turn = turnOf(index);
  return present(
    `${records} by ${press.generator}`,
    press.look,
    end && `to ${end.month}${end.isPast ? " past" : ""}`,
    turn > 0 && `w${turn}`,
  ).join(" ");
}

function isCurrent(listing: Listing | undefined, index: AreaIndex | undefined, press: Press): boolean {
  return index !== undefined && listing?.stamp === stampOf(index, press);
}

/** What a run has drawn. An area is null where its pages now say 掲載終了. */
export interface Drawn {
  tables: Readonly<Record<Month, string>>;
  areas: ReadonlyMap<string, Listing | null>;
  strays: Strays;
}

export interface Announcement {
  /** The areas whose newest month, or its revision, this run put on the site. */
  announced: Listing[];
  /** Why the message about them could not be sent. The next run tries again. */
  unsent: Message[];
}

export interface Cataloguer {
  ledger: Ledger;
  site: Site;
  press: Press;
  /** Tells of newly published months, and returns why it could not. */
  announce?(listings: Listing[]): Promise<Message[]>;
}

/** The message goes out before index.json is written, so a run that dies in between repeats it, and never loses it. */
export function updateCatalogue(
  { ledger, site, press, announce }: Cataloguer,
  writer: SiteWriter,
  drawn: Drawn,
): Promise<Announcement> {
  const keyOf = ({ area, month, revision }: Listing): string => `${area} ${month} ${revision}`;
  const told = new Set<string>();
  return writer.edit(undefined, async (draft) => {
    const found = await readCatalogue(site);
    const listed = listingsIn(found);
    const indexes = await ledger.indexes();
    const tables = { ...found?.tables, ...drawn.tables };
    for (const [month, { stamp }] of tablesWanted(withStrays(indexes, drawn.strays), press))
      if (found?.tables?.[month] === stamp) tables[month] = stamp;
    const areas = distinct([...indexes.keys(), ...listed.keys()])
      .sort()
      .flatMap((area) => {
        const index = indexes.get(area);
        const theirs = listed.get(area);
        const ours = drawn.areas.get(area);
        if (ours === null) return [];
        const theirsIsNewer = isCurrent(theirs, index, press) && !isCurrent(ours, index, press) && ours?.stamp !== null;
        return (theirsIsNewer ? theirs : (ours ?? theirs)) ?? [];
      });
    await draft.put(...within("", press.indexFiles(areas, monthsWithTables(tables))));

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
      look: press.look,
      areas: areas.map((listing) => ({ ...listing, unannounced: owed.has(listing) || undefined })),
      tables: Object.fromEntries(Object.entries(tables).sort()),
    };
    await draft.put({ path: "index.json", body: jsonText(catalogue) });
    return { announced, unsent };
  });
}

/** Oldest first. */
export function monthsWithTables(tables: Catalogue["tables"] = {}): Month[] {
  return Object.keys(tables)
    .filter((month) => tables[month])
    .sort();
}

/** True where the site does not show an area as the ledger has it. */
export function isBehind(index: AreaIndex, listed: ReadonlyMap<string, Listing>, press: Press): boolean {
  if (isWithdrawn(index)) return listed.has(index.area);
  return recordCount(index) > 0 && !isCurrent(listed.get(index.area), index, press);
}

export function owesTables(indexes: Iterable<AreaIndex>, catalogue: Catalogue | undefined, press: Press): boolean {
  return [...tablesWanted(indexes, press)].some(([month, { stamp }]) => catalogue?.tables?.[month] !== stamp);
}
