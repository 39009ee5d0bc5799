import { type Month } from "../../core/calendar.ts";
import { listFormulaInputs } from "../figures.ts";
import {
  chainFigureSources,
  createCarriedOverFigureSource,
  createFigureSourceFromPrices,
  createSubsidyNeed,
  type FigureSource,
  priceMonthIfPossible,
} from "../formula/figure-source.ts";
import { toNeededFigureKey } from "../formula/needs.ts";
import { type PricedMonthWithTariffVersion } from "../price-month.ts";
import { type Figures, type Reading } from "../priced-month-schema.ts";
import { type Terms } from "../terms.ts";
import { applySeasonAllYear } from "./version-differences.ts";

/**
 * The inputs of an imaginary month that takes some from one real month and the rest from another. Pricing it shows what
 * one input does to a bill by itself.
 */
export interface HypotheticalMonthInputs extends Pick<Figures, "deductions" | "reliefs"> {
  terms: Terms;
  /** The meter month whose adjustment the formula calculates. */
  month: Month;
  /** Supplies the fuel prices, and any other figure that the formula reads. */
  figures: FigureSource;
  subsidy: Reading | undefined;
  /** The month whose seasonal price tables apply. */
  season: Month;
}

/** Replaces one kind of input in a mixed month, such as the fuel prices, with a later month's. */
export type HypotheticalMonthInputSwap = (inputs: HypotheticalMonthInputs) => HypotheticalMonthInputs;

/** Gives a real month's own inputs, as the starting point for mixing. */
export function toHypotheticalMonthInputs({ terms, prices }: PricedMonthWithTariffVersion): HypotheticalMonthInputs {
  const { month, deductions, reliefs } = prices;
  const figures = createFigureSourceFromPrices(prices);
  return {
    terms,
    month,
    figures,
    subsidy: figures(createSubsidyNeed(month)),
    deductions,
    reliefs,
    season: month,
  };
}

/** Prices a mixed month. Returns undefined if a figure is missing, or the version gives no price for these inputs. */
export function priceHypotheticalMonth(inputs: HypotheticalMonthInputs): Figures | undefined {
  const { terms, month, figures, subsidy, deductions, reliefs = [], season } = inputs;
  const toAmountsForMonth = (amounts: Figures["deductions"]): Terms["deductions"] =>
    amounts.map(({ label, amount }) => ({ label, amounts: { [month]: amount } }));
  const mixedVersion = {
    ...applySeasonAllYear(terms, season),
    deductions: toAmountsForMonth(deductions),
    reliefs: toAmountsForMonth(reliefs),
    household: undefined,
  };
  const subsidyKey = toNeededFigureKey(createSubsidyNeed(month));
  const subsidySource: FigureSource = (need) =>
    toNeededFigureKey(need) === subsidyKey && subsidy ? { ...subsidy, ...need } : undefined;
  return priceMonthIfPossible(chainFigureSources(subsidySource, figures), mixedVersion, month);
}

/**
 * Creates the source of figures with which an earlier month's version can price the current month. It tries the current
 * month's figures, then those carried over from the earlier month, and then `fallbackSource`.
 */
export function createFigureSourceForOldTariff(
  earlier: PricedMonthWithTariffVersion,
  current: PricedMonthWithTariffVersion,
  fallbackSource: FigureSource,
): FigureSource {
  return chainFigureSources(
    createFigureSourceFromPrices(current.prices),
    createCarriedOverFigureSource(earlier, earlier.terms, current.prices.month),
    fallbackSource,
  );
}

/**
 * Builds, for each cause of a change, the update that brings the current month's input into a mixed month.
 * `fallbackSource` supplies figures that only the earlier version reads.
 */
export function buildMonthInputSwapsByCause(
  current: PricedMonthWithTariffVersion,
  earlier: PricedMonthWithTariffVersion,
  fallbackSource: FigureSource,
): Record<"fuel" | "subsidy" | "deductions" | "season", HypotheticalMonthInputSwap> {
  const { month, deductions, reliefs } = current.prices;
  const figures = createFigureSourceForOldTariff(earlier, current, fallbackSource);
  const earlierFigures = createFigureSourceFromPrices(earlier.prices);
  const lastSubsidy = listFormulaInputs(earlier.prices).find(({ kind }) => kind === "subsidy");
  // A formula may read the subsidy. The fuel update keeps the old subsidy, so that its change is not counted as a
  // change of fuel prices.
  const sourceWithOldSubsidy: FigureSource = (need) => {
    if (need.kind !== "subsidy") return figures(need);
    return earlierFigures(need) ?? (lastSubsidy && { ...lastSubsidy, window: need.window });
  };
  return {
    fuel: (inputs) => ({ ...inputs, month, figures: sourceWithOldSubsidy }),
    subsidy: (inputs) => ({
      ...inputs,
      figures: inputs.month === month ? figures : inputs.figures,
      subsidy: figures(createSubsidyNeed(month)) ?? inputs.subsidy,
    }),
    deductions: (inputs) => ({ ...inputs, deductions, reliefs }),
    season: (inputs) => ({ ...inputs, season: month }),
  };
}
