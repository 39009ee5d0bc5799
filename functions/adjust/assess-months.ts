import { addMonths, type Day, type Month } from "../core/calendar.ts";
import { keepTruthy } from "../core/lists.ts";
import { type Message } from "../core/localization.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import {
  type AreaIndex,
  getAreaIndexOrEmpty,
  getLatestRevision,
  isAreaWithdrawn,
  type SentBackMonth,
} from "../ledger/area-index.ts";
import { usesRevisedStatistics } from "../pricing/figures.ts";
import { type PricedMonthWithTariffVersion } from "../pricing/price-month.ts";
import { calculateLastMonthToPrice } from "../statistics/release-schedule.ts";
import { type Area, isBeforePublishingStarts, listMonthsWithTariff } from "../tariff/area.ts";
import { UnknownSubsidyRefusal } from "../tariff/price-area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { type AreaPricer, type ChangeFromPreviousMonth } from "./area-pricer.ts";
import { type AreaAndMonth, toAreaAndMonth } from "./grouped-messages.ts";
import { findHoldsForMonth } from "./holds/find-holds.ts";
import { type ComparisonMonths, hashHeldMonthFigures, type PublicationHold } from "./holds/hold.ts";
import { findRepricedMonthDifference, isMonthCorrectable, type MonthDifferingFromRecord } from "./reprice.ts";
import { isPriceProblemOpen } from "./standing-prices.ts";
import { findWaitingReason, type MonthWaitingReason } from "./waiting-reasons.ts";

/** A month that is not recorded until a person approves it or fixes the cause of its holds. */
export interface HeldMonth extends AreaAndMonth, ChangeFromPreviousMonth {
  holds: PublicationHold[];
  /** A hash of the month's figures and holds. */
  figuresHash: string;
  /** The month before, if it is published at a price that has yet to be corrected. */
  openCorrection?: MonthDifferingFromRecord;
  /** The last time that the month was sent back, even if the clerk has dealt with that since. */
  lastSentBack?: SentBackMonth;
  /**
   * The month's prices. Absent if the hold makes pricing impossible (an unknown subsidy), in which case the month
   * cannot be approved.
   */
  priced?: PricedMonthWithTariffVersion;
}

/** An area's unrecorded months, grouped by what can be done with them. Each list is newest first. */
export interface UnrecordedMonthsAssessment {
  /** Months that are priced and have no hold, and so can be recorded. */
  ready: PricedMonthWithTariffVersion[];
  held: HeldMonth[];
  waiting: { month: Month; wait: MonthWaitingReason }[];
  /** Months that the tariff cannot price. */
  refused: { month: Month; reason: Message }[];
}

/**
 * Lists the area's unrecorded months in which its tariff is in force, from its `publishFrom` up to two months after
 * this month, newest first. A withdrawn area has none.
 */
export function listMonthsToPrice(area: Area, index: AreaIndex, today: Day): Month[] {
  if (isAreaWithdrawn(index)) return [];
  return listMonthsWithTariff(area, calculateLastMonthToPrice(today))
    .filter((month) => !isBeforePublishingStarts(area, month) && getLatestRevision(index, month) === 0)
    .reverse();
}

/**
 * Tries to price each of an area's unrecorded months, and sorts them into ready, held, waiting and refused. It writes
 * nothing. `allowsRevised` says whether every month, or which months, may be priced from revised statistics.
 */
export function assessUnrecordedMonths(
  pricer: AreaPricer,
  allowsRevised: boolean | readonly Month[],
): UnrecordedMonthsAssessment {
  const { area, index, inputs } = pricer;
  const assessment: UnrecordedMonthsAssessment = { ready: [], held: [], waiting: [], refused: [] };
  const addHeldMonth = (month: Month, holds: PublicationHold[], priced?: PricedMonthWithTariffVersion): void => {
    const figuresHash = hashHeldMonthFigures(area, month, priced, holds);
    const change = priced && pricer.compareWithPreviousMonth(priced);
    const openCorrection = findOpenCorrection(pricer, addMonths(month, -1));
    const lastSentBack = index.sentBack?.[month];
    assessment.held.unshift({
      ...toAreaAndMonth(area, month),
      holds,
      figuresHash,
      openCorrection,
      lastSentBack,
      priced,
      ...change,
    });
  };

  // Goes oldest first, because each month's holds come from comparing it with the months before it.
  for (const month of listMonthsToPrice(area, index, inputs.today).reverse()) {
    const priced = catchRefusal(() => pricer.priceMeterMonth(month));
    const mayUseRevised = typeof allowsRevised === "boolean" ? allowsRevised : allowsRevised.includes(month);
    const wait = findWaitingReason(pricer, month, priced, mayUseRevised);
    if (wait) assessment.waiting.unshift({ month, wait });
    else if (priced instanceof UnknownSubsidyRefusal)
      addHeldMonth(month, [{ cause: "subsidy-unknown", month: priced.month }]);
    else if (priced instanceof Refusal) assessment.refused.unshift({ month, reason: priced.reason });
    else {
      const holds = findHoldsForMonth(pricer, priced, chooseComparisonMonths(month, pricer, assessment));
      if (holds.length > 0) addHeldMonth(month, holds, priced);
      else assessment.ready.unshift(priced);
    }
  }
  return assessment;
}

/** Gives the difference of a recorded month that a correction would put right, unless its price was let stand. */
export function findOpenCorrection(pricer: AreaPricer, month: Month): MonthDifferingFromRecord | undefined {
  const record = pricer.records.get(month);
  const differences = record ? findRepricedMonthDifference(pricer, record) : [];
  return differences.find((each) => isMonthCorrectable(each) && isPriceProblemOpen(pricer.index, each));
}

/**
 * Sorts an area's unrecorded months as a person should see them. A month that a run with `--allow-revised` held stays
 * visible if `allowsRevised` is undefined, unless it was held on other figures that have since been retracted.
 */
export function assessMonthsKeepingEarlierHolds(
  pricer: AreaPricer,
  allowsRevised?: boolean,
): UnrecordedMonthsAssessment {
  if (allowsRevised !== undefined) return assessUnrecordedMonths(pricer, allowsRevised);
  const { held: storedHashes } = pricer.index;
  const assessment = assessUnrecordedMonths(pricer, Object.keys(storedHashes));
  const isStale = ({ prices }: PricedMonthWithTariffVersion): boolean =>
    usesRevisedStatistics(prices) &&
    storedHashes[prices.month] !== assessment.held.find(({ month }) => month === prices.month)?.figuresHash;
  const stale = listPricedMonths(assessment).filter(isStale);
  if (stale.length === 0) return assessment;
  return assessUnrecordedMonths(
    pricer,
    Object.keys(storedHashes).filter((month) => !stale.some(({ prices }) => prices.month === month)),
  );
}

/** Lists the unrecorded months that have prices, whether they are ready or held. */
export function listPricedMonths({ ready, held }: UnrecordedMonthsAssessment): PricedMonthWithTariffVersion[] {
  return keepTruthy(...ready, ...held.map(({ priced }) => priced));
}

/**
 * Chooses the months that a month is compared with to find its holds. A month that is ready counts as published,
 * because the same run publishes it.
 */
function chooseComparisonMonths(
  month: Month,
  pricer: AreaPricer,
  { ready, held }: UnrecordedMonthsAssessment,
): ComparisonMonths {
  const lastPublished = keepTruthy<PricedMonthWithTariffVersion>(pricer.findPreviousRecord(month), ready[0])
    .sort((a, b) => a.prices.month.localeCompare(b.prices.month))
    .at(-1);
  const heldSince = held.filter((each) => each.month > (lastPublished?.prices.month ?? ""));
  const isLargeMoveHold = ({ cause }: PublicationHold): boolean =>
    ["price-move", "large-change", "large-revision"].includes(cause);
  const heldWithoutLargeMove = heldSince.find(({ priced, holds }) => priced && !holds.some(isLargeMoveHold))?.priced;
  return {
    earlier: keepTruthy(lastPublished, heldWithoutLargeMove),
    later: pricer.findNextRecord(month),
    publishedNeighbours: keepTruthy(...pricer.listNeighbouringRecords(month), lastPublished),
    held: heldSince.toReversed(),
  };
}

export function listAreasInService({ areas }: Pick<Tariffs, "areas">, indexes: ReadonlyMap<string, AreaIndex>): Area[] {
  return areas.filter(({ id }) => !isAreaWithdrawn(getAreaIndexOrEmpty(indexes, id)));
}
