import { type HeldMonth, type Wait } from "../../adjust/assess.ts";
import { type ChangeCause, type HoldCause } from "../../adjust/causes.ts";
import { describeGaps } from "../../adjust/gap-messages.ts";
import { type Gap, needsUpdate } from "../../adjust/gaps.ts";
import { isDoubtful } from "../../adjust/holds/hold.ts";
import { type DifferingMonth, isCorrectable } from "../../adjust/reprice.ts";
import { addMonths, type Month, monthOf } from "../../core/calendar.ts";
import { type Message } from "../../core/language.ts";
import { distinct, groupsOf } from "../../core/lists.ts";
import { versionIn } from "../../tariff/area.ts";
import { type AreaStatus } from "./area-status.ts";
import { type Handover } from "./handover.ts";
import { type Status } from "./status.ts";

// Where the month stands, and the one thing to do next.

/** The statistics come out in the month's last days. From this day, the month that they price is the one at hand. */
const RELEASE_DAYS_FROM = 25;

/** Months that are held for just the same causes. */
export interface HoldGroup {
  /** Empty for a routine approval. */
  doubts: HoldCause[];
  months: HeldMonth[];
}

/** Recorded months that differ from today's figures for just the same causes. */
export interface DifferenceGroup {
  causes: ChangeCause[];
  months: DifferingMonth[];
}

export type NextStep =
  | "mend"
  | "lost"
  | "bundle"
  | "backup"
  | "doubts"
  | "correct"
  | "run"
  | "approve"
  | "update"
  | "fetch"
  | "series"
  | "none";

export interface Progress {
  month: Month;
  /** Of the areas that have a tariff for the month, how many have come so far. */
  counts: Record<"areas" | "supplied" | "priced" | "held" | "published", number>;
  next: NextStep;
  /** Why some areas still wait for the month's figures, when others have theirs. Late ones are among the reminders. */
  stragglers: Message[];
  holds: HoldGroup[];
  differences: DifferenceGroup[];
}

export function progressOf(status: Status, handover?: Handover): Progress {
  const { today, tariffs } = status;
  const areas = status.areas.filter(({ area, withdrawn }) => !withdrawn && !status.lost.has(area));
  const held = areas.flatMap((area) => area.held);
  const gaps = areas.flatMap((area) => area.gaps);
  const inForceIn = (month: Month): AreaStatus[] => {
    const ids = new Set(tariffs.areas.filter((area) => versionIn(area, month)).map(({ id }) => id));
    return areas.filter(({ area }) => ids.has(area));
  };
  const upcoming = addMonths(monthOf(today), Number(today.slice(8)) >= RELEASE_DAYS_FROM ? 2 : 1);
  const month = monthAtHand(areas, upcoming, inForceIn);

  const due = inForceIn(month);
  const count = (has: (area: AreaStatus) => boolean): number => due.filter(has).length;
  const isThat = (each: { month: Month }): boolean => each.month === month;
  const isWaiting = (gap: Gap): gap is Gap & { obstacle: Wait } => isThat(gap) && "needs" in gap.obstacle;
  const counts = {
    areas: due.length,
    supplied: count((area) => !area.gaps.some(isWaiting)),
    priced: count(
      (area) =>
        [...area.months, ...area.ready].includes(month) || area.held.some((each) => isThat(each) && each.priced),
    ),
    held: count((area) => area.held.some(isThat)),
    published: count(
      (area) => area.months.includes(month) && (area.published ?? "") >= month && !handover?.behind.has(area.area),
    ),
  };

  const doubtsOf = ({ holds }: HeldMonth): HoldCause[] => distinct(holds.filter(isDoubtful).map(({ cause }) => cause));
  const holds = groupsOf(held, (each) => doubtsOf(each).join()).map((months) => ({
    doubts: doubtsOf(months[0]),
    months,
  }));
  const differing = areas.flatMap((area) => area.differing).filter(isCorrectable);
  const differences = groupsOf(differing, ({ causes }) => causes.join()).map((months) => ({
    causes: months[0].causes,
    months,
  }));
  const waiting = gaps.filter(isWaiting);
  const steps: [NextStep, boolean][] = [
    ["run", areas.some(({ ready }) => ready.length > 0) || handover?.isSiteBehind === true],
    ["approve", holds.some(({ doubts }) => doubts.length === 0)],
    ["doubts", holds.length > 0],
    ["correct", differing.some((each) => each.month >= monthOf(today))],
    ["mend", status.errors.length > 0],
    ["lost", status.lost.size > 0],
    ["bundle", handover?.owesBundle === true],
    ["update", gaps.some(needsUpdate)],
    ["fetch", waiting.some(({ obstacle }) => obstacle.fuels.length > 0)],
    ["series", waiting.length > 0],
    ["backup", status.lastBackup?.isCurrent === false],
  ];
  const next = steps.find(([, applies]) => applies)?.[0] ?? "none";
  const notes = counts.supplied > 0 ? describeGaps(waiting, status.inputs.book) : [];
  const stragglers = notes.filter(({ isWarning }) => !isWarning).map(({ words }) => words);
  return { month, counts, next, stragglers, holds, differences };
}

function openMonthsOf({ ready, held }: AreaStatus): Month[] {
  return [...ready, ...held.map(({ month }) => month)];
}

/** An area that is not reviewed each month runs ahead of the others, and does not take the desk with it. */
function monthAtHand(areas: readonly AreaStatus[], upcoming: Month, inForceIn: (month: Month) => AreaStatus[]): Month {
  const isCommon = (month: Month): boolean =>
    month <= upcoming || inForceIn(month).every((area) => [...area.months, ...openMonthsOf(area)].includes(month));
  const open = distinct(areas.flatMap(openMonthsOf)).sort();
  const unfinished = open.findLast(isCommon) ?? open[0] ?? areas.find(({ overdue }) => overdue)?.overdue?.month;
  if (unfinished) return unfinished;
  // A formula's own figures may come before the statistics do.
  if (areas.some(({ gaps }) => gaps.some(({ month }) => month === upcoming))) return upcoming;
  const later = distinct(areas.flatMap(({ recorded }) => recorded ?? [])).filter((month) => month > upcoming);
  return later.sort().findLast(isCommon) ?? upcoming;
}
