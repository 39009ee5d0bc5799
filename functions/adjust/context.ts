import type { Ledger } from "../ledger/ledger.ts";
import type { Day } from "../pricing/calendar.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import type { Tariffs } from "../tariff/tariffs.ts";

/** All that decides what a month costs today. */
export interface Basis {
  tariffs: Tariffs;
  book: FuelBook;
  today: Day;
}

export interface Desk extends Basis {
  ledger: Ledger;
}
