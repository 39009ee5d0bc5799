import holidayJp from "@holiday-jp/holiday_jp";
import { addDays, type Day, getYear } from "../core/calendar.ts";
import { Refusal } from "../core/refusal.ts";
import { DEFAULT_EARLY_PAYMENT_DAYS, type Plan } from "../pricing/terms.ts";

/** Tells the user which days gencho counts as holidays. The supply terms say only "holidays" (休日). */
export const HOLIDAY_ASSUMPTION = {
  en: "Holidays are taken to be Saturdays, Sundays, national holidays and 31 December to 3 January. The terms do not list them.",
  ja: "休日は、土曜日、日曜日、祝日、12月31日～1月3日としています。約款には休日の定めがありません。",
};

const NATIONAL_HOLIDAYS = new Set(Object.keys(holidayJp.holidays));
const YEARS_WITH_KNOWN_HOLIDAYS = new Set([...NATIONAL_HOLIDAYS].map(getYear));
const NEW_YEAR_HOLIDAY_PATTERN = /-(12-31|01-0[1-3])$/;

function isHoliday(day: Day): boolean {
  if (!YEARS_WITH_KNOWN_HOLIDAYS.has(getYear(day)))
    throw new Refusal({
      en: `The national holidays of ${getYear(day)} are not known. Check the date.`,
      ja: `${getYear(day)}年の祝日が分かりません。日付を確認してください。`,
    });
  const isWeekend = [0, 6].includes(new Date(day).getUTCDay());
  return isWeekend || NATIONAL_HOLIDAYS.has(day) || NEW_YEAR_HOLIDAY_PATTERN.test(day);
}

/**
 * Gives the last day on which a bill can be paid without the late-payment charge. The early-payment period (早収期間)
 * starts on the day after the obligation to pay arises. If it ends on a holiday, it runs on to the next working day.
 */
export function lastEarlyPaymentDay(plan: Pick<Plan, "earlyPaymentDays">, obligationDay: Day): Day {
  let day = addDays(obligationDay, plan.earlyPaymentDays ?? DEFAULT_EARLY_PAYMENT_DAYS);
  while (isHoliday(day)) day = addDays(day, 1);
  return day;
}
