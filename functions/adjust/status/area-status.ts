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
import { listPriceCaveatLabels } from "../../notice/view/price-marks.ts";
import { listFormulaInputs } from "../../pricing/figures.ts";
import { type PricedMonthWithTariffVersion } from "../../pricing/price-month.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { type Plan } from "../../pricing/terms.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { AreaPricer, type ChangeFromPreviousMonth } from "../area-pricer.ts";
import {
  assessMonthsKeepingEarlierHolds,
  type HeldMonth,
  listPricedMonths,
  type UnrecordedMonthsAssessment,
} from "../assess-months.ts";
import { describePublicationObstacle } from "../gap-messages.ts";
import { buildPublicationGap, findGapsOfAreaWithoutTariff, findPublicationGaps, type PublicationGap } from "../gaps.ts";
import { type AreaAndMonth } from "../grouped-messages.ts";
import { describeManuallyEnteredFigures } from "../holds/hold-findings.ts";
import { type TariffsAndFuelPrices } from "../price-inputs.ts";
import {
  findContradictedAverages,
  findDisputedStatistics,
  isMonthStillBeingBilled,
  type MonthWithContradictedAverage,
  type MonthWithDisputedStatistics,
} from "../published-doubts.ts";
import { type MonthDifferingFromRecord } from "../reprice.ts";
import { isPriceProblemOpen } from "../standing-prices.ts";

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
  /** Those of `differing`, `disputed` and `guessed` that need a decision, because nobody has let the price stand. */
  openProblems: PublishedPriceProblems;
  /** The prices of the months that are ready or held. */
  unrecorded: PricedMonthWithTariffVersion[];
  gaps: PublicationGap[];
  overdue: { month: Month; reason: Message } | null;
  /** Summarises the newest record, and each month that is ready or held. Newest first. */
  listMonthSummaries(): AreaMonthSummary[];
  /** Every recorded month, oldest first. */
  months: Month[];
}

/** What is wrong or in doubt about an area's published prices. */
export interface PublishedPriceProblems {
  differing: MonthDifferingFromRecord[];
  disputed: MonthWithDisputedStatistics[];
  contradicted: MonthWithContradictedAverage[];
}

export function selectPriceProblemsOfMonths(
  { differing, disputed, contradicted }: PublishedPriceProblems,
  months: readonly Month[],
): PublishedPriceProblems {
  const isWanted = ({ month }: AreaAndMonth): boolean => months.includes(month);
  return {
    differing: differing.filter(isWanted),
    disputed: disputed.filter(isWanted),
    contradicted: contradicted.filter(isWanted),
  };
}

/** The key figures of one area's month, for an overview. */
export interface AreaMonthSummary extends ChangeFromPreviousMonth {
  month: Month;
  firstTier?: HeadlineUnitPrice;
  /** Such as "corrected" (訂正済み) or "for reference only" (参考値). */
  marks: string[];
  /** True in the first month of a new version. */
  isRevised: boolean;
  household?: Amount;
  /** The average price of each fuel that the month was priced from. */
  fuels: Figures["fuels"];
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
 * Builds one area's status. `area` is undefined where the ledger has records for the area, but its tariff does not
 * load.
 */
export function buildAreaStatus(
  inputs: TariffsAndFuelPrices,
  area: Area | undefined,
  state: AreaLedgerAndSiteState,
  allowsRevised: boolean | undefined,
): AreaStatus {
  const { fuelPrices, tariffs, today } = inputs;
  const { index, published, differing, records: byMonth } = state;
  const withdrawn = isAreaWithdrawn(index);

  const records = withdrawn ? [] : [...byMonth.values()].reverse();
  const name = area?.name ?? records[0]?.prices.name ?? index.area;
  const [latest] = records;
  const pricer = area && new AreaPricer(inputs, area, index, byMonth);
  const assessment = pricer && assessMonthsKeepingEarlierHolds(pricer, allowsRevised);
  const gaps = [
    ...(area && assessment
      ? findPublicationGaps(area, assessment, today)
      : findGapsOfAreaWithoutTariff(index, latest, tariffs, today)),
    ...listRecordedMonths(index)
      .filter((month) => !withdrawn && month > (published ?? ""))
      .map((month) => buildPublicationGap({ id: index.area, name }, month, { kind: "unpublished" }, today)),
  ];
  const unrecorded = assessment ? listPricedMonths(assessment) : [];
  const summarizeMonth = (priced: PricedMonthWithTariffVersion): AreaMonthSummary => {
    const { month, household, fuels } = priced.prices;
    return {
      month,
      firstTier: getHeadlineUnitPrice(priced.prices),
      marks: listPriceCaveatLabels(priced),
      isRevised: area?.versions.slice(1).some(({ from }) => from === month) ?? false,
      household: household?.charge,
      fuels,
      typed: describeManuallyEnteredFigures(priced.prices),
      awaitsStatistics: listFormulaInputs(priced.prices).some((input) => fuelPrices.findReading(input)?.unchecked),
      ...pricer?.compareWithPreviousMonth(priced),
    };
  };
  let summaries: AreaMonthSummary[] | undefined;
  const overdue = gaps.find(({ urgency }) => urgency === "overdue");
  const stillBilled = records.filter(({ prices }) => isMonthStillBeingBilled(prices.month, today));
  const disputed = stillBilled.flatMap((record) => findDisputedStatistics(record, fuelPrices));
  const guessed = stillBilled.flatMap((record) => findContradictedAverages(record, fuelPrices));
  // A month that the tariff no longer covers is not a wrong price.
  const isOpen = (problem: AreaAndMonth): boolean =>
    area !== undefined && versionIn(area, problem.month) !== undefined && isPriceProblemOpen(index, problem);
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
    disputed,
    guessed,
    openProblems: {
      differing: differing.filter(isOpen),
      disputed: disputed.filter(isOpen),
      contradicted: guessed.filter(isOpen),
    },
    unrecorded,
    gaps,
    listMonthSummaries: () => {
      summaries ??= keepTruthy<PricedMonthWithTariffVersion>(...unrecorded, latest)
        .map(summarizeMonth)
        .sort((a, b) => b.month.localeCompare(a.month));
      return summaries;
    },
    months: listRecordedMonths(index),
    overdue: overdue
      ? { month: overdue.month, reason: describePublicationObstacle(overdue.obstacle, [overdue.month], fuelPrices) }
      : null,
  };
}
