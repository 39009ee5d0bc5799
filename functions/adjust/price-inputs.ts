import { type Day } from "../core/calendar.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { withImportedSubsidies } from "../statistics/subsidies.ts";
import { type Tariffs } from "../tariff/tariffs.ts";

/** All that decides what a month costs today. */
export interface PriceInputs {
  tariffs: Tariffs;
  book: FuelBook;
  today: Day;
}

export function priceInputs(tariffs: Tariffs, book: FuelBook): PriceInputs {
  return {
    tariffs: { ...tariffs, national: withImportedSubsidies(tariffs.national, book.entries) },
    book,
    today: book.today,
  };
}
