import holidayJp from "@holiday-jp/holiday_jp";
import { addDays, type Day, yearOf } from "../core/calendar.ts";
import { Refusal } from "../core/refusal.ts";
import { DEFAULT_EARLY_PAYMENT_DAYS, type Plan } from "../pricing/terms.ts";

/** The terms say only 休日. */
export const HOLIDAY_ASSUMPTION = {
  en: "Holidays are taken to be Saturdays, Sundays, national holidays and 31 December to 3 January. The terms do not list them.",
  ja: "休日は、土曜日、日曜日、祝日、12月31日～1月3日としています。約款には休日の定めがありません。",
};

const NATIONAL_HOLIDAYS = new Set(Object.keys(holidayJp.holidays));
const KNOWN_YEARS = new Set([...NATIONAL_HOLIDAYS].map(yearOf));

function isHoliday(day: Day): boolean {
  if (!KNOWN_YEARS.has(yearOf(day)))
    throw new Refusal({
      en: `The national holidays of ${yearOf(day)} are not known. Check the date.`,
      ja: `${yearOf(day)}年の祝日が分かりません。日付を確認してください。`,
    });
  return [0, 6].includes(new Date(day).getUTCDay()) || NATIONAL_HOLIDAYS.has(day) || /-(12-31|01-0[1-3])$/.test(day);
}

/** The last day of the 早収期間, which is counted from the day after the duty to pay arises. */
export function lastEarlyPaymentDay(plan: Pick<Plan, "earlyPaymentDays">, dutyArises: Day): Day {
  let day = addDays(dutyArises, plan.earlyPaymentDays ?? DEFAULT_EARLY_PAYMENT_DAYS);
  while (isHoliday(day)) day = addDays(day, 1);
  return day;
}
