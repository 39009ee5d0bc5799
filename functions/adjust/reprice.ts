import { addMonths } from "../core/calendar.ts";
import { keepTruthy } from "../core/lists.ts";
import { type Message } from "../core/localization.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import { getLatestRevision } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { areLeafValuesEqual } from "../pricing/changes/deep-diff.ts";
import { diffPublishedFigures, type PublishedFigureDifference } from "../pricing/changes/price-differences.ts";
import {
  diffTariffVersionFigures,
  isWordingDifference,
  listSeasonsInCalendarOrder,
} from "../pricing/changes/version-differences.ts";
import {
  canTariffKeyChangeAffectBills,
  findTariffKeyChangesAffectingMonth,
  type TariffVersionKeyChange,
  toTariffVersionKeyChanges,
} from "../pricing/changes/version-edits.ts";
import { listFormulaInputs, usesRevisedStatistics } from "../pricing/figures.ts";
import {
  chainFigureSources,
  createFigureSourceFromPrices,
  type FigureSource,
} from "../pricing/formula/figure-source.ts";
import { SUBSIDY_VARIABLE_NAME } from "../pricing/formula/needs.ts";
import { type PricedMonthWithTariffVersion } from "../pricing/price-month.ts";
import { type Input, type PricedMonth } from "../pricing/priced-month-schema.ts";
import {
  createCurrentFigureSource,
  wasPricedFromRetractedFigure,
} from "../statistics/price-lookup/price-with-current-figures.ts";
import { findTariffVersionReplacedInMonth } from "../tariff/area.ts";
import { type AreaPricer } from "./area-pricer.ts";
import { type CorrectionCause } from "./decision-causes.ts";
import { type AreaAndMonth, toAreaAndMonth } from "./grouped-messages.ts";
import { type TariffsAndFuelPrices } from "./price-inputs.ts";

/** How a recorded month differs from the result of pricing it again with today's tariffs and figures. */
export interface RepricingDifferences {
  /** The published figures that would have other values. */
  differences: PublishedFigureDifference[];
  /** The keys of the month's version that have been edited since it was recorded. */
  edits: TariffVersionKeyChange[];
  causes: CorrectionCause[];
}

export interface RepricedMonth extends PricedMonthWithTariffVersion, RepricingDifferences {}

/** A recorded month that would be priced differently today, or could not be priced at all. */
export interface MonthDifferingFromRecord extends AreaAndMonth, RepricingDifferences {
  revision: number;
  /** Why today's tariffs cannot price the month. Absent if they can. */
  refusal?: Message;
}

type RecordedMonth = PricedMonthWithTariffVersion & Pick<MonthRecord, "former">;

/** Prices a recorded month again from today's tariffs and announced averages, and reports what differs and why. */
export function repriceRecordedMonth(pricer: AreaPricer, record: RecordedMonth): RepricedMonth {
  const { prices: recorded } = record;
  const prefer = chainFigureSources(
    reuseStillValidFigures(recorded, pricer.inputs),
    createCurrentFigureSource(pricer.inputs),
  );
  const { terms, prices } = pricer.priceMeterMonth(recorded.month, { prefer });
  const differences = diffPublishedFigures(recorded, prices);
  const versionChanges = findTariffKeyChangesAffectingMonth(recorded.month, record.terms, terms);
  const edits = toTariffVersionKeyChanges(versionChanges);
  const findRecordedReading = createFigureSourceFromPrices(recorded);
  const hasInputChanged = (input: Input): boolean =>
    !areLeafValuesEqual(findRecordedReading(input)?.price ?? input.price, input.price);
  const changedInputs = listFormulaInputs(prices).filter(hasInputChanged);
  const causes = keepTruthy<CorrectionCause>(
    [...differences, ...changedInputs].some(({ name }) => name === SUBSIDY_VARIABLE_NAME) && "subsidy",
    changedInputs.some(({ name }) => name !== SUBSIDY_VARIABLE_NAME) && "fuel-price",
    edits.length > 0 && "version-edited",
    (versionChanges.some(isWordingDifference) ||
      serialiseNoticeLabels(record) !== serialiseNoticeLabels({ terms, prices }) ||
      doesNoticeQuoteMendedTariff(pricer, record)) &&
      "wording",
  );
  return { terms, prices, differences, edits, causes };
}

/**
 * Returns a source of the figures that a recorded month used and that should still be used. Statistics are revised for
 * years, and that is no reason to correct a price. A recorded figure is dropped only if a release-day or announced
 * figure exists today, if it was retracted, or if its statistics no longer count as that fuel's.
 */
function reuseStillValidFigures(recorded: PricedMonth, inputs: TariffsAndFuelPrices): FigureSource {
  const { fuelPrices } = inputs;
  const findRecordedReading = createFigureSourceFromPrices(recorded);
  return (need) => {
    const reading = need.kind === "subsidy" ? undefined : findRecordedReading(need);
    const current = fuelPrices.findReading(need);
    if (!reading || (current && current.basis !== "revised") || wasPricedFromRetractedFigure(inputs, reading))
      return undefined;
    return (reading.months ?? []).every((row) => fuelPrices.isImportsRowStillKnown(row)) ? reading : undefined;
  };
}

/**
 * Serializes what a notice states apart from its own month's version: the names of the area and the retailer, and the
 * seasons of the whole year.
 */
function serialiseNoticeLabels({ terms, prices }: PricedMonthWithTariffVersion): string {
  const seasons = terms.plans
    .flatMap(listSeasonsInCalendarOrder)
    .map(({ name, months }) => [name, months.toSorted((a, b) => a - b)]);
  return JSON.stringify([prices.name, prices.retailer, prices.sample, usesRevisedStatistics(prices), seasons]);
}

/**
 * Tells whether a notice's old-and-new table quotes a version that has been mended since. If the month before is
 * published, the table follows that month's correction by itself. Otherwise only a correction of this month mends it.
 */
function doesNoticeQuoteMendedTariff({ area, index }: AreaPricer, { former, prices }: RecordedMonth): boolean {
  if (!former || getLatestRevision(index, addMonths(prices.month, -1)) > 0) return false;
  const current = findTariffVersionReplacedInMonth(area, prices.month);
  return current !== undefined && diffTariffVersionFigures(former.terms, current).length > 0;
}

/** Tells whether a published figure, or any bill, would change. It is false if only wording differs. */
export function hasPriceOrBillChanges({ differences, edits }: RepricingDifferences): boolean {
  return differences.length > 0 || edits.some(canTariffKeyChangeAffectBills);
}

/**
 * Prices a recorded month again. Returns one entry if its prices would change or it cannot be priced, and otherwise
 * none.
 */
export function findRepricedMonthDifference(
  pricer: AreaPricer,
  record: RecordedMonth & Pick<MonthRecord, "revision">,
): MonthDifferingFromRecord[] {
  const recordId = { ...toAreaAndMonth(pricer.area, record.prices.month), revision: record.revision };
  const repriced = catchRefusal(() => repriceRecordedMonth(pricer, record));
  if (repriced instanceof Refusal)
    return [{ ...recordId, differences: [], edits: [], causes: [], refusal: repriced.reason }];
  const { differences, edits, causes } = repriced;
  return hasPriceOrBillChanges(repriced) ? [{ ...recordId, differences, edits, causes }] : [];
}

/** Tells whether a correction would change how a recorded month's notice reads, and none of its prices. */
export function differsOnlyInWording(pricer: AreaPricer, record: RecordedMonth): boolean {
  const repriced = catchRefusal(() => repriceRecordedMonth(pricer, record));
  return !(repriced instanceof Refusal) && repriced.causes.includes("wording") && !hasPriceOrBillChanges(repriced);
}

/** A month that cannot be priced today cannot be corrected, because there are no new figures to publish. */
export function isMonthCorrectable({ refusal }: MonthDifferingFromRecord): boolean {
  return !refusal;
}
