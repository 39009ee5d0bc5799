import { sha256 } from "../input/file.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import { recordedMonths } from "../ledger/area-index.ts";
import type { MonthRecord } from "../ledger/record.ts";
import type { Month } from "../pricing/calendar.ts";
import { addMonths, monthOf } from "../pricing/calendar.ts";
import { grouped } from "../pricing/decimal.ts";
import { fuelPricesIn } from "../pricing/figures.ts";
import { distinct } from "../pricing/lists.ts";
import type { Imports, PricedMonth } from "../pricing/priced-month.ts";
import type { Disagreement } from "../statistics/entries.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import type { AreaAndMonth } from "./grouping.ts";
import { describeAreaMonths, paragraph } from "./grouping.ts";

/** A published month whose statistics the two sources have come to disagree on. */
export interface DisputedMonth extends AreaAndMonth {
  disagreements: Disagreement[];
}

function bothFigures({ estat, customs }: Disagreement): string {
  const figures = ({ tonnes, thousandYen }: Imports): string =>
    `${grouped(tonnes)} t for ${grouped(thousandYen)} thousand yen`;
  return `e-Stat has ${figures(estat)}, customs ${figures(customs)}.`;
}

export function describeDisagreement(disagreement: Disagreement): string {
  const { fuel, month } = disagreement.estat;
  return `The sources disagree on ${fuel} in ${month}: ${bothFigures(disagreement)}`;
}

/** One wrong row puts the whole file in doubt, so every fuel that is computed from that month is. */
export function disagreementsUnder(prices: PricedMonth, book: FuelBook): Disagreement[] {
  const months = fuelPricesIn(prices).flatMap(([, { months = [] }]) => months.map(({ month }) => month));
  return book.disagreements.filter(({ estat }) => months.includes(estat.month));
}

/** The recorded months that are looked at while the sources disagree: last month's bills are still being paid. */
export function monthsOpenToDispute(index: AreaIndex, book: FuelBook): Month[] {
  const lastMonth = addMonths(monthOf(book.today), -1);
  return book.disagreements.length > 0 ? recordedMonths(index).filter((month) => month >= lastMonth) : [];
}

/** Not where a person approved the month knowing of it, nor where announced averages have settled the matter. */
export function disputeOver({ prices, approval }: MonthRecord, book: FuelBook): DisputedMonth[] {
  const { area, month } = prices;
  if (fuelPricesIn(prices).every(([fuel]) => book.priceOf(fuel, month)?.basis === "announced")) return [];
  const disagreements = disagreementsUnder(prices, book).filter(
    (each) => !approval?.holds.some((detail) => detail.includes(bothFigures(each))),
  );
  return disagreements.length > 0 ? [{ area, month, disagreements }] : [];
}

export function describeDisputes(disputed: readonly DisputedMonth[]): string[] {
  if (disputed.length === 0) return [];
  return [
    paragraph(`Already published from figures that are now in doubt: ${describeAreaMonths(disputed)}`, [
      ...distinct(disputed.flatMap(({ disagreements }) => disagreements.map(describeDisagreement))),
      'The prices stay as they are. Import the announced averages for these months, and use "gencho correct" if they differ.',
    ]),
  ];
}

/** The same for as long as the same figures are in dispute. */
export function disputeId(disputed: readonly DisputedMonth[]): string {
  const figures = distinct(disputed.flatMap(({ disagreements }) => disagreements.map(bothFigures)));
  return `dispute#${sha256(figures.sort().join()).slice(0, 16)}`;
}
