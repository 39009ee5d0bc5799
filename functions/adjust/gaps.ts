import type { AreaIndex } from "../ledger/area-index.ts";
import { recordCount } from "../ledger/area-index.ts";
import type { Day, Month } from "../pricing/calendar.ts";
import { addMonths, monthOf, monthsBetween, monthsIn } from "../pricing/calendar.ts";
import { groupBy, present } from "../pricing/lists.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import type { Tariffs } from "../tariff/tariffs.ts";
import type { AreaRecords, Assessment, Wait } from "./assess.ts";
import { describeWait } from "./assess.ts";
import type { AreaAndMonth } from "./grouping.ts";
import { describeAreaMonths, paragraph } from "./grouping.ts";

const DUE_DAY = 5;
const MONTHS_LOOKED_BACK = 12;

/** How much a missing month matters, most first. */
const URGENCIES = ["overdue", "current", "skipped", "waiting", "history"] as const;
type Urgency = (typeof URGENCIES)[number];

/** `unpublished` is a month on record that the site lacks. */
type Obstacle = Wait | { kind: "held" | "ready" | "refused" | "no-file" | "broken" | "unpublished" };

/** A month that customers cannot see, and why. */
export interface Gap extends AreaAndMonth {
  urgency: Urgency;
  obstacle: Obstacle;
}

/** Month M is due on the 5th of M−1, and stays the one that counts until the next is due. */
export function monthDue(today: Day): Month {
  return addMonths(monthOf(today), Number(today.slice(8)) >= DUE_DAY ? 1 : 0);
}

export function gapAt(area: string, month: Month, obstacle: Obstacle, today: Day): Gap {
  const age = monthsBetween(month, monthOf(today));
  const urgencyOf = (): Urgency => {
    if (month === monthDue(today)) return "overdue";
    if (age <= 0) return age === 0 ? "current" : "waiting";
    return age <= MONTHS_LOOKED_BACK ? "skipped" : "history";
  };
  return { area, month, obstacle, urgency: urgencyOf() };
}

function isLate({ urgency }: Gap): boolean {
  return urgency !== "waiting" && urgency !== "history";
}

/** A month that is not waiting for figures is named elsewhere, and is a gap only once it is late. */
export function gapsIn(area: string, { waiting, held, ready, refused }: Assessment, today: Day): Gap[] {
  const late = (kind: "held" | "ready" | "refused", months: readonly { month: Month }[]): Gap[] =>
    months.map(({ month }) => gapAt(area, month, { kind }, today)).filter(isLate);
  return [
    ...waiting.map(({ month, wait }) => gapAt(area, month, wait, today)),
    ...late("held", held),
    ...late("ready", ready),
    ...late("refused", refused),
  ];
}

/** An area with records whose file is gone or broken lacks every month from its newest on, unless that closed it. */
export function gapsWithoutTariff({ index, latest }: AreaRecords, { broken }: Tariffs, today: Day): Gap[] {
  if (!latest) return [];
  const next = addMonths(latest.prices.month, 1);
  const due = monthsBetween(next, monthDue(today)) > 0 ? monthDue(today) : next;
  const [last = due] = present(latest.terms.until, due).sort();
  const kind = broken.has(index.area) ? "broken" : "no-file";
  return monthsIn({ from: next, to: last }).map((month) => gapAt(index.area, month, { kind }, today));
}

/** The areas that have records, but no tariff that loads. */
export function indexesWithoutTariff(indexes: ReadonlyMap<string, AreaIndex>, { areas }: Tariffs): AreaIndex[] {
  const loaded = new Set(areas.map(({ id }) => id));
  return [...indexes.values()].filter((index) => !loaded.has(index.area) && recordCount(index) > 0);
}

const HEADINGS: Record<Urgency, string> = {
  overdue: "Overdue",
  current: "The current month is not published",
  skipped: "Skipped in the last year",
  waiting: "Waiting",
  history: "Not published, from over a year ago",
};

export function describeObstacle(obstacle: Obstacle, months: readonly Month[], book: FuelBook): string {
  switch (obstacle.kind) {
    case "held":
      return "It is held.";
    case "ready":
      return 'It is ready, and "gencho run" publishes it.';
    case "refused":
      return 'The tariff cannot price it. "gencho calc" for that month says why.';
    case "broken":
      return 'The area\'s file has a fault. See "gencho check".';
    case "unpublished":
      return 'It is recorded, but not on the site. Use "gencho run".';
    case "no-file":
      return "The area has records, but no file in the tariff folder. Put the file back. If supply has ended, keep the file, and close its last version with until.";
    default:
      return describeWait(obstacle, months, book);
  }
}

export interface GapNote {
  /** False where months only wait their turn. */
  isWarning: boolean;
  text: string;
}

/** One paragraph for each obstacle. Old months whose fuel prices were never had get one line. */
export function describeGaps(gaps: readonly Gap[], book: FuelBook): GapNote[] {
  const isOld = ({ urgency, obstacle }: Gap): boolean => urgency === "history" && "fuels" in obstacle;
  const old = gaps.filter(isOld);
  const oldNote = {
    isWarning: false,
    text: `Months from over a year ago with no usable fuel prices: ${describeAreaMonths(old)}`,
  };
  return [
    ...describeByObstacle(
      gaps.filter((gap) => !isOld(gap)),
      book,
    ),
    ...(old.length > 0 ? [oldNote] : []),
  ];
}

function describeByObstacle(gaps: readonly Gap[], book: FuelBook): GapNote[] {
  const urgentFirst = gaps.toSorted((a, b) => URGENCIES.indexOf(a.urgency) - URGENCIES.indexOf(b.urgency));
  return [...groupBy(urgentFirst, ({ obstacle }) => JSON.stringify(obstacle)).values()].map((group) => {
    const [{ obstacle }] = group;
    const headings = [...groupBy(group, (gap) => gap.urgency)].map(
      ([each, months]) => `${HEADINGS[each]}: ${describeAreaMonths(months)}`,
    );
    const months = group.map(({ month }) => month);
    return {
      isWarning: group.some(isLate) || obstacle.kind === "no-file",
      text: paragraph(headings.join("\n"), [describeObstacle(obstacle, months, book)]),
    };
  });
}
