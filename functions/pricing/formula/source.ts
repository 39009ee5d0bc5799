import { type Month } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { inputsOf } from "../figures.ts";
import { type Priced, priceMonth } from "../price-month.ts";
import {
  type Figures,
  type FuelPrice,
  type Need,
  type PricedMonth,
  type Reading,
  type Subsidy,
} from "../priced-month.ts";
import { formulaOf, type Terms } from "../terms.ts";
import { isUsualFuel, keyOfNeed, needsOf, reviewMonthOf, SUBSIDY } from "./needs.ts";
import { type FormulaInputs } from "./readings.ts";

/** Where a month's figures come from. It gives the national subsidy too. */
export type FigureSource = (need: Need) => Reading | undefined;

export function firstOf(...sources: FigureSource[]): FigureSource {
  return (need) => sources.reduce<Reading | undefined>((found, source) => found ?? source(need), undefined);
}

export function subsidyNeed(month: Month): Need {
  return { kind: "subsidy", name: SUBSIDY, window: { from: month, to: month } };
}

/** The figures that a month was priced from. */
export function readingsOf(figures: Figures): FigureSource {
  const { month, subsidy } = figures;
  const own = subsidy && { ...subsidyNeed(month), price: subsidy.yenPerM3, confirmed: subsidy.confirmed };
  const read = inputsOf(figures).map(({ label, unit, earlier, ...reading }) => reading);
  const byNeed = new Map(present<Reading>(own, ...read).map((reading) => [keyOfNeed(reading), reading]));
  return (need) => byNeed.get(keyOfNeed(need));
}

/** What a month takes over from one that has gone out: the figures of each review that the two share. */
export function carriedFrom(published: Priced, terms: Terms, month: Month): FigureSource {
  const sharesTheReview = reviewMonthOf(published.terms, published.prices.month) === reviewMonthOf(terms, month);
  const sharesTheBase = formulaOf(terms)?.movingBase && published.terms.from === terms.from;
  if (!sharesTheReview && !sharesTheBase) return () => undefined;
  const read = new Set(inputsOf(published.prices).map(keyOfNeed));
  const readings = readingsOf(published.prices);
  return (need) => (read.has(keyOfNeed(need)) ? readings(need) : undefined);
}

export interface Gathered extends FormulaInputs {
  inputs: Reading[];
  subsidy: Subsidy | null;
  /** What the source does not have. */
  lacking: Need[];
}

/** All that `priceMonth` has to be given for a month. */
export function gather(source: FigureSource, terms: Terms, month: Month): Gathered {
  const gathered: Gathered = { fuels: {}, inputs: [], subsidy: null, lacking: [] };
  for (const need of needsOf(terms, month)) {
    const reading = source(need);
    if (!reading) gathered.lacking.push(need);
    else if (isUsualFuel(need)) gathered.fuels[need.name] = fuelPriceOf(reading);
    else gathered.inputs.push(reading);
  }
  if (terms.subsidy === "none") return gathered;
  const subsidy = source(subsidyNeed(month));
  if (subsidy) gathered.subsidy = { yenPerM3: subsidy.price, confirmed: subsidy.confirmed ?? true };
  else gathered.lacking.push(subsidyNeed(month));
  return gathered;
}

function fuelPriceOf({ kind, name, window, confirmed, basis = "given", ...price }: Reading): FuelPrice {
  return { ...price, basis };
}

/** Undefined where the source lacks a figure, or the terms give no price. */
export function priceIfPossible(source: FigureSource, terms: Terms, month: Month): PricedMonth | undefined {
  const { lacking, ...gathered } = gather(source, terms, month);
  if (lacking.length > 0) return undefined;
  const prices = attempt(() => priceMonth({ ...gathered, area: { id: "", name: "", sample: false }, month, terms }));
  return prices instanceof Refusal ? undefined : prices;
}
