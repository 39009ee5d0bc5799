import { type Day, listMonthsInRange, type Month, type MonthRange, windowOf } from "../../core/calendar.ts";
import { type Amount, toDecimal } from "../../core/decimal.ts";
import { getMeterMonthOfNeed, isFuel, shiftNeededFigureByMonths } from "../../pricing/formula/needs.ts";
import { calculateFuelPriceFromImports } from "../../pricing/fuel-price.ts";
import { type FuelPrice, type MonthlyFuelImports, type Need, type Reading } from "../../pricing/priced-month-schema.ts";
import { type Rounding } from "../../pricing/rounding.ts";
import { type Fuel } from "../../pricing/terms.ts";
import {
  excludeImportsAffectedByCodeChanges,
  isAffectedByCommodityCodeChange,
} from "../commodity-codes/code-changes.ts";
import { type AnnouncedAverage, type CommodityCodeChange, haveSameTonnesAndValue } from "../file-contents.ts";
import { listCrossChecks, type SourceDisagreement, type StatisticsEntry } from "../ledger-entries/entries.ts";
import { listReleasesWithoutRetractedFigures } from "../ledger-entries/imported-figures.ts";
import { listCrossCheckDisagreements } from "../ledger-entries/legacy-releases.ts";
import { calculateEarliestAnnouncementDay } from "../release-schedule.ts";
import { dropImportsDatedByFastClock, StatisticsFileProofLookup } from "./file-proofs.ts";
import { type TariffFolderFuelTables } from "./fuel-tables.ts";
import {
  type AwaitedStatisticsFile,
  type FuelImportsEvidence,
  findReleaseDayFuelImports,
} from "./release-day-imports.ts";
import { SeriesLookup } from "./series-lookup.ts";

/**
 * An announced average, with the day on which it was imported. `importedOn` is absent for a row from the tariff folder.
 */
type AnnouncedAverageWithImportDay = AnnouncedAverage & { importedOn?: Day };

/**
 * Looks up fuel prices and other figures as they are known on one day. It combines the tariff folder's tables with the
 * ledger's entries, and calculates each window's price from them.
 */
export class FuelPriceLookup {
  readonly entries: readonly StatisticsEntry[];
  readonly today: Day;
  /** The figures on which e-Stat and customs differed in the latest cross-check. */
  readonly disagreements: readonly SourceDisagreement[];
  /** Past disagreements whose figure e-Stat has since changed. */
  readonly supersededDisagreements: readonly SourceDisagreement[];
  readonly codeChanges: readonly CommodityCodeChange[];

  readonly series: SeriesLookup;
  readonly tables: TariffFolderFuelTables;
  readonly proofs: StatisticsFileProofLookup;
  /** Every version of the import figures, by fuel and month. */
  private readonly importsHistory = new Map<string, MonthlyFuelImports[]>();
  private readonly announcedAverages = new Map<string, AnnouncedAverageWithImportDay>();
  private readonly priceCache = new Map<string, FuelPrice | undefined>();

  constructor(tables: TariffFolderFuelTables, entries: readonly StatisticsEntry[], today: Day) {
    this.tables = tables;
    this.entries = entries;
    this.today = today;
    const releases = listReleasesWithoutRetractedFigures(entries);
    this.series = new SeriesLookup(tables.series, releases);
    this.proofs = new StatisticsFileProofLookup(entries, today);
    const { imports, changes } = excludeImportsAffectedByCodeChanges(
      tables.imports,
      dropImportsDatedByFastClock(releases),
    );
    this.codeChanges = changes;
    for (const row of imports.sort((a, b) => (a.released ?? "").localeCompare(b.released ?? ""))) {
      if ((row.released ?? today) > today) continue;
      this.importsHistory.set(row.fuel + row.month, [...this.listImportsHistory(row.fuel, row.month), row]);
    }
    const imported = releases.flatMap(({ averages, sha256, receivedOn }) =>
      averages.map((row) => ({ ...row, sha256, importedOn: receivedOn })),
    );
    for (const row of [...tables.averages, ...imported]) this.announcedAverages.set(row.fuel + row.meterMonth, row);

    const checks = listCrossChecks(entries).filter(({ checkedOn }) => checkedOn <= today);
    const lastCheck = checks.at(-1);
    this.disagreements = lastCheck ? listCrossCheckDisagreements(lastCheck) : [];
    const lastCheckOfEachFile = new Map(checks.map((check) => [check.estatSha256, listCrossCheckDisagreements(check)]));
    this.supersededDisagreements = [...lastCheckOfEachFile.values()].flat().filter(({ estat }) => {
      return !haveSameTonnesAndValue(estat, this.findLatestImports(estat.fuel, estat.month) ?? estat);
    });
  }

  copyWithEntries(entries: readonly StatisticsEntry[]): FuelPriceLookup {
    return new FuelPriceLookup(this.tables, entries, this.today);
  }

  /** Finds the most recently released figures for one fuel's month of imports. */
  findLatestImports(fuel: Fuel, month: Month): MonthlyFuelImports | undefined {
    return this.listImportsHistory(fuel, month).at(-1);
  }

  /** Lists the most recently released figures of every month that a fuel has. */
  listLatestImportsByMonth(fuel: Fuel): MonthlyFuelImports[] {
    return [...this.importsHistory.values()].flatMap((rows) => rows.slice(-1)).filter((row) => row.fuel === fuel);
  }

  /**
   * Tells whether some release or table still gives these figures, under this fuel's name. Figures that were released
   * after today, or that a code change affects, count as known.
   */
  isImportsRowStillKnown(row: MonthlyFuelImports): boolean {
    const isReleasedAfterToday = (row.released ?? "") > this.today;
    return (
      isReleasedAfterToday ||
      isAffectedByCommodityCodeChange(this.codeChanges, row) ||
      this.listImportsHistory(row.fuel, row.month).some((known) => haveSameTonnesAndValue(known, row))
    );
  }

  /**
   * Checks whether an announced average was entered before it could be known, which makes it a forecast. If so,
   * returns the day from which it could be known: the 20th of the month two months before the meter month, or the
   * release day if the statistics turned out to differ. A row from the tariff folder has no import day, so `usedOn`
   * stands in for that day.
   */
  findEarliestDayIfAveragePremature(fuel: Fuel, meterMonth: Month, usedOn = this.today): Day | undefined {
    const average = this.announcedAverages.get(fuel + meterMonth);
    if (!average) return undefined;
    const calculatedPrice = this.findReleaseDayPrice(fuel, windowOf(meterMonth));
    const releaseDay = calculatedPrice?.months?.at(-1)?.released;
    const isContradicted = calculatedPrice !== undefined && !toDecimal(calculatedPrice.price).eq(average.price);
    const enteredOn = average.importedOn ?? usedOn;
    if (isContradicted && releaseDay && enteredOn < releaseDay) return releaseDay;
    const earliest = calculateEarliestAnnouncementDay(meterMonth);
    return enteredOn < earliest ? earliest : undefined;
  }

  /** Finds the most recently released figures of the newest month, for any fuel. */
  findImportsOfNewestMonth(): MonthlyFuelImports | undefined {
    const toSortKey = ({ month, released = "" }: MonthlyFuelImports): string => month + released;
    return [...this.importsHistory.values()]
      .flat()
      .sort((a, b) => toSortKey(a).localeCompare(toSortKey(b)))
      .at(-1);
  }

  /** Finds a fuel's price for a meter month, on the best available basis: announced, then release-day, then revised. */
  findFuelPrice(fuel: Fuel, meterMonth: Month): FuelPrice | undefined {
    return this.findAnnouncedPrice(fuel, meterMonth) ?? this.findWindowPrice(fuel, windowOf(meterMonth));
  }

  /** Finds any figure that a formula needs, except the subsidy. */
  findReading({ kind, name, window }: Need): Reading | undefined {
    const need = { kind, name, window };
    const found = this.findNeededFigure(need);
    return found && { ...need, ...found };
  }

  /**
   * Finds the value that a figure had a month earlier. A series need not have a value for every month, so it gives its
   * last earlier value.
   */
  findPreviousMonthFigure(need: Need): Amount | undefined {
    return need.kind === "series"
      ? this.series.findLastEarlierValue(need.name, need.window.to)?.value
      : this.findReading(shiftNeededFigureByMonths(need, -1))?.price;
  }

  /** Lists the months of a fuel's window for which there are no statistics. */
  listMissingMonths({ name, window }: Need): Month[] {
    return isFuel(name) ? listMonthsInRange(window).filter((month) => !this.findLatestImports(name, month)) : [];
  }

  /** Finds the file that a fuel's window waits for, before it can have its release-day price. */
  findAwaitedFile(fuel: Fuel, window: MonthRange): AwaitedStatisticsFile | undefined {
    return findReleaseDayFuelImports(this.getEvidence(fuel), window).awaitedFile;
  }

  getEvidence(fuel: Fuel): FuelImportsEvidence {
    return {
      listHistory: (month) => this.listImportsHistory(fuel, month),
      proofs: this.proofs,
      replacedFileHashes: new Set(this.supersededDisagreements.map(({ estat }) => estat.sha256)),
    };
  }

  private findNeededFigure(need: Need): Omit<Reading, keyof Need> | undefined {
    const { kind, name, window } = need;
    if (!isFuel(name)) return this.series.findSeriesValue(name, window.to);
    return kind === "average"
      ? this.findFuelPrice(name, getMeterMonthOfNeed(need))
      : this.findWindowPrice(name, window, "none");
  }

  /**
   * Calculates a window's price from the release-day figures, or failing that from the latest, revised ones. Results
   * are cached.
   */
  private findWindowPrice(fuel: Fuel, window: MonthRange, rounding?: Rounding): FuelPrice | undefined {
    const key = `${fuel} ${window.from} ${window.to} ${rounding}`;
    if (!this.priceCache.has(key)) {
      const price = this.findReleaseDayPrice(fuel, window, rounding) ?? this.findRevisedPrice(fuel, window, rounding);
      this.priceCache.set(key, price);
    }
    return this.priceCache.get(key);
  }

  /** Lists every version of one fuel's month. Undated figures come first, and then each release in order. */
  listImportsHistory(fuel: Fuel, month: Month): MonthlyFuelImports[] {
    return this.importsHistory.get(fuel + month) ?? [];
  }

  private findAnnouncedPrice(fuel: Fuel, meterMonth: Month): FuelPrice | undefined {
    const average = this.announcedAverages.get(fuel + meterMonth);
    if (!average) return undefined;
    const { price, source, sha256, importedOn } = average;
    const { to } = windowOf(meterMonth);
    // Only the retailer's own average is marked as unchecked. An average is the retailer's if it was imported, or if it
    // is newer than all the statistics in the tables, which a packaged average never is.
    const isRetailersAverage = (): boolean =>
      importedOn !== undefined || this.tables.imports.every(({ month }) => month < to);
    const isUnchecked = !this.findLatestImports(fuel, to) && isRetailersAverage();
    return { price, basis: "announced", source, sha256, ...(isUnchecked && { unchecked: true }) };
  }

  /**
   * Calculates a window's price from the statistics as they were on the day that its last month was first published.
   */
  findReleaseDayPrice(fuel: Fuel, window: MonthRange, rounding?: Rounding): FuelPrice | undefined {
    const { rows } = findReleaseDayFuelImports(this.getEvidence(fuel), window);
    return rows && calculateFuelPriceFromImports(rows, "release-day", rounding);
  }

  /** Calculates a window's price from the latest figures, or gives undefined if any of its months is missing. */
  private findRevisedPrice(fuel: Fuel, window: MonthRange, rounding?: Rounding): FuelPrice | undefined {
    const rows = listMonthsInRange(window).map((month) => this.findLatestImports(fuel, month));
    return rows.every((row) => row !== undefined)
      ? calculateFuelPriceFromImports(rows, "revised", rounding)
      : undefined;
  }
}
