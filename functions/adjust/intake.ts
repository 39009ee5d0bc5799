import type { Ledger } from "../ledger/ledger.ts";
import type { Month } from "../pricing/calendar.ts";
import { type Entry, type Release, releasesIn } from "../statistics/entries.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import type { Archive } from "./archive.ts";

/** Adds statistics to the ledger, and keeps the book in step with it. */
export class Intake {
  readonly archive: Archive;
  book: FuelBook;
  private readonly ledger: Ledger;

  constructor(ledger: Ledger, archive: Archive, book: FuelBook) {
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
    this.book = this.book.withEntries(isOurs ? [...this.book.entries, entry] : await this.ledger.statistics());
  }

  noteYearChecked(year: number): Promise<void> {
    const { today } = this.book;
    return this.add({ kind: "year-check", id: `${year}#${today}`, year, checkedOn: today });
  }
}

/** True while a window over the end of this year waits for a look at the year's file. */
export function awaitsYear(book: FuelBook, year: number): boolean {
  const meterMonths: Month[] = [`${year + 1}-04`, `${year + 1}-05`];
  return meterMonths.some((month) => book.awaitedYear(month) === year);
}
