import { addMonths, type Day, type Month, monthOf } from "../core/calendar.ts";
import { type Message } from "../core/language.ts";
import { distinct, present } from "../core/lists.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { type AreaIndex, indexIn, isWithdrawn, revisionOf } from "../ledger/area-index.ts";
import { inputsOf } from "../pricing/figures.ts";
import { isFuel, needsOf } from "../pricing/formula/needs.ts";
import { type Priced } from "../pricing/price-month.ts";
import { type Fuel } from "../pricing/terms.ts";
import { codeChangesBehind, type Lack } from "../statistics/lack.ts";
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

/**
 * What a month waits for: any figure at all, one that is not revised, a gencho that knows today's commodity codes, or a
 * look at last year's file.
 */
export type Wait = { fuels: Fuel[]; series: string[]; needs: Lack[] } & (
  | { kind: "lacking" | "revised" | "code-change" }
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
  refused: { month: Month; reason: Message }[];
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
      priced instanceof LacksFigures ? lackWait(book, priced.lacks) : revisedWait(book, month, priced, allowsRevised);
    if (wait) assessment.waiting.unshift({ month, wait });
    else if (priced instanceof UnknownSubsidy) hold(month, [{ cause: "subsidy-unknown", month: priced.month }]);
    else if (priced instanceof Refusal) assessment.refused.unshift({ month, reason: priced.reason });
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

function lackWait({ inputs: { book } }: AreaBook, needs: Lack[]): Wait {
  const isForACode = codeChangesBehind(book, needs).length > 0;
  return { ...waitFor(needs), kind: isForACode ? "code-change" : "lacking" };
}

/** A month that has only revised statistics waits, whatever else is wrong with it. */
function revisedWait(
  { area, inputs: { book } }: AreaBook,
  month: Month,
  priced: Priced | Refusal,
  allowsRevised: AllowsRevised,
): Wait | undefined {
  const readings =
    priced instanceof Refusal
      ? needsOf(requireVersion(area, month), month).flatMap((need) => book.read(need) ?? [])
      : inputsOf(priced.prices);
  const revised = readings
    .filter(({ basis }) => basis === "revised")
    .map(({ kind, name, window }) => ({ kind, name, window }));
  const [year] = revised.flatMap(({ window }) => book.awaitedYear(window) ?? []);
  if (revised.length === 0 || allowsRevised(month, year !== undefined)) return undefined;
  return year ? { ...waitFor(revised), kind: "year-check", year } : { ...waitFor(revised), kind: "revised" };
}

/** All but those that were withdrawn. */
export function areasInService({ areas }: Pick<Tariffs, "areas">, indexes: ReadonlyMap<string, AreaIndex>): Area[] {
  return areas.filter(({ id }) => !isWithdrawn(indexIn(indexes, id)));
}
