import type { Month } from "../core/calendar.ts";
import { isUsualFuel } from "../pricing/formula/needs.ts";
import type { PricedMonth } from "../pricing/priced-month.ts";
import type { Terms } from "../pricing/terms.ts";
import { type Area, requireVersion } from "../tariff/area.ts";
import { priceArea } from "../tariff/price-area.ts";
import type { Tariffs } from "../tariff/tariffs.ts";
import type { FuelBook } from "./fuel-book.ts";
import type { GivenPrices } from "./gather.ts";
import { gatherAll } from "./gather.ts";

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
  const figures = gatherAll(book, terms, month, (need) => {
    const price = isUsualFuel(need) ? options.given?.[need.name] : undefined;
    return price === undefined ? undefined : { ...need, price, basis: "given" };
  });
  return priceArea({ area, month, terms, ...figures }, tariffs.national);
}
