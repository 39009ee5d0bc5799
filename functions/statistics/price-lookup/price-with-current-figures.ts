import { type Month } from "../../core/calendar.ts";
import { type Amount, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { usesRevisedStatistics } from "../../pricing/figures.ts";
import { chainFigureSources, type FigureSource, gatherPricingInputs } from "../../pricing/formula/figure-source.ts";
import {
  buildFigureCaption,
  getMeterMonthOfNeed,
  getPriceReviewMonth,
  isCurrentFuelPriceNeed,
} from "../../pricing/formula/needs.ts";
import { type PricedMonthWithTariffVersion } from "../../pricing/price-month.ts";
import { type PricedMonth, type Reading } from "../../pricing/priced-month-schema.ts";
import { type Fuel, getAdjustmentFormula, type Terms } from "../../pricing/terms.ts";
import { type Area, requireTariffVersionForMonth } from "../../tariff/area.ts";
import { createSubsidyFigureSource, priceAreaFromFigureSource } from "../../tariff/price-area.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import { type FigureRetraction } from "../ledger-entries/entries.ts";
import { doesFigureCoverMonth, listRetractions } from "../ledger-entries/imported-figures.ts";
import { type FuelPriceLookup } from "./fuel-price-lookup.ts";
import { describeMissingFigures, type MissingFigure } from "./missing-figures.ts";

/**
 * Where the figures for pricing come from: the national tax and subsidies, and the lookup of fuel prices and series.
 */
export interface PricingSources {
  tariffs: Pick<Tariffs, "national">;
  fuelPrices: FuelPriceLookup;
}

/** Fuel prices, in yen a tonne, that a person gives in order to try them out. */
export type GivenFuelPrices = Partial<Record<Fuel, Amount>>;

export interface PricingOverrides {
  /** A version of the tariff to use in place of the one in force. */
  terms?: Terms;
  /** Figures that take priority over today's. */
  prefer?: FigureSource;
  /** Figures to use for any that are not known today. */
  fallback?: FigureSource;
}

/** The error for a month that cannot be priced until some missing figures are supplied. */
export class MissingFiguresRefusal extends Refusal {
  readonly missingFigures: MissingFigure[];

  constructor(fuelPrices: FuelPriceLookup, missingFigures: MissingFigure[], month: Month) {
    super(describeMissingFigures(fuelPrices, missingFigures, [month]));
    this.missingFigures = missingFigures;
  }
}

/** Prices an area's month from today's tariffs and figures. If figures are missing, the refusal names them all. */
export function priceWithCurrentFigures(
  inputs: PricingSources,
  area: Area,
  month: Month,
  overrides: PricingOverrides = {},
): PricedMonthWithTariffVersion {
  const terms = overrides.terms ?? requireTariffVersionForMonth(area, month);
  const source = chainFigureSources(
    ...keepTruthy(overrides.prefer, createCurrentFigureSource(inputs), overrides.fallback),
  );
  const missingFigures = gatherPricingInputs(source, terms, month)
    .missingFigures.filter(({ kind }) => kind !== "subsidy")
    .map((need) => ({ ...buildFigureCaption(need, getAdjustmentFormula(terms)), ...need }));
  if (missingFigures.length > 0) throw new MissingFiguresRefusal(inputs.fuelPrices, missingFigures, month);
  return { terms, prices: priceAreaFromFigureSource(source, { area, month, terms }, inputs.tariffs.national) };
}

/** Creates a source of every figure as it is known today, with each fuel price on the best available basis. */
export function createCurrentFigureSource({ tariffs, fuelPrices }: PricingSources): FigureSource {
  return chainFigureSources(createSubsidyFigureSource(tariffs.national), (need) =>
    need.kind === "subsidy" ? undefined : fuelPrices.findReading(need),
  );
}

/**
 * Looks a figure up again today. Gives undefined if its value has changed, or if only revised statistics give it,
 * because those cannot be billed from.
 */
function findCurrentFigureIfUnchanged(inputs: PricingSources, reading: Reading): Reading | undefined {
  const currentReading = createCurrentFigureSource(inputs)(reading);
  return currentReading && currentReading.basis !== "revised" && toDecimal(currentReading.price).eq(reading.price)
    ? currentReading
    : undefined;
}

/**
 * Tells whether a month was priced from a figure that has since been retracted, and that nothing else gives. An
 * announced average that was published unchecked also counts as retracted if it has been removed, or replaced after the
 * statistics arrived.
 */
export function wasPricedFromRetractedFigure(inputs: PricingSources, reading: Reading): boolean {
  const month = reading.kind === "average" ? getMeterMonthOfNeed(reading) : reading.window.to;
  const matchesReading = ({ figure, value }: FigureRetraction): boolean =>
    figure.name === reading.name && doesFigureCoverMonth(figure, month) && toDecimal(value).eq(reading.price);
  const isUncheckedAverageSuperseded = reading.unchecked && !inputs.fuelPrices.findReading(reading)?.unchecked;
  return (
    (isUncheckedAverageSuperseded || listRetractions(inputs.fuelPrices.entries).some(matchesReading)) &&
    !findCurrentFigureIfUnchanged(inputs, reading)
  );
}

/**
 * Wraps a source of published figures. Each keeps its published value, but carries what is known about it today, such
 * as that it was retracted.
 */
export function withCurrentFigureProvenance(inputs: PricingSources, published: FigureSource): FigureSource {
  return (need) => {
    const reading = published(need);
    if (!reading) return undefined;
    if (wasPricedFromRetractedFigure(inputs, reading)) return { ...reading, retracted: true };
    return findCurrentFigureIfUnchanged(inputs, reading) ?? reading;
  };
}

/** Creates a source of the fuel prices that a person gave in place of a month's usual ones. */
export function createGivenPriceSource(given: GivenFuelPrices, terms: Terms, month: Month): FigureSource {
  const reviewMonth = getPriceReviewMonth(terms, month);
  return (need) => {
    const price =
      isCurrentFuelPriceNeed(need) && getMeterMonthOfNeed(need) === reviewMonth ? given[need.name] : undefined;
    return price === undefined ? undefined : { ...need, price, basis: "given" };
  };
}

/**
 * Creates a source of today's figures, for pricing a month under another version in order to compare the two. Revised
 * statistics are left out, because they are not comparable with the month's own figures, unless the month's prices are
 * themselves for reference only.
 */
export function createComparisonFigureSource(inputs: PricingSources, prices: PricedMonth): FigureSource {
  const currentFigures = createCurrentFigureSource(inputs);
  return (need) => {
    const reading = currentFigures(need);
    return reading?.basis === "revised" && !usesRevisedStatistics(prices) ? undefined : reading;
  };
}
