import type { PriceInputs } from "../adjust/price-inputs.ts";
import type { Month } from "../core/calendar.ts";
import type { MonthRecord } from "../ledger/record.ts";
import type { PricedMonth } from "../pricing/priced-month.ts";
import type { Terms } from "../pricing/terms.ts";
import { type QuoteOptions, quote } from "../statistics/quote.ts";
import { type Area, requireVersion } from "../tariff/area.ts";
import { loadTariffs } from "../tariff/tariffs.ts";
import { priceInputsOf, withStoresIfAny } from "./stores.ts";
import type { Workspace } from "./workspace.ts";

export interface BilledMonth {
  prices: PricedMonth;
  terms: Terms;
  /** Null where the month was priced from today's tariffs. */
  revision: number | null;
}

/** One area's months as customers are billed for them: as recorded, or else from today's tariffs. */
export class BilledMonths {
  readonly area: Area;
  readonly inputs: PriceInputs;
  private readonly records: ReadonlyMap<Month, MonthRecord>;

  private constructor(area: Area, inputs: PriceInputs, records: ReadonlyMap<Month, MonthRecord>) {
    this.area = area;
    this.inputs = inputs;
    this.records = records;
  }

  static async load(workspace: Workspace, idOrName: string, months: readonly Month[]): Promise<BilledMonths> {
    const tariffs = await loadTariffs(workspace.folders, { only: idOrName });
    const [area] = tariffs.areas;
    if (!area) throw new Error("loadTariffs gave neither the area nor a refusal.");
    return withStoresIfAny(workspace, async (stores) => {
      const index = months.length > 0 ? (await stores?.ledger.indexes())?.get(area.id) : undefined;
      const records = index && (await stores?.ledger.recordsFor(index, months));
      return new BilledMonths(area, await priceInputsOf(workspace, stores, tariffs), records ?? new Map());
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
      prices: quote(this.inputs, this.area, month, { given, terms }),
      terms: terms ?? requireVersion(this.area, month),
      revision: null,
    };
  }
}
