import { type Day, describeMonths, type Month, monthsIn, windowOf, yearOf } from "../core/calendar.ts";
import type { Amount } from "../core/decimal.ts";
import type { Words } from "../core/language.ts";
import { joined, listed, sentences } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { averageFuelPrice } from "../pricing/fuel-price.ts";
import type { Figures, FuelPrice, Imports } from "../pricing/priced-month.ts";
import { FUEL_NAMES, FUELS, type Fuel } from "../pricing/terms.ts";
import { type Average, sameFigures } from "./contents.ts";
import { crossChecksIn, type Disagreement, type Entry, releasesIn } from "./entries.ts";
import { disagreementsOf, hasFormerCodes, importsOf } from "./former-codes.ts";
import type { FuelTables } from "./packaged.ts";
import { earliestAnnouncement, mayBeYearRevision, precedesYearRevision } from "./schedule.ts";

export type GivenPrices = Partial<Record<Fuel, Amount>>;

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

  private readonly tables: FuelTables;
  /** By fuel and month: undated figures first, then each release in order. */
  private readonly history = new Map<string, Imports[]>();
  private readonly announced = new Map<string, Announced>();
  private readonly prices = new Map<string, FuelPrice | undefined>();

  constructor(tables: FuelTables, entries: readonly Entry[], today: Day) {
    this.tables = tables;
    this.entries = entries;
    this.today = today;
    const releases = releasesIn(entries);
    const imports = [...tables.imports, ...releases.flatMap(importsOf)];
    for (const row of imports.sort((a, b) => (a.released ?? "").localeCompare(b.released ?? ""))) {
      if ((row.released ?? today) > today) continue;
      this.history.set(row.fuel + row.month, [...this.historyOf(row.fuel, row.month), row]);
    }
    const imported = releases.flatMap(({ averages, sha256, receivedOn }) =>
      averages.map((row) => ({ ...row, sha256, importedOn: receivedOn })),
    );
    for (const row of [...tables.averages, ...imported]) this.announced.set(row.fuel + row.meterMonth, row);

    const checks = crossChecksIn(entries).filter(({ checkedOn }) => checkedOn <= today);
    this.disagreements = checks.slice(-1).flatMap(disagreementsOf);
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
    return isUnseen || this.historyOf(row.fuel, row.month).some((known) => sameFigures(known, row));
  }

  /** True for an announced average that was here before any such figure could exist, which makes it a forecast. */
  isPremature(fuel: Fuel, meterMonth: Month): boolean {
    const average = this.announced.get(fuel + meterMonth);
    return average !== undefined && (average.importedOn ?? this.today) < earliestAnnouncement(meterMonth);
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
    throw new Refusal(this.describeLack(missing, [meterMonth]));
  }

  /** The months of statistics that a fuel's window is without. */
  lackingMonths(fuel: Fuel, meterMonth: Month): Month[] {
    return monthsIn(windowOf(meterMonth)).filter((month) => !this.newest(fuel, month));
  }

  describeLack(fuels: readonly Fuel[], meterMonths: readonly Month[]): Words {
    const lacks = fuels.map((fuel) => {
      const months = meterMonths.flatMap((month) => this.lackingMonths(fuel, month));
      const named = describeMonths(
        months.length > 0 ? months : meterMonths.flatMap((month) => monthsIn(windowOf(month))),
      );
      return { en: `${fuel} imports for ${named.en}`, ja: `${FUEL_NAMES[fuel]}の${named.ja}分` };
    });
    const [months, lack] = [describeMonths(meterMonths), joined(lacks, { en: " and ", ja: "、" })];
    const outdated = listed(this.filesToImportAgain(fuels, meterMonths));
    return sentences(
      {
        en: `Meter month ${months.en} has no announced average for ${fuels.join(" or ")}, and the statistics lack ${lack.en}.`,
        ja: `${months.ja}検針分の計算に必要な貿易統計（${lack.ja}）がなく、公表された平均価格も取り込まれていません。`,
      },
      outdated.en
        ? {
            en: `gencho 1.0.0 read LPG and butane from other codes, so fetch or import these again: ${outdated.en}.`,
            ja: `以前のgencho（1.0.0）はLPGとブタンを別の品目コードで集計していたため、次のファイルを取り込み直してください：${outdated.ja}`,
          }
        : {
            en: 'Take the figures in with "gencho run --fetch" or "gencho import FILE".',
            ja: "公表されたら、「gencho run --fetch」で取得するか、「gencho import ファイル名」で取り込んでください。",
          },
    );
  }

  private filesToImportAgain(fuels: readonly Fuel[], meterMonths: readonly Month[]): Words[] {
    const isLacking = ({ fuel, month }: Imports): boolean =>
      fuels.includes(fuel) && meterMonths.some((meterMonth) => this.lackingMonths(fuel, meterMonth).includes(month));
    return releasesIn(this.entries)
      .filter((release) => hasFormerCodes(release) && release.imports.some(isLacking))
      .map(({ name, sha256 }) => ({ en: `${name} (kept as raw/${sha256})`, ja: `${name}（控えは raw/${sha256}）` }));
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

  /** The window as it stood on the day that its last month first came out. */
  releaseDayPrice(fuel: Fuel, meterMonth: Month): FuelPrice | undefined {
    const { released: day, sha256, month: last } = this.firstRelease(fuel, meterMonth) ?? {};
    if (day === undefined || last === undefined || !this.hasPreviousYear(fuel, meterMonth, day)) return undefined;
    // A file that was brought late bears the day that it came, and may already hold the revision of last year.
    const cameLater = (row: Imports): boolean => precedesYearRevision(last) && mayBeYearRevision(row);
    return average(meterMonth, "release-day", (month) => {
      const known = this.historyOf(fuel, month).filter(
        (row) => row.released !== undefined && row.released <= day && !cameLater(row),
      );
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
