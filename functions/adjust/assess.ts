import { addMonths, type Day, describeMonths, type Month, monthOf } from "../core/calendar.ts";
import { joined, type Words } from "../core/language.ts";
import { distinct, present } from "../core/lists.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { type AreaIndex, emptyIndex, isWithdrawn, revisionOf } from "../ledger/area-index.ts";
import { isFuel, needsOf } from "../pricing/formula/needs.ts";
import { type FigureSource, readingsOf } from "../pricing/formula/source.ts";
import { type Priced } from "../pricing/price-month.ts";
import { type Fuel, fuelWords } from "../pricing/terms.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { describeLack, type Lack } from "../statistics/lack.ts";
import { LacksFigures } from "../statistics/quote.ts";
import { type Area, monthsInForce, requireVersion } from "../tariff/area.ts";
import { UnknownSubsidy } from "../tariff/price-area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { type AreaBook, type MonthlyChange } from "./area-book.ts";
import { type AreaAndMonth, areaAndMonth } from "./grouping.ts";
import { fingerprintOf, type Hold, type Yardsticks } from "./holds/hold.ts";
import { holdsOn } from "./holds/holds.ts";

export interface HeldMonth extends AreaAndMonth, MonthlyChange {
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

export function assess(book: AreaBook, allowsRevised: AllowsRevised): Assessment {
  const { area, index, inputs } = book;
  const assessment: Assessment = { ready: [], held: [], waiting: [], refused: [] };
  const hold = (month: Month, holds: Hold[], priced?: Priced): void => {
    const fingerprint = fingerprintOf(area, month, priced, holds);
    const change = priced && book.changeIn(priced);
    assessment.held.unshift({ ...areaAndMonth(area, month), holds, fingerprint, priced, ...change });
  };

  // Oldest first, since each month is held against those before it.
  for (const month of monthsToPrice(area, index, inputs.today).reverse()) {
    const priced = attempt(() => book.price(month));
    const wait =
      priced instanceof LacksFigures ? waitFor(priced.lacks) : revisedWait(book, month, priced, allowsRevised);
    if (wait) assessment.waiting.unshift({ month, wait });
    else if (priced instanceof UnknownSubsidy) hold(month, [{ cause: "subsidy-unknown", month: priced.month }]);
    else if (priced instanceof Refusal) assessment.refused.unshift({ month, reason: priced.words });
    else {
      const holds = holdsOn(book, priced, yardsticksFor(month, book, assessment));
      if (holds.length > 0) hold(month, holds, priced);
      else assessment.ready.unshift(priced);
    }
  }
  return assessment;
}

/** A month that is ready goes out in the same run, and so counts as published. */
function yardsticksFor(month: Month, book: AreaBook, { ready, held }: Assessment): Yardsticks {
  const out = present<Priced>(book.publishedBefore(month), ready[0])
    .sort((a, b) => a.prices.month.localeCompare(b.prices.month))
    .at(-1);
  const heldSince = held.filter((each) => each.month > (out?.prices.month ?? ""));
  const hasMoved = ({ cause }: Hold): boolean => ["price-move", "large-change", "large-revision"].includes(cause);
  const onItsWay = heldSince.find(({ priced, holds }) => priced && !holds.some(hasMoved))?.priced;
  return {
    earlier: present(out, onItsWay),
    later: book.publishedAfter(month),
    settled: present(...book.publishedAround(month), out),
    held: heldSince.toReversed(),
  };
}

function waitFor(needs: Lack[]): Wait {
  const names = distinct(needs.map(({ name }) => name));
  return { kind: "lacking", fuels: names.filter(isFuel), series: names.filter((name) => !isFuel(name)), needs };
}

/** A month that has only revised statistics waits, whatever else is wrong with it. */
function revisedWait(
  { area, inputs: { book } }: AreaBook,
  month: Month,
  priced: Priced | Refusal,
  allowsRevised: AllowsRevised,
): Wait | undefined {
  const source: FigureSource = priced instanceof Refusal ? (need) => book.read(need) : readingsOf(priced.prices);
  const revised = needsOf(requireVersion(area, month), month).filter((need) => source(need)?.basis === "revised");
  const [year] = revised.flatMap(({ window }) => book.awaitedYear(window) ?? []);
  if (revised.length === 0 || allowsRevised(month, year !== undefined)) return undefined;
  return year ? { ...waitFor(revised), kind: "year-check", year } : { ...waitFor(revised), kind: "revised" };
}

export function describeWait(wait: Wait, months: readonly Month[], book: FuelBook): Words {
  if (wait.kind === "lacking") return describeLack(book, wait.needs, months);
  const other = wait.needs.every(({ kind }) => kind === "average")
    ? { en: "Import its announced averages", ja: "当時公表された平均価格を取り込む" }
    : { en: "Import the 9桁速報 with its --released", ja: "当時の9桁速報を、公表日（--released）を付けて取り込む" };
  const which = describeMonths(months);
  const fuels = joined(wait.fuels.map(fuelWords), { en: " and ", ja: "・" });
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
