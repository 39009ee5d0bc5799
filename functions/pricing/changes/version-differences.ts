import { getMonthNumber, MONTH_NUMBERS, type Month } from "../../core/calendar.ts";
import {
  adjustmentDependsOnTariffStart,
  DEFAULT_BILL_ROUNDING,
  DEFAULT_DISCOUNT_ROUNDING,
  DEFAULT_EARLY_PAYMENT_DAYS,
  DEFAULT_FORMULA_ROUNDING,
  type Formula,
  getAdjustmentFormula,
  getFirstPriceReviewMonth,
  getMeterResolution,
  listDeductionsOrReliefsForMonth,
  listMonthsWithDeductionsOrReliefs,
  listPlanPriceTables,
  type Plan,
  type SeasonalPriceTable,
  type Terms,
} from "../terms.ts";
import { diffNestedValues, type ValueDifferenceAtPath } from "./deep-diff.ts";

// Finds what differs between two versions of a tariff. In this file, "reductions" are a version's deductions and
// reliefs, which it lists by month.

/** The keys that change how a notice reads, but no bill. Every other key counts as a figure. */
const WORDING_ONLY_KEYS = ["name", "label", "unit", "source", "assumptions", "meterUnit"];

export function isWordingDifference({ path }: Pick<ValueDifferenceAtPath, "path">): boolean {
  return WORDING_ONLY_KEYS.includes(path.at(-1) ?? "");
}

/**
 * Compares every key of two versions, including wording. If `before` is undefined, every key of `after` is a
 * difference.
 */
export function diffTariffVersions(before: Terms | undefined, after: Terms): ValueDifferenceAtPath[] {
  return diffNestedValues(before && normaliseTariffVersion(before), normaliseTariffVersion(after));
}

/**
 * Compares the figures of two versions. It ignores wording, and the dates, deductions and reliefs that
 * `stripDatedPartsOfTariffVersion` removes.
 */
export function diffTariffVersionFigures(before: Terms, after: Terms): ValueDifferenceAtPath[] {
  return diffTariffVersions(stripDatedPartsOfTariffVersion(before), stripDatedPartsOfTariffVersion(after)).filter(
    (difference) => !isWordingDifference(difference),
  );
}

/**
 * Removes the dated parts of a version that change routinely: its end, its date for new customers, and the deductions
 * and reliefs of every month but `month` (or of all months, if none is given). Its first month is removed too, or is
 * replaced by the month of the first price review if the adjustment depends on that.
 */
export function stripDatedPartsOfTariffVersion(terms: Terms, month: Month = ""): Terms {
  return {
    ...filterReductionsByMonth(terms, (each) => each === month),
    from: adjustmentDependsOnTariffStart(terms) ? getFirstPriceReviewMonth(terms) : "",
    reviewsFrom: undefined,
    until: undefined,
    newCustomersFrom: undefined,
  };
}

/** Removes the deductions and reliefs of the months before the given one. */
export function dropReductionsBeforeMonth(terms: Terms, month: Month): Terms {
  return filterReductionsByMonth(terms, (each) => each >= month);
}

/** Keeps the deductions and reliefs of only the months that `shouldKeep` accepts. */
function filterReductionsByMonth(terms: Terms, shouldKeep: (month: Month) => boolean): Terms {
  const filterAmounts = (reductions: Terms["deductions"] = []): Terms["deductions"] =>
    reductions.map(({ label, amounts }) => ({
      label,
      amounts: Object.fromEntries(Object.entries(amounts).filter(([month]) => shouldKeep(month))),
    }));
  return { ...terms, deductions: filterAmounts(terms.deductions), reliefs: filterAmounts(terms.reliefs) };
}

/** Reduces a version to the parts that one month's notice and bills depend on. */
export function narrowTariffVersionToMonth(terms: Terms, month: Month): Terms {
  return applySeasonAllYear(stripDatedPartsOfTariffVersion(terms, month), month);
}

/** Keeps only each plan's season that includes the given month, and makes that season apply all year. */
export function applySeasonAllYear(terms: Terms, month: Month): Terms {
  const selectSeasons = ({ seasons }: Plan): Plan["seasons"] =>
    seasons
      ?.filter(({ months }) => months.includes(getMonthNumber(month)))
      .map((season) => ({ ...season, months: MONTH_NUMBERS }));
  return { ...terms, plans: terms.plans.map((plan) => ({ ...plan, seasons: selectSeasons(plan) })) };
}

/** Writes out a version's defaults, so that two ways of stating the same tariff compare as equal. */
function normaliseTariffVersion(terms: Terms): object {
  const formula = getAdjustmentFormula(terms);
  return {
    ...terms,
    meterUnit: getMeterResolution(terms),
    adjustment: formula ? normaliseAdjustmentFormula(formula) : "none",
    deductions: indexReductionsByMonth(terms.deductions),
    reliefs: indexReductionsByMonth(terms.reliefs),
    plans: terms.plans.map(normalisePricePlan),
  };
}

function normaliseAdjustmentFormula(formula: Formula): object {
  return {
    ...formula,
    every: formula.every ?? 1,
    movingBase: formula.movingBase ?? false,
    // Expressions refer to a step by its name, so the name is compared as an id and not as wording.
    steps: formula.steps?.map(({ name, ...step }) => ({ ...step, id: name, rounding: step.rounding ?? "none" })),
    rounding: fillInDefaults(DEFAULT_FORMULA_ROUNDING, formula.rounding),
  };
}

/** Puts the contract charges on the plan if all its seasons have the same ones, and otherwise on each season. */
export function normaliseContractCharges(plan: Plan): Plan {
  const charges = listPlanPriceTables(plan).map(({ contractCharges }) => contractCharges);
  const isShared = charges.every((each) => diffNestedValues(each, charges[0]).length === 0);
  const seasons = plan.seasons?.map((season, index) => ({
    ...season,
    contractCharges: isShared ? undefined : charges[index],
  }));
  return { ...plan, seasons, contractCharges: isShared ? charges[0] : undefined };
}

function normalisePricePlan(original: Plan): object {
  const plan = normaliseContractCharges(original);
  return {
    ...plan,
    earlyPaymentDays: plan.earlyPaymentDays ?? DEFAULT_EARLY_PAYMENT_DAYS,
    rounding: fillInDefaults(DEFAULT_BILL_ROUNDING, plan.rounding),
    seasons: listSeasonsInCalendarOrder(plan).map((season) => ({
      ...season,
      months: season.months.toSorted((a, b) => a - b),
    })),
    discounts: plan.discounts?.map((discount) =>
      discount.rate ? fillInDefaults({ rounding: DEFAULT_DISCOUNT_ROUNDING }, discount) : discount,
    ),
  };
}

/** Sorts a plan's seasons by their earliest month number, so that their order in the file makes no difference. */
export function listSeasonsInCalendarOrder({ seasons = [] }: Plan): SeasonalPriceTable[] {
  return seasons.toSorted((a, b) => Math.min(...a.months) - Math.min(...b.months));
}

function fillInDefaults(defaults: object, given: object = {}): object {
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}

/**
 * Groups deductions or reliefs by month, so that removing one that has ended does not shift the others in a comparison.
 */
function indexReductionsByMonth(reductions: Terms["deductions"] = []): object {
  return Object.fromEntries(
    listMonthsWithDeductionsOrReliefs(reductions).map((month) => [
      month,
      listDeductionsOrReliefsForMonth(reductions, month),
    ]),
  );
}
