import { z } from "zod";
import { type End } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { amountSchema, monthSchema } from "../pricing/priced-month.ts";
import { leadOf } from "./view/lead.ts";
import { AMENDMENTS, amendmentOf } from "./view/occasion.ts";

/** An area's line in the site's index.json. */
const listingSchema = z.object({
  area: z.string(),
  name: z.string(),
  retailer: z.string().optional(),
  sample: z.boolean(),
  month: monthSchema,
  revision: z.number(),
  amendment: z.enum(AMENDMENTS).optional(),
  netAdjustment: amountSchema,
  previousNetAdjustment: amountSchema.optional(),
  summary: z.string(),
  /** The last meter month, once it is past. */
  endedWith: monthSchema.optional(),
  plans: z.array(z.object({ id: z.string(), name: z.string() })),
  /** Says what the area's files were drawn from. Null while older months are still to be drawn. */
  stamp: z.string().nullable(),
  /** Set while the message about this month is still to be sent. */
  unannounced: z.literal(true).optional(),
});
export type Listing = z.infer<typeof listingSchema>;

export const catalogueSchema = z.object({
  generator: z.string(),
  /** Changes with the company's details. */
  look: z.string().optional(),
  areas: z.array(listingSchema),
  /** Says what each month's table of all areas was drawn from. Empty for a month that has no area left. */
  tables: z.record(z.string(), z.string()).optional(),
});
export type Catalogue = z.infer<typeof catalogueSchema>;

export function listingOf(newest: MonthRecord, stamp: string | null, end?: End): Listing {
  const { area, name, retailer, sample, month, netAdjustment, plans } = newest.prices;
  return {
    area,
    name,
    retailer,
    sample,
    month,
    revision: newest.revision,
    amendment: amendmentOf(newest),
    netAdjustment,
    previousNetAdjustment: newest.comparedWith.previous?.netAdjustment,
    summary: leadOf(newest),
    endedWith: end?.isPast ? end.month : undefined,
    plans: plans.map(({ id, name }) => ({ id, name })),
    stamp,
  };
}
