import { getMonthOfDay, type Month, toDayInJapan } from "../../core/calendar.ts";

/** How often the prices on a page that stays open are checked again. */
export const REFRESH_INTERVAL_MS = 30 * 60_000;

/** Returns the month that it is in Japan, according to the clock of the reader's device. */
export function getCurrentMonthInJapan(): Month {
  return getMonthOfDay(toDayInJapan(new Date()));
}
