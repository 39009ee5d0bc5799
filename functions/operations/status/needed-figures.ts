import { type PublicationGap } from "../../adjust/gaps.ts";
import { type AllAreasPublicationStatus } from "../../adjust/status/company-status.ts";
import { addMonths, getMonthOfDay, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { listFormulaInputs } from "../../pricing/figures.ts";
import { getMeterMonthOfNeed, isCurrentFuelPriceNeed, needsOf } from "../../pricing/formula/needs.ts";
import { type Need } from "../../pricing/priced-month-schema.ts";
import { type MissingFigure } from "../../statistics/price-lookup/missing-figures.ts";
import { versionIn } from "../../tariff/area.ts";
import { calculatePublishingProgress } from "./monthly-progress.ts";

// Works out which figures are needed next, so that a form can propose their months.

/** Lists the figures that this month and the coming ones wait for. A month that was skipped long ago is left out. */
function listAwaitedFigures({ areas }: AllAreasPublicationStatus): MissingFigure[] {
  const isAtHand = ({ urgency }: PublicationGap): boolean => urgency !== "skipped" && urgency !== "history";
  return areas
    .flatMap(({ gaps }) => gaps.filter(isAtHand))
    .flatMap(({ obstacle }) => ("needs" in obstacle ? obstacle.needs : []));
}

/** Lists the figures that a held month is in doubt about, or was priced from if it has been sent back. */
function listDoubtedFigures({ areas }: AllAreasPublicationStatus): Need[] {
  return areas
    .flatMap(({ held }) => held)
    .flatMap(({ holds, priced }) => {
      const inputs = priced ? listFormulaInputs(priced.prices) : [];
      return holds.flatMap((hold): Need[] => {
        if ("figure" in hold) return [hold.figure];
        if ("fuel" in hold) return inputs.filter(({ name }) => name === hold.fuel);
        return hold.cause === "sent-back" ? inputs : [];
      });
    });
}

/** An area whose prices are reviewed once a year needs its next average within this many months. */
const MAX_MONTHS_TO_NEXT_PRICE_REVIEW = 12;

/** Finds the first meter month whose average price is missing or in doubt. */
export function findFirstMonthLackingAverages(status: AllAreasPublicationStatus): Month {
  const findFirstMonth = (needs: readonly Need[]): Month | undefined =>
    needs
      .filter(({ kind }) => kind === "average")
      .map(getMeterMonthOfNeed)
      .sort()[0];
  const awaited = findFirstMonth([...listAwaitedFigures(status), ...listDoubtedFigures(status)]);
  if (awaited) return awaited;
  const { tariffs, fuelPrices } = status.inputs;
  const { month: from } = calculatePublishingProgress(status);
  for (const month of listMonthsInRange({ from, to: addMonths(from, MAX_MONTHS_TO_NEXT_PRICE_REVIEW) })) {
    const needs = keepTruthy(...tariffs.areas.map((area) => versionIn(area, month))).flatMap((terms) =>
      needsOf(terms, month),
    );
    const lacking = findFirstMonth(
      needs.filter((need) => isCurrentFuelPriceNeed(need) && !fuelPrices.findReading(need)),
    );
    if (lacking) return lacking;
  }
  return from;
}

/** The months of a series that a form should ask for. */
export interface NeededSeriesMonths {
  months: Month[];
  /** False where no value is missing, and the one month is that of a doubtful value or the next after the newest. */
  isAwaited: boolean;
}

export function findNeededSeriesMonths(status: AllAreasPublicationStatus, name: string): NeededSeriesMonths {
  const { fuelPrices, today } = status.inputs;
  const awaited = listAwaitedFigures(status)
    .filter((figure) => figure.kind === "series" && figure.name === name)
    .flatMap(({ window }) => listMonthsInRange(window))
    .filter((month) => !fuelPrices.series.findSeriesValue(name, month));
  if (awaited.length > 0) return { months: listDistinct(awaited).sort(), isAwaited: true };
  const doubted = listDoubtedFigures(status).findLast((figure) => figure.name === name);
  if (doubted) return { months: [doubted.window.to], isAwaited: false };
  const currentMonth = getMonthOfDay(today);
  const newest = fuelPrices.series.findLastEarlierValue(name, addMonths(currentMonth, MAX_MONTHS_KNOWN_AHEAD + 1));
  return { months: [newest ? addMonths(newest.month, 1) : currentMonth], isAwaited: false };
}

/** A series may be known this far ahead, as when a seller announces its adjustment early. */
const MAX_MONTHS_KNOWN_AHEAD = 3;
