import { DISABLED_CACHE } from "../../core/cache.ts";
import { type Month } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import { getLatestRevision, isAreaWithdrawn, listRecordedMonths } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type MonthRecord, selectNewestRevisionPerMonth } from "../../ledger/record.ts";
import { listFormulaInputs } from "../../pricing/figures.ts";
import { createSubsidyNeed } from "../../pricing/formula/figure-source.ts";
import { needsOf } from "../../pricing/formula/needs.ts";
import { type MonthlyFuelImports, type Need } from "../../pricing/priced-month-schema.ts";
import { listRetractions } from "../../statistics/ledger-entries/imported-figures.ts";
import {
  createCurrentFigureSource,
  type PricingSources,
} from "../../statistics/price-lookup/price-with-current-figures.ts";
import { versionIn } from "../../tariff/area.ts";
import { type AreaPricer } from "../area-pricer.ts";
import { type AreaAndMonth, toAreaAndMonth } from "../grouped-messages.ts";
import { differsOnlyInWording, findRepricedMonthDifference, type MonthDifferingFromRecord } from "../reprice.ts";

/** What pricing a recorded month again would read, besides its area's tariff. */
interface RepricingDependencies {
  needs: Need[];
  rows: MonthlyFuelImports[];
}

/** A month that was found to be priced as recorded, and what those figures then were. */
type CachedUnchangedMonthCheck = RepricingDependencies & { revision: number; figures: string };

function serialiseCurrentFigures(inputs: PricingSources, { needs, rows }: RepricingDependencies): string {
  return JSON.stringify([
    needs.map(createCurrentFigureSource(inputs)),
    rows.every((row) => inputs.fuelPrices.isImportsRowStillKnown(row)),
  ]);
}

function listRepricingDependencies(
  { terms, prices }: MonthRecord,
  today: MonthRecord["terms"] = terms,
): RepricingDependencies {
  const used = listFormulaInputs(prices);
  const needs = [...needsOf(today, prices.month), createSubsidyNeed(prices.month)];
  return { needs, rows: used.flatMap(({ months = [] }) => months) };
}

/**
 * Finds those of an area's `months` that today's tariffs and figures would price differently, newest first. A month
 * that matched is read and priced again only after one of its inputs changes.
 */
export async function findMonthsDifferingFromRecords(
  ledger: Ledger,
  pricer: AreaPricer,
  months: readonly Month[],
): Promise<MonthDifferingFromRecord[]> {
  const { area, index, inputs } = pricer;
  const { taxRates } = inputs.tariffs.national;
  const common = [ledger.table.identity, area, taxRates, listRetractions(inputs.fuelPrices.entries).length];
  const agreements = ledger.cache.getOrCompute(
    `agreements of ${area.id}`,
    common,
    () => new Map<Month, CachedUnchangedMonthCheck>(),
  );
  const stillAgrees = (month: Month): boolean => {
    const known = agreements.get(month);
    return (
      known?.revision === getLatestRevision(index, month) && known.figures === serialiseCurrentFigures(inputs, known)
    );
  };
  const unchecked = listDistinct(months).filter((month) => !stillAgrees(month));
  const loaded = unchecked.flatMap((month) => pricer.records.get(month) ?? []);
  const others = await ledger.readLatestRevisions(
    index,
    unchecked.filter((month) => !pricer.records.has(month)),
  );
  return [...selectNewestRevisionPerMonth([...loaded, ...others.values()])].reverse().flatMap(([month, record]) => {
    const found = findRepricedMonthDifference(pricer, record);
    if (found.length > 0 || ledger.cache === DISABLED_CACHE) return found;
    const reads = listRepricingDependencies(record, versionIn(area, month));
    agreements.set(month, { ...reads, revision: record.revision, figures: serialiseCurrentFigures(inputs, reads) });
    return [];
  });
}

/**
 * Finds those of an area's recorded months whose notices would read differently today, at the same prices. Correcting
 * them is optional, so they are no task.
 */
export async function findRewordedMonths(
  ledger: Ledger,
  pricer: AreaPricer,
  months: readonly Month[] = listRecordedMonths(pricer.index),
): Promise<AreaAndMonth[]> {
  if (isAreaWithdrawn(pricer.index)) return [];
  const records = await ledger.readLatestRevisions(pricer.index, months);
  return [...records]
    .filter(([, record]) => differsOnlyInWording(pricer, record))
    .map(([month]) => toAreaAndMonth(pricer.area, month));
}
