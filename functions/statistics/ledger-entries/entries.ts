import { z } from "zod";
import { amountSchema, daySchema, monthlyFuelImportsSchema, monthSchema } from "../../pricing/priced-month-schema.ts";
import {
  announcedAverageSchema,
  commodityCodeChangeSchema,
  seriesRowSchema,
  statisticsFileFormatSchema,
} from "../file-contents.ts";
import { subsidyRowSchema, subsidySpanSchema } from "../subsidy-rows.ts";

// The kinds of entry that the ledger stores about statistics. Entries are only ever added, and never changed.

/** A file that was fetched or imported, and the figures that were read from it. */
const statisticsReleaseSchema = z.object({
  kind: z.literal("release"),
  id: z.string(),
  /**
   * The order in which releases were stored. Of two figures that were released on the same day, the one that was stored
   * later counts.
   */
  sequence: z.number(),
  origin: z.enum(["e-stat", "import"]),
  /** The title on e-Stat, or the file's name. */
  name: z.string(),
  /** Absent in a release that gencho 1.0.0 stored, which summed different codes for LPG and butane. */
  format: statisticsFileFormatSchema.optional(),
  url: z.string().optional(),
  sha256: z.string(),
  receivedOn: daySchema,
  /** Present where nobody gave a release day, so that gencho dated the figures by the day of the import. */
  isReleaseDayAssumed: z.literal(true).optional(),
  /** Who imported or fetched the file, and when. `by` is absent if a Lambda function stored it. */
  signature: z.object({ by: z.string().optional(), at: z.string() }).optional(),
  imports: z.array(monthlyFuelImportsSchema),
  averages: z.array(announcedAverageSchema),
  subsidies: z.array(subsidyRowSchema).optional(),
  series: z.array(seriesRowSchema).optional(),
  codes: z.record(z.string(), monthSchema).optional(),
  codeChanges: z.array(commodityCodeChangeSchema).optional(),
});
export type StatisticsRelease = z.infer<typeof statisticsReleaseSchema>;

/**
 * Records that, on the day `checkedOn`, the ledger held e-Stat's newest file for a year. A window that spans New Year
 * waits for this check of last year's file.
 */
const estatYearFileUpToDateMarkerSchema = z.object({
  kind: z.literal("year-check"),
  id: z.string(),
  year: z.number(),
  checkedOn: daySchema,
});
export type EstatYearFileUpToDateMarker = z.infer<typeof estatYearFileUpToDateMarkerSchema>;

/**
 * Identifies a figure that a person imports. For a series, `month` is the month that the value is of. Otherwise it is
 * the meter month, or the first meter month of a subsidy that covers several.
 */
const importedFigureKeySchema = z.object({
  kind: z.enum(["average", "series", "subsidy"]),
  name: z.string(),
  month: monthSchema,
  ...subsidySpanSchema.shape,
});
export type ImportedFigureKey = z.infer<typeof importedFigureKeySchema>;

/** One fuel's month for which e-Stat and the customs site give different figures. */
export const sourceDisagreementSchema = z.object({
  estat: monthlyFuelImportsSchema,
  customs: monthlyFuelImportsSchema,
});
export type SourceDisagreement = z.infer<typeof sourceDisagreementSchema>;

/**
 * The result of comparing an e-Stat release with the customs time series. The latest cross-check says which
 * disagreements still apply.
 */
const crossCheckSchema = z.object({
  kind: z.literal("cross-check"),
  id: z.string(),
  checkedOn: daySchema,
  estatSha256: z.string(),
  customsSha256: z.string(),
  disagreements: z.array(sourceDisagreementSchema),
});
export type StatisticsCrossCheck = z.infer<typeof crossCheckSchema>;

/** Marks a sent e-mail in ledger formats 4 and earlier. Nothing reads it, but a ledger that has it must still open. */
const sentMessageMarkerSchema = z.object({ kind: z.literal("told"), id: z.string(), toldOn: daySchema });

/** Records that a person retracted an imported figure. */
const figureRetractionSchema = z.object({
  kind: z.literal("retraction"),
  id: z.string(),
  figure: importedFigureKeySchema,
  label: z.string(),
  /** The value that was retracted. */
  value: amountSchema,
  /** The ids of the releases that had given the figure. */
  releases: z.array(z.string()),
  signature: z.object({ by: z.string(), at: z.string() }),
});
export type FigureRetraction = z.infer<typeof figureRetractionSchema>;

export const statisticsEntrySchema = z.discriminatedUnion("kind", [
  statisticsReleaseSchema,
  estatYearFileUpToDateMarkerSchema,
  crossCheckSchema,
  sentMessageMarkerSchema,
  figureRetractionSchema,
]);
export type StatisticsEntry = z.infer<typeof statisticsEntrySchema>;

/** Lists the releases among the entries, in the order in which they were stored. */
export function listStatisticsReleases(entries: readonly StatisticsEntry[]): StatisticsRelease[] {
  return entries.filter((entry) => entry.kind === "release").sort((a, b) => a.sequence - b.sequence);
}

/** Lists the cross-checks among the entries, oldest first. */
export function listCrossChecks(entries: readonly StatisticsEntry[]): StatisticsCrossCheck[] {
  return entries.filter((entry) => entry.kind === "cross-check").sort((a, b) => a.id.localeCompare(b.id));
}
