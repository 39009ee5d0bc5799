import { addMonths, type Month } from "../core/calendar.ts";
import { type Appended, type Ledger } from "../ledger/ledger.ts";
import { comparisonsFor, type MonthRecord, monthsComparedWith } from "../ledger/record.ts";
import { breakdownOf } from "../pricing/changes/breakdown.ts";
import { figuresFor } from "../pricing/changes/mix.ts";
import { figuresOf } from "../pricing/figures.ts";
import { type FigureSource, firstOf, priceIfPossible, readingsOf } from "../pricing/formula/source.ts";
import { type Priced } from "../pricing/price-month.ts";
import { comparableFigures } from "../statistics/quote.ts";
import { type Area, versionReplacedIn } from "../tariff/area.ts";
import { type AreaBook } from "./area-book.ts";

/** A month to be recorded. Where a person decided it, `fields` says so. */
export interface NewMonth extends Priced {
  fields?: Pick<MonthRecord, "revision" | "approval" | "correction">;
}

export async function recordMonths(
  ledger: Ledger,
  book: Pick<AreaBook, "inputs" | "area" | "index">,
  months: readonly NewMonth[],
  coming = months,
): Promise<Appended> {
  const compared = months.flatMap(({ prices }) => monthsComparedWith(prices.month));
  return ledger.append(book.index, draftRecords(book, await ledger.recordsFor(book.index, compared), months, coming));
}

/** The records of `months`, each compared with what is `known` to be on record and with the months that are `coming`. */
export function draftRecords(
  { inputs, area }: Pick<AreaBook, "inputs" | "area">,
  known: ReadonlyMap<Month, MonthRecord>,
  months: readonly NewMonth[],
  coming: readonly NewMonth[],
): MonthRecord[] {
  const neighbours = new Map<Month, Priced & Pick<MonthRecord, "revision">>(known);
  for (const { terms, prices, fields } of coming) {
    const revision = fields?.revision ?? 1;
    if (revision > (known.get(prices.month)?.revision ?? 0)) neighbours.set(prices.month, { terms, prices, revision });
  }
  return months.map((priced): MonthRecord => {
    const { terms, prices, fields } = priced;
    const previous = neighbours.get(addMonths(prices.month, -1));
    const more = comparableFigures(inputs, prices);
    const figures = previous ? figuresFor(previous, priced, more) : firstOf(readingsOf(prices), more);
    return {
      revision: 1,
      recordedOn: inputs.today,
      terms,
      prices,
      comparedWith: comparisonsFor(prices.month, neighbours),
      former: formerVersion(area, prices.month, figures),
      breakdown: (previous && breakdownOf(previous, priced, more)) ?? null,
      ...fields,
    };
  });
}

/** The old terms priced for the same month, so that the notice can tell the revision's effect from the fuels'. */
function formerVersion(area: Area, month: Month, figures: FigureSource): MonthRecord["former"] {
  const terms = versionReplacedIn(area, month);
  if (!terms) return undefined;
  const prices = priceIfPossible(figures, terms, month);
  return { terms, figures: prices && figuresOf(prices) };
}
