import { type Amount, exact } from "../core/decimal.ts";
import type { Figures, FuelPrice, PricedMonth } from "./priced-month.ts";
import { FUELS, type Fuel } from "./terms.ts";

export function fuelPricesIn(figures: Pick<Figures, "fuels">): [Fuel, FuelPrice][] {
  return FUELS.flatMap((fuel): [Fuel, FuelPrice][] => {
    const price = figures.fuels[fuel];
    return price ? [[fuel, price]] : [];
  });
}

/** True when the month rests on revised statistics, which seldom equal what was billed (参考値). */
export function isReferenceOnly(figures: Pick<Figures, "fuels">): boolean {
  return fuelPricesIn(figures).some(([, { basis }]) => basis === "revised");
}

/** The subsidy per m³, where there is one above zero. */
export function subsidyIn({ subsidy }: Pick<Figures, "subsidy">): Amount | undefined {
  return subsidy && !exact(subsidy.yenPerM3).isZero() ? subsidy.yenPerM3 : undefined;
}

export function figuresOf(prices: PricedMonth): Figures {
  const { area, name, retailer, sample, source, assumptions, steps, ...figures } = prices;
  const fuels = Object.fromEntries(fuelPricesIn(prices).map(([fuel, { price, basis }]) => [fuel, { price, basis }]));
  return { ...figures, fuels };
}

/** Names one published figure. */
export interface FigureName {
  name: string;
  plan?: string;
  tier?: string;
}

/** A figure that differs between two pricings. Null on the side that has no such figure. */
export interface Difference extends FigureName {
  before: Amount | null;
  after: Amount | null;
}

function publishedFigures(figures: Figures): Map<string, [FigureName, Amount]> {
  const found = new Map<string, [FigureName, Amount]>();
  const add = (where: Omit<FigureName, "name">, values: Record<string, Amount | null | undefined>): void => {
    for (const [name, value] of Object.entries(values)) {
      if (value != null) found.set(JSON.stringify([where.plan, where.tier, name]), [{ name, ...where }, value]);
    }
  };
  const { averagePrice, priceChange, adjustment, netAdjustment, household } = figures;
  add({}, Object.fromEntries(fuelPricesIn(figures).map(([fuel, { price }]) => [fuel, price])));
  add({}, { averagePrice, priceChange, adjustment, subsidy: figures.subsidy?.yenPerM3 ?? "0", netAdjustment });
  for (const plan of figures.plans) {
    add({ plan: plan.id }, { latePayment: plan.latePayment, ...plan.contractCharges });
    for (const { id, upTo, basicCharge, baseUnitPrice, unitPrice } of plan.tiers) {
      add({ plan: plan.id, tier: id }, { upTo, basicCharge, baseUnitPrice, unitPrice });
    }
  }
  add({}, { householdUsage: household?.usage, householdCharge: household?.charge });
  return found;
}

export function differencesBetween(earlier: Figures, later: Figures): Difference[] {
  const [old, now] = [publishedFigures(earlier), publishedFigures(later)];
  return [...new Map([...now, ...old])].flatMap(([key, [figure]]) => {
    const [before, after] = [old.get(key)?.[1] ?? null, now.get(key)?.[1] ?? null];
    return before !== null && after !== null && exact(before).eq(after) ? [] : [{ ...figure, before, after }];
  });
}
