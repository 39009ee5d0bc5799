import { addMonths, describeMonths, type Month, monthsBetween, monthsIn, windowOf } from "../../core/calendar.ts";
import { type Words } from "../../core/language.ts";
import { distinctBy, present } from "../../core/lists.ts";
import { type Caption, type Need } from "../priced-month.ts";
import { type Formula, FUEL_NAMES, FUELS, type Fuel, formulaOf, type Terms } from "../terms.ts";
import { parseExpression, type Reference, referencesIn } from "./expression.ts";

// Which figures a month is priced from.

export const SUBSIDY = "subsidy";

export function isFuel(name: string): name is Fuel {
  return FUELS.some((fuel) => fuel === name);
}

/** A fuel's usual price for a meter month. */
export function averageNeed(fuel: Fuel, meterMonth: Month): Need {
  return { kind: "average", name: fuel, window: windowOf(meterMonth) };
}

/** The meter month that a usual price is for. */
export function meterMonthOf({ window }: Need): Month {
  return addMonths(window.to, 3);
}

export function keyOfNeed({ kind, name, window }: Need): string {
  return `${kind} ${name} ${window.from} ${window.to}`;
}

export function shifted(need: Need, months: number): Need {
  const { kind, name, window } = need;
  return { kind, name, window: { from: addMonths(window.from, months), to: addMonths(window.to, months) } };
}

/** Undefined for the name of a step. */
export function needFor({ name, lags }: Reference, month: Month): Need | undefined {
  if (lags.length === 0) return isFuel(name) ? averageNeed(name, month) : undefined;
  const window = { from: addMonths(month, Math.min(...lags)), to: addMonths(month, Math.max(...lags)) };
  if (isFuel(name)) return { kind: "imports", name, window };
  return { kind: name === SUBSIDY ? "subsidy" : "series", name, window };
}

/** The month in which a meter month's adjustment is worked out. With `every`, the months between repeat it. */
export function reviewMonthOf(terms: Terms, month: Month): Month {
  const every = formulaOf(terms)?.every;
  return every && month > terms.from ? addMonths(month, -(monthsBetween(terms.from, month) % every)) : month;
}

/** The reviews before that one which a moving base has come through, oldest first. */
export function earlierReviews(terms: Terms, month: Month): Month[] {
  const formula = formulaOf(terms);
  if (!formula?.movingBase || month <= terms.from) return [];
  const before = monthsIn({ from: terms.from, to: reviewMonthOf(terms, month) }).slice(0, -1);
  return before.filter((_, index) => index % (formula.every ?? 1) === 0);
}

function needsOfReview({ fuels, steps = [], averagePrice, amount }: Formula, review: Month): Need[] {
  const expressions = present(...steps.map(({ value }) => value), averagePrice, amount).map(parseExpression);
  return [
    ...FUELS.filter((fuel) => fuels[fuel] !== undefined).map((fuel) => averageNeed(fuel, review)),
    ...expressions.flatMap(referencesIn).flatMap((reference) => needFor(reference, review) ?? []),
  ];
}

/** Each once. `earlier` marks those that only an earlier review needs. */
export function needsOf(terms: Terms, month: Month): (Need & { earlier?: true })[] {
  const formula = formulaOf(terms);
  if (!formula) return [];
  const earlier = earlierReviews(terms, month).flatMap((review) => needsOfReview(formula, review));
  const all = [
    ...needsOfReview(formula, reviewMonthOf(terms, month)),
    ...earlier.map((need) => ({ ...need, earlier: true as const })),
  ];
  return distinctBy(all, keyOfNeed);
}

/** True for a fuel's usual price in the month's own review, which a result lists under `fuels`. */
export function isUsualFuel(need: Need & { earlier?: true }): need is Need & { name: Fuel } {
  return need.kind === "average" && !need.earlier;
}

export function fuelsOf(terms: Terms, month: Month): Fuel[] {
  return needsOf(terms, month)
    .filter(isUsualFuel)
    .map(({ name }) => name);
}

export function takesSubsidy(terms: Terms, month: Month): boolean {
  return (
    terms.subsidy === "national" ||
    needsOf(terms, month).some(({ kind, window }) => kind === "subsidy" && window.to === month)
  );
}

export function captionOf({ kind, name, window }: Need, formula?: Formula): Caption {
  if (isFuel(name))
    return { label: `${FUEL_NAMES[name]}${kind === "average" ? "平均" : "輸入"}価格`, unit: "円/トン", window };
  if (kind === "subsidy") return { label: "国の支援", unit: "円/m³", window };
  return { label: name, ...formula?.series?.[name], window };
}

/** "cp (サウジCP) for 2015-04". */
export function describeNeed(need: Need & Partial<Caption>): Words {
  const { label = captionOf(need).label, name } = need;
  const months = describeMonths(monthsIn(need.window));
  return { en: `${name} for ${months.en}`, ja: `${months.ja}${need.kind === "subsidy" ? "検針分" : ""}の${label}` };
}
