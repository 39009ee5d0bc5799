import { type Day, type Month } from "../../core/calendar.ts";
import { Refusal } from "../../core/refusal.ts";
import { getAreaIndexOrEmpty, listRecordedMonths } from "../../ledger/area-index.ts";
import { type Terms } from "../../pricing/terms.ts";
import {
  describeAreaEndBeforePublishedMonth,
  describeAreaEndBeforeTariffStart,
  describeEndedAreaSkipped,
  describeStartMonthAlreadyPublished,
} from "./area-messages.ts";
import { type TariffEditContext } from "./proposed-change.ts";

// The limits that an area's published months, and its end, set to the months that a change may name.

/** The months that an area has published, oldest first. Today's date shows whether a fast clock published some. */
export interface PublishedMonths {
  months: readonly Month[];
  today: Day;
}

export function getPublishedMonths({ indexes, inputs }: TariffEditContext, areaId: string): PublishedMonths {
  return { months: listRecordedMonths(getAreaIndexOrEmpty(indexes, areaId)), today: inputs.today };
}

/** Thrown for an area whose row does not apply. The import skips that area with a warning, and goes on. */
export class AreaSkippedRefusal extends Refusal {}

export function assertSupplyLastsUntil(from: Month, { until }: Terms): void {
  if (until && until < from) throw new AreaSkippedRefusal(describeEndedAreaSkipped(until));
}

/** Refuses a first month that is already published. `remedy` is the request that may reach published months. */
export function assertMonthIsUnpublished(
  from: Month,
  { months, today }: PublishedMonths,
  remedy: "backdate" | "move-published",
): void {
  const newest = months.at(-1);
  if (newest && from <= newest) throw new Refusal(describeStartMonthAlreadyPublished(newest, today, remedy));
}

/** Refuses a last month that comes before the newest published month, or before the version's first month. */
export function assertEndMonthNotTooEarly(
  until: Month,
  { months, today }: PublishedMonths,
  versionStart: Month | undefined,
): void {
  const newest = months.at(-1);
  if (newest && until < newest) throw new Refusal(describeAreaEndBeforePublishedMonth(newest, today));
  if (versionStart && until < versionStart) throw new Refusal(describeAreaEndBeforeTariffStart(versionStart));
}

/**
 * Lists the versions that can be moved: those of which no month is published. With `backdate`, a published version can
 * be moved too, unless it is the area's first.
 */
export function listReschedulableTariffVersions(
  timeline: readonly Terms[],
  publishedMonths: readonly Month[],
  backdate = false,
): Terms[] {
  return timeline.filter(({ from }, index) => from > (publishedMonths.at(-1) ?? "") || (backdate && index > 0));
}
