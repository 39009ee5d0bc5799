import type { Month } from "../core/calendar.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { comparisonsFor, type MonthRecord, monthsComparedWith } from "../ledger/record.ts";
import { figuresOf, inputsOf, isReferenceOnly } from "../pricing/figures.ts";
import { keyOfNeed } from "../pricing/formula/needs.ts";
import { priceMonth } from "../pricing/price-month.ts";
import { gatherAll } from "../statistics/gather.ts";
import { type Area, versionReplacedIn } from "../tariff/area.ts";
import { subsidyFor, subsidyReadings } from "../tariff/price-area.ts";
import type { Priced } from "./assess.ts";
import type { PriceInputs } from "./price-inputs.ts";

/** A month to be recorded. Where a person decided it, `fields` says so. */
export interface NewMonth extends Priced {
  fields?: Pick<MonthRecord, "revision" | "approval" | "correction">;
}

export async function recordMonths(
  ledger: Ledger,
  inputs: PriceInputs,
  area: Area,
  index: AreaIndex,
  months: readonly NewMonth[],
  coming: readonly NewMonth[] = months,
): Promise<{ index: AreaIndex; written: MonthRecord[] }> {
  return ledger.append(index, await draftRecords(ledger, inputs, area, index, months, coming));
}

/** The records of `months`, each compared with what is on record and with the months that are `coming`. */
export async function draftRecords(
  ledger: Ledger,
  inputs: PriceInputs,
  area: Area,
  index: AreaIndex,
  months: readonly NewMonth[],
  coming: readonly NewMonth[] = months,
): Promise<MonthRecord[]> {
  const known = await ledger.recordsFor(
    index,
    months.flatMap(({ month }) => monthsComparedWith(month)),
  );
  const neighbours = new Map<Month, Pick<MonthRecord, "prices" | "revision">>(known);
  for (const { month, prices, fields } of coming) {
    const revision = fields?.revision ?? 1;
    if (revision > (known.get(month)?.revision ?? 0)) neighbours.set(month, { prices, revision });
  }
  return months.map(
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
}

/** The old terms priced for the same month, so that the notice can tell the revision's effect from the fuels'. */
function formerVersion({ book, tariffs }: PriceInputs, area: Area, { month, prices }: Priced): MonthRecord["former"] {
  const terms = versionReplacedIn(area, month);
  if (!terms) return undefined;
  const used = new Map(inputsOf(prices).map((input) => [keyOfNeed(input), input]));
  const former = attempt(() => {
    const { fuels, inputs } = gatherAll(book, terms, month, (need) => used.get(keyOfNeed(need)));
    const subsidy = terms.subsidy === "national" ? subsidyFor(month, tariffs.national) : null;
    return priceMonth({
      area,
      month,
      terms,
      fuels,
      inputs: [...inputs, ...subsidyReadings(terms, month, tariffs.national)],
      subsidy,
    });
  });
  if (former instanceof Refusal || (isReferenceOnly(former) && !isReferenceOnly(prices))) return { terms };
  return { terms, figures: figuresOf(former) };
}
