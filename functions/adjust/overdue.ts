import { type AreaIndex, revisionOf } from "../ledger/area-index.ts";
import { addMonths, type Day, type Month, monthOf } from "../pricing/calendar.ts";
import { type Area, versionIn } from "../tariff/area.ts";

const DUE_DAY = 5;

/** Month M is due on the 5th of M−1, and stays the one that counts until the next is due. */
export function monthDue(today: Day): Month {
  return addMonths(monthOf(today), Number(today.slice(8)) >= DUE_DAY ? 1 : 0);
}

export function overdueMonth(area: Area, index: AreaIndex, today: Day): Month | undefined {
  const month = monthDue(today);
  return versionIn(area, month) && revisionOf(index, month) === 0 ? month : undefined;
}
