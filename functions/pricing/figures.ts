import { type Month } from "../core/calendar.ts";
import { type Amount, exact } from "../core/decimal.ts";
import { present } from "../core/lists.ts";
import { captionOf } from "./formula/needs.ts";
import { type FormulaInputs } from "./formula/readings.ts";
import { type Figures, type FuelPrice, type Input, type PricedMonth, type Subsidy } from "./priced-month.ts";
import { FUELS, type Fuel } from "./terms.ts";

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
  return inputsOf(figures).some(({ basis, unchecked }) => basis !== undefined && !unchecked);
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
    .map(({ months, step, source, sha256, unchecked, retracted, ...input }) => input);
  return { ...figures, fuels, ...(inputs && { inputs }) };
}

/** The month's own subsidy, and any that its formula reads. */
export function subsidiesIn({ month, subsidy, inputs = [] }: Figures): (Subsidy & { month: Month })[] {
  const read = inputs
    .filter(({ kind }) => kind === "subsidy")
    .map(({ window, price, confirmed = true }) => ({ month: window.to, yenPerM3: price, confirmed }));
  return present(subsidy && { ...subsidy, month }, ...read.filter((each) => !subsidy || each.month !== month));
}

/** True of a figure of the month's own review that a person entered, and gencho did not work out. */
export function wasEntered({ kind, sha256, unchecked, earlier }: Input): boolean {
  return !earlier && (kind === "series" || sha256 !== undefined || unchecked === true);
}
