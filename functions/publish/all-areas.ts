import { addMonths, type Month } from "../core/calendar.ts";
import { groupBy } from "../core/lists.ts";
import { sha256 } from "../input/file.ts";
import { type AreaIndex, isWithdrawn, recordedMonths, revisionOf } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { type Press } from "../notice/press.ts";
import { type AreaEntry, entryOf } from "../notice/view/all-areas.ts";
import { amendmentOf } from "../notice/view/occasion.ts";
import { within } from "./area-files.ts";
import { type Draft } from "./writer.ts";

export const ALL_AREAS = "_all";

/** Records are turned into rows so many at a time, and not kept. */
const AREAS_A_READ = 100;

/** An area that is ahead of the ledger, as the site has it. Its rows stay as its own pages are, and hold up no other's. */
export interface Stray {
  index: AreaIndex;
  entries: ReadonlyMap<Month, AreaEntry>;
}

/** By area. */
export type Strays = ReadonlyMap<string, Stray>;

export function withStrays(indexes: ReadonlyMap<string, AreaIndex>, strays: Strays): AreaIndex[] {
  const own = [...indexes.values()].filter(({ area }) => !strays.has(area));
  return [...own, ...[...strays.values()].map(({ index }) => index)].sort((a, b) => (a.area < b.area ? -1 : 1));
}

export interface TableWork {
  ledger: Ledger;
  press: Press;

  /** What each month's table was drawn from. */
  stamps: Readonly<Record<Month, string>>;
  strays: Strays;
  /** Compare the rows of every table too. */
  verify?: boolean;
  outOfTime(): boolean;
}

/** By month: the areas that its table lists, and a stamp that changes with what they have on record. */
export function tablesWanted(
  indexes: Iterable<AreaIndex>,
  press: Press,
): Map<Month, { areas: AreaIndex[]; stamp: string }> {
  const pairs = [...indexes].flatMap((index) => recordedMonths(index).map((month) => ({ index, month })));
  const tables = [...groupBy(pairs, ({ month }) => month)].map(([month, group]) => {
    const areas = group.map(({ index }) => index).filter((index) => !isWithdrawn(index));
    const revisions = areas.map((index) => [
      index.area,
      revisionOf(index, month),
      revisionOf(index, addMonths(month, -1)),
    ]);
    const stamp = areas.length > 0 ? sha256(JSON.stringify([revisions, press.stampOfMonth(month)])).slice(0, 12) : "";
    return [month, { areas, stamp }] as const;
  });
  return new Map(tables.sort(([a], [b]) => b.localeCompare(a)));
}

/** Draws each month's table whose records have changed, newest first. It reads the records of those months alone. */
export async function drawTables(
  draft: Draft,
  work: TableWork,
): Promise<{ stamps: Record<Month, string>; unfinished: boolean }> {
  const { ledger, press, strays, verify } = work;
  const stamps: Record<Month, string> = {};
  const wanted = tablesWanted(withStrays(await ledger.indexes(), strays), press);
  for (const [month, stamp] of Object.entries(work.stamps))
    if (stamp && !wanted.has(month)) wanted.set(month, { areas: [], stamp: "" });
  const found = new Set(draft.paths());
  for (const [month, { areas, stamp }] of wanted) {
    const folder = `${ALL_AREAS}/${month}`;
    const paths = press.tableFileNames.map((name) => `${folder}/${name}`);
    const seemsDrawn = paths.every(draft.has) && work.stamps[month] === stamp;
    if (seemsDrawn && !verify) continue;
    if (work.outOfTime()) return { stamps, unfinished: true };
    const recorded = areas.filter(({ area }) => !strays.has(area));
    const entries = [
      ...(await entriesFor(ledger, recorded, month)),
      ...[...strays.values()].flatMap((stray) => stray.entries.get(month) ?? []),
    ];
    if (seemsDrawn && (await draft.holds({ path: `${folder}/prices.csv`, body: press.tableCsv(entries) }))) continue;
    if (areas.length > 0 || paths.some((path) => found.has(path)))
      await draft.put(...within(folder, await press.tableFiles(month, entries)));
    stamps[month] = stamp;
  }
  return { stamps, unfinished: false };
}

async function entriesFor(ledger: Ledger, indexes: readonly AreaIndex[], month: Month): Promise<AreaEntry[]> {
  const entries: AreaEntry[] = [];
  for (let start = 0; start < indexes.length; start += AREAS_A_READ) {
    const some = indexes.slice(start, start + AREAS_A_READ);
    const read = async (wanted: Month, among: readonly AreaIndex[]): Promise<Map<string, MonthRecord>> => {
      const records = await ledger.recordsAcross(
        wanted,
        among.map((index) => [index.area, revisionOf(index, wanted)]),
      );
      return new Map(records.map((record) => [record.prices.area, record]));
    };
    const before = addMonths(month, -1);
    const records = await read(month, some);
    // A record has the month before as it then stood, which is enough unless that has changed since.
    const changed = some.filter(
      (index) => revisionOf(index, before) > (records.get(index.area)?.comparedWith.previous?.revision ?? 0),
    );
    const previous = await read(before, changed);
    for (const [area, record] of records)
      entries.push(entryOf(record, previous.get(area)?.prices ?? record.comparedWith.previous, amendmentOf(record)));
  }
  return entries;
}
