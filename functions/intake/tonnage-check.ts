import { countElapsedMonths, formatJapaneseMonth, type Month } from "../core/calendar.ts";
import { type Amount, formatWithCommas, toDecimal } from "../core/decimal.ts";
import { createFileRefusal } from "../input/fault.ts";
import { type MonthlyFuelImports } from "../pricing/priced-month-schema.ts";
import { type Fuel, toLocalizedFuelName } from "../pricing/terms.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";

// Catches a statistics table that covers only part of Japan's imports. The tables for one customs house, for containers
// or for air cargo look like the national table, and give plausible prices.

/**
 * The fuels whose monthly import tonnage is steady enough to check. Butane is left out, because its tonnage varies
 * tenfold.
 */
const FUELS_WITH_STEADY_TONNAGE: readonly Fuel[] = ["lng", "propane", "lpgTotal"];
/**
 * A month's tonnage may be at most this many times larger or smaller than the median. From 2022-10 to 2026-10, every
 * month of the checked fuels was within 0.68 to 1.6 times its fuel's median.
 */
const MAX_TONNAGE_DEVIATION_FACTOR = 2;
const MONTHS_IN_TONNAGE_MEDIAN = 12;

/** Refuses an official file in which a month's tonnage cannot be the whole country's. */
export function assertPlausibleNationalTonnage(
  fileName: string,
  imports: readonly MonthlyFuelImports[],
  fuelPrices: FuelPriceLookup,
): void {
  // A month passes if it is near either of two medians: that of the tariff folders' figures alone, or that of all known
  // figures. The first is there so that a wrong table in the ledger cannot keep the right table out.
  const lookups = [fuelPrices.copyWithEntries([]), fuelPrices];
  for (const fuel of FUELS_WITH_STEADY_TONNAGE) {
    const known = lookups.map((each) => each.listLatestImportsByMonth(fuel));
    for (const { month, tonnes } of imports.filter((row) => row.fuel === fuel).toReversed()) {
      const medians = known.flatMap((months) => calculateMedianTonnage(months, month) ?? []);
      const isNearMedian = (median: Amount): boolean =>
        toDecimal(tonnes).times(MAX_TONNAGE_DEVIATION_FACTOR).gte(median) &&
        toDecimal(median).times(MAX_TONNAGE_DEVIATION_FACTOR).gte(tonnes);
      const [median] = medians;
      if (!median || medians.some(isNearMedian)) continue;
      throw createFileRefusal(fileName, {
        en:
          `${fuel} for ${month} is ${formatWithCommas(tonnes)} t, where about ${formatWithCommas(median)} t is usual for the whole country. ` +
          "This may be a table of one customs house, or of containers or air cargo. Use the table of the whole country (全国分).",
        ja: `${formatJapaneseMonth(month)}の${toLocalizedFuelName(fuel).ja}の輸入量が${formatWithCommas(tonnes)}トンですが、全国では通常${formatWithCommas(median)}トン前後です。税関別、コンテナー、航空貨物の表かもしれません。全国分の表を使ってください。`,
      });
    }
  }
}

/**
 * Calculates the median tonnage of the known months nearest to `month`. Returns undefined for a month that is over a
 * year before all of them, because volumes were different in earlier years.
 */
function calculateMedianTonnage(known: readonly MonthlyFuelImports[], month: Month): Amount | undefined {
  if (known.every((row) => countElapsedMonths(month, row.month) > MONTHS_IN_TONNAGE_MEDIAN)) return undefined;
  const countMonthsAway = (row: MonthlyFuelImports): number => Math.abs(countElapsedMonths(row.month, month));
  const nearest = known.toSorted((a, b) => countMonthsAway(a) - countMonthsAway(b)).slice(0, MONTHS_IN_TONNAGE_MEDIAN);
  return nearest.map(({ tonnes }) => tonnes).sort((a, b) => toDecimal(a).cmp(b))[Math.floor(nearest.length / 2)];
}
