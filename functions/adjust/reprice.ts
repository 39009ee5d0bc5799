import type { MonthRecord } from "../ledger/record.ts";
import { type Difference, differencesBetween } from "../pricing/figures.ts";
import type { FuelPrice } from "../pricing/priced-month.ts";
import { fuelsOf } from "../pricing/terms.ts";
import { type Area, requireVersion } from "../tariff/area.ts";
import { priceArea } from "../tariff/price-area.ts";
import type { Priced } from "./assess.ts";
import type { Basis } from "./context.ts";

export interface Repriced extends Priced {
  differences: Difference[];
}

/** A recorded month as today's tariffs and announced averages would price it. */
export function reprice({ book, tariffs }: Basis, area: Area, { prices: recorded }: MonthRecord): Repriced {
  const { month } = recorded;
  const terms = requireVersion(area, month);
  const kept = fuelsOf(terms).filter((fuel) => stillStands(recorded.fuels[fuel], book.priceOf(fuel, month)));
  const fuels = book.pricesFor(
    fuelsOf(terms).filter((fuel) => !kept.includes(fuel)),
    month,
  );
  for (const fuel of kept) fuels[fuel] = recorded.fuels[fuel];
  const prices = priceArea({ area, month, terms, fuels }, tariffs.national);
  return { month, terms, prices, differences: differencesBetween(recorded, prices) };
}

/** Statistics are revised for years, and that is no reason to correct a price. Any better basis is. */
function stillStands(recorded: FuelPrice | undefined, current: FuelPrice | undefined): boolean {
  return recorded !== undefined && (current === undefined || current.basis === "revised");
}
