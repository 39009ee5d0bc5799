import type { MonthRecord } from "../ledger/record.ts";
import type { Difference } from "../pricing/figures.ts";
import { differencesBetween, isReferenceOnly } from "../pricing/figures.ts";
import { distinct, groupBy, present } from "../pricing/lists.ts";
import type { FuelPrice, PricedMonth } from "../pricing/priced-month.ts";
import { attempt, Refusal } from "../pricing/refusal.ts";
import { fuelsOf } from "../pricing/terms.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import type { Area } from "../tariff/area.ts";
import { requireVersion } from "../tariff/area.ts";
import { figuresWereEdited } from "../tariff/edits.ts";
import { priceArea } from "../tariff/price-area.ts";
import type { Priced } from "./assess.ts";
import type { Basis } from "./context.ts";
import type { AreaAndMonth } from "./grouping.ts";
import { describeAreaMonths, paragraph, someOf } from "./grouping.ts";
import { HOLD_ADVICE } from "./messages.ts";

export const CHANGE_CAUSES = ["subsidy", "fuel-price", "version-edited", "wording"] as const;
export type ChangeCause = (typeof CHANGE_CAUSES)[number];

export interface Repriced extends Priced {
  differences: Difference[];
  /** What has changed since the month was recorded. */
  causes: ChangeCause[];
}

/** A recorded month that would not be priced the same today. */
export interface DifferingMonth extends AreaAndMonth {
  revision: number;
  differences: Difference[];
  causes: ChangeCause[];
  /** Where today's tariffs give no figures at all for the month. */
  refusal?: string;
}

/** A recorded month as today's tariffs and announced averages would price it. */
export function reprice({ book, tariffs }: Basis, area: Area, record: MonthRecord): Repriced {
  const { prices: recorded } = record;
  const { month } = recorded;
  const terms = requireVersion(area, month);
  const kept = fuelsOf(terms).filter((fuel) => stillStands(recorded.fuels[fuel], book.priceOf(fuel, month), book));
  const fuels = book.pricesFor(
    fuelsOf(terms).filter((fuel) => !kept.includes(fuel)),
    month,
  );
  for (const fuel of kept) fuels[fuel] = recorded.fuels[fuel];
  const prices = priceArea({ area, month, terms, fuels }, tariffs.national);
  const differences = differencesBetween(recorded, prices);
  const causes = present<ChangeCause>(
    differences.some(({ name }) => name === "subsidy") && "subsidy",
    differences.some(({ name, before, after }) => name in fuels && before && after) && "fuel-price",
    figuresWereEdited(record.terms, terms, month) && "version-edited",
    wordingOf(recorded) !== wordingOf(prices) && "wording",
  );
  return { month, terms, prices, differences, causes };
}

/**
 * Statistics are revised for years, and that is no reason to correct a price. Any better basis is, and so are figures
 * that no longer count as that fuel's.
 */
function stillStands(recorded: FuelPrice | undefined, current: FuelPrice | undefined, book: FuelBook): boolean {
  if (!recorded || (current && current.basis !== "revised")) return false;
  return (recorded.months ?? []).every((row) => book.knows(row));
}

function wordingOf(prices: PricedMonth): string {
  const { name, retailer, sample, source, assumptions, plans, deductions } = prices;
  const labels = [plans.map((plan) => [plan.name, plan.season]), deductions.map(({ label }) => label)];
  return JSON.stringify([name, retailer, sample, source, assumptions, labels, isReferenceOnly(prices)]);
}

export function differing(basis: Basis, area: Area, record: MonthRecord): DifferingMonth[] {
  const which = { area: area.id, month: record.prices.month, revision: record.revision };
  const repriced = attempt(() => reprice(basis, area, record));
  if (repriced instanceof Refusal) return [{ ...which, differences: [], causes: [], refusal: repriced.message }];
  const { differences, causes } = repriced;
  return differences.length > 0 ? [{ ...which, differences, causes }] : [];
}

/** One paragraph for each set of causes. */
export function describeDiffering(months: readonly DifferingMonth[], place: string): string[] {
  return [...groupBy(months, ({ causes, refusal }) => (refusal ? undefined : causes.join()))].map(([causes, group]) => {
    const stays = `${describeAreaMonths(group)} stays as recorded`;
    if (causes === undefined)
      return paragraph(`${stays}, but cannot be priced today.`, someOf(group.flatMap(({ refusal }) => refusal ?? [])));
    const [area, another] = distinct(group.map(({ area }) => area));
    const sorted = group.map(({ month }) => month).sort();
    const range = distinct([sorted[0], sorted.at(-1)]).join("..");
    const command = `gencho correct ${another ? `--all --cause ${causes}` : area} --month ${range} --dry-run${place}`;
    return paragraph(`${stays}, but differs from what today's tariffs and averages give (${causes}).`, [
      ...(group[0].causes.includes("version-edited") ? [HOLD_ADVICE["version-edited"]] : []),
      `To see what a correction would publish: ${command}`,
    ]);
  });
}
