import { addMonths, type Month } from "../core/calendar.ts";
import { present } from "../core/lists.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { type AreaIndex, newestMonthIn, recordedMonths, revisionOf } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { type Breakdown, breakdownOf } from "../pricing/changes/breakdown.ts";
import { type PriceChange, priceChangeBetween } from "../pricing/comparison.ts";
import { carriedFrom, firstOf } from "../pricing/formula/source.ts";
import { type Priced } from "../pricing/price-month.ts";
import { comparableFigures, type QuoteOptions, quote, restated } from "../statistics/quote.ts";
import { type Area, requireVersion } from "../tariff/area.ts";
import { type PriceInputs } from "./price-inputs.ts";

/** What a month does to prices and to a bill, against the month before. */
export interface MonthlyChange {
  change?: PriceChange;
  breakdown?: Breakdown;
}

/** One area's tariff beside what it has published. Whatever prices one of its months does so here. */
export class AreaBook {
  readonly inputs: PriceInputs;
  readonly area: Area;
  readonly index: AreaIndex;
  /** At least those on either side of each month that is not on record. */
  readonly records: ReadonlyMap<Month, MonthRecord>;

  constructor(inputs: PriceInputs, area: Area, index: AreaIndex, records: ReadonlyMap<Month, MonthRecord> = new Map()) {
    this.inputs = inputs;
    this.area = area;
    this.index = index;
    this.records = records;
  }

  /** `months` are read too, where they are on record. */
  static async open(
    ledger: Ledger,
    inputs: PriceInputs,
    area: Area,
    index: AreaIndex,
    months: readonly Month[] = [],
  ): Promise<AreaBook> {
    const followsAGap = (month: Month): boolean => area.versions.some(({ from }) => from < month);
    const edges = index.months.flatMap(({ from, to }) => (followsAGap(from) ? [from, to] : [to]));
    return new AreaBook(inputs, area, index, await ledger.recordsFor(index, [...edges, ...months]));
  }

  get latest(): MonthRecord | undefined {
    return this.records.get(newestMonthIn(this.index) ?? "");
  }

  publishedBefore(month: Month): MonthRecord | undefined {
    return this.records.get(recordedMonths(this.index).findLast((each) => each < month) ?? "");
  }

  publishedAfter(month: Month): MonthRecord | undefined {
    return this.records.get(recordedMonths(this.index).find((each) => each > month) ?? "");
  }

  publishedAround(month: Month): MonthRecord[] {
    return present(this.publishedBefore(month), this.publishedAfter(month));
  }

  /**
   * From today's tariffs and figures. A month that is not on record carries on from those that are: it takes the
   * figures of every review that has gone out, whatever has been imported since.
   */
  price(month: Month, { terms = requireVersion(this.area, month), prefer, fallback }: QuoteOptions = {}): Priced {
    const published = revisionOf(this.index, month) === 0 ? this.publishedAround(month) : [];
    const carried = published.map((record) => restated(this.inputs, carriedFrom(record, terms, month)));
    return quote(this.inputs, this.area, month, { terms, fallback, prefer: firstOf(...present(prefer), ...carried) });
  }

  /** Against the month before as it was published, or else as it would be priced. */
  changeIn(now: Priced, previous = this.asItWouldStand(addMonths(now.prices.month, -1))): MonthlyChange {
    if (!previous) return {};
    return {
      change: priceChangeBetween(previous.prices, now.prices),
      breakdown: breakdownOf(previous, now, comparableFigures(this.inputs, now.prices)),
    };
  }

  private asItWouldStand(month: Month): Priced | undefined {
    const priced = this.records.get(month) ?? attempt(() => this.price(month));
    return priced instanceof Refusal ? undefined : priced;
  }
}
