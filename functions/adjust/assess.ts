import { addMonths, type Day, describeMonths, type Month, monthOf } from "../core/calendar.ts";
import type { Words } from "../core/language.ts";
import { joined } from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { type AreaIndex, emptyIndex, isWithdrawn, recordedMonths, revisionOf } from "../ledger/area-index.ts";
import type { Ledger } from "../ledger/ledger.ts";
import type { MonthRecord } from "../ledger/record.ts";
import { isFuel, needsOf } from "../pricing/formula/needs.ts";
import type { PricedMonth } from "../pricing/priced-month.ts";
import type { Fuel } from "../pricing/terms.ts";
import { fuelWords, type Terms } from "../pricing/terms.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import { gather } from "../statistics/gather.ts";
import type { Lack } from "../statistics/lack.ts";
import { describeLack } from "../statistics/lack.ts";
import { type Area, monthsInForce, requireVersion } from "../tariff/area.ts";
import { priceArea, UnknownSubsidy } from "../tariff/price-area.ts";
import type { Tariffs } from "../tariff/tariffs.ts";
import type { AreaAndMonth } from "./grouping.ts";
import { areaAndMonth } from "./grouping.ts";
import { fingerprintOf, type Hold, holdsOn } from "./holds.ts";
import type { PriceInputs } from "./price-inputs.ts";

export interface Priced {
  month: Month;
  terms: Terms;
  prices: PricedMonth;
}

export interface HeldMonth extends AreaAndMonth {
  holds: Hold[];
  fingerprint: string;
  /** Absent where the hold leaves nothing to price, and so nothing to approve. */
  priced?: Priced;
}

/** What a month waits for: any figure at all, one that is not revised, or a look at last year's file. */
export type Wait = { fuels: Fuel[]; series: string[]; needs: Lack[] } & (
  | { kind: "lacking" | "revised" }
  | { kind: "year-check"; year: number }
);

/** `awaitsYear` is true where a look at last year's file could still give the month its release-day figures. */
export type AllowsRevised = (month: Month, awaitsYear: boolean) => boolean;

/** What an area has on record, as far as its coming months depend on it. */
export interface AreaRecords {
  index: AreaIndex;
  /** Its newest month. */
  latest?: MonthRecord;
}

/** An area's unrecorded months by what can be done with them, newest first. */
export interface Assessment {
  ready: Priced[];
  held: HeldMonth[];
  waiting: { month: Month; wait: Wait }[];
  /** Months that the tariff cannot price. */
  refused: { month: Month; reason: Words }[];
}

/** The months that are in force, due and not on record, newest first. */
export function monthsToPrice(area: Area, index: AreaIndex, today: Day): Month[] {
  if (isWithdrawn(index)) return [];
  const lastMonthDue = addMonths(monthOf(today), 2);
  return monthsInForce(area, lastMonthDue)
    .filter((month) => revisionOf(index, month) === 0)
    .reverse();
}

export async function recordsOfArea(ledger: Ledger, index: AreaIndex): Promise<AreaRecords> {
  const [latest] = (await ledger.recordsFor(index, recordedMonths(index).slice(-1))).values();
  return { index, latest };
}

export function assess(
  inputs: PriceInputs,
  area: Area,
  { index, latest }: AreaRecords,
  allowsRevised: AllowsRevised,
): Assessment {
  const { book, tariffs, today } = inputs;
  const assessment: Assessment = { ready: [], held: [], waiting: [], refused: [] };
  const hold = (month: Month, holds: Hold[], priced?: Priced): void => {
    const fingerprint = fingerprintOf(area, month, priced?.prices, holds);
    assessment.held.push({ ...areaAndMonth(area, month), holds, fingerprint, priced });
  };

  for (const month of monthsToPrice(area, index, today)) {
    const terms = requireVersion(area, month);
    const { lacking, ...figures } = gather(book, terms, month);
    const wait = lacking.length > 0 ? waitFor(lacking) : revisedWait(book, terms, month, allowsRevised);
    if (wait) {
      assessment.waiting.push({ month, wait });
      continue;
    }
    const prices = attempt(() => priceArea({ area, month, terms, ...figures }, tariffs.national));
    if (prices instanceof UnknownSubsidy) hold(month, [{ cause: "subsidy-unknown", detail: prices.words }]);
    else if (prices instanceof Refusal) assessment.refused.push({ month, reason: prices.words });
    else {
      const holds = holdsOn(area, prices, book, latest);
      if (holds.length > 0) hold(month, holds, { month, terms, prices });
      else assessment.ready.push({ month, terms, prices });
    }
  }
  return assessment;
}

function waitFor(needs: Lack[]): Wait {
  const names = distinct(needs.map(({ name }) => name));
  return { kind: "lacking", fuels: names.filter(isFuel), series: names.filter((name) => !isFuel(name)), needs };
}

function revisedWait(book: FuelBook, terms: Terms, month: Month, allowsRevised: AllowsRevised): Wait | undefined {
  const revised = needsOf(terms, month).filter((need) => book.read(need)?.basis === "revised");
  const [year] = revised.flatMap(({ window }) => book.awaitedYear(window) ?? []);
  if (revised.length === 0 || allowsRevised(month, year !== undefined)) return undefined;
  return year ? { ...waitFor(revised), kind: "year-check", year } : { ...waitFor(revised), kind: "revised" };
}

export function describeWait(wait: Wait, months: readonly Month[], book: FuelBook): Words {
  if (wait.kind === "lacking") return describeLack(book, wait.needs, months);
  const other = wait.needs.every(({ kind }) => kind === "average")
    ? { en: "Import its announced averages", ja: "当時公表された平均価格を取り込む" }
    : { en: "Import the 9桁速報 with its --released", ja: "当時の9桁速報を、公表日（--released）を付けて取り込む" };
  const [which, fuels] = [describeMonths(months), joined(wait.fuels.map(fuelWords), { en: " and ", ja: "・" })];
  return wait.kind === "year-check"
    ? {
        en: `Meter month ${which.en} waits for a check of the file for ${wait.year}. Use "gencho run --fetch", or import that file.`,
        ja: `${which.ja}検針分の計算には、${wait.year}年の貿易統計の最新版が必要です。「gencho run --fetch」で取得するか、そのファイルを取り込んでください。`,
      }
    : {
        en: `Meter month ${which.en} has only revised statistics for ${fuels.en}. ${other.en}, or use --allow-revised.`,
        ja: `${which.ja}検針分の${fuels.ja}は、後日改訂された貿易統計しかありません。${other.ja}か、--allow-revised を付けて「参考値」として掲載してください。`,
      };
}

/** All but those that were withdrawn. */
export function areasInService({ areas }: Pick<Tariffs, "areas">, indexes: ReadonlyMap<string, AreaIndex>): Area[] {
  return areas.filter(({ id }) => !isWithdrawn(indexes.get(id) ?? emptyIndex(id)));
}
