import type { MonthRecord } from "../ledger/record.ts";
import type { Month } from "../pricing/calendar.ts";
import { fuelPricesIn } from "../pricing/figures.ts";
import type { PricedMonth } from "../pricing/priced-month.ts";
import { Refusal } from "../pricing/refusal.ts";
import type { Terms } from "../pricing/terms.ts";
import { type QuoteOptions, quote, type Sources } from "../statistics/quote.ts";
import { type Area, requireVersion } from "../tariff/area.ts";
import { loadTariffs } from "../tariff/tariffs.ts";
import type { Session } from "./session.ts";

export interface BilledMonth {
  prices: PricedMonth;
  terms: Terms;
  /** Null where the month was priced from today's tariffs. */
  revision: number | null;
}

/** One area's months as customers are billed for them: as recorded, or else from today's tariffs. */
export class BilledMonths implements Sources {
  readonly area: Area;
  readonly tariffs: Sources["tariffs"];
  readonly book: Sources["book"];
  private readonly records: ReadonlyMap<Month, MonthRecord>;

  private constructor(area: Area, { tariffs, book }: Sources, records: ReadonlyMap<Month, MonthRecord>) {
    this.area = area;
    this.tariffs = tariffs;
    this.book = book;
    this.records = records;
  }

  static async load(session: Session, id: string, months: readonly Month[]): Promise<BilledMonths> {
    const tariffs = await loadTariffs(session.folders, { only: id });
    const [area] = tariffs.areas;
    if (!area) throw new Refusal(`There is no area "${id}". See "gencho check".`);
    return session.withStoresIfAny(async (stores) => {
      const ledger = stores?.ledger;
      const index = (await ledger?.indexes())?.get(id);
      const records = index && (await ledger?.recordsFor(index, months));
      return new BilledMonths(area, { tariffs, book: await session.book(stores) }, records ?? new Map());
    });
  }

  termsIn(month: Month): Terms {
    return this.records.get(month)?.terms ?? requireVersion(this.area, month);
  }

  /** Given fuel prices, or another version, ask a question that the record does not answer. */
  at(month: Month, { given, terms }: QuoteOptions = {}): BilledMonth {
    const record = this.records.get(month);
    if (record && !given && !terms) return record;
    return {
      prices: quote(this, this.area, month, { given, terms }),
      terms: terms ?? requireVersion(this.area, month),
      revision: null,
    };
  }
}

/** "as recorded (revision 1); lng 94610 announced". */
export function describeOrigin({ prices, revision }: BilledMonth): string {
  const fuels = fuelPricesIn(prices).map(([fuel, { price, basis }]) => `${fuel} ${price} ${basis}`);
  return `${revision === null ? "from today's tariffs" : `as recorded (revision ${revision})`}; ${fuels.join(", ") || "fixed prices"}`;
}
