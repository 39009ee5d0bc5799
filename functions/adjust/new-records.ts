import { comparisonsFor, type MonthRecord, monthsComparedWith } from "../ledger/record.ts";
import type { Month } from "../pricing/calendar.ts";
import { figuresOf, isReferenceOnly } from "../pricing/figures.ts";
import { priceMonth } from "../pricing/price-month.ts";
import { attempt, Refusal } from "../pricing/refusal.ts";
import { fuelsOf } from "../pricing/terms.ts";
import { type Area, versionReplacedIn } from "../tariff/area.ts";
import { nationalSubsidy } from "../tariff/national.ts";
import type { Priced } from "./assess.ts";
import type { Basis } from "./context.ts";

/** The revisions that new records will be compared with, by month. */
export type Neighbours = ReadonlyMap<Month, Pick<MonthRecord, "prices" | "revision">>;

export function neighbourMonths(months: readonly Priced[]): Month[] {
  return months.flatMap(({ month }) => monthsComparedWith(month));
}

export function newRecord(basis: Basis, area: Area, priced: Priced, neighbours: Neighbours): MonthRecord {
  return {
    revision: 1,
    recordedOn: basis.today,
    terms: priced.terms,
    prices: priced.prices,
    comparedWith: comparisonsFor(priced.month, neighbours),
    former: formerVersion(basis, area, priced),
  };
}

/** The old terms priced for the same month, so that the notice can tell the revision's effect from the fuels'. */
function formerVersion({ book, tariffs }: Basis, area: Area, { month, prices }: Priced): MonthRecord["former"] {
  const terms = versionReplacedIn(area, month);
  if (!terms) return undefined;
  const subsidy = terms.subsidy === "national" ? nationalSubsidy(tariffs.national, month) : null;
  if (subsidy === undefined) return { terms };
  const former = attempt(() => {
    const fuels = fuelsOf(terms).map((fuel) => [fuel, prices.fuels[fuel] ?? book.priceOf(fuel, month)]);
    return priceMonth({ area, month, terms, fuels: Object.fromEntries(fuels), subsidy });
  });
  if (former instanceof Refusal || (isReferenceOnly(former) && !isReferenceOnly(prices))) return { terms };
  return { terms, figures: figuresOf(former) };
}
