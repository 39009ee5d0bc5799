import { type HeldMonth, type WaitingReason } from "../../adjust/assess-months.ts";
import { type CorrectionCause, type HoldCause } from "../../adjust/decision-causes.ts";
import { describePublicationGaps } from "../../adjust/gap-messages.ts";
import { needsSoftwareUpdate, type PublicationGap } from "../../adjust/gaps.ts";
import { isDoubtfulHold } from "../../adjust/holds/hold.ts";
import { isMonthCorrectable, type MonthDifferingFromRecord } from "../../adjust/reprice.ts";
import { addMonths, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { listDistinct, listGroupsByKey } from "../../core/lists.ts";
import { type Message } from "../../core/localization.ts";
import { versionIn } from "../../tariff/area.ts";
import { type AreaStatus } from "./area-status.ts";
import { type DeliveryStatus } from "./delivery-status.ts";
import { type WorkspaceStatus } from "./status.ts";

// Works out how far the current month's publishing has got, and the one thing that the clerk should do next.

/** The statistics come out in the month's last days. From this day, the month that they price is the one at hand. */
const EARLIEST_RELEASE_DAY_OF_MONTH = 25;

/** Held months that have exactly the same doubts. */
export interface HeldMonthGroup {
  /** The causes of the doubts. Empty for a routine approval. */
  doubts: HoldCause[];
  months: HeldMonth[];
}

/** Recorded months that differ from today's figures for exactly the same causes. */
export interface DifferingMonthGroup {
  causes: CorrectionCause[];
  months: MonthDifferingFromRecord[];
}

/**
 * The most urgent task for the clerk. "mend" is to fix a file that does not load, "lost" is to restore a ledger that is
 * behind the site, "update" is to update gencho, and "series" is to enter a figure for a custom formula.
 */
export type ClerkNextStep =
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

export interface MonthlyPublishingProgress {
  month: Month;
  /**
   * How many areas have a tariff for the month, and how many of them have reached each stage. `supplied` counts those
   * that have all their figures.
   */
  counts: Record<"areas" | "supplied" | "priced" | "held" | "published", number>;
  next: ClerkNextStep;
  /**
   * Why some areas still wait for the month's figures, when others have theirs. Figures that are late are reported in
   * the status's reminders instead.
   */
  stragglers: Message[];
  holds: HeldMonthGroup[];
  differences: DifferingMonthGroup[];
}

export function calculatePublishingProgress(
  status: WorkspaceStatus,
  handover?: DeliveryStatus,
): MonthlyPublishingProgress {
  const { today, tariffs } = status;
  const areas = status.areas.filter(({ area, withdrawn }) => !withdrawn && !status.lost.has(area));
  const held = areas.flatMap((area) => area.held);
  const gaps = areas.flatMap((area) => area.gaps);
  const listAreasInForce = (month: Month): AreaStatus[] => {
    const ids = new Set(tariffs.areas.filter((area) => versionIn(area, month)).map(({ id }) => id));
    return areas.filter(({ area }) => ids.has(area));
  };
  const upcoming = addMonths(getMonthOfDay(today), Number(today.slice(8)) >= EARLIEST_RELEASE_DAY_OF_MONTH ? 2 : 1);
  const month = chooseCurrentWorkMonth(areas, upcoming, listAreasInForce);

  const due = listAreasInForce(month);
  const count = (has: (area: AreaStatus) => boolean): number => due.filter(has).length;
  const isThat = (each: { month: Month }): boolean => each.month === month;
  const isWaiting = (gap: PublicationGap): gap is PublicationGap & { obstacle: WaitingReason } =>
    isThat(gap) && "needs" in gap.obstacle;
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

  const listDoubtCauses = ({ holds }: HeldMonth): HoldCause[] =>
    listDistinct(holds.filter(isDoubtfulHold).map(({ cause }) => cause));
  const holds = listGroupsByKey(held, (each) => listDoubtCauses(each).join()).map((months) => ({
    doubts: listDoubtCauses(months[0]),
    months,
  }));
  const differing = areas.flatMap((area) => area.differing).filter(isMonthCorrectable);
  const differences = listGroupsByKey(differing, ({ causes }) => causes.join()).map((months) => ({
    causes: months[0].causes,
    months,
  }));
  const waiting = gaps.filter(isWaiting);
  const steps: [ClerkNextStep, boolean][] = [
    ["run", areas.some(({ ready }) => ready.length > 0) || handover?.isSiteBehind === true],
    ["approve", holds.some(({ doubts }) => doubts.length === 0)],
    ["doubts", holds.length > 0],
    ["correct", differing.some((each) => each.month >= getMonthOfDay(today))],
    ["mend", status.errors.length > 0],
    ["lost", status.lost.size > 0],
    ["bundle", handover?.needsBundle === true],
    ["update", gaps.some(needsSoftwareUpdate)],
    ["fetch", waiting.some(({ obstacle }) => obstacle.fuels.length > 0)],
    ["series", waiting.length > 0],
    ["backup", status.lastBackup?.isCurrent === false],
  ];
  const next = steps.find(([, applies]) => applies)?.[0] ?? "none";
  const notes = counts.supplied > 0 ? describePublicationGaps(waiting, status.inputs.fuelPrices) : [];
  const stragglers = notes.filter(({ isWarning }) => !isWarning).map(({ message }) => message);
  return { month, counts, next, stragglers, holds, differences };
}

function listReadyAndHeldMonths({ ready, held }: AreaStatus): Month[] {
  return [...ready, ...held.map(({ month }) => month)];
}

/**
 * Chooses the month that the clerk is working on. An area with no monthly price review can be priced further ahead than
 * the others, and does not move this month forward.
 */
function chooseCurrentWorkMonth(
  areas: readonly AreaStatus[],
  upcoming: Month,
  listAreasInForce: (month: Month) => AreaStatus[],
): Month {
  const isCommon = (month: Month): boolean =>
    month <= upcoming ||
    listAreasInForce(month).every((area) => [...area.months, ...listReadyAndHeldMonths(area)].includes(month));
  const open = listDistinct(areas.flatMap(listReadyAndHeldMonths)).sort();
  const unfinished = open.findLast(isCommon) ?? open[0] ?? areas.find(({ overdue }) => overdue)?.overdue?.month;
  if (unfinished) return unfinished;
  // A formula's own figures may come before the statistics do.
  if (areas.some(({ gaps }) => gaps.some(({ month }) => month === upcoming))) return upcoming;
  const later = listDistinct(areas.flatMap(({ recorded }) => recorded ?? [])).filter((month) => month > upcoming);
  return later.sort().findLast(isCommon) ?? upcoming;
}
