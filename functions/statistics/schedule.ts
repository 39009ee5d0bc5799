import type { Day, Month } from "../core/calendar.ts";
import { addMonths, monthNumberOf, monthOf, yearOf } from "../core/calendar.ts";
import type { Imports } from "../pricing/priced-month.ts";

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
