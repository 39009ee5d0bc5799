import type { Month } from "../core/calendar.ts";
import type { PricedMonth } from "../pricing/priced-month.ts";
import { fuelsOf, type Terms } from "../pricing/terms.ts";
import { type Area, requireVersion } from "../tariff/area.ts";
import { priceArea } from "../tariff/price-area.ts";
import type { Tariffs } from "../tariff/tariffs.ts";
import type { FuelBook, GivenPrices } from "./fuel-book.ts";

export interface QuoteInputs {
  tariffs: Pick<Tariffs, "national">;
  book: FuelBook;
}

export interface QuoteOptions {
  given?: GivenPrices;
  /** In place of the version in force. */
  terms?: Terms;
}

/** Prices a month from today's tariffs, with each fuel on the best basis that can be had. */
export function quote(
  { tariffs, book }: QuoteInputs,
  area: Area,
  month: Month,
  options: QuoteOptions = {},
): PricedMonth {
  const terms = options.terms ?? requireVersion(area, month);
  return priceArea(
    { area, month, terms, fuels: book.pricesFor(fuelsOf(terms), month, options.given) },
    tariffs.national,
  );
}
