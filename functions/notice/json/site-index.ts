import { z } from "zod";
import { type AreaLastMonth } from "../../ledger/area-index.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { usesStandingZeroSubsidy } from "../../pricing/figures.ts";
import { amountSchema, monthSchema } from "../../pricing/priced-month-schema.ts";
import { CORRECTED_NOTICE_LABELS, chooseCorrectedNoticeLabel } from "../view/issue-wording.ts";
import { formatOpeningParagraph } from "../view/opening.ts";

/** One area's entry in the site index (index.json), which describes the area's newest published month. */
const siteIndexEntrySchema = z.object({
  area: z.string(),
  name: z.string(),
  retailer: z.string().optional(),
  sample: z.boolean(),
  month: monthSchema,
  revision: z.number(),
  /** What the notice calls its revision: a "correction" (訂正) or a "change" (変更). Absent for a first revision. */
  amendment: z.enum(CORRECTED_NOTICE_LABELS).optional(),
  netAdjustment: amountSchema,
  previousNetAdjustment: amountSchema.optional(),
  /** Set where the month's subsidy is 0 under the standing instruction. */
  standingZero: z.literal(true).optional(),
  /** The notice's opening paragraph. */
  summary: z.string(),
  /** The last meter month of an area that has ended. Set only once that month is past. */
  endedWith: monthSchema.optional(),
  plans: z.array(z.object({ id: z.string(), name: z.string() })),
  /**
   * Identifies what the area's files were rendered from, so that a run can tell whether they are out of date. Null
   * while older months are still to be rendered.
   */
  stamp: z.string().nullable(),
  /** Set while the message that announces this month is still to be sent. */
  unannounced: z.literal(true).optional(),
});
export type SiteIndexEntry = z.infer<typeof siteIndexEntrySchema>;

/** The site's index.json, which lists each area and what its files were rendered from. */
export const siteIndexSchema = z.object({
  generator: z.string(),
  /** The appearance hash, which changes whenever the company's details do. */
  look: z.string().optional(),
  areas: z.array(siteIndexEntrySchema),
  /**
   * For each month, a hash of what its all-areas list was rendered from. A month that has no area left has an empty
   * hash, or one that begins with "no prices" if its list still names missing areas.
   */
  tables: z.record(z.string(), z.string()).optional(),
});
export type SiteIndex = z.infer<typeof siteIndexSchema>;

export function buildSiteIndexEntry(newest: MonthRecord, stamp: string | null, end?: AreaLastMonth): SiteIndexEntry {
  const { area, name, retailer, sample, month, netAdjustment, plans } = newest.prices;
  return {
    area,
    name,
    retailer,
    sample,
    month,
    revision: newest.revision,
    amendment: chooseCorrectedNoticeLabel(newest),
    netAdjustment,
    previousNetAdjustment: newest.comparedWith.previous?.netAdjustment,
    standingZero: usesStandingZeroSubsidy(newest.prices) || undefined,
    summary: formatOpeningParagraph(newest),
    endedWith: end?.isPast ? end.month : undefined,
    plans: plans.map(({ id, name }) => ({ id, name })),
    stamp,
  };
}
