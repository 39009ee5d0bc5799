import { getMonthOfDay, type Month, toDayInJapan } from "../../core/calendar.ts";

/** Returns the month that it is in Japan, according to the clock of the reader's device. */
export function getCurrentMonthInJapan(): Month {
  return getMonthOfDay(toDayInJapan(new Date()));
}
