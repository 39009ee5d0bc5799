import {
  addDays,
  addMonths,
  countElapsedMonths,
  type Day,
  getMonthNumber,
  getMonthOfDay,
  getYear,
  type Month,
  windowOf,
} from "../core/calendar.ts";
import { needsOf } from "../pricing/formula/needs.ts";
import { type MonthlyFuelImports } from "../pricing/priced-month-schema.ts";
import { type Terms } from "../pricing/terms.ts";

// When the trade statistics are published, and so when a month's prices are due. These are only the dates that can be
// relied on, since the exact release day varies.

/**
 * Gives the first day on which a meter month's average could be announced. April's needs January's statistics, which
 * come out at the end of February, and not even their preliminary figures (速報) are out before the 20th.
 */
export function calculateEarliestAnnouncementDay(meterMonth: Month): Day {
  return calculateEarliestStatisticsDay(windowOf(meterMonth).to);
}

/** Gives the first day on which any statistics of a month can be out. For January it is 20 February. */
export function calculateEarliestStatisticsDay(month: Month): Day {
  return `${addMonths(month, 1)}-20`;
}

/**
 * Gives the day from which a month's statistics may have been changed by the annual revision (確々報): 1 March of the
 * next year.
 */
export function calculateAnnualRevisionStartDay(month: Month): Day {
  return `${getYear(month) + 1}-03-01`;
}

/** Gives the day from which a month's statistics may be the final figures (確定): 1 November of the next year. */
export function calculateFinalFiguresStartDay(month: Month): Day {
  return `${getYear(month) + 1}-11-01`;
}

/**
 * Gives the first day on which the edition of a past year's file that is current on `today` can have come out. That
 * file is issued with December's statistics, again with January's, with the annual revision, and with the final
 * figures.
 */
export function calculateYearFileEditionStartDay(year: number, today: Day): Day {
  const december = `${year}-12`;
  const laterEditionDays = [
    calculateEarliestStatisticsDay(addMonths(december, 1)),
    calculateAnnualRevisionStartDay(december),
    calculateFinalFiguresStartDay(december),
  ];
  return laterEditionDays.findLast((day) => day <= today) ?? calculateEarliestStatisticsDay(december);
}

/**
 * Tells whether a figure is from the annual revision (確々報) or the final figures (確定) of its year. A figure with no
 * stage may be, if it was released late enough.
 */
export function mayBeAnnuallyRevisedFigure({ month, stage, released = "" }: MonthlyFuelImports): boolean {
  return stage ? stage === "確々報" || stage === "確定" : released >= calculateAnnualRevisionStartDay(month);
}

/**
 * Tells whether a month's statistics first come out before the annual revision of the previous year. That is true
 * only of January, whose statistics come out in February.
 */
export function isReleasedBeforeAnnualRevision(month: Month): boolean {
  return getMonthNumber(month) === 1;
}

/** Gives the newest meter month that gencho prices on a day. In February that is April. */
export function calculateLastMonthToPrice(today: Day): Month {
  return addMonths(getMonthOfDay(today), 2);
}

const PRICES_DUE_DAY_OF_MONTH = 5;

/**
 * Gives the newest meter month whose prices are due. A month is due from the 5th of the month before: on 5 March the
 * answer becomes April, and stays so until 5 April.
 */
export function calculateLatestDueMonth(today: Day): Month {
  return addMonths(getMonthOfDay(today), Number(today.slice(8)) >= PRICES_DUE_DAY_OF_MONTH ? 1 : 0);
}

/**
 * Calculates how many months later than usual a formula's figures can be known. A month's statistics come out at the
 * end of the next month, so the usual window, which ends three months before the meter month, has no delay. A
 * series' value is known once its month is over, but delays a meter month by one month at most.
 */
function calculateFormulaDelayMonths(terms: Terms, month: Month): number {
  const delays = needsOf(terms, month).map(({ kind, window }) => {
    const offset = countElapsedMonths(month, window.to);
    return { subsidy: 0, series: Math.min(offset + 2, 1), average: offset + 3, imports: offset + 3 }[kind];
  });
  return Math.max(0, ...delays);
}

/**
 * Gives the newest meter month that is due for one area, allowing for a formula whose figures are known later than
 * usual.
 */
export function calculateLatestDueMonthForTariff(findVersion: (month: Month) => Terms | undefined, today: Day): Month {
  const usualDueMonth = calculateLatestDueMonth(today);
  const isDue = (month: Month): boolean => {
    const terms = findVersion(month);
    return !terms || addMonths(month, calculateFormulaDelayMonths(terms, month)) <= usualDueMonth;
  };
  let month = usualDueMonth;
  while (!isDue(month)) month = addMonths(month, -1);
  return month;
}

/** Gives the last day on which a month can be published without being overdue. For April it is usually 4 March. */
export function calculatePublicationDeadline(terms: Terms | undefined, month: Month): Day {
  const delayMonths = terms ? calculateFormulaDelayMonths(terms, month) : 0;
  return addDays(`${addMonths(month, delayMonths - 1)}-01`, PRICES_DUE_DAY_OF_MONTH - 2);
}

/** The statistics come out in a month's last days, and never before this one. */
const EARLIEST_RELEASE_DAY_OF_MONTH = 25;

/** Gives the first day on which a month's figures may all be out. For April it is usually 25 February. */
export function calculateEarliestAllFiguresOutDay(terms: Terms | undefined, month: Month): Day {
  const deadlineMonth = getMonthOfDay(calculatePublicationDeadline(terms, month));
  return `${addMonths(deadlineMonth, -1)}-${EARLIEST_RELEASE_DAY_OF_MONTH}`;
}
