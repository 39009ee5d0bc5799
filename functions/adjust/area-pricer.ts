import { addMonths, type Month } from "../core/calendar.ts";
import { keepTruthy } from "../core/lists.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import { type AreaIndex, getLatestRevision, getNewestRecordedMonth, listRecordedMonths } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { type BillChangeBreakdown, calculateBillChangeBreakdown } from "../pricing/changes/breakdown.ts";
import { chainFigureSources, createCarriedOverFigureSource } from "../pricing/formula/figure-source.ts";
import { calculateUnitPriceChangeRange, type UnitPriceChangeRange } from "../pricing/month-comparison.ts";
import { type PricedMonthWithTariffVersion } from "../pricing/price-month.ts";
import {
  createComparisonFigureSource,
  type PricingOverrides,
  priceWithCurrentFigures,
  withCurrentFigureProvenance,
} from "../statistics/price-lookup/price-with-current-figures.ts";
import { type Area, isBeforePublishingStarts, requireTariffVersionForMonth } from "../tariff/area.ts";
import { type TariffsAndFuelPrices } from "./price-inputs.ts";
import { priceUnpublishedMonthForComparison } from "./unpublished-comparisons.ts";

/** How a month's prices, and the standard household's bill, differ from those of the month before. */
export interface ChangeFromPreviousMonth {
  change?: UnitPriceChangeRange;
  breakdown?: BillChangeBreakdown;
}

/**
 * Prices one area's months from its tariff and from the records that it has already published. All code that prices a
 * month of an area goes through this class.
 */
export class AreaPricer {
  readonly inputs: TariffsAndFuelPrices;
  readonly area: Area;
  readonly index: AreaIndex;
  /** The loaded records, by month. `open` loads at least the nearest record on either side of each unrecorded month. */
  readonly records: ReadonlyMap<Month, MonthRecord>;

  constructor(
    inputs: TariffsAndFuelPrices,
    area: Area,
    index: AreaIndex,
    records: ReadonlyMap<Month, MonthRecord> = new Map(),
  ) {
    this.inputs = inputs;
    this.area = area;
    this.index = index;
    this.records = records;
  }

  /**
   * Creates a pricer, and loads the records that border on the area's unrecorded months. It also loads the records of
   * `months`, where they exist.
   */
  static async open(
    ledger: Ledger,
    inputs: TariffsAndFuelPrices,
    area: Area,
    index: AreaIndex,
    months: readonly Month[] = [],
  ): Promise<AreaPricer> {
    const hasEarlierMonthInForce = (month: Month): boolean => area.versions.some(({ from }) => from < month);
    const boundaryMonths = index.months.flatMap(({ from, to }) => (hasEarlierMonthInForce(from) ? [from, to] : [to]));
    return new AreaPricer(inputs, area, index, await ledger.readLatestRevisions(index, [...boundaryMonths, ...months]));
  }

  get newestRecord(): MonthRecord | undefined {
    return this.records.get(getNewestRecordedMonth(this.index) ?? "");
  }

  /** Finds the newest record before the given month. */
  findPreviousRecord(month: Month): MonthRecord | undefined {
    return this.records.get(listRecordedMonths(this.index).findLast((each) => each < month) ?? "");
  }

  /** Finds the oldest record after the given month. */
  findNextRecord(month: Month): MonthRecord | undefined {
    return this.records.get(listRecordedMonths(this.index).find((each) => each > month) ?? "");
  }

  listNeighbouringRecords(month: Month): MonthRecord[] {
    return keepTruthy(this.findPreviousRecord(month), this.findNextRecord(month));
  }

  /**
   * Prices a month from today's tariffs and figures. An unrecorded month stays consistent with the records next to it:
   * where it shares a price review or a moving base with one of them, it reuses the figures that were published,
   * whatever has been imported since.
   */
  priceMeterMonth(
    month: Month,
    { terms = requireTariffVersionForMonth(this.area, month), prefer, fallback }: PricingOverrides = {},
  ): PricedMonthWithTariffVersion {
    const neighbours = getLatestRevision(this.index, month) === 0 ? this.listNeighbouringRecords(month) : [];
    const carriedOver = neighbours.map((record) =>
      withCurrentFigureProvenance(this.inputs, createCarriedOverFigureSource(record, terms, month)),
    );
    return priceWithCurrentFigures(this.inputs, this.area, month, {
      terms,
      fallback,
      prefer: chainFigureSources(...keepTruthy(prefer), ...carriedOver),
    });
  }

  /**
   * Compares a month with the month before. That month is taken as it was published or, if it has no record, as it
   * would be priced today.
   */
  compareWithPreviousMonth(
    current: PricedMonthWithTariffVersion,
    previous = this.findRecordedOrPricedMonthBefore(current),
  ): ChangeFromPreviousMonth {
    if (!previous) return {};
    return {
      change: calculateUnitPriceChangeRange(previous.prices, current.prices),
      breakdown: calculateBillChangeBreakdown(
        previous,
        current,
        createComparisonFigureSource(this.inputs, current.prices),
      ),
    };
  }

  private findRecordedOrPricedMonthBefore(
    current: PricedMonthWithTariffVersion,
  ): PricedMonthWithTariffVersion | undefined {
    const month = addMonths(current.prices.month, -1);
    const record = this.records.get(month);
    if (record) return record;
    if (isBeforePublishingStarts(this.area, month)) return priceUnpublishedMonthForComparison(this, month, current);
    const priced = catchRefusal(() => this.priceMeterMonth(month));
    return priced instanceof Refusal ? undefined : priced;
  }
}
