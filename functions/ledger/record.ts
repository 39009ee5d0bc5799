import { z } from "zod";
import { addMonths, type Month } from "../core/calendar.ts";
import { addsUp, breakdownOf, breakdownSchema } from "../pricing/changes/breakdown.ts";
import { asEdits, type Edit, editsBehind } from "../pricing/changes/edits.ts";
import { figuresOf } from "../pricing/figures.ts";
import { readingsOf } from "../pricing/formula/source.ts";
import { daySchema, figuresSchema, pricedMonthSchema } from "../pricing/priced-month.ts";
import { approvalSchema } from "./approval.ts";
import { termsSchema } from "./stored-terms.ts";

/** Another month's figures, at one revision. */
const comparisonSchema = figuresSchema.extend({ revision: z.number().int().min(1) });

export const comparedWithSchema = z.object({
  previous: comparisonSchema.optional(),
  lastYear: comparisonSchema.optional(),
});
export type ComparedWith = z.infer<typeof comparedWithSchema>;

/** One revision of one month. It is written once, and holds all that its notice needs. */
export const monthRecordSchema = z.object({
  revision: z.number().int().min(1),
  recordedOn: daySchema,
  terms: termsSchema,
  prices: pricedMonthSchema,
  comparedWith: comparedWithSchema,
  /** In the first month of a version: the one before it, and what that one would have given this month. */
  former: z.object({ terms: termsSchema, figures: figuresSchema.optional() }).optional(),
  /** Null where there was no month before to start from. Formats 1 and 2 have none. */
  breakdown: breakdownSchema.nullable().optional(),
  approval: approvalSchema.optional(),
  correction: z
    .object({
      by: z.string(),
      at: z.string(),
      reason: z.string(),
      replaces: figuresSchema,
      /** The version of the revision before. Formats 1 and 2 have none. */
      replacedTerms: termsSchema.optional(),
    })
    .optional(),
});
export type MonthRecord = z.infer<typeof monthRecordSchema>;

export interface RecordKey {
  month: Month;
  revision: number;
}

export function keyOfRecord({ prices, revision }: MonthRecord): RecordKey {
  return { month: prices.month, revision };
}

export function monthsComparedWith(month: Month): [previous: Month, lastYear: Month] {
  return [addMonths(month, -1), addMonths(month, -12)];
}

/** What a month is compared with, out of the newest revision of each month. */
export function comparisonsFor(
  month: Month,
  newest: ReadonlyMap<Month, Pick<MonthRecord, "prices" | "revision">>,
): ComparedWith {
  const [previous, lastYear] = monthsComparedWith(month).map((other) => {
    const record = newest.get(other);
    return record && { ...figuresOf(record.prices), revision: record.revision };
  });
  return { previous, lastYear };
}

/** A record beside the months that it is compared with, which may have been corrected or recorded since. */
export function asItStands(record: MonthRecord, newest: ReadonlyMap<Month, MonthRecord>): MonthRecord {
  const { prices, breakdown, comparedWith, former } = record;
  const current = { ...record, comparedWith: comparisonsFor(prices.month, newest) };
  if (breakdown === undefined) return current;
  const previous = newest.get(addMonths(prices.month, -1));
  if (!previous) return { ...current, breakdown: null };
  const isTheSame = previous.revision === comparedWith.previous?.revision;
  if (isTheSame && breakdown && addsUp(breakdown, previous.prices, prices)) return current;
  return { ...current, breakdown: breakdownOf(previous, record, readingsOf(former?.figures ?? prices)) ?? null };
}

/** The keys of the version that a correction changed. */
export function editsIn({ correction, terms, prices }: Pick<MonthRecord, "correction" | "terms" | "prices">): Edit[] {
  const replaced = correction?.replacedTerms;
  return replaced ? asEdits(editsBehind(prices.month, replaced, terms)) : [];
}

/** The newest revision of each month, oldest month first. */
export function newestRevisions(records: readonly MonthRecord[]): Map<Month, MonthRecord> {
  const ordered = records.toSorted((a, b) => a.prices.month.localeCompare(b.prices.month) || a.revision - b.revision);
  return new Map(ordered.map((record) => [record.prices.month, record]));
}
