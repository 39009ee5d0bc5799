import { addMonths, formatJapaneseMonth, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { toDecimal } from "../../core/decimal.ts";
import { buildMessageNamingFile, type Message } from "../../core/localization.ts";
import { type Reading } from "../../pricing/priced-month-schema.ts";
import { SERIES_FILE_NAME } from "../../tariff/folder/tariff-source.ts";
import { type SeriesRow } from "../file-contents.ts";
import { type StatisticsRelease } from "../ledger-entries/entries.ts";

/** How many months back to look for a series' previous value, since a series need not have a value for every month. */
const SERIES_LOOKBACK_MONTHS = 12;

/**
 * Looks up the monthly values that a retailer supplies for its custom formulas. An imported value outranks series.csv,
 * and the latest import counts.
 */
export class SeriesLookup {
  private readonly rows = new Map<string, SeriesRow & { sha256?: string }>();

  constructor(table: readonly SeriesRow[], releases: readonly StatisticsRelease[]) {
    const imported = releases.flatMap(({ series = [], name, sha256 }) =>
      series.map((row) => ({ source: name, ...row, sha256 })),
    );
    for (const row of [...table.map((each) => ({ source: SERIES_FILE_NAME, ...each })), ...imported])
      this.rows.set(`${row.name} ${row.month}`, row);
  }

  findSeriesValue(name: string, month: Month): Pick<Reading, "price" | "source" | "sha256"> | undefined {
    const row = this.rows.get(`${name} ${month}`);
    return row && { price: row.value, source: row.source, sha256: row.sha256 };
  }

  findLastEarlierValue(name: string, month: Month): SeriesRow | undefined {
    const earlier = listMonthsInRange({ from: addMonths(month, -SERIES_LOOKBACK_MONTHS), to: addMonths(month, -1) });
    return earlier.flatMap((each) => this.rows.get(`${name} ${each}`) ?? []).at(-1);
  }

  /**
   * Tells whether the value that counts for this series and month was imported into the ledger, and equals the row's.
   */
  isValueAlreadyImported({ name, month, value }: SeriesRow): boolean {
    const known = this.findSeriesValue(name, month);
    return known?.sha256 !== undefined && toDecimal(known.price).eq(value);
  }

  /**
   * Builds a warning for each row of series.csv that an import overrides. Without the warning, editing such a row would
   * silently have no effect.
   */
  describeRowsOverriddenByImports(table: readonly SeriesRow[]): Message[] {
    return table.flatMap(({ name, label, month, value }) => {
      const { price = value } = this.findSeriesValue(name, month) ?? {};
      if (toDecimal(price).eq(value)) return [];
      return buildMessageNamingFile(SERIES_FILE_NAME, ({ en, ja }) => ({
        en: `For ${name} in ${month}, the imported ${price} counts, and not the ${value} of ${en}.`,
        ja: `${formatJapaneseMonth(month)}の${label}は、${ja} の${value}ではなく、取り込んだ${price}を使います。`,
      }));
    });
  }
}
