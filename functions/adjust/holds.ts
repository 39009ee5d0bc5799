import { sha256 } from "../input/file.ts";
import { addMonths, windowOf } from "../pricing/calendar.ts";
import { exact, grouped, percent } from "../pricing/decimal.ts";
import { figuresOf, fuelPricesIn } from "../pricing/figures.ts";
import type { Imports, PricedMonth } from "../pricing/priced-month.ts";
import type { Disagreement } from "../statistics/entries.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import type { Area } from "../tariff/area.ts";

const LARGEST_MOVE = "0.3";

/** A reason why a month must not go out unseen. */
export interface Hold {
  cause: "approval" | "disagreement" | "subsidy-unknown" | "subsidy-unconfirmed" | "price-move";
  detail: string;
}

export function holdsOn(area: Area, prices: PricedMonth, book: FuelBook): Hold[] {
  const holds = [...disagreementHolds(prices, book), ...priceMoveHolds(prices, book)];
  if (prices.subsidy?.confirmed === false && !area.sample) {
    const detail = `The subsidy of ${prices.subsidy.yenPerM3} yen for ${prices.month} is unconfirmed. Confirm it in national.yaml.`;
    holds.push({ cause: "subsidy-unconfirmed", detail });
  }
  if (area.approval) holds.push({ cause: "approval", detail: "The area requires approval." });
  return holds;
}

export function describeDisagreement({ estat, customs }: Disagreement): string {
  const figures = ({ tonnes, thousandYen }: Imports): string =>
    `${grouped(tonnes)} t for ${grouped(thousandYen)} thousand yen`;
  return `The sources disagree on ${estat.fuel} in ${estat.month}: e-Stat has ${figures(estat)}, customs ${figures(customs)}.`;
}

/** One wrong row puts the whole file in doubt, so every fuel that is computed from it waits. */
function disagreementHolds(prices: PricedMonth, book: FuelBook): Hold[] {
  if (fuelPricesIn(prices).every(([, { basis }]) => basis === "announced")) return [];
  const { from, to } = windowOf(prices.month);
  const inputs = fuelPricesIn(prices).flatMap(([, { months = [] }]) => months);
  const standing = book.disagreements.filter(({ estat }) => from <= estat.month && estat.month <= to);
  // The sources may have come to agree on a new figure, while release day's is still the one that was contradicted.
  const withdrawn = book.withdrawn.filter(({ estat }) =>
    inputs.some(({ month, sha256 }) => month === estat.month && sha256 === estat.sha256),
  );
  const details = [
    ...standing.map(describeDisagreement),
    ...withdrawn.map(
      (old) => `${describeDisagreement(old)} e-Stat has changed it since, but this month rests on the first figure.`,
    ),
  ];
  return details.map((detail) => ({ cause: "disagreement", detail }));
}

function priceMoveHolds(prices: PricedMonth, book: FuelBook): Hold[] {
  return fuelPricesIn(prices).flatMap(([fuel, { price }]): Hold[] => {
    const before = book.priceOf(fuel, addMonths(prices.month, -1))?.price;
    if (before === undefined || exact(price).minus(before).abs().lte(exact(before).times(LARGEST_MOVE))) return [];
    const move = `from ${grouped(before)} to ${grouped(price)} yen a tonne`;
    return [{ cause: "price-move", detail: `${fuel} moved more than ${percent(LARGEST_MOVE)} in a month, ${move}.` }];
  });
}

/** Changes whenever the figures or the reasons for holding them do. */
export function fingerprintOf(
  area: Area,
  month: string,
  prices: PricedMonth | undefined,
  holds: readonly Hold[],
): string {
  return sha256(JSON.stringify([area.id, month, prices && figuresOf(prices), holds])).slice(0, 12);
}
