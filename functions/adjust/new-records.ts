import { type Month } from "../core/calendar.ts";
import { type AppendRecordsResult, type Ledger } from "../ledger/ledger.ts";
import {
  getPreviousAndYearAgoMonths,
  type MonthRecord,
  NEVER_PUBLISHED_REVISION,
  priceUnderPreviousTariffVersion,
  toComparedMonth,
} from "../ledger/record.ts";
import { calculateBillChangeBreakdown } from "../pricing/changes/breakdown.ts";
import { createFigureSourceForOldTariff } from "../pricing/changes/mixed-month.ts";
import { chainFigureSources, createFigureSourceFromPrices } from "../pricing/formula/figure-source.ts";
import { type PricedMonthWithTariffVersion } from "../pricing/price-month.ts";
import { createComparisonFigureSource } from "../statistics/price-lookup/price-with-current-figures.ts";
import { findTariffVersionReplacedInMonth } from "../tariff/area.ts";
import { type AreaPricer } from "./area-pricer.ts";
import { type AreaWithPriceInputs } from "./price-inputs.ts";
import { priceUnpublishedMonthForComparison } from "./unpublished-comparisons.ts";

/** A priced month that is about to be recorded. If a person approved or corrected it, `fields` holds that decision. */
export interface MonthToRecord extends PricedMonthWithTariffVersion {
  fields?: Pick<MonthRecord, "revision" | "approval" | "correction">;
}

/**
 * Builds the records of `months` and appends them to the ledger. `upcoming` has every month that this run will record,
 * including those of later batches.
 */
export async function writeMonthRecords(
  ledger: Ledger,
  pricer: Pick<AreaPricer, "inputs" | "area" | "index">,
  months: readonly MonthToRecord[],
  upcoming = months,
): Promise<AppendRecordsResult> {
  const comparedMonths = months.flatMap(({ prices }) => getPreviousAndYearAgoMonths(prices.month));
  return ledger.appendRecords(
    pricer.index,
    buildMonthRecords(pricer, await ledger.readLatestRevisions(pricer.index, comparedMonths), months, upcoming),
  );
}

/**
 * Builds the records of `months`, and writes nothing. Each is compared with the month before and the year before, which
 * are taken from `recorded` or from the `upcoming` months that are about to be recorded. A month before the area's
 * `publishFrom` has no record, and is priced for the comparison.
 */
export function buildMonthRecords(
  { inputs, area }: AreaWithPriceInputs,
  recorded: ReadonlyMap<Month, MonthRecord>,
  months: readonly MonthToRecord[],
  upcoming: readonly MonthToRecord[],
): MonthRecord[] {
  const neighbours = new Map<Month, PricedMonthWithTariffVersion & Pick<MonthRecord, "revision">>(recorded);
  for (const { terms, prices, fields } of upcoming) {
    const revision = fields?.revision ?? 1;
    if (revision > (recorded.get(prices.month)?.revision ?? 0))
      neighbours.set(prices.month, { terms, prices, revision });
  }
  return months.map((priced): MonthRecord => {
    const { terms, prices, fields } = priced;
    const [previous, lastYear] = getPreviousAndYearAgoMonths(prices.month).map((month) => {
      const unpublished = neighbours.has(month)
        ? undefined
        : priceUnpublishedMonthForComparison({ inputs, area }, month, priced);
      return unpublished ? { ...unpublished, revision: NEVER_PUBLISHED_REVISION } : neighbours.get(month);
    });
    const fallbackFigures = createComparisonFigureSource(inputs, prices);
    const figures = previous
      ? createFigureSourceForOldTariff(previous, priced, fallbackFigures)
      : chainFigureSources(createFigureSourceFromPrices(prices), fallbackFigures);
    const formerVersion = findTariffVersionReplacedInMonth(area, prices.month);
    return {
      revision: 1,
      recordedOn: inputs.today,
      terms,
      prices,
      comparedWith: {
        previous: previous && toComparedMonth(previous),
        lastYear: lastYear && toComparedMonth(lastYear),
      },
      former: formerVersion && priceUnderPreviousTariffVersion(formerVersion, prices.month, figures),
      breakdown: (previous && calculateBillChangeBreakdown(previous, priced, fallbackFigures)) ?? null,
      ...fields,
    };
  });
}
