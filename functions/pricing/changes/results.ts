import { type Amount, exact, plain } from "../../core/decimal.ts";
import { fuelPricesIn } from "../figures.ts";
import { ratesOf } from "../plans.ts";
import { type Caption, type Figures, type PricedPlan } from "../priced-month.ts";
import { type Discount } from "../terms.ts";
import { differencesIn, isAmount, leavesOf } from "./walk.ts";

// What differs between two pricings of a month.

/** Names one published figure. */
export interface FigureName {
  name: string;
  plan?: string;
  tier?: string;
  /** Where the tariff names the figure. */
  caption?: Caption;
}

/** A figure that differs between two pricings. Null on the side that has no such figure. */
export interface Difference extends FigureName {
  before: Amount | null;
  after: Amount | null;
}

interface Figure extends FigureName {
  amount: Amount | null | undefined;
}

/** Ids are no figures, and the rest say again what `unitPrice` says. */
const NOT_COMPARED = ["id", "name", "season", "unitPriceBeforeTax", "unitPriceBeforeSubsidy"];

/** The amounts that a notice shows: what the month came to, and the tables that it came from. */
export function differencesBetween(earlier: Figures, later: Figures): Difference[] {
  return differencesAmong(earlier, later, (figures) => [...resultsOf(figures), ...tablesOf(figures)]);
}

/** Of those, the ones that are worked out, and stand in no version. */
export function resultDifferences(earlier: Figures, later: Figures): Difference[] {
  return differencesAmong(earlier, later, (figures) => [
    ...resultsOf(figures),
    ...tablesOf(figures).filter(({ name }) => name === "unitPrice" || name === "householdCharge"),
  ]);
}

function differencesAmong(earlier: Figures, later: Figures, figuresIn: (month: Figures) => Figure[]): Difference[] {
  const names = new Map<string, FigureName>();
  const amountsOf = (month: Figures): object => {
    const entries = figuresIn(month).map(({ amount, ...name }) => {
      const key = JSON.stringify([name.plan, name.tier, name.caption?.window, name.name]);
      if (!names.has(key)) names.set(key, name);
      return [key, amount];
    });
    return Object.fromEntries(entries);
  };
  return differencesIn(amountsOf(earlier), amountsOf(later)).flatMap(({ path, before, after }) => {
    const name = names.get(path.join());
    return name ? { ...name, before, after } : [];
  });
}

function resultsOf(figures: Figures): Figure[] {
  const { inputs = [], averagePrice, priceChange, adjustment, subsidy, netAdjustment } = figures;
  const results = { averagePrice, priceChange, adjustment, subsidy: subsidy?.yenPerM3 ?? "0", netAdjustment };
  return [
    ...fuelPricesIn(figures).map(([name, { price }]) => ({ name, amount: price })),
    ...inputs
      .filter(({ earlier }) => !earlier)
      .map(({ name, label, unit, window, price }) => ({ name, caption: { label, unit, window }, amount: price })),
    ...amountsUnder(results),
  ];
}

function tablesOf({ plans, reliefs = [], household }: Figures): Figure[] {
  return [
    ...reliefs.map(({ label, amount }, index) => ({
      name: `relief${index + 1}`,
      caption: { label, unit: "円" },
      amount,
    })),
    ...plans.flatMap((plan) => amountsOfPlan(plan).map((figure) => ({ ...figure, plan: plan.id }))),
    ...amountsUnder({ householdUsage: household?.usage, householdCharge: household?.charge }),
  ];
}

function amountsOfPlan(plan: PricedPlan): Figure[] {
  const { tiers, blocks, basicCharge, discounts = [], ...rest } = plan;
  return [
    ...amountsUnder(rest),
    ...discounts.flatMap(amountsOfDiscount),
    ...ratesOf(plan).flatMap((rate) => amountsUnder(rate).map((figure) => ({ ...figure, tier: rate.id }))),
  ];
}

function amountsOfDiscount({ id, name: label, rate, max, amount }: Discount): Figure[] {
  return [
    { name: `discounts.${id}.percent`, caption: { label, unit: "%" }, amount: rate && plain(exact(rate).times(100)) },
    { name: `discounts.${id}.max`, caption: { label: `${label}の上限`, unit: "円" }, amount: max },
    { name: `discounts.${id}.amount`, caption: { label, unit: "円" }, amount },
  ];
}

function amountsUnder(data: object): Figure[] {
  return leavesOf(data)
    .map(({ path, value }) => ({ name: path.at(-1) ?? "", amount: value }))
    .filter(({ name, amount }) => isAmount(amount) && !NOT_COMPARED.includes(name));
}
