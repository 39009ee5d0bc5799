import { type Day, describeMonths, type Month, monthsIn, windowOf, yearOf } from "../pricing/calendar.ts";
import type { Amount } from "../pricing/decimal.ts";
import { averageFuelPrice } from "../pricing/fuel-price.ts";
import type { Figures, FuelPrice, Imports } from "../pricing/priced-month.ts";
import { Refusal } from "../pricing/refusal.ts";
import { FUELS, type Fuel } from "../pricing/terms.ts";
import { type Average, sameFigures } from "./contents.ts";
import { crossChecksIn, type Disagreement, type Entry, releasesIn } from "./entries.ts";
import type { FuelTables } from "./packaged.ts";

export type GivenPrices = Partial<Record<Fuel, Amount>>;

/** Every figure known on one day, and the price that each window has from them. */
export class FuelBook {
  readonly entries: readonly Entry[];
  readonly today: Day;
  /** Where the two sources differed when they were last compared. */
  readonly disagreements: readonly Disagreement[];
  /** Figures that customs contradicted, and that e-Stat has changed since. */
  readonly withdrawn: readonly Disagreement[];

  private readonly tables: FuelTables;
  /** By fuel and month: undated figures first, then each release in order. */
  private readonly history = new Map<string, Imports[]>();
  private readonly announced = new Map<string, Average>();
  private readonly prices = new Map<string, FuelPrice | undefined>();

  constructor(tables: FuelTables, entries: readonly Entry[], today: Day) {
    this.tables = tables;
    this.entries = entries;
    this.today = today;
    const releases = releasesIn(entries);
    const imports = [
      ...tables.imports,
      ...releases.flatMap(({ imports, sha256 }) => imports.map((row) => ({ ...row, sha256 }))),
    ];
    for (const row of imports.sort((a, b) => (a.released ?? "").localeCompare(b.released ?? ""))) {
      if ((row.released ?? today) > today) continue;
      this.history.set(row.fuel + row.month, [...this.historyOf(row.fuel, row.month), row]);
    }
    const imported = releases.flatMap(({ averages, sha256 }) => averages.map((row) => ({ ...row, sha256 })));
    for (const row of [...tables.averages, ...imported]) this.announced.set(row.fuel + row.meterMonth, row);

    const checks = crossChecksIn(entries).filter(({ checkedOn }) => checkedOn <= today);
    this.disagreements = checks.at(-1)?.disagreements ?? [];
    const lastCheckOfEachFile = new Map(checks.map((check) => [check.estatSha256, check.disagreements]));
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

  /** The newest figures of the newest month. */
  newestRelease(): Imports | undefined {
    const order = ({ month, released = "" }: Imports): string => month + released;
    return [...this.history.values()]
      .flat()
      .sort((a, b) => order(a).localeCompare(order(b)))
      .at(-1);
  }

  /** The price on the best basis that can be had. */
  priceOf(fuel: Fuel, meterMonth: Month): FuelPrice | undefined {
    const key = fuel + meterMonth;
    if (!this.prices.has(key)) {
      const price =
        this.announcedPrice(key) ?? this.releaseDayPrice(fuel, meterMonth) ?? this.revisedPrice(fuel, meterMonth);
      this.prices.set(key, price);
    }
    return this.prices.get(key);
  }

  /** A price for each fuel, or a refusal that names every missing figure. */
  pricesFor(fuels: readonly Fuel[], meterMonth: Month, given: GivenPrices = {}): Figures["fuels"] {
    const prices: Figures["fuels"] = {};
    for (const fuel of fuels) {
      const price = given[fuel];
      prices[fuel] = price === undefined ? this.priceOf(fuel, meterMonth) : { price, basis: "given" };
    }
    const missing = fuels.filter((fuel) => !prices[fuel]);
    if (missing.length === 0) return prices;
    throw new Refusal(
      `${this.describeLack(missing, meterMonth)}. Take the figures in with "gencho run --fetch" or "gencho import FILE".`,
    );
  }

  describeLack(fuels: readonly Fuel[], meterMonth: Month): string {
    const window = monthsIn(windowOf(meterMonth));
    const lacks = fuels.map((fuel) => {
      const months = window.filter((month) => !this.newest(fuel, month));
      return `${fuel} imports for ${describeMonths(months.length > 0 ? months : window)}`;
    });
    return `Meter month ${meterMonth} has no announced average for ${fuels.join(" or ")}, and the statistics lack ${lacks.join(" and ")}`;
  }

  /** The year whose file has to be checked before this window has its release-day price. */
  awaitedYear(meterMonth: Month): number | undefined {
    const waits = FUELS.some((fuel) => {
      const day = this.firstRelease(fuel, meterMonth)?.released;
      return day !== undefined && !this.hasPreviousYear(fuel, meterMonth, day);
    });
    return waits ? yearOf(windowOf(meterMonth).from) : undefined;
  }

  private historyOf(fuel: Fuel, month: Month): Imports[] {
    return this.history.get(fuel + month) ?? [];
  }

  private announcedPrice(key: string): FuelPrice | undefined {
    const average = this.announced.get(key);
    return average && { price: average.price, basis: "announced", source: average.source, sha256: average.sha256 };
  }

  /** The window's last month as it came out as 9桁速報. A reissue counts only that same day, or for a withdrawn figure. */
  private firstRelease(fuel: Fuel, meterMonth: Month): Imports | undefined {
    const firsts = this.historyOf(fuel, windowOf(meterMonth).to).filter(
      (row) => row.stage === "9桁速報" && row.released,
    );
    const first =
      firsts.find(({ sha256 }) => !this.withdrawn.some(({ estat }) => estat.sha256 === sha256)) ?? firsts.at(-1);
    return firsts.findLast(({ released }) => released === first?.released);
  }

  private hasPreviousYear(fuel: Fuel, meterMonth: Month, day: Day): boolean {
    const { from, to } = windowOf(meterMonth);
    if (yearOf(from) === yearOf(to)) return true;
    const isCheck = (entry: Entry): boolean =>
      entry.kind === "year-check" &&
      entry.year === yearOf(from) &&
      day <= entry.checkedOn &&
      entry.checkedOn <= this.today;
    return this.entries.some(isCheck) || (this.newest(fuel, `${yearOf(from)}-12`)?.released ?? "") >= day;
  }

  private releaseDayPrice(fuel: Fuel, meterMonth: Month): FuelPrice | undefined {
    const { released: day, sha256 } = this.firstRelease(fuel, meterMonth) ?? {};
    if (day === undefined || !this.hasPreviousYear(fuel, meterMonth, day)) return undefined;
    return average(meterMonth, "release-day", (month) => {
      const known = this.historyOf(fuel, month).filter(({ released }) => released !== undefined && released <= day);
      // Two releases that were imported on one day share its date. The one that brought the 9桁速報 is the one meant.
      return known.findLast((row) => sha256 !== undefined && row.sha256 === sha256) ?? known.at(-1);
    });
  }

  private revisedPrice(fuel: Fuel, meterMonth: Month): FuelPrice | undefined {
    return average(meterMonth, "revised", (month) => this.newest(fuel, month));
  }
}

function average(
  meterMonth: Month,
  basis: FuelPrice["basis"],
  pick: (month: Month) => Imports | undefined,
): FuelPrice | undefined {
  const months = monthsIn(windowOf(meterMonth)).map(pick);
  return months.every((month) => month !== undefined) ? averageFuelPrice(months, basis) : undefined;
}
