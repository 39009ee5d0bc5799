import { dayInJapan, type Month, monthOf } from "../../core/calendar.ts";

/** In Japan, by the reader's clock. */
export function thisMonth(): Month {
  return monthOf(dayInJapan(new Date()));
}
