import { sha256 } from "../input/file.ts";
import type { MonthRecord } from "../ledger/record.ts";
import { addMonths } from "../pricing/calendar.ts";
import { grouped, isFarFrom, percent, percentChange } from "../pricing/decimal.ts";
import { figuresOf, fuelPricesIn } from "../pricing/figures.ts";
import { present } from "../pricing/lists.ts";
import type { PricedMonth } from "../pricing/priced-month.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import { earliestAnnouncement } from "../statistics/schedule.ts";
import type { Area } from "../tariff/area.ts";
import { versionIn } from "../tariff/area.ts";
import { figuresWereEdited } from "../tariff/edits.ts";
import { describeDisagreement, disagreementsUnder } from "./disputes.ts";

const LARGEST_MOVE = "0.3";
const LARGEST_MISS = "0.03";

export const HOLD_CAUSES = [
  "approval",
  "subsidy-unknown",
  "subsidy-unconfirmed",
  "version-edited",
  "premature-average",
  "far-from-statistics",
  "price-move",
  "disagreement",
] as const;
export type HoldCause = (typeof HOLD_CAUSES)[number];

/** A reason why a month must not go out unseen. */
export interface Hold {
  cause: HoldCause;
  detail: string;
}

/** Every hold but a routine approval says that a figure may be wrong. */
export function isDoubtful({ cause }: Hold): boolean {
  return cause !== "approval";
}

/** `latest` is the area's newest record. */
export function holdsOn(area: Area, prices: PricedMonth, book: FuelBook, latest: MonthRecord | undefined): Hold[] {
  const holds = [...figureHolds(area, prices, book), ...editHolds(area, prices, latest)];
  if (area.approval) holds.push({ cause: "approval", detail: "The area requires approval." });
  return holds;
}

/** Doubts about the figures that a month is priced from. */
export function figureHolds(area: Area, prices: PricedMonth, book: FuelBook): Hold[] {
  const holds = [
    ...disagreementHolds(prices, book),
    ...priceMoveHolds(prices, book),
    ...announcementHolds(prices, book),
  ];
  if (prices.subsidy?.confirmed === false && !area.sample) {
    const detail = `The subsidy of ${prices.subsidy.yenPerM3} yen for ${prices.month} is unconfirmed. Confirm it in national.yaml.`;
    holds.push({ cause: "subsidy-unconfirmed", detail });
  }
  return holds;
}

/** Overwritten prices would go out as the work of the fuels, with no word of a revision. */
function editHolds(area: Area, { month, versionFrom }: PricedMonth, latest: MonthRecord | undefined): Hold[] {
  if (!latest) return [];
  const published = latest.prices.month;
  const terms = versionIn(area, published);
  const restsOnIt = month > published || versionFrom === terms?.from;
  if (!restsOnIt || (terms && !figuresWereEdited(latest.terms, terms, published))) return [];
  const detail = `The version from ${latest.terms.from}, under which ${published} was published, has been ${terms ? "edited" : "removed"} since.`;
  return [{ cause: "version-edited", detail }];
}

function disagreementHolds(prices: PricedMonth, book: FuelBook): Hold[] {
  const inputs = fuelPricesIn(prices).flatMap(([, { months = [] }]) => months);
  // The sources may have come to agree on a new figure, while release day's is still the one that was contradicted.
  const withdrawn = book.withdrawn.filter(({ estat }) =>
    inputs.some(({ month, sha256 }) => month === estat.month && sha256 === estat.sha256),
  );
  const details = [
    ...disagreementsUnder(prices, book).map(describeDisagreement),
    ...withdrawn.map(
      (old) => `${describeDisagreement(old)} e-Stat has changed it since, but this month rests on the first figure.`,
    ),
  ];
  return details.map((detail) => ({ cause: "disagreement", detail }));
}

function priceMoveHolds(prices: PricedMonth, book: FuelBook): Hold[] {
  return fuelPricesIn(prices).flatMap(([fuel, { price }]): Hold[] => {
    const before = book.priceOf(fuel, addMonths(prices.month, -1))?.price;
    if (before === undefined || !isFarFrom(before, price, LARGEST_MOVE)) return [];
    const move = `from ${grouped(before)} to ${grouped(price)} yen a tonne`;
    return [{ cause: "price-move", detail: `${fuel} moved more than ${percent(LARGEST_MOVE)} in a month, ${move}.` }];
  });
}

function announcementHolds(prices: PricedMonth, book: FuelBook): Hold[] {
  const { month } = prices;
  return fuelPricesIn(prices).flatMap(([fuel, { price, basis }]) => {
    if (basis !== "announced") return [];
    const own = book.releaseDayPrice(fuel, month)?.price;
    return present<Hold>(
      book.isPremature(fuel, month) && {
        cause: "premature-average",
        detail: `The average of ${grouped(price)} for ${fuel} in ${month} was entered before ${earliestAnnouncement(month)}, when none could have been announced. It may be a forecast.`,
      },
      own &&
        isFarFrom(own, price, LARGEST_MISS) && {
          cause: "far-from-statistics",
          detail: `The average of ${grouped(price)} for ${fuel} in ${month} is more than ${percent(LARGEST_MISS)} from the ${grouped(own)} that the statistics give (${percentChange(own, price)}).`,
        },
    );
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
