import { MONTH_NUMBERS, type Month, monthNumberOf } from "../../core/calendar.ts";
import {
  amountsIn,
  countsReviews,
  DEFAULT_BILL_ROUNDING,
  DEFAULT_DISCOUNT_ROUNDING,
  DEFAULT_EARLY_PAYMENT_DAYS,
  DEFAULT_ROUNDING,
  type Formula,
  formulaOf,
  meterUnitOf,
  monthsWithAmounts,
  type Plan,
  type Season,
  type Terms,
  tablesIn,
} from "../terms.ts";
import { differencesIn, type KeyDifference } from "./walk.ts";

// What differs between two versions of a tariff.

/** These change how a notice reads, and no bill. Every other key is a figure. */
const WORDING = ["name", "label", "unit", "source", "assumptions", "meterUnit"];

export function isWording({ path }: Pick<KeyDifference, "path">): boolean {
  return WORDING.includes(path.at(-1) ?? "");
}

/** Every key, wording included. With no `before`, all that `after` says. */
export function versionDifferences(before: Terms | undefined, after: Terms): KeyDifference[] {
  return differencesIn(before && spelledOut(before), spelledOut(after));
}

/** The figures that differ, whenever the two begin and end, and whatever they take off in any one month. */
export function revisedFigures(before: Terms, after: Terms): KeyDifference[] {
  return versionDifferences(inForceIn(before), inForceIn(after)).filter((difference) => !isWording(difference));
}

/**
 * The version as it bears on one of its months, or on any. Its end and the deductions of other months are changed in
 * the ordinary course. Its first month bears on later ones only where reviews are counted from it.
 */
export function inForceIn(terms: Terms, month: Month = ""): Terms {
  return {
    ...withAmountsOf(terms, (each) => each === month),
    from: countsReviews(terms) ? terms.from : "",
    until: undefined,
    newCustomersFrom: undefined,
  };
}

/** The version without the deductions and reliefs of earlier months. */
export function fromMonth(terms: Terms, month: Month): Terms {
  return withAmountsOf(terms, (each) => each >= month);
}

export function withAmountsOf(terms: Terms, isKept: (month: Month) => boolean): Terms {
  const kept = (all: Terms["deductions"] = []): Terms["deductions"] =>
    all.map(({ label, amounts }) => ({
      label,
      amounts: Object.fromEntries(Object.entries(amounts).filter(([month]) => isKept(month))),
    }));
  return { ...terms, deductions: kept(terms.deductions), reliefs: kept(terms.reliefs) };
}

/** All of the version that one month's notice and bills rest on. */
export function behindMonth(terms: Terms, month: Month): Terms {
  return withTablesOf(inForceIn(terms, month), month);
}

/** The version with one month's tables for the whole year. */
export function withTablesOf(terms: Terms, month: Month): Terms {
  const seasonsOf = ({ seasons }: Plan): Plan["seasons"] =>
    seasons
      ?.filter(({ months }) => months.includes(monthNumberOf(month)))
      .map((season) => ({ ...season, months: MONTH_NUMBERS }));
  return { ...terms, plans: terms.plans.map((plan) => ({ ...plan, seasons: seasonsOf(plan) })) };
}

/** With its defaults written out, so that two ways of saying one thing are the same. */
function spelledOut(terms: Terms): object {
  const formula = formulaOf(terms);
  return {
    ...terms,
    meterUnit: meterUnitOf(terms),
    adjustment: formula ? formulaSpelledOut(formula) : "none",
    deductions: byMonth(terms.deductions),
    reliefs: byMonth(terms.reliefs),
    plans: terms.plans.map(planSpelledOut),
  };
}

function formulaSpelledOut(formula: Formula): object {
  return {
    ...formula,
    every: formula.every ?? 1,
    movingBase: formula.movingBase ?? false,
    // A step's name is what expressions call it, and so no wording.
    steps: formula.steps?.map(({ name, ...step }) => ({ ...step, id: name, rounding: step.rounding ?? "none" })),
    rounding: withDefaults(DEFAULT_ROUNDING, formula.rounding),
  };
}

/** Contract charges on the plan where all its seasons have the same, and otherwise on each season. */
export function withChargesInPlace(plan: Plan): Plan {
  const charges = tablesIn(plan).map(({ contractCharges }) => contractCharges);
  const isShared = charges.every((each) => differencesIn(each, charges[0]).length === 0);
  const seasons = plan.seasons?.map((season, index) => ({
    ...season,
    contractCharges: isShared ? undefined : charges[index],
  }));
  return { ...plan, seasons, contractCharges: isShared ? charges[0] : undefined };
}

function planSpelledOut(written: Plan): object {
  const plan = withChargesInPlace(written);
  return {
    ...plan,
    earlyPaymentDays: plan.earlyPaymentDays ?? DEFAULT_EARLY_PAYMENT_DAYS,
    rounding: withDefaults(DEFAULT_BILL_ROUNDING, plan.rounding),
    seasons: seasonsInOrder(plan).map((season) => ({ ...season, months: season.months.toSorted((a, b) => a - b) })),
    discounts: plan.discounts?.map((discount) =>
      discount.rate ? withDefaults({ rounding: DEFAULT_DISCOUNT_ROUNDING }, discount) : discount,
    ),
  };
}

/** From January on, so that the order in which a file lists them makes no difference. */
export function seasonsInOrder({ seasons = [] }: Plan): Season[] {
  return seasons.toSorted((a, b) => Math.min(...a.months) - Math.min(...b.months));
}

function withDefaults(defaults: object, given: object = {}): object {
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}

/** So that a deduction which has ended can be removed without moving the others. */
function byMonth(all: Terms["deductions"] = []): object {
  return Object.fromEntries(monthsWithAmounts(all).map((month) => [month, amountsIn(all, month)]));
}
