import { type Month } from "../core/calendar.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import { usesRevisedStatistics } from "../pricing/figures.ts";
import { createCarriedOverFigureSource } from "../pricing/formula/figure-source.ts";
import { type PricedMonthWithTariffVersion } from "../pricing/price-month.ts";
import { priceWithCurrentFigures } from "../statistics/price-lookup/price-with-current-figures.ts";
import { isBeforePublishingStarts, versionIn } from "../tariff/area.ts";
import { findInputFigureHolds } from "./holds/figure-holds.ts";
import { type AreaWithPriceInputs } from "./price-inputs.ts";

/**
 * Prices a month before the area's `publishFrom`, so that the month `current` has something to be compared with. Nobody
 * approves such a month, so it is left out if it needs revised statistics, or a figure that would hold it.
 */
export function priceUnpublishedMonthForComparison(
  context: AreaWithPriceInputs,
  month: Month,
  current: PricedMonthWithTariffVersion,
): PricedMonthWithTariffVersion | undefined {
  const { inputs, area } = context;
  const terms = isBeforePublishingStarts(area, month) ? versionIn(area, month) : undefined;
  if (!terms) return undefined;
  const prefer = createCarriedOverFigureSource(current, terms, month);
  const priced = catchRefusal(() => priceWithCurrentFigures(inputs, area, month, { terms, prefer }));
  if (priced instanceof Refusal || usesRevisedStatistics(priced.prices)) return undefined;
  const holds = findInputFigureHolds(context, priced.prices, { earlier: [], publishedNeighbours: [current], held: [] });
  return holds.length > 0 ? undefined : priced;
}
