import { type Month } from "../../core/calendar.ts";
import { inputsOf } from "../figures.ts";
import { keyOfNeed } from "../formula/needs.ts";
import {
  carriedFrom,
  type FigureSource,
  firstOf,
  priceIfPossible,
  readingsOf,
  subsidyNeed,
} from "../formula/source.ts";
import { type Priced } from "../price-month.ts";
import { type Figures, type Reading } from "../priced-month.ts";
import { type Terms } from "../terms.ts";
import { withTablesOf } from "./versions.ts";

/** A month made up of parts of two, so that what each part does to a bill can be seen by itself. */
export interface Mix extends Pick<Figures, "deductions" | "reliefs"> {
  terms: Terms;
  /** The month whose review the formula works out. */
  month: Month;
  figures: FigureSource;
  subsidy: Reading | undefined;
  /** The month whose tables count. */
  season: Month;
}

/** Brings one thing of a later month into a mix. */
export type Ingredient = (mix: Mix) => Mix;

export function mixOf({ terms, prices }: Priced): Mix {
  const { month, deductions, reliefs } = prices;
  const figures = readingsOf(prices);
  return { terms, month, figures, subsidy: figures(subsidyNeed(month)), deductions, reliefs, season: month };
}

/** Undefined where the mix lacks a figure, or gives no price. */
export function priceMix(mix: Mix): Figures | undefined {
  const { terms, month, figures, subsidy, deductions, reliefs = [], season } = mix;
  const ofTheMonth = (all: Figures["deductions"]): Terms["deductions"] =>
    all.map(({ label, amount }) => ({ label, amounts: { [month]: amount } }));
  const mixed = {
    ...withTablesOf(terms, season),
    deductions: ofTheMonth(deductions),
    reliefs: ofTheMonth(reliefs),
    household: undefined,
  };
  const ownSubsidy = keyOfNeed(subsidyNeed(month));
  const ofThisMonth: FigureSource = (need) =>
    keyOfNeed(need) === ownSubsidy && subsidy ? { ...subsidy, ...need } : undefined;
  return priceIfPossible(firstOf(ofThisMonth, figures), mixed, month);
}

/** This month's figures, as the version of an earlier month would read them. */
export function figuresFor(earlier: Priced, now: Priced, more: FigureSource): FigureSource {
  return firstOf(readingsOf(now.prices), carriedFrom(earlier, earlier.terms, now.prices.month), more);
}

/** What `now` has that `earlier` has not. `more` gives what only the earlier version reads. */
export function ingredientsOf(
  now: Priced,
  earlier: Priced,
  more: FigureSource,
): Record<"fuel" | "subsidy" | "deductions" | "season", Ingredient> {
  const { month, deductions, reliefs } = now.prices;
  const figures = figuresFor(earlier, now, more);
  const earlierFigures = readingsOf(earlier.prices);
  const lastSubsidy = inputsOf(earlier.prices).find(({ kind }) => kind === "subsidy");
  // A formula may read the subsidy, whose change is no move of the fuels.
  const withTheOldSubsidy: FigureSource = (need) => {
    if (need.kind !== "subsidy") return figures(need);
    return earlierFigures(need) ?? (lastSubsidy && { ...lastSubsidy, window: need.window });
  };
  return {
    fuel: (mix) => ({ ...mix, month, figures: withTheOldSubsidy }),
    subsidy: (mix) => ({
      ...mix,
      figures: mix.month === month ? figures : mix.figures,
      subsidy: figures(subsidyNeed(month)) ?? mix.subsidy,
    }),
    deductions: (mix) => ({ ...mix, deductions, reliefs }),
    season: (mix) => ({ ...mix, season: month }),
  };
}
