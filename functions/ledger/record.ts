import { z } from "zod";
import { addMonths, type Month } from "../core/calendar.ts";
import { billBreakdownSchema, calculateBillChangeBreakdown, doesBreakdownAddUp } from "../pricing/changes/breakdown.ts";
import { createFigureSourceForOldTariff } from "../pricing/changes/mixed-month.ts";
import { diffTariffVersions, stripDatedPartsOfTariffVersion } from "../pricing/changes/version-differences.ts";
import {
  findTariffKeyChangesAffectingMonth,
  type TariffVersionKeyChange,
  toTariffVersionKeyChanges,
} from "../pricing/changes/version-edits.ts";
import { toComparisonFigures } from "../pricing/figures.ts";
import {
  createFigureSourceFromPrices,
  type FigureSource,
  priceMonthIfPossible,
} from "../pricing/formula/figure-source.ts";
import { daySchema, monthFiguresSchema, pricedMonthSchema } from "../pricing/priced-month-schema.ts";
import { type Terms } from "../pricing/terms.ts";
import { storedApprovalSchema } from "./approval.ts";
import { storedTariffVersionSchema } from "./stored-version.ts";

/** The revision of a compared month that comes before the area's `publishFrom`, and so has no record. */
export const NEVER_PUBLISHED_REVISION = 0;

/** The figures of another month that a notice compares itself with, and the revision that they were taken from. */
const comparedMonthFiguresSchema = monthFiguresSchema.extend({
  revision: z
    .number()
    .int()
    .min(NEVER_PUBLISHED_REVISION)
    .describe("0 for a month that was priced only for the comparison"),
});
type ComparedMonthFigures = z.infer<typeof comparedMonthFiguresSchema>;

/** The two months that a notice compares itself with: the month before, and the same month a year earlier. */
export const earlierMonthComparisonsSchema = z.object({
  previous: comparedMonthFiguresSchema.optional(),
  lastYear: comparedMonthFiguresSchema.optional(),
});

/**
 * The ledger's record of one revision of one area's month. It is written once, and holds everything that its notice
 * needs.
 */
export const monthRecordSchema = z.object({
  revision: z.number().int().min(1),
  recordedOn: daySchema,
  terms: storedTariffVersionSchema,
  prices: pricedMonthSchema,
  comparedWith: earlierMonthComparisonsSchema,
  /**
   * Set only in the first month of a version. It holds the version before, and the figures that this month would have
   * had under that version.
   */
  former: z.object({ terms: storedTariffVersionSchema, figures: monthFiguresSchema.optional() }).optional(),
  /**
   * The causes of the bill's change from the month before. Null if there was no month before to compare with, and
   * absent in ledger formats 1 and 2.
   */
  breakdown: billBreakdownSchema.nullable().optional(),
  approval: storedApprovalSchema.optional(),
  correction: z
    .object({
      by: z.string(),
      at: z.string(),
      reason: z.string(),
      /** The figures of the revision that this correction replaces. */
      replaces: monthFiguresSchema,
      /** The tariff version of the replaced revision. Absent in ledger formats 1 and 2. */
      replacedTerms: storedTariffVersionSchema.optional(),
    })
    .optional(),
});
export type MonthRecord = z.infer<typeof monthRecordSchema>;

export interface MonthRecordKey {
  month: Month;
  revision: number;
}

export function getMonthRecordKey({ prices, revision }: MonthRecord): MonthRecordKey {
  return { month: prices.month, revision };
}

/** Formats a record's month and revision as one string, for use in a map or a set. */
export function formatMonthRecordKey({ month, revision }: MonthRecordKey): string {
  return `${month} ${revision}`;
}

export function getPreviousAndYearAgoMonths(month: Month): [previous: Month, lastYear: Month] {
  return [addMonths(month, -1), addMonths(month, -12)];
}

export function toComparedMonth({ prices, revision }: Pick<MonthRecord, "prices" | "revision">): ComparedMonthFigures {
  return { ...toComparisonFigures(prices), revision };
}

/**
 * Returns a record with everything that it takes from other months brought up to date: its comparisons, its breakdown
 * and the version before its own. Those months may have been recorded or corrected since it was written.
 */
export function refreshRecordComparisons(
  record: MonthRecord,
  newestByMonth: ReadonlyMap<Month, MonthRecord>,
): MonthRecord {
  const { prices, breakdown, comparedWith, former } = record;
  const refreshComparedMonth = (
    other: MonthRecord | undefined,
    stored: ComparedMonthFigures | undefined,
  ): ComparedMonthFigures | undefined => {
    if (other) return toComparedMonth(other);
    return stored?.revision === NEVER_PUBLISHED_REVISION ? stored : undefined;
  };
  const [previous, lastYear] = getPreviousAndYearAgoMonths(prices.month).map((month) => newestByMonth.get(month));
  const isPreviousUnchanged = previous?.revision === comparedWith.previous?.revision;
  const current = {
    ...record,
    former: previous && !isPreviousUnchanged ? refreshPreviousTariffVersion(record, previous) : former,
    comparedWith: {
      previous: refreshComparedMonth(previous, comparedWith.previous),
      lastYear: refreshComparedMonth(lastYear, comparedWith.lastYear),
    },
  };
  if (breakdown === undefined) return current;
  if (!previous) return current.comparedWith.previous ? current : { ...current, breakdown: null };
  if (isPreviousUnchanged && breakdown && doesBreakdownAddUp(breakdown, previous.prices, prices)) return current;
  return {
    ...current,
    breakdown:
      calculateBillChangeBreakdown(previous, record, createFigureSourceFromPrices(former?.figures ?? prices)) ?? null,
  };
}

/** Takes the version before a record's own from the newest revision of the month before. */
function refreshPreviousTariffVersion(record: MonthRecord, previous: MonthRecord): MonthRecord["former"] {
  const { terms, prices, former } = record;
  // The month before is under the same version, or under one that this month has yet to be corrected to.
  if (previous.terms.from >= terms.from) return undefined;
  // A correction may have shown that the tariff had already changed in the month before.
  if (doTariffVersionsDiffer(terms, former?.terms) && !doTariffVersionsDiffer(terms, previous.terms)) return undefined;
  const storedFigures = createFigureSourceFromPrices(former?.figures ?? prices);
  return priceUnderPreviousTariffVersion(
    previous.terms,
    prices.month,
    createFigureSourceForOldTariff(previous, record, storedFigures),
  );
}

function doTariffVersionsDiffer(terms: Terms, other: Terms | undefined): boolean {
  return (
    !other ||
    diffTariffVersions(stripDatedPartsOfTariffVersion(other), stripDatedPartsOfTariffVersion(terms)).length > 0
  );
}

/**
 * Prices the first month of a version under the version before. The notice can then separate the effect of the tariff
 * change from that of fuel prices.
 */
export function priceUnderPreviousTariffVersion(
  terms: Terms,
  month: Month,
  figures: FigureSource,
): MonthRecord["former"] {
  const prices = priceMonthIfPossible(figures, terms, month);
  return { terms, figures: prices && toComparisonFigures(prices) };
}

/** Lists the keys of the tariff version that a correction changed. */
export function listCorrectedTariffKeys({
  correction,
  terms,
  prices,
}: Pick<MonthRecord, "correction" | "terms" | "prices">): TariffVersionKeyChange[] {
  const replaced = correction?.replacedTerms;
  return replaced ? toTariffVersionKeyChanges(findTariffKeyChangesAffectingMonth(prices.month, replaced, terms)) : [];
}

/** Picks the newest revision of each month, and returns them by month, oldest month first. */
export function selectNewestRevisionPerMonth(records: readonly MonthRecord[]): Map<Month, MonthRecord> {
  const ordered = records.toSorted((a, b) => a.prices.month.localeCompare(b.prices.month) || a.revision - b.revision);
  return new Map(ordered.map((record) => [record.prices.month, record]));
}
