import type { Month } from "../core/calendar.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { comparisonsFor, type MonthRecord, monthsComparedWith } from "../ledger/record.ts";
import { figuresOf, isReferenceOnly } from "../pricing/figures.ts";
import { priceMonth } from "../pricing/price-month.ts";
import { fuelsOf } from "../pricing/terms.ts";
import { type Area, versionReplacedIn } from "../tariff/area.ts";
import { nationalSubsidy } from "../tariff/national.ts";
import type { Priced } from "./assess.ts";
import type { PriceInputs } from "./price-inputs.ts";

/** A month to be recorded. Where a person decided it, `fields` says so. */
export interface NewMonth extends Priced {
  fields?: Pick<MonthRecord, "revision" | "approval" | "correction">;
}

/** Records `months`, each compared with what is on record and with the months that are `coming`. */
export async function recordMonths(
  ledger: Ledger,
  inputs: PriceInputs,
  area: Area,
  index: AreaIndex,
  months: readonly NewMonth[],
  coming: readonly NewMonth[] = months,
): Promise<{ index: AreaIndex; written: MonthRecord[] }> {
  const known = await ledger.recordsFor(
    index,
    months.flatMap(({ month }) => monthsComparedWith(month)),
  );
  const neighbours = new Map<Month, Pick<MonthRecord, "prices" | "revision">>(known);
  for (const { month, prices, fields } of coming) {
    const revision = fields?.revision ?? 1;
    if (revision > (known.get(month)?.revision ?? 0)) neighbours.set(month, { prices, revision });
  }
  const records = months.map(
    (priced): MonthRecord => ({
      revision: 1,
      recordedOn: inputs.today,
      terms: priced.terms,
      prices: priced.prices,
      comparedWith: comparisonsFor(priced.month, neighbours),
      former: formerVersion(inputs, area, priced),
      ...priced.fields,
    }),
  );
  return ledger.append(index, records);
}

/** The old terms priced for the same month, so that the notice can tell the revision's effect from the fuels'. */
function formerVersion({ book, tariffs }: PriceInputs, area: Area, { month, prices }: Priced): MonthRecord["former"] {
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
