import { z } from "zod";
import { type Day, type Month, monthOf, monthsIn, rangesOf } from "../core/calendar.ts";
import { monthSchema } from "../pricing/priced-month.ts";
import { type RecordKey } from "./record.ts";

const withdrawalSchema = z.object({
  by: z.string(),
  at: z.string(),
  reason: z.string(),
  undoes: z.literal(true).optional(),
  /** Its place among the area's withdrawals and returns, where a ledger that was behind the site had lost some. */
  turn: z.number().optional(),
});
export type Withdrawal = z.infer<typeof withdrawalSchema>;

const endSchema = z.object({ month: monthSchema, isPast: z.boolean() });
/** The last meter month of an area whose tariff is closed. */
export type End = z.infer<typeof endSchema>;

export function endAsOf(month: Month | undefined, today: Day): End | undefined {
  return month === undefined ? undefined : { month, isPast: month < monthOf(today) };
}

/** What an area has on record. It stays small however long the history, so a run need read nothing else. */
export const areaIndexSchema = z.object({
  area: z.string(),
  months: z.array(z.object({ from: monthSchema, to: monthSchema })),
  /** The newest revision of each corrected month. */
  revisions: z.record(z.string(), z.number()),
  /** Records that were about to be written. They let the next run find what a killed one left. */
  pending: z.array(z.object({ month: monthSchema, revision: z.number() })),
  /** The fingerprint of each month that the last run held. */
  held: z.record(z.string(), z.string()),
  end: endSchema.optional(),
  /** Oldest first. The last one stands. */
  withdrawals: z.array(withdrawalSchema).optional(),
});
export type AreaIndex = z.infer<typeof areaIndexSchema>;

export function emptyIndex(area: string): AreaIndex {
  return { area, months: [], revisions: {}, pending: [], held: {} };
}

/** An area that the ledger does not know has an empty one. */
export function indexIn(indexes: ReadonlyMap<string, AreaIndex> | undefined, area: string): AreaIndex {
  return indexes?.get(area) ?? emptyIndex(area);
}

export function isWithdrawn({ withdrawals = [] }: AreaIndex): boolean {
  return withdrawals.length > 0 && !withdrawals.at(-1)?.undoes;
}

/** How often the area has been withdrawn or brought back. The site notes it, and so shows when a ledger has lost one. */
export function turnOf({ withdrawals = [] }: AreaIndex): number {
  return withdrawals.reduce((before, { turn }) => turn ?? before + 1, 0);
}

export function withWithdrawal(index: AreaIndex, withdrawal: Withdrawal, turnOnSite: number): AreaIndex {
  const isBehind = turnOnSite > turnOf(index);
  if (!isBehind && isWithdrawn(index) === !withdrawal.undoes) return index;
  const turn = isBehind ? turnOnSite + 1 : undefined;
  return { ...index, withdrawals: [...(index.withdrawals ?? []), { ...withdrawal, turn }] };
}

/** Every revision of every month, oldest first. */
export function recordKeysIn(index: AreaIndex): RecordKey[] {
  return recordedMonths(index).flatMap((month) =>
    Array.from({ length: revisionOf(index, month) }, (_, before) => ({ month, revision: before + 1 })),
  );
}

/** Oldest first. */
export function recordedMonths(index: AreaIndex): Month[] {
  return index.months.flatMap(monthsIn);
}

export function newestMonthIn({ months }: AreaIndex): Month | undefined {
  return months.at(-1)?.to;
}

/** The newest revision of a month, or 0 where it has none. */
export function revisionOf(index: AreaIndex, month: Month): number {
  return index.months.some(({ from, to }) => from <= month && month <= to) ? (index.revisions[month] ?? 1) : 0;
}

/** Grows with every record, and so tells whether a site has seen them all. */
export function recordCount(index: AreaIndex): number {
  return recordedMonths(index).reduce((count, month) => count + (index.revisions[month] ?? 1), 0);
}

function without(keys: readonly RecordKey[], others: readonly RecordKey[]): RecordKey[] {
  return keys.filter((key) => !others.some(({ month, revision }) => month === key.month && revision === key.revision));
}

function byMonth<T>(entries: [Month, T][]): Record<Month, T> {
  return Object.fromEntries(entries.sort(([a], [b]) => a.localeCompare(b)));
}

export function withPending(index: AreaIndex, keys: readonly RecordKey[]): AreaIndex {
  return { ...index, pending: [...index.pending, ...without(keys, index.pending)] };
}

/** Takes `settled` off the pending list, and lists those of them that were `written`. */
export function withRecords(index: AreaIndex, settled: readonly RecordKey[], written: readonly RecordKey[]): AreaIndex {
  const revisions = { ...index.revisions };
  for (const { month, revision } of written) if (revision > (revisions[month] ?? 1)) revisions[month] = revision;
  const months = rangesOf([...recordedMonths(index), ...written.map(({ month }) => month)]);
  const pending = without(index.pending, settled);
  return withHolds({ ...index, months, revisions: byMonth(Object.entries(revisions)), pending }, index.held);
}

export function withHolds(index: AreaIndex, held: AreaIndex["held"]): AreaIndex {
  return { ...index, held: byMonth(Object.entries(held).filter(([month]) => revisionOf(index, month) === 0)) };
}
