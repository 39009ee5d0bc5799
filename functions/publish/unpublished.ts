import { type Day } from "../core/calendar.ts";
import { type AreaIndex, isWithdrawn, revisionOf } from "../ledger/area-index.ts";
import { monthDue } from "../statistics/schedule.ts";
import { readCatalogue } from "./catalogue.ts";
import { type Site } from "./site.ts";

/** The areas whose month is due and on record, but not on the site. */
export async function areasNotOnSite(indexes: Iterable<AreaIndex>, site: Site, today: Day): Promise<string[]> {
  const due = monthDue(today);
  const recorded = [...indexes].filter((index) => revisionOf(index, due) > 0 && !isWithdrawn(index));
  if (recorded.length === 0) return [];
  // A site that cannot be read shows customers nothing either.
  const catalogue = await readCatalogue(site).catch(() => undefined);
  const published = new Set(catalogue?.areas.filter(({ month }) => month >= due).map(({ area }) => area));
  return recorded.map(({ area }) => area).filter((area) => !published.has(area));
}
