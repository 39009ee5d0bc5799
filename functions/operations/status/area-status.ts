import { AreaPricer, type ChangeFromPreviousMonth } from "../../adjust/area-pricer.ts";
import { assessUnrecordedMonths, type HeldMonth, type UnrecordedMonthsAssessment } from "../../adjust/assess-months.ts";
import { describePublicationObstacle } from "../../adjust/gap-messages.ts";
import {
  buildPublicationGap,
  findGapsOfAreaWithoutTariff,
  findPublicationGaps,
  type PublicationGap,
} from "../../adjust/gaps.ts";
import { describeManuallyEnteredFigures } from "../../adjust/holds/hold-findings.ts";
import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import {
  findContradictedAverages,
  findDisputedStatistics,
  listMonthsStillBeingBilled,
  type MonthWithContradictedAverage,
  type MonthWithDisputedStatistics,
} from "../../adjust/published-doubts.ts";
import { type MonthDifferingFromRecord } from "../../adjust/reprice.ts";
import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText, type Message } from "../../core/localization.ts";
import {
  type AreaIndex,
  getNewestRecordedMonth,
  isAreaWithdrawn,
  listRecordedMonths,
} from "../../ledger/area-index.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { getHeadlineUnitPrice, type HeadlineUnitPrice } from "../../notice/view/headline-price.ts";
import { listFormulaInputs, usesRevisedStatistics } from "../../pricing/figures.ts";
import { type PricedMonthWithTerms } from "../../pricing/price-month.ts";
import { type Plan } from "../../pricing/terms.ts";
import { type Area } from "../../tariff/area.ts";

/** What is recorded, published, ready, held or missing for one area. */
export interface AreaStatus {
  area: string;
  name: string;
  /** The plans of the area's newest record. */
  plans: Pick<Plan, "id" | "name">[];
  /** The newest recorded month. */
  recorded: Month | null;
  /** The newest month on the site. */
  published: Month | null;
  withdrawn: boolean;
  /** The months that the next run would record. */
  ready: Month[];
  held: HeldMonth[];
  /** The months that cannot be priced, with the reasons. */
  refused: UnrecordedMonthsAssessment["refused"];
  /** The recorded months that today's tariffs and figures would price differently. */
  differing: MonthDifferingFromRecord[];
  /** The recent recorded months whose statistics the cross-check disagrees with. */
  disputed: MonthWithDisputedStatistics[];
  /** The recent months that were published from a typed average which the statistics now contradict. */
  guessed: MonthWithContradictedAverage[];
  gaps: PublicationGap[];
  overdue: { month: Month; reason: Message } | null;
  /** Summarises the newest record, and each month that is ready or held. Newest first. */
  listMonthSummaries(): AreaMonthSummary[];
  /** Every recorded month, oldest first. */
  months: Month[];
}

/** The key figures of one area's month, for an overview. */
export interface AreaMonthSummary extends ChangeFromPreviousMonth {
  month: Month;
  firstTier?: HeadlineUnitPrice;
  /** True in the first month of a new version. */
  isRevised: boolean;
  household?: Amount;
  /** Descriptions of the month's figures that were entered by hand. */
  typed: LocalizedText[];
  /** True where one of those figures is an average that the statistics have not yet checked. */
  awaitsStatistics: boolean;
}

/** What the ledger and the site hold of one area. */
export interface AreaLedgerAndSiteState {
  index: AreaIndex;
  /**
   * The records of at least the newest two months, the months that are still open to doubt, and the months beside a
   * gap.
   */
  records: ReadonlyMap<Month, MonthRecord>;
  differing: MonthDifferingFromRecord[];
  published: Month | null;
}

/**
 * Sorts an area's unrecorded months into ready, held and waiting, as a person should see them. A month that a run with
 * `--allow-revised` held stays visible without that flag, unless it was held on other figures that have since been
 * retracted.
 */
export function assessMonthsKeepingEarlierHolds(book: AreaPricer, allowRevised: boolean): UnrecordedMonthsAssessment {
  const { held: noted } = book.index;
  const assessment = assessUnrecordedMonths(book, (month) => allowRevised || month in noted);
  const isStale = ({ prices }: PricedMonthWithTerms): boolean =>
    usesRevisedStatistics(prices) &&
    noted[prices.month] !== assessment.held.find(({ month }) => month === prices.month)?.fingerprint;
  const stale = keepTruthy(...assessment.ready, ...assessment.held.map(({ priced }) => priced)).filter(isStale);
  if (allowRevised || stale.length === 0) return assessment;
  return assessUnrecordedMonths(book, (month) => month in noted && !stale.some(({ prices }) => prices.month === month));
}

/**
 * Builds one area's status. `area` is undefined where the ledger has records for the area, but its tariff does not
 * load.
 */
export function buildAreaStatus(
  inputs: TariffsAndFuelPrices,
  area: Area | undefined,
  state: AreaLedgerAndSiteState,
  allowRevised: boolean,
): AreaStatus {
  const { fuelPrices, tariffs, today } = inputs;
  const { index, published, differing, records: byMonth } = state;
  const withdrawn = isAreaWithdrawn(index);

  const records = withdrawn ? [] : [...byMonth.values()].reverse();
  const name = area?.name ?? records[0]?.prices.name ?? index.area;
  const [latest] = records;
  const areaBook = area && new AreaPricer(inputs, area, index, byMonth);
  const assessment = areaBook && assessMonthsKeepingEarlierHolds(areaBook, allowRevised);
  const gaps = [
    ...(area && assessment
      ? findPublicationGaps(area, assessment, today)
      : findGapsOfAreaWithoutTariff(index, latest, tariffs, today)),
    ...listRecordedMonths(index)
      .filter((month) => !withdrawn && month > (published ?? ""))
      .map((month) => buildPublicationGap({ id: index.area, name }, month, { kind: "unpublished" }, today)),
  ];
  const unrecorded = keepTruthy(...(assessment?.ready ?? []), ...(assessment?.held.map(({ priced }) => priced) ?? []));
  const summarizeMonth = (priced: PricedMonthWithTerms): AreaMonthSummary => {
    const { month, household } = priced.prices;
    return {
      month,
      firstTier: getHeadlineUnitPrice(priced.prices),
      isRevised: area?.versions.slice(1).some(({ from }) => from === month) ?? false,
      household: household?.charge,
      typed: describeManuallyEnteredFigures(priced.prices),
      awaitsStatistics: listFormulaInputs(priced.prices).some((input) => fuelPrices.findReading(input)?.unchecked),
      ...areaBook?.compareWithPreviousMonth(priced),
    };
  };
  let glances: AreaMonthSummary[] | undefined;
  const overdue = gaps.find(({ urgency }) => urgency === "overdue");
  const openMonths = listMonthsStillBeingBilled(index, today);
  const open = records.filter(({ prices }) => openMonths.includes(prices.month));
  return {
    area: index.area,
    name,
    plans: latest?.prices.plans.map(({ id, name }) => ({ id, name })) ?? [],
    recorded: getNewestRecordedMonth(index) ?? null,
    published,
    withdrawn,
    ready: assessment?.ready.map(({ prices }) => prices.month) ?? [],
    held: assessment?.held ?? [],
    refused: assessment?.refused ?? [],
    differing,
    disputed: open.flatMap((record) => findDisputedStatistics(record, fuelPrices)),
    guessed: open.flatMap((record) => findContradictedAverages(record, fuelPrices)),
    gaps,
    listMonthSummaries: () => {
      glances ??= keepTruthy<PricedMonthWithTerms>(...unrecorded, latest)
        .map(summarizeMonth)
        .sort((a, b) => b.month.localeCompare(a.month));
      return glances;
    },
    months: listRecordedMonths(index),
    overdue: overdue
      ? { month: overdue.month, reason: describePublicationObstacle(overdue.obstacle, [overdue.month], fuelPrices) }
      : null,
  };
}
