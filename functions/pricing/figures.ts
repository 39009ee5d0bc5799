import type { Month } from "../core/calendar.ts";
import { type Amount, exact, plain } from "../core/decimal.ts";
import { present } from "../core/lists.ts";
import { captionOf } from "./formula/needs.ts";
import type { FormulaInputs } from "./formula/readings.ts";
import { ratesOf } from "./plans.ts";
import type { Figures, FuelPrice, Input, PricedMonth, Subsidy } from "./priced-month.ts";
import { FUELS, type Fuel } from "./terms.ts";
import type { Caption } from "./working.ts";

export function fuelPricesIn(figures: Pick<Figures, "fuels">): [Fuel, FuelPrice][] {
  return FUELS.flatMap((fuel): [Fuel, FuelPrice][] => {
    const price = figures.fuels[fuel];
    return price ? [[fuel, price]] : [];
  });
}

type Read = Pick<Figures, "fuels" | "inputs" | "window">;

/** Every figure that the month's formula has read, the usual fuel prices first. */
export function inputsOf({ fuels, window, inputs = [] }: Read): Input[] {
  const usual = fuelPricesIn({ fuels }).flatMap(([name, price]) => {
    const need = window && ({ kind: "average", name, window } as const);
    return need ? { ...price, ...captionOf(need), ...need } : [];
  });
  return [...usual, ...inputs];
}

export function usesStatistics(figures: Read): boolean {
  return inputsOf(figures).some(({ basis }) => basis !== undefined);
}

/** True when the month rests on revised statistics, which seldom equal what was billed (参考値). */
export function isReferenceOnly({ fuels, inputs = [] }: FormulaInputs): boolean {
  return [...Object.values(fuels), ...inputs].some((reading) => reading?.basis === "revised");
}

/** The subsidy per m³, where there is one above zero. */
export function subsidyIn({ subsidy }: Pick<Figures, "subsidy">): Amount | undefined {
  return subsidy && !exact(subsidy.yenPerM3).isZero() ? subsidy.yenPerM3 : undefined;
}

export function figuresOf(prices: PricedMonth): Figures {
  const { area, name, retailer, sample, source, assumptions, steps, ...figures } = prices;
  const fuels = Object.fromEntries(fuelPricesIn(prices).map(([fuel, { price, basis }]) => [fuel, { price, basis }]));
  const inputs = prices.inputs
    ?.filter(({ earlier, basis }) => !earlier || basis === "revised")
    .map(({ months, step, source, sha256, ...input }) => input);
  return { ...figures, fuels, ...(inputs && { inputs }) };
}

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

function publishedFigures(figures: Figures): Map<string, [FigureName, Amount]> {
  const found = new Map<string, [FigureName, Amount]>();
  const add = (where: Omit<FigureName, "name">, values: Record<string, Amount | null | undefined>): void => {
    for (const [name, value] of Object.entries(values)) {
      if (value != null)
        found.set(JSON.stringify([where.plan, where.tier, where.caption?.window, name]), [{ name, ...where }, value]);
    }
  };
  const { averagePrice, priceChange, adjustment, netAdjustment, household } = figures;
  add({}, Object.fromEntries(fuelPricesIn(figures).map(([fuel, { price }]) => [fuel, price])));
  for (const { name, label, unit, window, price } of figures.inputs?.filter(({ earlier }) => !earlier) ?? [])
    add({ caption: { label, unit, window } }, { [name]: price });
  for (const [index, { label, amount }] of figures.reliefs?.entries() ?? [])
    add({ caption: { label, unit: "円" } }, { [`relief${index + 1}`]: amount });
  add({}, { averagePrice, priceChange, adjustment, subsidy: figures.subsidy?.yenPerM3 ?? "0", netAdjustment });
  for (const plan of figures.plans) {
    add(
      { plan: plan.id },
      { latePayment: plan.latePayment, ...plan.contractCharges, equipmentCharge: plan.equipmentCharge },
    );
    for (const { id, name, rate, max, amount } of plan.discounts ?? []) {
      const percentage = rate && plain(exact(rate).times(100));
      add({ plan: plan.id, caption: { label: name, unit: "%" } }, { [`discounts.${id}.percent`]: percentage });
      add({ plan: plan.id, caption: { label: `${name}の上限`, unit: "円" } }, { [`discounts.${id}.max`]: max });
      add({ plan: plan.id, caption: { label: name, unit: "円" } }, { [`discounts.${id}.amount`]: amount });
    }
    for (const { id, upTo, basicCharge, baseUnitPrice, unitPrice } of ratesOf(plan)) {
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

/** The month's own subsidy, and any that its formula reads. */
export function subsidiesIn({ month, subsidy, inputs = [] }: Figures): (Subsidy & { month: Month })[] {
  const read = inputs
    .filter(({ kind }) => kind === "subsidy")
    .map(({ window, price, confirmed = true }) => ({ month: window.to, yenPerM3: price, confirmed }));
  return present(subsidy && { ...subsidy, month }, ...read.filter((each) => !subsidy || each.month !== month));
}
