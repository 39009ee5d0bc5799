import {
  addMonths,
  countElapsedMonths,
  describeMonthRanges,
  listMonthsInRange,
  type Month,
  windowOf,
} from "../../core/calendar.ts";
import { keepTruthy, listDistinctByKey } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { type FigureCaption, type Need } from "../priced-month-schema.ts";
import {
  type Formula,
  FUELS,
  type Fuel,
  getAdjustmentFormula,
  getFirstPriceReviewMonth,
  JAPANESE_FUEL_NAMES,
  type Terms,
} from "../terms.ts";
import { type FormulaVariableReference, listVariableReferences, parseFormulaExpression } from "./expression.ts";

// Finds which figures a month is priced from. A `Need` names one such figure, for example the LNG price over June to
// August.

/** The name by which an expression reads the national subsidy, as in `subsidy(0)`. */
export const SUBSIDY_VARIABLE_NAME = "subsidy";

export function isFuel(name: string): name is Fuel {
  return FUELS.some((fuel) => fuel === name);
}

/** Creates the need for a fuel's usual price in a meter month: its import price over that month's window. */
export function createFuelPriceNeed(fuel: Fuel, meterMonth: Month): Need {
  return { kind: "average", name: fuel, window: windowOf(meterMonth) };
}

/** Gives the meter month that a fuel's usual price applies to, which is three months after its window ends. */
export function getMeterMonthOfNeed({ window }: Need): Month {
  return addMonths(window.to, 3);
}

export function toNeededFigureKey({ kind, name, window }: Need): string {
  return `${kind} ${name} ${window.from} ${window.to}`;
}

export function shiftNeededFigureByMonths(need: Need, months: number): Need {
  const { kind, name, window } = need;
  return { kind, name, window: { from: addMonths(window.from, months), to: addMonths(window.to, months) } };
}

/**
 * Gives the figure that a name in an expression refers to in a meter month. Returns undefined for the name of a custom
 * step.
 */
export function resolveVariableToNeededFigure(
  { name, lags }: FormulaVariableReference,
  month: Month,
): Need | undefined {
  if (lags.length === 0) return isFuel(name) ? createFuelPriceNeed(name, month) : undefined;
  const window = { from: addMonths(month, Math.min(...lags)), to: addMonths(month, Math.max(...lags)) };
  if (isFuel(name)) return { kind: "imports", name, window };
  return { kind: name === SUBSIDY_VARIABLE_NAME ? "subsidy" : "series", name, window };
}

/**
 * Gives the month in which a meter month's adjustment is calculated. That is the month itself, unless the formula has
 * `every`: then the months between price reviews repeat the last review.
 */
export function getPriceReviewMonth(terms: Terms, month: Month): Month {
  const every = getAdjustmentFormula(terms)?.every;
  const firstReview = getFirstPriceReviewMonth(terms);
  return every && month > firstReview ? addMonths(month, -(countElapsedMonths(firstReview, month) % every)) : month;
}

/**
 * Lists the version's price reviews before the one that applies to `month`, oldest first. The list is empty unless the
 * formula has a moving base, which depends on all of them.
 */
export function listEarlierPriceReviewMonths(terms: Terms, month: Month): Month[] {
  const formula = getAdjustmentFormula(terms);
  const firstReview = getFirstPriceReviewMonth(terms);
  if (!formula?.movingBase || month <= firstReview) return [];
  const before = listMonthsInRange({ from: firstReview, to: getPriceReviewMonth(terms, month) }).slice(0, -1);
  return before.filter((_, index) => index % (formula.every ?? 1) === 0);
}

function listFiguresNeededForPriceReview(
  { fuels, steps = [], averagePrice, amount }: Formula,
  reviewMonth: Month,
): Need[] {
  const expressions = keepTruthy(...steps.map(({ value }) => value), averagePrice, amount).map(parseFormulaExpression);
  return [
    ...FUELS.filter((fuel) => fuels[fuel] !== undefined).map((fuel) => createFuelPriceNeed(fuel, reviewMonth)),
    ...expressions
      .flatMap(listVariableReferences)
      .flatMap((reference) => resolveVariableToNeededFigure(reference, reviewMonth) ?? []),
  ];
}

/**
 * Lists the figures that a version's formula needs in order to price a meter month, each once: fuel prices, series and
 * any subsidy that the formula reads. `earlier` marks those that only an earlier price review needs, under a moving
 * base. A version with fixed prices needs none.
 */
export function needsOf(terms: Terms, month: Month): (Need & { earlier?: true })[] {
  const formula = getAdjustmentFormula(terms);
  if (!formula) return [];
  const earlier = listEarlierPriceReviewMonths(terms, month).flatMap((reviewMonth) =>
    listFiguresNeededForPriceReview(formula, reviewMonth),
  );
  const all = [
    ...listFiguresNeededForPriceReview(formula, getPriceReviewMonth(terms, month)),
    ...earlier.map((need) => ({ ...need, earlier: true as const })),
  ];
  return listDistinctByKey(all, toNeededFigureKey);
}

/**
 * Tells whether a need is a fuel's usual price in the month's own price review. A result lists those under `fuels`, and
 * all others under `inputs`.
 */
export function isCurrentFuelPriceNeed(need: Need & { earlier?: true }): need is Need & { name: Fuel } {
  return need.kind === "average" && !need.earlier;
}

/** Lists the fuels whose usual price the month's own price review reads. */
export function listFuelsUsedByFormula(terms: Terms, month: Month): Fuel[] {
  return needsOf(terms, month)
    .filter(isCurrentFuelPriceNeed)
    .map(({ name }) => name);
}

/** Tells whether the month's national subsidy affects its prices, either taken off directly or read by the formula. */
export function usesNationalSubsidy(terms: Terms, month: Month): boolean {
  return (
    terms.subsidy === "national" ||
    needsOf(terms, month).some(({ kind, window }) => kind === "subsidy" && window.to === month)
  );
}

/** Builds the Japanese label and unit that a notice shows for a figure. */
export function buildFigureCaption({ kind, name, window }: Need, formula?: Formula): FigureCaption {
  if (isFuel(name))
    return {
      label: `${JAPANESE_FUEL_NAMES[name]}${kind === "average" ? "平均" : "輸入"}価格`,
      unit: "円/トン",
      window,
    };
  if (kind === "subsidy") return { label: "国の支援", unit: "円/m³", window };
  return { label: name, ...formula?.series?.[name], window };
}

/** Names a figure and its months, such as "cp for 2015-04". The Japanese uses the figure's label. */
export function describeNeededFigure(need: Need & Partial<FigureCaption>): LocalizedText {
  const { label = buildFigureCaption(need).label, name } = need;
  const months = describeMonthRanges(listMonthsInRange(need.window));
  return { en: `${name} for ${months.en}`, ja: `${months.ja}${need.kind === "subsidy" ? "検針分" : ""}の${label}` };
}
