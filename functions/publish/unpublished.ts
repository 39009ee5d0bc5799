import { type Day, monthOf } from "../core/calendar.ts";
import { type AreaIndex, isWithdrawn, recordedMonths } from "../ledger/area-index.ts";
import { monthDue } from "../statistics/schedule.ts";
import { listingsIn, readCatalogue } from "./catalogue.ts";
import { type Site } from "./site.ts";

/** The areas whose newest recorded month that is due is not on the site. With some formulas that is not the usual one. */
export async function areasNotOnSite(indexes: Iterable<AreaIndex>, site: Site, today: Day): Promise<string[]> {
  const owed = [...indexes].flatMap((index) => {
    const month = recordedMonths(index).findLast((each) => each <= monthDue(today));
    return month && month >= monthOf(today) && !isWithdrawn(index) ? { area: index.area, month } : [];
  });
  if (owed.length === 0) return [];
  // A site that cannot be read shows customers nothing either.
  const listed = listingsIn(await readCatalogue(site).catch(() => undefined));
  return owed.filter(({ area, month }) => (listed.get(area)?.month ?? "") < month).map(({ area }) => area);
}
