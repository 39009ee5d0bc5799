import { type Day, type Month, type MonthRange, monthsIn, windowOf, yearOf } from "../core/calendar.ts";
import { type Amount, exact } from "../core/decimal.ts";
import { isFuel, meterMonthOf, shifted } from "../pricing/formula/needs.ts";
import { averageFuelPrice } from "../pricing/fuel-price.ts";
import { type FuelPrice, type Imports, type Need, type Reading } from "../pricing/priced-month.ts";
import { type Rounding } from "../pricing/rounding.ts";
import { FUELS, type Fuel } from "../pricing/terms.ts";
import { isHeldBy, underCodeChanges } from "./code-changes.ts";
import { type Average, type CodeChange, sameFigures } from "./contents.ts";
import { standingReleases } from "./entered.ts";
import { crossChecksIn, type Disagreement, type Entry } from "./entries.ts";
import { disagreementsOf } from "./former-codes.ts";
import { type FuelTables } from "./packaged.ts";
import { earliestAnnouncement, mayBeYearRevision, precedesYearRevision } from "./schedule.ts";
import { SeriesBook } from "./series-book.ts";

/** `importedOn` is absent for a row of the tariff folder. */
type Announced = Average & { importedOn?: Day };

/** Every figure known on one day, and the price that each window has from them. */
export class FuelBook {
  readonly entries: readonly Entry[];
  readonly today: Day;
  /** Where the two sources differed when they were last compared. */
  readonly disagreements: readonly Disagreement[];
  /** Figures that customs contradicted, and that e-Stat has changed since. */
  readonly withdrawn: readonly Disagreement[];
  readonly codeChanges: readonly CodeChange[];

  readonly series: SeriesBook;
  readonly tables: FuelTables;
  /** By fuel and month: undated figures first, then each release in order. */
  private readonly history = new Map<string, Imports[]>();
  private readonly announced = new Map<string, Announced>();
  private readonly prices = new Map<string, FuelPrice | undefined>();

  constructor(tables: FuelTables, entries: readonly Entry[], today: Day) {
    this.tables = tables;
    this.entries = entries;
    this.today = today;
    const releases = standingReleases(entries);
    this.series = new SeriesBook(tables.series, releases);
    const { imports, changes } = underCodeChanges(tables.imports, releases);
    this.codeChanges = changes;
    for (const row of imports.sort((a, b) => (a.released ?? "").localeCompare(b.released ?? ""))) {
      if ((row.released ?? today) > today) continue;
      this.history.set(row.fuel + row.month, [...this.historyOf(row.fuel, row.month), row]);
    }
    const imported = releases.flatMap(({ averages, sha256, receivedOn }) =>
      averages.map((row) => ({ ...row, sha256, importedOn: receivedOn })),
    );
    for (const row of [...tables.averages, ...imported]) this.announced.set(row.fuel + row.meterMonth, row);

    const checks = crossChecksIn(entries).filter(({ checkedOn }) => checkedOn <= today);
    const lastCheck = checks.at(-1);
    this.disagreements = lastCheck ? disagreementsOf(lastCheck) : [];
    const lastCheckOfEachFile = new Map(checks.map((check) => [check.estatSha256, disagreementsOf(check)]));
    this.withdrawn = [...lastCheckOfEachFile.values()].flat().filter(({ estat }) => {
      return !sameFigures(estat, this.newest(estat.fuel, estat.month) ?? estat);
    });
  }

  withEntries(entries: readonly Entry[]): FuelBook {
    return new FuelBook(this.tables, entries, this.today);
  }

  /** The newest figures for a month of imports. */
  newest(fuel: Fuel, month: Month): Imports | undefined {
    return this.historyOf(fuel, month).at(-1);
  }

  /** The newest figures of every month that a fuel has. */
  monthsOf(fuel: Fuel): Imports[] {
    return [...this.history.values()].flatMap((rows) => rows.slice(-1)).filter((row) => row.fuel === fuel);
  }

  /** False for figures that no release or table gives any more, or not under that fuel's name. */
  knows(row: Imports): boolean {
    const isUnseen = (row.released ?? "") > this.today;
    return (
      isUnseen ||
      isHeldBy(this.codeChanges, row) ||
      this.historyOf(row.fuel, row.month).some((known) => sameFigures(known, row))
    );
  }

  /**
   * Where an announced average was here before it could be known, which makes it a forecast: the day from which it
   * could. That is the 20th of M−2, or release day where the statistics have come to say otherwise. A row of the
   * tariff folder has no day of its own, and goes by the day that it was `usedOn`.
   */
  prematureUntil(fuel: Fuel, meterMonth: Month, usedOn = this.today): Day | undefined {
    const average = this.announced.get(fuel + meterMonth);
    if (!average) return undefined;
    const own = this.releaseDayPrice(fuel, windowOf(meterMonth));
    const releaseDay = own?.months?.at(-1)?.released;
    const isContradicted = own !== undefined && !exact(own.price).eq(average.price);
    const knownOn = average.importedOn ?? usedOn;
    if (isContradicted && releaseDay && knownOn < releaseDay) return releaseDay;
    const earliest = earliestAnnouncement(meterMonth);
    return knownOn < earliest ? earliest : undefined;
  }

  /** The newest figures of the newest month. */
  newestRelease(): Imports | undefined {
    const order = ({ month, released = "" }: Imports): string => month + released;
    return [...this.history.values()]
      .flat()
      .sort((a, b) => order(a).localeCompare(order(b)))
      .at(-1);
  }

  /** A fuel's usual price, on the best basis that can be had. */
  priceOf(fuel: Fuel, meterMonth: Month): FuelPrice | undefined {
    return this.announcedPrice(fuel, meterMonth) ?? this.priceOver(fuel, windowOf(meterMonth));
  }

  /** Any figure that a formula reads, but the subsidy. */
  read({ kind, name, window }: Need): Reading | undefined {
    const need = { kind, name, window };
    const found = this.figureFor(need);
    return found && { ...need, ...found };
  }

  /** The same figure a month earlier. A series need not have one for every month, and gives its last. */
  figureBefore(need: Need): Amount | undefined {
    return need.kind === "series"
      ? this.series.lastBefore(need.name, need.window.to)?.value
      : this.read(shifted(need, -1))?.price;
  }

  /** The months of statistics that a fuel's window is without. */
  lackingMonths({ name, window }: Need): Month[] {
    return isFuel(name) ? monthsIn(window).filter((month) => !this.newest(name, month)) : [];
  }

  /** The year whose file has to be checked before this window has its release-day price. */
  awaitedYear(window: MonthRange): number | undefined {
    const waits = FUELS.some((fuel) => {
      const day = this.firstRelease(fuel, window)?.released;
      return day !== undefined && !this.hasPreviousYear(fuel, window, day);
    });
    return waits ? yearOf(window.from) : undefined;
  }

  private figureFor(need: Need): Omit<Reading, keyof Need> | undefined {
    const { kind, name, window } = need;
    if (!isFuel(name)) return this.series.figure(name, window.to);
    return kind === "average" ? this.priceOf(name, meterMonthOf(need)) : this.priceOver(name, window, "none");
  }

  private priceOver(fuel: Fuel, window: MonthRange, rounding?: Rounding): FuelPrice | undefined {
    const key = `${fuel} ${window.from} ${window.to} ${rounding}`;
    if (!this.prices.has(key)) {
      const price = this.releaseDayPrice(fuel, window, rounding);
      this.prices.set(key, price ?? average(window, "revised", rounding, (month) => this.newest(fuel, month)));
    }
    return this.prices.get(key);
  }

  private historyOf(fuel: Fuel, month: Month): Imports[] {
    return this.history.get(fuel + month) ?? [];
  }

  private announcedPrice(fuel: Fuel, meterMonth: Month): FuelPrice | undefined {
    const average = this.announced.get(fuel + meterMonth);
    if (!average) return undefined;
    const { price, source, sha256, importedOn } = average;
    const { to } = windowOf(meterMonth);
    // The packaged averages reach back before the packaged statistics, and never beyond them.
    const isOwn = (): boolean => importedOn !== undefined || this.tables.imports.every(({ month }) => month < to);
    const isUnchecked = !this.newest(fuel, to) && isOwn();
    return { price, basis: "announced", source, sha256, ...(isUnchecked && { unchecked: true }) };
  }

  /** The window's last month as it came out as 9桁速報. A reissue counts only that same day, or for a withdrawn figure. */
  private firstRelease(fuel: Fuel, { to }: MonthRange): Imports | undefined {
    const firsts = this.historyOf(fuel, to).filter((row) => row.stage === "9桁速報" && row.released);
    const first =
      firsts.find(({ sha256 }) => !this.withdrawn.some(({ estat }) => estat.sha256 === sha256)) ?? firsts.at(-1);
    return firsts.findLast(({ released }) => released === first?.released);
  }

  private hasPreviousYear(fuel: Fuel, { from, to }: MonthRange, day: Day): boolean {
    if (yearOf(from) === yearOf(to)) return true;
    const isCheck = (entry: Entry): boolean =>
      entry.kind === "year-check" &&
      entry.year === yearOf(from) &&
      day <= entry.checkedOn &&
      entry.checkedOn <= this.today;
    return this.entries.some(isCheck) || (this.newest(fuel, `${yearOf(from)}-12`)?.released ?? "") >= day;
  }

  /** The window as it stood on the day that its last month first came out. */
  releaseDayPrice(fuel: Fuel, window: MonthRange, rounding?: Rounding): FuelPrice | undefined {
    const { released: day, sha256, month: last } = this.firstRelease(fuel, window) ?? {};
    if (day === undefined || last === undefined || !this.hasPreviousYear(fuel, window, day)) return undefined;
    // A file that was brought late bears the day that it came, and may already hold the revision of last year.
    const cameLater = (row: Imports): boolean => precedesYearRevision(last) && mayBeYearRevision(row);
    return average(window, "release-day", rounding, (month) => {
      const known = this.historyOf(fuel, month).filter(
        (row) => row.released !== undefined && row.released <= day && !cameLater(row),
      );
      // Two releases that were imported on one day share its date. The one that brought the 9桁速報 is the one meant.
      return known.findLast((row) => sha256 !== undefined && row.sha256 === sha256) ?? known.at(-1);
    });
  }
}

function average(
  window: MonthRange,
  basis: FuelPrice["basis"],
  rounding: Rounding | undefined,
  pick: (month: Month) => Imports | undefined,
): FuelPrice | undefined {
  const months = monthsIn(window).map(pick);
  return months.every((month) => month !== undefined) ? averageFuelPrice(months, basis, rounding) : undefined;
}
