import { type Month } from "../core/calendar.ts";
import { type Amount, exact } from "../core/decimal.ts";
import { present } from "../core/lists.ts";
import { Refusal } from "../core/refusal.ts";
import { isReferenceOnly } from "../pricing/figures.ts";
import { captionOf, isUsualFuel, meterMonthOf, reviewMonthOf } from "../pricing/formula/needs.ts";
import { type FigureSource, firstOf, gather } from "../pricing/formula/source.ts";
import { type Priced } from "../pricing/price-month.ts";
import { type PricedMonth, type Reading } from "../pricing/priced-month.ts";
import { type Fuel, formulaOf, type Terms } from "../pricing/terms.ts";
import { type Area, requireVersion } from "../tariff/area.ts";
import { priceFrom, subsidiesOf } from "../tariff/price-area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { retractionsIn } from "./entered.ts";
import { type Retraction } from "./entries.ts";
import { type FuelBook } from "./fuel-book.ts";
import { describeLack, type Lack } from "./lack.ts";

export interface QuoteInputs {
  tariffs: Pick<Tariffs, "national">;
  book: FuelBook;
}

export type GivenPrices = Partial<Record<Fuel, Amount>>;

export interface QuoteOptions {
  /** In place of the version in force. */
  terms?: Terms;
  /** Figures that come before today's. */
  prefer?: FigureSource;
  /** Figures for those that are not known today. */
  fallback?: FigureSource;
}

/** A month cannot be priced until these figures are there. */
export class LacksFigures extends Refusal {
  readonly lacks: Lack[];

  constructor(book: FuelBook, lacks: Lack[], month: Month) {
    super(describeLack(book, lacks, [month]));
    this.lacks = lacks;
  }
}

/** Every figure as it stands today, each fuel on the best basis that can be had. */
export function todaysFigures({ tariffs, book }: QuoteInputs): FigureSource {
  return firstOf(subsidiesOf(tariffs.national), (need) => (need.kind === "subsidy" ? undefined : book.read(need)));
}

/** Today's reading of a figure, where that still has the same value on a basis that can be billed. */
function sameToday(inputs: QuoteInputs, reading: Reading): Reading | undefined {
  const today = todaysFigures(inputs)(reading);
  return today && today.basis !== "revised" && exact(today.price).eq(reading.price) ? today : undefined;
}

/**
 * True where a month was priced from a figure that has been taken back, and that nothing else gives. An average that
 * went out unchecked is taken back too when it is removed, or is replaced now that the statistics are in.
 */
export function wasRetracted(inputs: QuoteInputs, reading: Reading): boolean {
  const month = reading.kind === "average" ? meterMonthOf(reading) : reading.window.to;
  const isIt = ({ figure, value }: Retraction): boolean =>
    figure.name === reading.name && figure.month === month && exact(value).eq(reading.price);
  const isGivenUp = reading.unchecked && !inputs.book.read(reading)?.unchecked;
  return (isGivenUp || retractionsIn(inputs.book.entries).some(isIt)) && !sameToday(inputs, reading);
}

/** Published figures keep their values, and say what is known of them today. */
export function restated(inputs: QuoteInputs, published: FigureSource): FigureSource {
  return (need) => {
    const reading = published(need);
    if (!reading) return undefined;
    if (wasRetracted(inputs, reading)) return { ...reading, retracted: true };
    return sameToday(inputs, reading) ?? reading;
  };
}

/** Prices a month from today's tariffs. A refusal names every missing figure. */
export function quote(inputs: QuoteInputs, area: Area, month: Month, options: QuoteOptions = {}): Priced {
  const terms = options.terms ?? requireVersion(area, month);
  const source = firstOf(...present(options.prefer, todaysFigures(inputs), options.fallback));
  const lacks = gather(source, terms, month)
    .lacking.filter(({ kind }) => kind !== "subsidy")
    .map((need) => ({ ...captionOf(need, formulaOf(terms)), ...need }));
  if (lacks.length > 0) throw new LacksFigures(inputs.book, lacks, month);
  return { terms, prices: priceFrom(source, { area, month, terms }, inputs.tariffs.national) };
}

/** Prices that a person gave in place of a month's usual ones. */
export function givenFigures(given: GivenPrices, terms: Terms, month: Month): FigureSource {
  const review = reviewMonthOf(terms, month);
  return (need) => {
    const price = isUsualFuel(need) && meterMonthOf(need) === review ? given[need.name] : undefined;
    return price === undefined ? undefined : { ...need, price, basis: "given" };
  };
}

/** Today's figures, to set another version beside a month. Revised statistics would not compare with its own. */
export function comparableFigures(inputs: QuoteInputs, prices: PricedMonth): FigureSource {
  const today = todaysFigures(inputs);
  return (need) => {
    const reading = today(need);
    return reading?.basis === "revised" && !isReferenceOnly(prices) ? undefined : reading;
  };
}
