import { type Day, monthsIn, toMonth } from "../core/calendar.ts";
import { type Message } from "../core/language.ts";
import { present } from "../core/lists.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type Mail, type Notifier, tell } from "../runtime/notifier.ts";
import { type Entry, type Release, releasesIn } from "../statistics/entries.ts";
import { withOwnTablesMarked } from "../statistics/former-codes.ts";
import { FuelBook } from "../statistics/fuel-book.ts";
import { loadFuelTables } from "../statistics/packaged.ts";
import { type TariffSource } from "../tariff/folder.ts";
import { type Archive } from "./archive.ts";

/** Where statistics are kept: their figures, and the files themselves. */
export interface StatisticsStores {
  ledger: Ledger;
  archive: Archive;
}

async function entriesIn({ ledger, archive }: StatisticsStores): Promise<Entry[]> {
  const entries = await ledger.statistics();
  const reread = async (hash: string): Promise<Uint8Array | undefined> =>
    (await ledger.files.read([hash])).get(hash) ?? archive.read(hash);
  return ledger.memory.recall("marked entries", [entries], () => withOwnTablesMarked(entries, reread));
}

/** A price may rest on what such a file is, so a backup has to hold it. */
export async function keepOwnTables({ ledger, archive }: StatisticsStores): Promise<void> {
  const entries = await ledger.statistics();
  const marked = releasesIn(await withOwnTablesMarked(entries, archive.read));
  for (const { sha256 } of marked.filter((release) => !entries.includes(release)))
    await ledger.files.keep(present(await archive.read(sha256)));
}

/** All that the tariff folders and the ledger know of fuel prices. */
export async function openBook(folders: TariffSource, stores: StatisticsStores, today: Day): Promise<FuelBook> {
  const tables = await loadFuelTables(folders);
  const entries = await entriesIn(stores);
  return stores.ledger.memory.recall("fuel book", [tables, entries, today], () => new FuelBook(tables, entries, today));
}

/** Adds statistics to the ledger, and keeps the book in step with it. */
export class Intake {
  readonly archive: Archive;
  readonly folders: TariffSource;
  book: FuelBook;
  readonly ledger: Ledger;

  static async open(folders: TariffSource, stores: StatisticsStores, today: Day): Promise<Intake> {
    return new Intake(folders, stores, await openBook(folders, stores, today));
  }

  private constructor(folders: TariffSource, { ledger, archive }: StatisticsStores, book: FuelBook) {
    this.folders = folders;
    this.ledger = ledger;
    this.archive = archive;
    this.book = book;
  }

  get releases(): Release[] {
    return releasesIn(this.book.entries);
  }

  newRelease(release: Omit<Release, "kind" | "sequence" | "receivedOn">): Release {
    return { ...release, kind: "release", sequence: this.releases.length + 1, receivedOn: this.book.today };
  }

  /** Where another run made the same entry first, that run's version is the one that counts. */
  async add(entry: Entry): Promise<void> {
    const isOurs = await this.ledger.addStatistics(entry);
    this.book = this.book.withEntries(isOurs ? [...this.book.entries, entry] : await entriesIn(this));
  }

  /** Sends a message unless one with this id has gone out. A run that dies in between sends it again. */
  async tellOnce(notifier: Notifier | undefined, id: string, mail: Mail): Promise<Message[]> {
    const wasTold = this.book.entries.some((entry) => entry.kind === "told" && entry.id === id);
    if (!notifier || wasTold || mail.entries.length === 0) return [];
    const unsent = await tell(notifier, mail);
    if (unsent.length === 0) await this.add({ kind: "told", id, toldOn: this.book.today });
    return unsent;
  }

  noteYearChecked(year: number): Promise<void> {
    const { today } = this.book;
    return this.add({ kind: "year-check", id: `${year}#${today}`, year, checkedOn: today });
  }
}

/** True while a window over the end of this year waits for a look at the year's file. The usual ones end by February. */
export function awaitsYear(book: FuelBook, year: number, lastMonth = 2): boolean {
  const ends = monthsIn({ from: toMonth(year + 1, 1), to: toMonth(year + 1, lastMonth) });
  return ends.some((to) => book.awaitedYear({ from: toMonth(year, 12), to }) === year);
}
