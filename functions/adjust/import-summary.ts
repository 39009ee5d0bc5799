import { describeMonths } from "../pricing/calendar.ts";
import { grouped } from "../pricing/decimal.ts";
import type { Imports } from "../pricing/priced-month.ts";
import { counted } from "../runtime/job.ts";
import type { Average } from "../statistics/contents.ts";
import type { Release } from "../statistics/entries.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";

// What an import tells its sender. All but the first sentence begin with their space, and may be empty.

export function describeReplaced(before: FuelBook, changes: readonly Average[]): string {
  const replaced = changes.flatMap(({ fuel, meterMonth, price }) => {
    const old = before.priceOf(fuel, meterMonth);
    return old?.basis === "announced"
      ? `${fuel} for ${meterMonth} was ${grouped(old.price)}, and is now ${grouped(price)}`
      : [];
  });
  return replaced.length > 0 ? ` Replaced: ${replaced.join("; ")}.` : "";
}

export function describeRecorded({ imports, averages }: Release): string {
  const first = imports.findLast(({ stage }) => stage === "9桁速報");
  const released = imports.findLast((row) => row.released)?.released;
  const dating = released
    ? `released ${released}${first ? ` with ${first.month} as 9桁速報` : ""}`
    : "undated, so they count as revised";
  return [
    imports.length > 0 &&
      `Recorded ${counted(imports.length, "monthly figure")} for ${describeMonths(imports.map(({ month }) => month))}, ${dating}.`,
    averages.length > 0 &&
      `Recorded ${counted(averages.length, "announced average")} for meter month ${describeMonths(averages.map(({ meterMonth }) => meterMonth))}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function describeIgnored(ignored: readonly Imports[]): string {
  if (ignored.length === 0) return "";
  const months = describeMonths(ignored.map(({ month }) => month));
  return ` Its figures for ${months} differ from the ledger's and were left out, because the file has no release day. Give one with --released.`;
}

export function describePremature(book: FuelBook, averages: readonly Average[]): string {
  const months = averages.flatMap(({ fuel, meterMonth }) => (book.isPremature(fuel, meterMonth) ? meterMonth : []));
  if (months.length === 0) return "";
  return ` No average can have been announced yet for ${describeMonths(months)}, so those months will be held. Import their figures again once they are out.`;
}
