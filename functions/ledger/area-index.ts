import { z } from "zod";
import { type Day, getMonthOfDay, groupIntoMonthRanges, listMonthsInRange, type Month } from "../core/calendar.ts";
import { monthSchema } from "../pricing/priced-month-schema.ts";
import { type MonthRecordKey } from "./record.ts";

const noticeWithdrawalEventSchema = z.object({
  by: z.string(),
  at: z.string(),
  reason: z.string(),
  /** Set if this event is a reinstatement, which undoes the withdrawal before it. */
  undoes: z.literal(true).optional(),
  /**
   * The event's number among the area's withdrawals and reinstatements. It is set only if the ledger was behind the
   * site and had lost some of them.
   */
  turn: z.number().optional(),
});
/** A person's decision to take an area's notices off the site, or to reinstate them. */
export type NoticeWithdrawalEvent = z.infer<typeof noticeWithdrawalEventSchema>;

const sentBackMonthSchema = z.object({
  /** A hash of the figures that the approver saw. */
  figuresHash: z.string(),
  by: z.string(),
  comment: z.string(),
  /** What the clerk answered, if she has asked for approval of the same figures again. */
  answer: z.string().optional(),
});
/** An approver's decision to return an unpublished month to the clerk (差し戻し). */
export type SentBackMonth = z.infer<typeof sentBackMonthSchema>;

const areaLastMonthSchema = z.object({ month: monthSchema, isPast: z.boolean() });
/** The last meter month of an area whose supply ends, and whether that month is already over. */
export type AreaLastMonth = z.infer<typeof areaLastMonthSchema>;

export function toAreaLastMonth(month: Month | undefined, today: Day): AreaLastMonth | undefined {
  return month === undefined ? undefined : { month, isPast: month < getMonthOfDay(today) };
}

/**
 * The ledger's summary of one area: its recorded months, holds and withdrawals. It stays small however long the history
 * is, so a run can tell what is due without reading the records.
 */
export const areaIndexSchema = z.object({
  area: z.string(),
  /** The recorded months, as ranges, oldest first. */
  months: z.array(z.object({ from: monthSchema, to: monthSchema })),
  /** The newest revision of each corrected month. */
  revisions: z.record(z.string(), z.number()),
  /** The records that a run was about to write. They let the next run find what an interrupted run left behind. */
  pending: z.array(z.object({ month: monthSchema, revision: z.number() })),
  /** The months that the last run held, each with its fingerprint. */
  held: z.record(z.string(), z.string()),
  end: areaLastMonthSchema.optional(),
  /** The area's withdrawals and reinstatements, oldest first. The last event decides whether the area is withdrawn. */
  withdrawals: z.array(noticeWithdrawalEventSchema).optional(),
  /** The hash of each problem with a published price that a person has seen, and has decided to let stand. */
  standing: z.array(z.string()).optional(),
  /** The last time that each unrecorded month was sent back. */
  sentBack: z.record(z.string(), sentBackMonthSchema).optional(),
});
export type AreaIndex = z.infer<typeof areaIndexSchema>;

export function createEmptyAreaIndex(area: string): AreaIndex {
  return { area, months: [], revisions: {}, pending: [], held: {} };
}

export function getAreaIndexOrEmpty(indexes: ReadonlyMap<string, AreaIndex> | undefined, area: string): AreaIndex {
  return indexes?.get(area) ?? createEmptyAreaIndex(area);
}

export function isAreaWithdrawn({ withdrawals = [] }: AreaIndex): boolean {
  return withdrawals.length > 0 && !withdrawals.at(-1)?.undoes;
}

/**
 * Counts how often the area has been withdrawn or reinstated. The site stores this count as `turn`, which reveals a
 * ledger that has lost such an event.
 */
export function countWithdrawalsAndReinstatements({ withdrawals = [] }: AreaIndex): number {
  return withdrawals.reduce((count, { turn }) => turn ?? count + 1, 0);
}

/**
 * Adds a withdrawal or reinstatement to an index. If the area is already in that state, nothing is added, unless the
 * site has seen more events than the ledger. In that case the new event is numbered after the site's.
 */
export function addWithdrawalToIndex(
  index: AreaIndex,
  withdrawal: NoticeWithdrawalEvent,
  eventCountOnSite: number,
): AreaIndex {
  const isLedgerBehindSite = eventCountOnSite > countWithdrawalsAndReinstatements(index);
  if (!isLedgerBehindSite && isAreaWithdrawn(index) === !withdrawal.undoes) return index;
  const turn = isLedgerBehindSite ? eventCountOnSite + 1 : undefined;
  return { ...index, withdrawals: [...(index.withdrawals ?? []), { ...withdrawal, turn }] };
}

/** Lists the key of every revision of every recorded month, oldest first. */
export function listMonthRevisionKeys(index: AreaIndex): MonthRecordKey[] {
  return listRecordedMonths(index).flatMap((month) =>
    Array.from({ length: getLatestRevision(index, month) }, (_, offset) => ({ month, revision: offset + 1 })),
  );
}

/** Lists the area's recorded months, oldest first. */
export function listRecordedMonths(index: AreaIndex): Month[] {
  return index.months.flatMap(listMonthsInRange);
}

export function getNewestRecordedMonth({ months }: AreaIndex): Month | undefined {
  return months.at(-1)?.to;
}

/** Returns the number of a month's newest revision, or 0 if the month is not recorded. */
export function getLatestRevision(index: AreaIndex, month: Month): number {
  return index.months.some(({ from, to }) => from <= month && month <= to) ? (index.revisions[month] ?? 1) : 0;
}

/**
 * Counts every revision of every month. The count grows with each new record, and so shows whether the site has been
 * rendered from them all.
 */
export function countAreaRecords(index: AreaIndex): number {
  return listRecordedMonths(index).reduce((count, month) => count + (index.revisions[month] ?? 1), 0);
}

function excludeRecordKeys(keys: readonly MonthRecordKey[], others: readonly MonthRecordKey[]): MonthRecordKey[] {
  return keys.filter((key) => !others.some(({ month, revision }) => month === key.month && revision === key.revision));
}

function toObjectSortedByMonth<T>(entries: [Month, T][]): Record<Month, T> {
  return Object.fromEntries(entries.sort(([a], [b]) => a.localeCompare(b)));
}

export function addPendingRecordsToIndex(index: AreaIndex, keys: readonly MonthRecordKey[]): AreaIndex {
  return { ...index, pending: [...index.pending, ...excludeRecordKeys(keys, index.pending)] };
}

/** Takes the `resolved` keys off the pending list, and adds the `written` keys to the recorded months and revisions. */
export function addWrittenRecordsToIndex(
  index: AreaIndex,
  resolved: readonly MonthRecordKey[],
  written: readonly MonthRecordKey[],
): AreaIndex {
  const revisions = { ...index.revisions };
  for (const { month, revision } of written) if (revision > (revisions[month] ?? 1)) revisions[month] = revision;
  const months = groupIntoMonthRanges([...listRecordedMonths(index), ...written.map(({ month }) => month)]);
  const pending = excludeRecordKeys(index.pending, resolved);
  return setHeldBackMonthsInIndex(
    { ...index, months, revisions: toObjectSortedByMonth(Object.entries(revisions)), pending },
    index.held,
  );
}

/** Replaces the index's held months. A month that is recorded is no longer held, or sent back. */
export function setHeldBackMonthsInIndex(index: AreaIndex, held: AreaIndex["held"]): AreaIndex {
  const keepUnrecorded = <T>(byMonth: Record<Month, T>): Record<Month, T> =>
    toObjectSortedByMonth(Object.entries(byMonth).filter(([month]) => getLatestRevision(index, month) === 0));
  return { ...index, held: keepUnrecorded(held), sentBack: index.sentBack && keepUnrecorded(index.sentBack) };
}
