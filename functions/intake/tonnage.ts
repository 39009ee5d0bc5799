import { type Month, monthsBetween, monthText } from "../core/calendar.ts";
import { type Amount, exact, grouped } from "../core/decimal.ts";
import { refuseFile } from "../input/fault.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { type Fuel, fuelWords } from "../pricing/terms.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";

// Tables of one customs house, and of containers or air cargo, look like the nation's and give plausible prices.

/** Butane is left out: its monthly tonnage varies tenfold. */
const STEADY_FUELS: readonly Fuel[] = ["lng", "propane", "lpgTotal"];
/** From 2022-10 to 2026-10, no month of these lay outside 0.68 to 1.6 times its fuel's median. */
const LARGEST_FACTOR = 2;
const MONTHS_COMPARED = 12;

/** Refuses an official file in which a month's tonnage cannot be the whole country's. */
export function refuseUnlikelyTonnage(file: string, imports: readonly Imports[], book: FuelBook): void {
  // The tariff folders count by themselves too, so that a wrong table in the ledger cannot keep the right one out.
  const books = [book.withEntries([]), book];
  for (const fuel of STEADY_FUELS) {
    const known = books.map((each) => each.monthsOf(fuel));
    for (const { month, tonnes } of imports.filter((row) => row.fuel === fuel).toReversed()) {
      const usuals = known.flatMap((months) => usualTonnage(months, month) ?? []);
      const isNear = (usual: Amount): boolean =>
        exact(tonnes).times(LARGEST_FACTOR).gte(usual) && exact(usual).times(LARGEST_FACTOR).gte(tonnes);
      const [usual] = usuals;
      if (!usual || usuals.some(isNear)) continue;
      throw refuseFile(file, {
        en:
          `${fuel} for ${month} is ${grouped(tonnes)} t, where about ${grouped(usual)} t is usual for the whole country. ` +
          "This may be a table of one customs house, or of containers or air cargo. Use the table of the whole country (全国分).",
        ja: `${monthText(month)}の${fuelWords(fuel).ja}の輸入量が${grouped(tonnes)}トンですが、全国では通常${grouped(usual)}トン前後です。税関別、コンテナー、航空貨物の表かもしれません。全国分の表を使ってください。`,
      });
    }
  }
}

/** The median of the nearest known months. The years before them all had other volumes, and are not judged. */
function usualTonnage(known: readonly Imports[], month: Month): Amount | undefined {
  if (known.every((row) => monthsBetween(month, row.month) > MONTHS_COMPARED)) return undefined;
  const distance = (row: Imports): number => Math.abs(monthsBetween(row.month, month));
  const nearest = known.toSorted((a, b) => distance(a) - distance(b)).slice(0, MONTHS_COMPARED);
  return nearest.map(({ tonnes }) => tonnes).sort((a, b) => exact(a).cmp(b))[Math.floor(nearest.length / 2)];
}
