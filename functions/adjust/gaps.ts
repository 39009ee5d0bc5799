import { addMonths, type Day, earlierOf, type Month, monthOf, monthsBetween, monthsIn } from "../core/calendar.ts";
import { type AreaIndex, isWithdrawn, recordCount } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { monthDue, monthDueUnder } from "../statistics/schedule.ts";
import { type Area, versionIn } from "../tariff/area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { type Assessment, type Wait } from "./assess.ts";
import { type AreaAndMonth, areaAndMonth } from "./grouping.ts";

const MONTHS_LOOKED_BACK = 12;

/** How much a missing month matters, most first. */
export const URGENCIES = ["overdue", "current", "skipped", "waiting", "history"] as const;
export type Urgency = (typeof URGENCIES)[number];

/** `unpublished` is a month on record that the site lacks. */
export type Obstacle = Wait | { kind: "held" | "ready" | "refused" | "no-file" | "broken" | "unpublished" };

/** A month that customers cannot see, and why. */
export interface Gap extends AreaAndMonth {
  urgency: Urgency;
  obstacle: Obstacle;
}

export function gapAt(
  area: Pick<Area, "id" | "name">,
  month: Month,
  obstacle: Obstacle,
  today: Day,
  due = monthDue(today),
): Gap {
  const age = monthsBetween(month, monthOf(today));
  const urgencyOf = (): Urgency => {
    if (month >= due) return month === due ? "overdue" : "waiting";
    if (age === 0) return "current";
    return age <= MONTHS_LOOKED_BACK ? "skipped" : "history";
  };
  return { ...areaAndMonth(area, month), obstacle, urgency: urgencyOf() };
}

export function isLate({ urgency }: Gap): boolean {
  return urgency !== "waiting" && urgency !== "history";
}

/** Waiting will not end it, so it is a fault from the first day. */
export function needsUpdate({ urgency, obstacle }: Gap): boolean {
  return obstacle.kind === "code-change" && urgency !== "history";
}

/** A month that is not waiting for figures is named elsewhere, and is a gap only once it is late. */
export function gapsIn(area: Area, { waiting, held, ready, refused }: Assessment, today: Day): Gap[] {
  const due = monthDueUnder((month) => versionIn(area, month), today);
  const late = (kind: "held" | "ready" | "refused", months: readonly { month: Month }[]): Gap[] =>
    months.map(({ month }) => gapAt(area, month, { kind }, today, due)).filter(isLate);
  return [
    ...waiting.map(({ month, wait }) => gapAt(area, month, wait, today, due)),
    ...late("held", held),
    ...late(
      "ready",
      ready.map(({ prices }) => prices),
    ),
    ...late("refused", refused),
  ];
}

/** An area with records whose file is gone or broken lacks every month from its newest on, up to its end. */
export function gapsWithoutTariff(
  { end }: AreaIndex,
  latest: MonthRecord | undefined,
  { broken }: Tariffs,
  today: Day,
): Gap[] {
  if (!latest) return [];
  const { area: id, name } = latest.prices;
  const next = addMonths(latest.prices.month, 1);
  const due = monthsBetween(next, monthDue(today)) > 0 ? monthDue(today) : next;
  // An end may have been set or taken back since that record. Only a record of an earlier release may know more than the index.
  const isOfAnEarlierRelease = latest.breakdown === undefined;
  const until = end?.month ?? (isOfAnEarlierRelease ? latest.terms.until : undefined);
  const last = earlierOf(until ?? due, due);
  const kind = broken.has(id) ? "broken" : "no-file";
  return monthsIn({ from: next, to: last }).map((month) => gapAt({ id, name }, month, { kind }, today));
}

/** The areas that have records, but no tariff that loads. */
export function indexesWithoutTariff(indexes: ReadonlyMap<string, AreaIndex>, { areas }: Tariffs): AreaIndex[] {
  const loaded = new Set(areas.map(({ id }) => id));
  return [...indexes.values()].filter(
    (index) => !loaded.has(index.area) && recordCount(index) > 0 && !isWithdrawn(index),
  );
}
