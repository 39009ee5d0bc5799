import { type Month } from "../core/calendar.ts";
import { type Amount, toDecimal } from "../core/decimal.ts";
import { keepTruthy } from "../core/lists.ts";
import { type FormulaInputs } from "./formula/input-lookup.ts";
import { buildFigureCaption } from "./formula/needs.ts";
import { type Figures, type FuelPrice, type Input, type PricedMonth, type Subsidy } from "./priced-month-schema.ts";
import { FUELS, type Fuel } from "./terms.ts";

// Queries on a priced month: which figures it was priced from, and where they came from.

export function listFuelPrices(figures: Pick<Figures, "fuels">): [Fuel, FuelPrice][] {
  return FUELS.flatMap((fuel): [Fuel, FuelPrice][] => {
    const price = figures.fuels[fuel];
    return price ? [[fuel, price]] : [];
  });
}

type PricedMonthFormulaInputs = Pick<Figures, "fuels" | "inputs" | "window">;

/** Lists every figure that the month's formula read, starting with the prices in `fuels`. */
export function listFormulaInputs({ fuels, window, inputs = [] }: PricedMonthFormulaInputs): Input[] {
  const fuelInputs = listFuelPrices({ fuels }).flatMap(([name, price]) => {
    const need = window && ({ kind: "average", name, window } as const);
    return need ? { ...price, ...buildFigureCaption(need), ...need } : [];
  });
  return [...fuelInputs, ...inputs];
}

/** Tells whether any of the month's inputs comes from the trade statistics, or was checked against them. */
export function usesTradeStatistics(figures: PricedMonthFormulaInputs): boolean {
  return listFormulaInputs(figures).some(({ basis, unchecked }) => basis !== undefined && !unchecked);
}

/**
 * Tells whether the month was priced from revised statistics. Such prices seldom equal what was billed, so the notice
 * marks them "for reference" (参考値).
 */
export function usesRevisedStatistics({ fuels, inputs = [] }: FormulaInputs): boolean {
  return [...Object.values(fuels), ...inputs].some((reading) => reading?.basis === "revised");
}

/** Gives the month's subsidy per m³, or undefined if there is none or it is 0. */
export function getNonZeroSubsidy({ subsidy }: Pick<Figures, "subsidy">): Amount | undefined {
  return subsidy && !toDecimal(subsidy.yenPerM3).isZero() ? subsidy.yenPerM3 : undefined;
}

/**
 * Trims a priced month to the figures that another month's record stores for comparison. The area's details, the
 * calculation steps and the inputs' sources are dropped.
 */
export function toComparisonFigures(prices: PricedMonth): Figures {
  const { area, name, retailer, sample, source, assumptions, steps, ...figures } = prices;
  const fuels = Object.fromEntries(listFuelPrices(prices).map(([fuel, { price, basis }]) => [fuel, { price, basis }]));
  const inputs = prices.inputs
    ?.filter(({ earlier, basis }) => !earlier || basis === "revised")
    .map(({ months, step, source, sha256, unchecked, retracted, ...input }) => input);
  return { ...figures, fuels, ...(inputs && { inputs }) };
}

/** Lists the month's own subsidy, and the subsidy of any month that its formula reads. */
export function listSubsidiesUsed({ month, subsidy, inputs = [] }: Figures): (Subsidy & { month: Month })[] {
  const readByFormula = inputs
    .filter(({ kind }) => kind === "subsidy")
    .map(({ window, price, confirmed = true }) => ({ month: window.to, yenPerM3: price, confirmed }));
  return keepTruthy(
    subsidy && { ...subsidy, month },
    ...readByFormula.filter((each) => !subsidy || each.month !== month),
  );
}

/**
 * Tells whether a person supplied this input, as opposed to gencho calculating it. An input that only an earlier price
 * review read does not count.
 */
export function wasInputEnteredByPerson({ kind, sha256, unchecked, earlier }: Input): boolean {
  return !earlier && (kind === "series" || sha256 !== undefined || unchecked === true);
}

/** Tells whether a month's prices rest on the standing instruction that there is no subsidy. */
export function usesStandingZeroSubsidy({ subsidy, inputs = [] }: Figures): boolean {
  return [subsidy, ...inputs].some((figure) => figure?.standing);
}
