import type { Month } from "../../core/calendar.ts";
import { dayInJapan, monthOf } from "../../core/calendar.ts";

/** In Japan, by the reader's clock. */
export function thisMonth(): Month {
  return monthOf(dayInJapan(new Date()));
}
