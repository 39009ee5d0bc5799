import { type Day, type Month, monthsBetween } from "../../core/calendar.ts";
import { type Amount, exact, isFarFrom } from "../../core/decimal.ts";
import { groupBy, present } from "../../core/lists.ts";
import { inputsOf, subsidiesIn } from "../../pricing/figures.ts";
import { isFuel, meterMonthOf } from "../../pricing/formula/needs.ts";
import { type Caption, type Input, type Need, type PricedMonth, type Subsidy } from "../../pricing/priced-month.ts";
import { type Disagreement } from "../../statistics/entries.ts";
import { type FuelBook } from "../../statistics/fuel-book.ts";
import { wasRetracted } from "../../statistics/quote.ts";
import { type Area } from "../../tariff/area.ts";
import { isUnlikelySubsidy } from "../../tariff/national.ts";
import { type AreaBook } from "../area-book.ts";
import { type PriceInputs } from "../price-inputs.ts";
import { type Hold, identityOf, widened, type Yardsticks } from "./hold.ts";

// Doubts about the figures that a month is priced from.

const LARGEST_MOVE = "0.3";
/** For each month between that had no figures. LNG rose by 40% over three months of 2022. */
const DRIFT_A_MONTH = "0.1";
/** An adjustment that the seller decides swings about zero, where any move is a large share. Yen per m³. */
const SMALL_DECIDED_MOVE = "20";
const LARGEST_MISS = "0.03";

export function figureHolds({ area, inputs }: AreaBook, prices: PricedMonth, yardsticks: Yardsticks): Hold[] {
  const { book } = inputs;
  const sightings = groupBy(yardsticks.settled.flatMap(sightingsIn), ({ input }) => identityOf(input));
  const fresh = inputsOf(prices).filter((input) => !sightings.has(identityOf(input)));
  return [
    ...disagreementHolds(prices, book),
    ...fresh.flatMap((input) => priceMoveHolds(input, prices, referencesFor(input, prices.month, book, yardsticks))),
    ...fresh.flatMap((input) => announcementHolds(input, book)),
    ...inputsOf(prices).flatMap((input) => carriedHolds(sightings.get(identityOf(input)) ?? [], inputs)),
    ...subsidiesIn({ ...prices, inputs: fresh }).flatMap((subsidy) => subsidyHolds(area, subsidy)),
  ];
}

function subsidyHolds(area: Area, { month, yenPerM3, confirmed }: Subsidy & { month: Month }): Hold[] {
  return present<Hold>(
    !confirmed && !area.sample && { cause: "subsidy-unconfirmed", month, yenPerM3 },
    isUnlikelySubsidy(yenPerM3) && { cause: "subsidy-unlikely", month, yenPerM3 },
  );
}

/** One wrong row puts the whole file in doubt, so every fuel that is computed from that month is. */
export function disagreementsUnder(prices: PricedMonth, book: FuelBook): Disagreement[] {
  const months = inputsOf(prices).flatMap(({ months = [] }) => months.map(({ month }) => month));
  return book.disagreements.filter(({ estat }) => months.includes(estat.month));
}

function disagreementHolds(prices: PricedMonth, book: FuelBook): Hold[] {
  const rows = inputsOf(prices).flatMap(({ months = [] }) => months);
  // The sources may have come to agree on a new figure, while release day's is still the one that was contradicted.
  const withdrawn = book.withdrawn.filter(({ estat }) =>
    rows.some(({ month, sha256 }) => month === estat.month && sha256 === estat.sha256),
  );
  return [...disagreementsUnder(prices, book), ...withdrawn].map((disagreement) => ({
    cause: "disagreement",
    disagreement,
    isWithdrawn: withdrawn.includes(disagreement),
  }));
}

interface Reference {
  before: Amount;
  limit: Amount;
}

/** The figure as it last went out. Only where none has does the one before it in the book stand in. */
function referencesFor(input: Input, month: Month, book: FuelBook, { earlier, held }: Yardsticks): Reference[] {
  if (input.kind === "subsidy") return [];
  const published = earlier.flatMap(({ prices }): Reference[] => {
    const before = sameFigureIn(prices, input);
    const heldBetween = held.filter((each) => each.month > prices.month);
    const skipped = monthsBetween(prices.month, month) - 1 - heldBetween.length;
    return before ? [{ before: before.price, limit: widened(LARGEST_MOVE, DRIFT_A_MONTH, skipped) }] : [];
  });
  if (published.length > 0) return published;

  const lastMoves = held.at(-1)?.holds.filter((hold) => hold.cause === "price-move");
  const before = lastMoves?.find(({ figure }) => figure.name === input.name)?.before ?? book.figureBefore(input);
  return before === undefined ? [] : [{ before, limit: LARGEST_MOVE }];
}

/** A formula may read several months of one series. The nearest that is no later is the one to compare with. */
function sameFigureIn(prices: PricedMonth, { kind, name, window }: Input): Input | undefined {
  const oldestFirst = inputsOf(prices)
    .filter((input) => input.kind === kind && input.name === name)
    .sort((a, b) => a.window.to.localeCompare(b.window.to));
  return oldestFirst.findLast((input) => input.window.to <= window.to) ?? oldestFirst[0];
}

function priceMoveHolds(input: Input, prices: PricedMonth, references: readonly Reference[]): Hold[] {
  const { price } = input;
  const isSmall = (before: Amount): boolean =>
    prices.averagePrice === null && exact(price).minus(before).abs().lte(SMALL_DECIDED_MOVE);
  const exceeded = references.find(({ before, limit }) => isFarFrom(before, price, limit) && !isSmall(before));
  return exceeded ? [{ cause: "price-move", figure: figureOf(input), ...exceeded, after: price }] : [];
}

/** A figure as one month published it. */
interface Sighting {
  input: Input;
  recordedOn?: Day;
}

export function sightingsIn({ prices, recordedOn }: Yardsticks["settled"][number]): Sighting[] {
  return inputsOf(prices).map((input) => ({ input, recordedOn }));
}

/** A figure that has gone out is in doubt only for what has come to light since it last did. */
function carriedHolds(sightings: readonly Sighting[], inputs: PriceInputs): Hold[] {
  const doubtsAbout = (sighting: Sighting): Hold[] => {
    const { input } = sighting;
    if (input.retracted || !wasRetracted(inputs, input)) return contradictionsOf(sighting, inputs.book);
    return [{ cause: "retracted-figure", figure: figureOf(input), price: input.price }];
  };
  const doubts = sightings.map(doubtsAbout);
  return doubts.some((each) => each.length === 0) ? [] : (doubts[0] ?? []);
}

function figureOf({ kind, name, window, label, unit }: Input): Need & Caption {
  return { kind, name, window, label, unit };
}

/** What the statistics now say against an average that went out before they were in, and that still counts. */
export function contradictionsOf({ input, recordedOn }: Sighting, book: FuelBook): Hold[] {
  if (!input.unchecked || input.earlier || book.read(input)?.price !== input.price) return [];
  return announcementHolds(input, book, recordedOn).filter(
    (hold) => "own" in hold && hold.own !== undefined && !exact(hold.own).eq(hold.price),
  );
}

function announcementHolds(input: Input, book: FuelBook, usedOn?: Day): Hold[] {
  const { name: fuel, price, basis, window } = input;
  if (basis !== "announced" || !isFuel(fuel)) return [];
  const average = { fuel, month: meterMonthOf(input), price };
  const own = book.releaseDayPrice(fuel, window)?.price;
  const until = book.prematureUntil(fuel, average.month, usedOn);
  const isFar = own !== undefined && isFarFrom(own, price, LARGEST_MISS);
  return present<Hold>(
    until && { cause: "premature-average", ...average, until, own },
    isFar && { cause: "far-from-statistics", ...average, own, limit: LARGEST_MISS },
  );
}
