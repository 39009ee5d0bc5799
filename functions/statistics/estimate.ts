import { addMonths, earlierOf, type Month, monthsBetween, monthsIn, monthText } from "../core/calendar.ts";
import { type Amount, type Decimal, exact, grouped, plain, ZERO } from "../core/decimal.ts";
import { sentences, type Words } from "../core/language.ts";
import { isFuel, shifted } from "../pricing/formula/needs.ts";
import { averageFuelPrice } from "../pricing/fuel-price.ts";
import { type Need } from "../pricing/priced-month.ts";
import { round } from "../pricing/rounding.ts";
import { type FuelBook } from "./fuel-book.ts";

// A guess at figures that are not out yet: the newest month repeats.

export interface Estimate {
  price: Amount;
  /** The month that stands in for the later ones. */
  repeats: Month;
  miss?: Miss;
}

/** How far such guesses, made as many months ahead, have been from the statistics. In yen a tonne, to the nearest 100. */
export interface Miss {
  months: number;
  median: Amount;
  /** One guess in ten has missed by this much or more. */
  tenth: Amount;
}

/** Fewer would say little of one month in ten. */
const FEWEST_GUESSES = 12;

/** Undefined where nothing came before that could repeat. The subsidy is taken as none. */
export function guessAt(book: FuelBook, need: Need): Omit<Estimate, "miss"> | undefined {
  const { kind, name, window } = need;
  if (kind === "subsidy") return { price: "0", repeats: window.to };
  if (!isFuel(name)) {
    const last = book.series.lastBefore(name, window.to);
    return last && { price: last.value, repeats: last.month };
  }
  const months = book.monthsOf(name).map(({ month }) => month);
  const repeats = months.sort().findLast((month) => month <= window.to);
  const price = repeats && priceKnowing(book, need, repeats);
  return repeats && price ? { price, repeats } : undefined;
}

/** The guess, and for a fuel how far such guesses have missed. */
export function estimateOf(book: FuelBook, need: Need): Estimate | undefined {
  const guess = guessAt(book, need);
  if (!guess || !isFuel(need.name)) return guess;
  const ahead = monthsBetween(guess.repeats, need.window.to);
  const misses = book.monthsOf(need.name).flatMap(({ month }) => {
    const then = shifted(need, monthsBetween(need.window.to, month));
    const guessed = priceKnowing(book, then, addMonths(month, -ahead));
    const outcome = priceKnowing(book, then, month);
    return guessed && outcome ? exact(guessed).minus(outcome).abs() : [];
  });
  return { ...guess, miss: missOf(misses) };
}

function priceKnowing(book: FuelBook, { kind, name, window }: Need, last: Month): Amount | undefined {
  const rows = monthsIn(window).map((month) => (isFuel(name) ? book.newest(name, earlierOf(month, last)) : undefined));
  if (!rows.every((row) => row !== undefined)) return undefined;
  return averageFuelPrice(rows, "given", kind === "average" ? undefined : "half-up 1")?.price;
}

function missOf(misses: readonly Decimal[]): Miss | undefined {
  const { length } = misses;
  if (length < FEWEST_GUESSES) return undefined;
  const sorted = misses.toSorted((a, b) => a.cmp(b));
  const at = (share: number): Amount => plain(round(sorted[Math.floor(length * share)] ?? ZERO, "half-up 100"));
  return { months: length, median: at(0.5), tenth: at(0.9) };
}

export function describeEstimate({ kind, name }: Need, { repeats, miss }: Estimate): Words {
  if (kind === "subsidy")
    return { en: "It is not known yet, and is taken as 0.", ja: "まだ分からないため、0円としています。" };
  if (!isFuel(name))
    return { en: `The figure of ${repeats} repeats.`, ja: `${monthText(repeats)}と同じ値が続くとした見込みです。` };
  return sentences(
    {
      en: `The statistics of ${repeats} repeat.`,
      ja: `${monthText(repeats)}の貿易統計と同じ輸入が続くとした見込みです。`,
    },
    miss && {
      en: `Over ${miss.months} past months, that missed by about ${grouped(miss.median)} yen a tonne in a typical month, and by ${grouped(miss.tenth)} or more in one month of ten.`,
      ja: `過去${miss.months}か月の実績との差は、通常1トンあたり${grouped(miss.median)}円程度、10回に1回は${grouped(miss.tenth)}円以上でした。`,
    },
  );
}
