import { addMonths, type Day, type Month, monthNumberOf, monthOf, monthsBetween, yearOf } from "../core/calendar.ts";
import { needsOf } from "../pricing/formula/needs.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { type Terms } from "../pricing/terms.ts";

// When the statistics come out, as far as that can be relied on. The day itself moves.

/** Meter month M is announced when M−3 comes out at the end of M−2. Not even its 速報 is out before the 20th. */
export function earliestAnnouncement(meterMonth: Month): Day {
  return `${addMonths(meterMonth, -2)}-20`;
}

/** From this day, the year that a month lies in may have been revised as 確々報. */
export function yearRevisionFrom(month: Month): Day {
  return `${yearOf(month) + 1}-03-01`;
}

/** True for a figure that is, or may be, from the revision of its whole year. */
export function mayBeYearRevision({ month, stage, released = "" }: Imports): boolean {
  return stage ? stage === "確々報" || stage === "確定" : released >= yearRevisionFrom(month);
}

/** January first comes out in February, before last year is revised, and February only after that. */
export function precedesYearRevision(firstReleased: Month): boolean {
  return monthNumberOf(firstReleased) === 1;
}

const DUE_DAY = 5;

/** Month M is due on the 5th of M−1, and stays the one that counts until the next is due. */
export function monthDue(today: Day): Month {
  return addMonths(monthOf(today), Number(today.slice(8)) >= DUE_DAY ? 1 : 0);
}

/**
 * How many months later than usual a formula's figures can be known. Statistics come out at the end of the next month.
 * A series' month has to be over, but no meter month waits for its own end.
 */
function delayOf(terms: Terms, month: Month): number {
  const known = needsOf(terms, month).map(({ kind, window }) => {
    const lag = monthsBetween(month, window.to);
    return { subsidy: 0, series: Math.min(lag + 2, 1), average: lag + 3, imports: lag + 3 }[kind];
  });
  return Math.max(0, ...known);
}

/** The newest month that is due, for an area whose formula may be known only later. */
export function monthDueUnder(termsIn: (month: Month) => Terms | undefined, today: Day): Month {
  const usual = monthDue(today);
  const isDue = (month: Month): boolean => {
    const terms = termsIn(month);
    return !terms || addMonths(month, delayOf(terms, month)) <= usual;
  };
  let month = usual;
  while (!isDue(month)) month = addMonths(month, -1);
  return month;
}
