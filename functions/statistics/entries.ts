import { z } from "zod";
import { amountSchema, daySchema, importsSchema, monthSchema } from "../pricing/priced-month.ts";
import { averageSchema, codeChangeSchema, formatSchema, seriesRowSchema, subsidyRowSchema } from "./contents.ts";

// What the ledger keeps about statistics. Entries are only ever added.

/** A file that was taken in, and the figures that were taken from it. */
const releaseSchema = z.object({
  kind: z.literal("release"),
  id: z.string(),
  /** Of two figures released on one day, the one that was taken in later counts. */
  sequence: z.number(),
  origin: z.enum(["e-stat", "import"]),
  /** The title on e-Stat, or the file's name. */
  name: z.string(),
  /** Absent in a release of 1.0.0, which summed other codes for LPG and butane. */
  format: formatSchema.optional(),
  url: z.string().optional(),
  sha256: z.string(),
  receivedOn: daySchema,
  /** Who imported it, and when. Absent for what a function took in. */
  signature: z.object({ by: z.string(), at: z.string() }).optional(),
  imports: z.array(importsSchema),
  averages: z.array(averageSchema),
  subsidies: z.array(subsidyRowSchema).optional(),
  series: z.array(seriesRowSchema).optional(),
  codes: z.record(z.string(), monthSchema).optional(),
  codeChanges: z.array(codeChangeSchema).optional(),
});
export type Release = z.infer<typeof releaseSchema>;

/** On this day the ledger held the newest file of that year. */
const yearCheckSchema = z.object({
  kind: z.literal("year-check"),
  id: z.string(),
  year: z.number(),
  checkedOn: daySchema,
});

/** Names a figure that a person imports. Its month is a series' own, and otherwise the meter month. */
const figureKeySchema = z.object({
  kind: z.enum(["average", "series", "subsidy"]),
  name: z.string(),
  month: monthSchema,
});
export type FigureKey = z.infer<typeof figureKeySchema>;

export const disagreementSchema = z.object({ estat: importsSchema, customs: importsSchema });
export type Disagreement = z.infer<typeof disagreementSchema>;

/** An e-Stat release beside the customs time series. The last one says what stands. */
const crossCheckSchema = z.object({
  kind: z.literal("cross-check"),
  id: z.string(),
  checkedOn: daySchema,
  estatSha256: z.string(),
  customsSha256: z.string(),
  disagreements: z.array(disagreementSchema),
});
export type CrossCheck = z.infer<typeof crossCheckSchema>;

/** A message that is to be sent once has gone out. */
const toldSchema = z.object({ kind: z.literal("told"), id: z.string(), toldOn: daySchema });

/** A person took an imported figure back. */
const retractionSchema = z.object({
  kind: z.literal("retraction"),
  id: z.string(),
  figure: figureKeySchema,
  label: z.string(),
  /** What was taken back, and the releases that had given it. */
  value: amountSchema,
  releases: z.array(z.string()),
  signature: z.object({ by: z.string(), at: z.string() }),
});
export type Retraction = z.infer<typeof retractionSchema>;

export const entrySchema = z.discriminatedUnion("kind", [
  releaseSchema,
  yearCheckSchema,
  crossCheckSchema,
  toldSchema,
  retractionSchema,
]);
export type Entry = z.infer<typeof entrySchema>;

export function releasesIn(entries: readonly Entry[]): Release[] {
  return entries.filter((entry) => entry.kind === "release").sort((a, b) => a.sequence - b.sequence);
}

/** Oldest first. */
export function crossChecksIn(entries: readonly Entry[]): CrossCheck[] {
  return entries.filter((entry) => entry.kind === "cross-check").sort((a, b) => a.id.localeCompare(b.id));
}
