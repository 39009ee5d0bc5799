import { type AreaBook } from "../../adjust/area-book.ts";
import { type DifferingMonth, differing } from "../../adjust/reprice.ts";
import { type Month } from "../../core/calendar.ts";
import { recordedMonths, revisionOf } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { inputsOf } from "../../pricing/figures.ts";
import { needsOf } from "../../pricing/formula/needs.ts";
import { subsidyNeed } from "../../pricing/formula/source.ts";
import { type Imports, type Need } from "../../pricing/priced-month.ts";
import { retractionsIn } from "../../statistics/entered.ts";
import { type QuoteInputs, todaysFigures } from "../../statistics/quote.ts";
import { versionIn } from "../../tariff/area.ts";

/** What pricing a recorded month again would read, besides its area's tariff. */
interface Reads {
  needs: Need[];
  rows: Imports[];
}

/** A month that was found to be priced as recorded, and what those figures then were. */
type Agreement = Reads & { revision: number; figures: string };

function figuresNow(inputs: QuoteInputs, { needs, rows }: Reads): string {
  return JSON.stringify([needs.map(todaysFigures(inputs)), rows.every((row) => inputs.book.knows(row))]);
}

function readsOf({ terms, prices }: MonthRecord, today: MonthRecord["terms"] = terms): Reads {
  const used = inputsOf(prices);
  const needs = [...needsOf(today, prices.month), subsidyNeed(prices.month)];
  return { needs, rows: used.flatMap(({ months = [] }) => months) };
}

/** Newest first. A month that agreed is read and priced again only once one of its own inputs has changed. */
export async function differencesIn(ledger: Ledger, book: AreaBook): Promise<DifferingMonth[]> {
  const { area, index, inputs } = book;
  const { taxRates } = inputs.tariffs.national;
  const common = [ledger.table.identity, area, taxRates, retractionsIn(inputs.book.entries).length];
  const agreements = ledger.memory.recall(`agreements of ${area.id}`, common, () => new Map<Month, Agreement>());
  const stillAgrees = (month: Month): boolean => {
    const known = agreements.get(month);
    return known?.revision === revisionOf(index, month) && known.figures === figuresNow(inputs, known);
  };
  const open = recordedMonths(index).filter((month) => !stillAgrees(month));
  return [...(await ledger.recordsFor(index, open))].reverse().flatMap(([month, record]) => {
    const found = differing(book, record);
    if (found.length > 0) return found;
    const reads = readsOf(record, versionIn(area, month));
    agreements.set(month, { ...reads, revision: record.revision, figures: figuresNow(inputs, reads) });
    return [];
  });
}
