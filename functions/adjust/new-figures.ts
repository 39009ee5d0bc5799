import type { Month } from "../pricing/calendar.ts";
import { addMonths } from "../pricing/calendar.ts";
import type { Amount } from "../pricing/decimal.ts";
import { grouped, percentChange } from "../pricing/decimal.ts";
import { averageFuelPrice } from "../pricing/fuel-price.ts";
import type { Imports } from "../pricing/priced-month.ts";
import type { Fuel } from "../pricing/terms.ts";
import type { Contents } from "../statistics/contents.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";

/** A price that an import brought, beside the month before, where a slip of the finger shows at a glance. */
export interface NewFigure {
  /** `average` is by meter month, and `imports` by month of import. */
  kind: "average" | "imports";
  month: Month;
  fuel: Fuel;
  /** Yen a tonne. */
  price: Amount;
  previous: Amount | null;
}

/** A whole time series has hundreds. The JSON lists them all. */
const MOST_SHOWN = 60;

export function newFigures(
  taken: Pick<Contents, "imports" | "averages">,
  before: FuelBook,
  after: FuelBook,
): NewFigure[] {
  const priceOf = (row: Imports | undefined): Amount | undefined => row && averageFuelPrice([row], "revised")?.price;
  const imports = taken.imports.flatMap((row): NewFigure[] => {
    const { month, fuel } = row;
    const [price, previous = null] = [priceOf(row), priceOf(after.newest(fuel, addMonths(month, -1)))];
    return price && !before.knows(row) ? [{ kind: "imports", month, fuel, price, previous }] : [];
  });
  const averages = taken.averages.map(({ meterMonth: month, fuel, price }): NewFigure => {
    return { kind: "average", month, fuel, price, previous: after.priceOf(fuel, addMonths(month, -1))?.price ?? null };
  });
  return [...imports, ...averages];
}

export function describeFigures(figures: readonly NewFigure[]): string[] {
  const lines = figures.slice(-MOST_SHOWN).map(({ kind, month, fuel, price, previous }) => {
    const beside = previous
      ? `the month before ${grouped(previous)} (${percentChange(previous, price)})`
      : "nothing for the month before";
    return `  ${kind === "average" ? "Meter month" : "Imports of"} ${month} ${fuel}: ${grouped(price)} yen a tonne, ${beside}`;
  });
  return figures.length > MOST_SHOWN
    ? [`  (${figures.length - MOST_SHOWN} earlier figures are not shown)`, ...lines]
    : lines;
}
