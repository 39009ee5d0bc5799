import { type Day, getMonthOfDay } from "../core/calendar.ts";
import { type AreaIndex, isAreaWithdrawn, listRecordedMonths } from "../ledger/area-index.ts";
import { calculateLatestDueMonth } from "../statistics/release-schedule.ts";
import { mapSiteIndexEntriesByArea, readSiteIndex } from "./site-index.ts";
import { type WebsiteFileStorage } from "./site-storage.ts";

/**
 * Finds the areas that have recorded a month which is due, but do not show it on the site. Each area is judged by its
 * own newest such month, because the figures of some formulas come later than usual. Past months are ignored.
 */
export async function findAreasOverdueOnSite(
  indexes: Iterable<AreaIndex>,
  site: WebsiteFileStorage,
  today: Day,
): Promise<string[]> {
  const dueMonths = [...indexes].flatMap((index) => {
    const month = listRecordedMonths(index).findLast((each) => each <= calculateLatestDueMonth(today));
    return month && month >= getMonthOfDay(today) && !isAreaWithdrawn(index) ? { area: index.area, month } : [];
  });
  if (dueMonths.length === 0) return [];
  // A site that cannot be read counts as empty, because customers cannot see it either.
  const entriesByArea = mapSiteIndexEntriesByArea(await readSiteIndex(site).catch(() => undefined));
  return dueMonths.filter(({ area, month }) => (entriesByArea.get(area)?.month ?? "") < month).map(({ area }) => area);
}
