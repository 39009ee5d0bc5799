import { addMonths, type Day, getMonthOfDay, type Month } from "../core/calendar.ts";
import { approvalCoversDisagreement } from "../ledger/approval.ts";
import { type AreaIndex, listRecordedMonths } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { listFormulaInputs } from "../pricing/figures.ts";
import { type SourceDisagreement } from "../statistics/ledger-entries/entries.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { type AreaAndMonth } from "./grouped-messages.ts";
import {
  findContradictedAverageHolds,
  findDisagreementsAffectingPrices,
  listPublishedInputFigures,
} from "./holds/figure-holds.ts";
import { type PublicationHold } from "./holds/hold.ts";

// Finds published months whose figures have come into doubt since they were published.

/** A published month that used statistics on which e-Stat and the customs site have since come to disagree. */
export interface MonthWithDisputedStatistics extends AreaAndMonth {
  disagreements: SourceDisagreement[];
}

/**
 * Lists the recorded months from last month onwards. A new doubt about these months still matters, because last month's
 * bills are still being paid.
 */
export function listMonthsStillBeingBilled(index: AreaIndex, today: Day): Month[] {
  return listRecordedMonths(index).filter((month) => isMonthStillBeingBilled(month, today));
}

export function isMonthStillBeingBilled(month: Month, today: Day): boolean {
  return month >= addMonths(getMonthOfDay(today), -1);
}

/**
 * Finds disagreements between e-Stat and the customs site about the statistics that a published month used. Skips a
 * disagreement that a person saw when approving the month, and skips the month if announced averages have since taken
 * the place of those statistics.
 */
export function findDisputedStatistics(
  { prices, approval }: MonthRecord,
  fuelPrices: FuelPriceLookup,
): MonthWithDisputedStatistics[] {
  const { area, name, month } = prices;
  if (listFormulaInputs(prices).every((input) => !input.months || fuelPrices.findReading(input)?.basis === "announced"))
    return [];
  const disagreements = findDisagreementsAffectingPrices(prices, fuelPrices).filter(
    (each) => !approvalCoversDisagreement(approval, each),
  );
  return disagreements.length > 0 ? [{ area, name, month, disagreements }] : [];
}

/**
 * A month that was published from an announced average before the statistics came out, and whose average the statistics
 * contradict.
 */
export interface MonthWithContradictedAverage extends AreaAndMonth {
  holds: PublicationHold[];
}

/**
 * Finds an announced average that was published and that the statistics now contradict. Skips an average that has since
 * been replaced.
 */
export function findContradictedAverages(
  record: MonthRecord,
  fuelPrices: FuelPriceLookup,
): MonthWithContradictedAverage[] {
  const { area, name, month } = record.prices;
  const holds = listPublishedInputFigures(record).flatMap((publishedFigure) =>
    findContradictedAverageHolds(publishedFigure, fuelPrices),
  );
  return holds.length > 0 ? [{ area, name, month, holds }] : [];
}
