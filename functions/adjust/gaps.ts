import {
  addMonths,
  countElapsedMonths,
  type Day,
  getMonthOfDay,
  listMonthsInRange,
  type Month,
  pickEarlierMonth,
} from "../core/calendar.ts";
import { type AreaIndex, countAreaRecords, isAreaWithdrawn } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { calculateLatestDueMonth, calculateLatestDueMonthForTariff } from "../statistics/release-schedule.ts";
import { type Area, versionIn } from "../tariff/area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { type UnrecordedMonthsAssessment } from "./assess-months.ts";
import { type AreaAndMonth, toAreaAndMonth } from "./grouped-messages.ts";
import { type MonthWaitingReason } from "./waiting-reasons.ts";

/** A gap in the past has the urgency `skipped` up to this age, and after that `history`. */
const MAX_MONTHS_BACK_TO_REPORT_SKIPPED = 12;

/**
 * How much a gap matters, most urgent first. `overdue` is the newest month that is due, `current` is this calendar
 * month, `skipped` is in the last twelve months, `waiting` is not due yet, and `history` is older than a year.
 */
export const GAP_URGENCY_LEVELS = ["overdue", "current", "skipped", "waiting", "history"] as const;
export type PublicationGapUrgency = (typeof GAP_URGENCY_LEVELS)[number];

/**
 * Why a month is not published. `no-file` and `broken` mean that the area's tariff file is missing or does not load.
 * `unpublished` means that the month is recorded but is not on the site.
 */
export type PublicationObstacle =
  MonthWaitingReason | { kind: "held" | "ready" | "refused" | "no-file" | "broken" | "unpublished" };

/** A gap: a month that an area should have by now, or soon, and that customers cannot see. */
export interface PublicationGap extends AreaAndMonth {
  urgency: PublicationGapUrgency;
  obstacle: PublicationObstacle;
}

export function buildPublicationGap(
  area: Pick<Area, "id" | "name">,
  month: Month,
  obstacle: PublicationObstacle,
  today: Day,
  due = calculateLatestDueMonth(today),
): PublicationGap {
  const ageInMonths = countElapsedMonths(month, getMonthOfDay(today));
  const classifyUrgency = (): PublicationGapUrgency => {
    if (month >= due) return month === due ? "overdue" : "waiting";
    if (ageInMonths === 0) return "current";
    return ageInMonths <= MAX_MONTHS_BACK_TO_REPORT_SKIPPED ? "skipped" : "history";
  };
  return { ...toAreaAndMonth(area, month), obstacle, urgency: classifyUrgency() };
}

/** Tells whether a gap is a month that is already due, and is at most a year old. */
export function isPublicationLate({ urgency }: PublicationGap): boolean {
  return urgency !== "waiting" && urgency !== "history";
}

/**
 * Lists an area's gaps. A month that waits for figures is always a gap. A held, ready or refused month is reported
 * elsewhere, and becomes a gap only once it is late.
 */
export function findPublicationGaps(
  area: Area,
  { waiting, held, ready, refused }: UnrecordedMonthsAssessment,
  today: Day,
): PublicationGap[] {
  const due = calculateLatestDueMonthForTariff((month) => versionIn(area, month), today);
  const listLateGaps = (kind: "held" | "ready" | "refused", months: readonly { month: Month }[]): PublicationGap[] =>
    months.map(({ month }) => buildPublicationGap(area, month, { kind }, today, due)).filter(isPublicationLate);
  return [
    ...waiting.map(({ month, wait }) => buildPublicationGap(area, month, wait, today, due)),
    ...listLateGaps("held", held),
    ...listLateGaps(
      "ready",
      ready.map(({ prices }) => prices),
    ),
    ...listLateGaps("refused", refused),
  ];
}

/**
 * Lists the gaps of an area that has records, but whose tariff file is missing or broken. They run from the month after
 * its newest record to the month that is due, or to the area's last month if that is earlier.
 */
export function findGapsOfAreaWithoutTariff(
  { end }: AreaIndex,
  newestRecord: MonthRecord | undefined,
  { broken }: Tariffs,
  today: Day,
): PublicationGap[] {
  if (!newestRecord) return [];
  const { area: id, name } = newestRecord.prices;
  const next = addMonths(newestRecord.prices.month, 1);
  const due = countElapsedMonths(next, calculateLatestDueMonth(today)) > 0 ? calculateLatestDueMonth(today) : next;
  // The area's end may have been set or removed since the newest record, so the index decides. Only a record that an
  // earlier release of gencho wrote may know of an end that the index does not have.
  const isLegacyRecord = newestRecord.breakdown === undefined;
  const until = end?.month ?? (isLegacyRecord ? newestRecord.terms.until : undefined);
  const last = pickEarlierMonth(until ?? due, due);
  const kind = broken.has(id) ? "broken" : "no-file";
  return listMonthsInRange({ from: next, to: last }).map((month) =>
    buildPublicationGap({ id, name }, month, { kind }, today),
  );
}

/** Returns the indexes of the areas that have records and are not withdrawn, but have no tariff that loads. */
export function findRecordedAreasWithoutTariff(
  indexes: ReadonlyMap<string, AreaIndex>,
  { areas }: Tariffs,
): AreaIndex[] {
  const loaded = new Set(areas.map(({ id }) => id));
  return [...indexes.values()].filter(
    (index) => !loaded.has(index.area) && countAreaRecords(index) > 0 && !isAreaWithdrawn(index),
  );
}
