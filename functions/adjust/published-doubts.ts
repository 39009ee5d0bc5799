import { addMonths, type Day, getMonthOfDay, type Month } from "../core/calendar.ts";
import { listDistinct } from "../core/lists.ts";
import {
  describeRemedy,
  indentUnderHeading,
  joinSentences,
  type Message,
  removeDuplicateMessages,
} from "../core/localization.ts";
import { calculateSha256 } from "../input/file.ts";
import { approvalCoversDisagreement, buildDisagreementKey } from "../ledger/approval.ts";
import { type AreaIndex, listRecordedMonths } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { listFormulaInputs } from "../pricing/figures.ts";
import { describeSourceDisagreement } from "../statistics/ledger-entries/disagreement-messages.ts";
import { type SourceDisagreement } from "../statistics/ledger-entries/entries.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { type AreaAndMonth, describeAreaMonths, truncateDetailMessages } from "./grouped-messages.ts";
import {
  findContradictedAverageHolds,
  findDisagreementsAffectingPrices,
  listPublishedInputFigures,
} from "./holds/figure-holds.ts";
import { type PublicationHold } from "./holds/hold.ts";
import { describeHoldFinding } from "./holds/hold-findings.ts";
import { ADVICE_BY_HOLD_CAUSE } from "./holds/hold-messages.ts";

// Finds and describes published months whose figures have come into doubt since they were published.

/** A published month that used statistics on which e-Stat and the customs site have since come to disagree. */
export interface MonthWithDisputedStatistics extends AreaAndMonth {
  disagreements: SourceDisagreement[];
}

/**
 * Lists the recorded months from last month onwards. A new doubt about these months still matters, because last month's
 * bills are still being paid.
 */
export function listMonthsStillBeingBilled(index: AreaIndex, today: Day): Month[] {
  return listRecordedMonths(index).filter((month) => month >= addMonths(getMonthOfDay(today), -1));
}

/**
 * Finds disagreements between e-Stat and the customs site about the statistics that a published month used. Skips a
 * disagreement that a person saw when approving the month, and skips the month if announced averages have since taken
 * the place of those statistics.
 */
export function findDisputedStatistics(
  { prices, approval }: MonthRecord,
  fuelPrices: FuelPriceLookup,
): MonthWithDisputedStatistics[] {
  const { area, name, month } = prices;
  if (listFormulaInputs(prices).every((input) => !input.months || fuelPrices.findReading(input)?.basis === "announced"))
    return [];
  const disagreements = findDisagreementsAffectingPrices(prices, fuelPrices).filter(
    (each) => !approvalCoversDisagreement(approval, each),
  );
  return disagreements.length > 0 ? [{ area, name, month, disagreements }] : [];
}

export function describeDisputedStatistics(disputed: readonly MonthWithDisputedStatistics[]): Message[] {
  if (disputed.length === 0) return [];
  const months = describeAreaMonths(disputed);
  const heading = {
    en: `Already published from figures that are now in doubt: ${months.en}`,
    ja: `掲載済みの料金のもとになった統計に、疑いが生じています：${months.ja}`,
  };
  return [
    indentUnderHeading(heading, [
      ...removeDuplicateMessages(
        disputed.flatMap(({ disagreements }) => disagreements.map(describeSourceDisagreement)),
      ),
      joinSentences(
        { en: "The prices stay as they are.", ja: "掲載した料金はそのままです。" },
        describeRemedy("import-announced"),
        describeRemedy("correct"),
      ),
    ]),
  ];
}

/**
 * Builds the id under which the notification of a dispute is sent only once. The id stays the same for as long as the
 * same figures are disputed.
 */
export function buildDisputeNotificationId(disputed: readonly MonthWithDisputedStatistics[]): string {
  const figures = listDistinct(disputed.flatMap(({ disagreements }) => disagreements.map(buildDisagreementKey)));
  return `dispute#${calculateSha256(figures.sort().join()).slice(0, 16)}`;
}

/**
 * A month that was published from an announced average before the statistics came out, and whose average the statistics
 * contradict.
 */
export interface MonthWithContradictedAverage extends AreaAndMonth {
  holds: PublicationHold[];
}

/**
 * Finds an announced average that was published and that the statistics now contradict. Skips an average that has since
 * been replaced.
 */
export function findContradictedAverages(
  record: MonthRecord,
  fuelPrices: FuelPriceLookup,
): MonthWithContradictedAverage[] {
  const { area, name, month } = record.prices;
  const holds = listPublishedInputFigures(record).flatMap((publishedFigure) =>
    findContradictedAverageHolds(publishedFigure, fuelPrices),
  );
  return holds.length > 0 ? [{ area, name, month, holds }] : [];
}

export function describeContradictedAverages(contradicted: readonly MonthWithContradictedAverage[]): Message[] {
  if (contradicted.length === 0) return [];
  const months = describeAreaMonths(contradicted);
  const heading = {
    en: `Already published from an average that the statistics contradict: ${months.en}`,
    ja: `掲載済みの料金のもとになった平均価格が、その後に公表された貿易統計と合いません：${months.ja}`,
  };
  const holds = contradicted.flatMap((month) => month.holds);
  const advice = listDistinct(holds.map(({ cause }) => ADVICE_BY_HOLD_CAUSE[cause]));
  return [indentUnderHeading(heading, [...truncateDetailMessages(holds.map(describeHoldFinding)), ...advice])];
}
