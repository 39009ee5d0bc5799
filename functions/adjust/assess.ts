import { type AreaIndex, revisionOf } from "../ledger/area-index.ts";
import { addMonths, type Day, type Month, monthOf } from "../pricing/calendar.ts";
import { isReferenceOnly } from "../pricing/figures.ts";
import type { PricedMonth } from "../pricing/priced-month.ts";
import { attempt, Refusal } from "../pricing/refusal.ts";
import { fuelsOf, type Terms } from "../pricing/terms.ts";
import { type Area, monthsInForce, requireVersion } from "../tariff/area.ts";
import { priceArea, UnknownSubsidy } from "../tariff/price-area.ts";
import type { Basis } from "./context.ts";
import { fingerprintOf, type Hold, holdsOn } from "./holds.ts";

export interface Priced {
  month: Month;
  terms: Terms;
  prices: PricedMonth;
}

export interface HeldMonth {
  area: string;
  month: Month;
  holds: Hold[];
  fingerprint: string;
  /** Absent where the hold leaves nothing to price, and so nothing to approve. */
  priced?: Priced;
}

/** A month with no usable fuel prices, or one that its tariff cannot price. */
export interface StuckMonth {
  month: Month;
  reason: string;
}

/** An area's unrecorded months by what can be done with them, newest first. */
export interface Assessment {
  ready: Priced[];
  held: HeldMonth[];
  waiting: StuckMonth[];
  refused: StuckMonth[];
}

function lastMonthDue(today: Day): Month {
  return addMonths(monthOf(today), 2);
}

export function assess(
  basis: Basis,
  area: Area,
  index: AreaIndex,
  allowsRevised: (month: Month) => boolean,
): Assessment {
  const { book, tariffs, today } = basis;
  const assessment: Assessment = { ready: [], held: [], waiting: [], refused: [] };
  const hold = (month: Month, holds: Hold[], priced?: Priced): void => {
    const fingerprint = fingerprintOf(area, month, priced?.prices, holds);
    assessment.held.push({ area: area.id, month, holds, fingerprint, priced });
  };

  for (const month of monthsInForce(area, lastMonthDue(today)).reverse()) {
    if (revisionOf(index, month) > 0) continue;
    const terms = requireVersion(area, month);
    const lacking = fuelsOf(terms).filter((fuel) => !book.priceOf(fuel, month));
    if (lacking.length > 0) {
      assessment.waiting.push({ month, reason: `${book.describeLack(lacking, month)}.` });
      continue;
    }
    const fuels = book.pricesFor(fuelsOf(terms), month);
    if (isReferenceOnly({ fuels }) && !allowsRevised(month)) {
      assessment.waiting.push({ month, reason: whyOnlyRevised(basis, month) });
      continue;
    }
    const prices = attempt(() => priceArea({ area, month, terms, fuels }, tariffs.national));
    if (prices instanceof UnknownSubsidy) hold(month, [{ cause: "subsidy-unknown", detail: prices.message }]);
    else if (prices instanceof Refusal) assessment.refused.push({ month, reason: prices.message });
    else {
      const holds = holdsOn(area, prices, book);
      if (holds.length > 0) hold(month, holds, { month, terms, prices });
      else assessment.ready.push({ month, terms, prices });
    }
  }
  return assessment;
}

function whyOnlyRevised({ book }: Basis, month: Month): string {
  const year = book.awaitedYear(month);
  return year === undefined
    ? `Meter month ${month} has only revised statistics. Import its announced averages, or use --allow-revised.`
    : `Meter month ${month} waits for a check of the file for ${year}. Use "gencho run --fetch", or import that file.`;
}
