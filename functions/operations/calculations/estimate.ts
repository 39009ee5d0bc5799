import { type AreaPricer, type ChangeFromPreviousMonth } from "../../adjust/area-pricer.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { addMonths, getMonthOfDay, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { keepTruthy, listDistinct, listDistinctByKey } from "../../core/lists.ts";
import { type Message, prefixWithLabel } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { isAreaWithdrawn } from "../../ledger/area-index.ts";
import { listPriceCaveatLabels } from "../../notice/view/price-marks.ts";
import { createSubsidyNeed, type FigureSource } from "../../pricing/formula/figure-source.ts";
import {
  buildFigureCaption,
  getPriceReviewMonth,
  isFuel,
  needsOf,
  toNeededFigureKey,
} from "../../pricing/formula/needs.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type FigureCaption, type Need, type PricedMonth, type Reading } from "../../pricing/priced-month-schema.ts";
import { getAdjustmentFormula } from "../../pricing/terms.ts";
import {
  estimateFigureWithPastErrors,
  estimateMissingFigure,
  type FigureEstimate,
} from "../../statistics/price-lookup/estimate.ts";
import { createCurrentFigureSource } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { versionIn } from "../../tariff/area.ts";
import { listBrokenAreaFaults, loadTariffs } from "../../tariff/tariffs.ts";
import { loadEditableTariffSource } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";
import { openAreaPricers, warnOfDoubtfulMonths } from "./area-pricers.ts";

/** A figure that an estimate depends on, such as a fuel price. A person can override it to try another value. */
export interface EstimateInputFigure extends Need, Omit<FigureCaption, "window"> {
  /** The value that is used. Undefined where none is known, was given or can be estimated. */
  price?: Amount;
  /** The real value, where it is already known. */
  known?: Amount;
  /** False for a subsidy that is expected, but not yet confirmed. */
  confirmed?: boolean;
  estimate?: FigureEstimate;
}

export interface AreaPriceEstimate extends ChangeFromPreviousMonth {
  prices: PricedMonth;
  /** The marks of the estimate's own prices, such as "for reference only" (参考値). */
  marks: string[];
  /** The marks of the month that it is compared with. */
  previousMarks: string[];
}

export interface MonthEstimateResult {
  month: Month;
  /** The first upcoming month for which a figure is still missing. */
  firstIncompleteMonth: Month;
  figures: EstimateInputFigure[];
  areas: AreaPriceEstimate[];
  failures: Message[];
}

export interface MonthEstimateRequest {
  /** The area's id or name. Default: every area in service. */
  area?: string;
  /** The month to estimate. Default: the first upcoming month for which a figure is missing. */
  month?: Month;
  /**
   * Gives the value that the person entered for a figure, if any. It also receives the month being estimated, since a
   * figure may belong to an earlier month: an area with no price review in that month reads an earlier window.
   */
  getOverride(figure: EstimateInputFigure, month: Month): Amount | undefined;
}

const MAX_ESTIMATE_MONTHS_AHEAD = 3;

/**
 * Prices a month whose figures are not all known yet, from estimates or from values that the person gives. Records
 * nothing.
 */
export async function estimateMonthPrices(
  workspace: Workspace,
  request: MonthEstimateRequest,
): Promise<MonthEstimateResult> {
  const tariffs = await loadTariffs(await loadEditableTariffSource(workspace), {
    only: request.area,
    mayBeEmpty: true,
  });
  const thisMonth = getMonthOfDay(workspace.today);
  const upcomingMonths = listMonthsInRange({
    from: addMonths(thisMonth, 1),
    to: addMonths(thisMonth, MAX_ESTIMATE_MONTHS_AHEAD),
  });
  const monthsToLoad = keepTruthy(request.month, ...upcomingMonths).flatMap((month) => [addMonths(month, -1), month]);
  const allPricers = await openAreaPricers(
    workspace,
    { ...tariffs, areas: tariffs.areas.toSorted(compareByAreaName) },
    listDistinct(monthsToLoad),
  );
  const pricers = allPricers.filter(({ index }) => request.area !== undefined || !isAreaWithdrawn(index));
  const isMissingAnyFigure = (month: Month): boolean =>
    listEstimateInputFigures(pricers, month).some(({ kind, known }) => kind !== "subsidy" && known === undefined);
  const firstIncompleteMonth = upcomingMonths.find(isMissingAnyFigure) ?? addMonths(thisMonth, 1);
  const { month = firstIncompleteMonth } = request;

  const figures = listEstimateInputFigures(pricers, month).map((figure) => ({
    ...figure,
    price: request.getOverride(figure, month) ?? figure.price,
  }));
  const substituted = figures.filter(({ price, known }) => price !== known);
  const pricesByNeed = new Map(substituted.map((figure) => [toNeededFigureKey(figure), figure.price]));
  const prefer: FigureSource = (need) => toGivenFigureForPricing(need, pricesByNeed.get(toNeededFigureKey(need)));
  const failures = listBrokenAreaFaults(tariffs).map(describeFault);
  const inForce = pricers.filter(({ area }) => request.area !== undefined || versionIn(area, month));
  const areas = inForce.flatMap((pricer) => {
    const estimate = catchRefusal(() => estimateAreaPrices(pricer, month, prefer));
    if (!(estimate instanceof Refusal)) return [estimate];
    if (request.area !== undefined) throw estimate;
    failures.push(prefixWithLabel(describeAreaName(pricer.area), estimate.reason));
    return [];
  });
  warnOfDoubtfulMonths(workspace, inForce, [addMonths(month, -1), month]);
  return { month, firstIncompleteMonth, figures, areas, failures };
}

/** Wraps an estimated or entered price so that the pricer can read it, with the basis "given" for a fuel. */
function toGivenFigureForPricing({ kind, name, window }: Need, price: Amount | undefined): Reading | undefined {
  if (price === undefined) return undefined;
  return isFuel(name) ? { kind, name, window, price, basis: "given" } : { kind, name, window, price };
}

/**
 * Lists the figures that the areas need for a month: those that a price review in that month reads, any earlier figure
 * that is still missing, and the subsidy.
 */
function listEstimateInputFigures(pricers: readonly AreaPricer[], month: Month): EstimateInputFigure[] {
  const inputs = pricers[0]?.inputs;
  if (!inputs) return [];
  const readKnownFigure = createCurrentFigureSource(inputs);
  const needs = pricers.flatMap(({ area }) => {
    const terms = versionIn(area, month);
    if (!terms) return [];
    const isReviewMonth = getPriceReviewMonth(terms, month) === month;
    const relevantNeeds = needsOf(terms, month).filter(
      (need) => (isReviewMonth && !need.earlier) || !readKnownFigure(need),
    );
    const areaNeeds = keepTruthy<Need>(...relevantNeeds, terms.subsidy === "national" && createSubsidyNeed(month));
    return areaNeeds.map(({ kind, name, window }) => ({
      ...buildFigureCaption({ kind, name, window }, getAdjustmentFormula(terms)),
      kind,
      name,
      window,
    }));
  });
  const figures = listDistinctByKey(needs, toNeededFigureKey).map((need): EstimateInputFigure => {
    const { price: known, confirmed } = readKnownFigure(need) ?? {};
    const estimate = known === undefined ? estimateFigureWithPastErrors(inputs.fuelPrices, need) : undefined;
    return { ...need, known, confirmed, estimate, price: known ?? estimate?.price };
  });
  return figures.sort((a, b) => toNeededFigureKey(a).localeCompare(toNeededFigureKey(b)));
}

function estimateAreaPrices(pricer: AreaPricer, month: Month, prefer: FigureSource): AreaPriceEstimate {
  const fallback: FigureSource = (need) =>
    toGivenFigureForPricing(need, estimateMissingFigure(pricer.inputs.fuelPrices, need)?.price);
  const current = pricer.priceMeterMonth(month, { prefer, fallback });
  const previousMonth = addMonths(month, -1);
  const previous =
    pricer.records.get(previousMonth) ??
    catchRefusal(() => pricer.priceMeterMonth(previousMonth, { prefer, fallback }));
  return {
    prices: current.prices,
    marks: listPriceCaveatLabels(current),
    previousMarks: previous instanceof Refusal ? [] : listPriceCaveatLabels(previous),
    ...(!(previous instanceof Refusal) && pricer.compareWithPreviousMonth(current, previous)),
  };
}
