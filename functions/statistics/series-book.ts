import { addMonths, type Month, monthsIn, monthText } from "../core/calendar.ts";
import { exact } from "../core/decimal.ts";
import { about, type Message } from "../core/language.ts";
import { type Reading } from "../pricing/priced-month.ts";
import { SERIES_TABLE } from "../tariff/folder.ts";
import { type SeriesRow } from "./contents.ts";
import { type Release } from "./entries.ts";

/** How far back the figure before is looked for, since a series need not have one for every month. */
const MONTHS_LOOKED_BACK = 12;

/** The retailer's own series. An imported figure outranks series.csv, and the latest import counts. */
export class SeriesBook {
  private readonly rows = new Map<string, SeriesRow & { sha256?: string }>();

  constructor(table: readonly SeriesRow[], releases: readonly Release[]) {
    const imported = releases.flatMap(({ series = [], name, sha256 }) =>
      series.map((row) => ({ source: name, ...row, sha256 })),
    );
    for (const row of [...table.map((each) => ({ source: SERIES_TABLE, ...each })), ...imported])
      this.rows.set(`${row.name} ${row.month}`, row);
  }

  figure(name: string, month: Month): Pick<Reading, "price" | "source" | "sha256"> | undefined {
    const row = this.rows.get(`${name} ${month}`);
    return row && { price: row.value, source: row.source, sha256: row.sha256 };
  }

  lastBefore(name: string, month: Month): SeriesRow | undefined {
    const earlier = monthsIn({ from: addMonths(month, -MONTHS_LOOKED_BACK), to: addMonths(month, -1) });
    return earlier.flatMap((each) => this.rows.get(`${name} ${each}`) ?? []).at(-1);
  }

  /** True where the ledger has this very figure. */
  hasImported({ name, month, value }: SeriesRow): boolean {
    const known = this.figure(name, month);
    return known?.sha256 !== undefined && exact(known.price).eq(value);
  }

  /** An edit of series.csv that an import outranks would otherwise do nothing, and say nothing. */
  describeOutranked(table: readonly SeriesRow[]): Message[] {
    return table.flatMap(({ name, label, month, value }) => {
      const { price = value } = this.figure(name, month) ?? {};
      if (exact(price).eq(value)) return [];
      return about(SERIES_TABLE, ({ en, ja }) => ({
        en: `For ${name} in ${month}, the imported ${price} counts, and not the ${value} of ${en}.`,
        ja: `${monthText(month)}の${label}は、${ja} の${value}ではなく、取り込んだ${price}を使います。`,
      }));
    });
  }
}
