import { addMonths, formatJapaneseMonth, type Month } from "../core/calendar.ts";
import { type Amount, formatPercentChange, formatWithCommas, toDecimal } from "../core/decimal.ts";
import { type LocalizedText } from "../core/localization.ts";
import { isFuel } from "../pricing/formula/needs.ts";
import { calculateFuelPriceFromImports } from "../pricing/fuel-price.ts";
import { type MonthlyFuelImports } from "../pricing/priced-month-schema.ts";
import { type Fuel, JAPANESE_FUEL_NAMES } from "../pricing/terms.ts";
import { type StatisticsFileContents } from "../statistics/file-contents.ts";
import { type ImportedFigureKey } from "../statistics/ledger-entries/entries.ts";
import { getImportedSubsidiesByMonth } from "../statistics/ledger-entries/imported-subsidies.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";

/** A price that an import brought in. It is shown next to the previous value, so that a typo is easy to spot. */
export type NewlyImportedFigure = {
  /** For an `average` this is the meter month. For the other kinds it is the month that the figure is about. */
  month: Month;
  /** The price in yen a tonne or, for a series, in that series' unit. */
  price: Amount;
  previous: Amount | null;
} & ({ kind: "average" | "imports"; fuel: Fuel } | { kind: "series"; name: string; label: string });

/**
 * At most this many imported figures are shown to a person, because a whole time series has hundreds. The JSON output
 * lists them all.
 */
export const MAX_IMPORTED_FIGURES_SHOWN = 60;

export function listNewlyImportedFigures(
  imported: Pick<StatisticsFileContents, "imports" | "averages" | "series">,
  before: FuelPriceLookup,
  after: FuelPriceLookup,
): NewlyImportedFigure[] {
  const calculatePricePerTonne = (row: MonthlyFuelImports | undefined): Amount | undefined =>
    row && calculateFuelPriceFromImports([row], "revised")?.price;
  const imports = imported.imports.flatMap((row): NewlyImportedFigure[] => {
    const { month, fuel } = row;
    const price = calculatePricePerTonne(row);
    const previous = calculatePricePerTonne(after.findLatestImports(fuel, addMonths(month, -1))) ?? null;
    return price && !before.isImportsRowStillKnown(row) ? [{ kind: "imports", month, fuel, price, previous }] : [];
  });
  const averages = imported.averages.map(({ meterMonth: month, fuel, price }): NewlyImportedFigure => {
    return {
      kind: "average",
      month,
      fuel,
      price,
      previous: after.findFuelPrice(fuel, addMonths(month, -1))?.price ?? null,
    };
  });
  const series = imported.series.map(({ name, label, month, value: price }): NewlyImportedFigure => {
    return {
      kind: "series",
      month,
      name,
      label,
      price,
      previous: after.series.findLastEarlierValue(name, month)?.value ?? null,
    };
  });
  return [...imports, ...averages, ...series];
}

export function describeNewlyImportedFigures(figures: readonly NewlyImportedFigure[]): LocalizedText[] {
  const lines = figures.slice(-MAX_IMPORTED_FIGURES_SHOWN).map((figure): LocalizedText => {
    const { month, price, previous } = figure;
    const before =
      previous &&
      `${formatWithCommas(previous)}${toDecimal(previous).gt(0) ? ` (${formatPercentChange(previous, price)})` : ""}`;
    if (figure.kind === "series")
      return {
        en: `  ${month} ${figure.name}: ${formatWithCommas(price)}, ${before ? `before it ${before}` : "nothing before it"}`,
        ja: `  ${formatJapaneseMonth(month)}　${figure.label}：${formatWithCommas(price)}　前回：${before || "なし"}`,
      };
    const { kind, fuel } = figure;
    return {
      en: `  ${kind === "average" ? "Meter month" : "Imports of"} ${month} ${fuel}: ${formatWithCommas(price)} yen a tonne, ${before ? `the month before ${before}` : "nothing for the month before"}`,
      ja: `  ${formatJapaneseMonth(month)}${kind === "average" ? "検針分" : "の輸入"}　${JAPANESE_FUEL_NAMES[fuel]}：${formatWithCommas(price)}円/トン　前月：${before || "なし"}`,
    };
  });
  const omittedCount = figures.length - MAX_IMPORTED_FIGURES_SHOWN;
  const omitted = {
    en: `  (${omittedCount} earlier figures are not shown)`,
    ja: `  （これより前の${omittedCount}件は省略します）`,
  };
  return omittedCount > 0 ? [omitted, ...lines] : lines;
}

/**
 * Finds the value that a person has already entered for a figure, in an imported file or in the tariff folder. For a
 * subsidy, only an imported value counts.
 */
export function findPreviouslyEnteredFigure(
  fuelPrices: FuelPriceLookup,
  { kind, name, month }: ImportedFigureKey,
): Amount | undefined {
  if (kind === "subsidy") return getImportedSubsidiesByMonth(fuelPrices.entries).get(month)?.yenPerM3;
  if (!isFuel(name)) return fuelPrices.series.findSeriesValue(name, month)?.price;
  const known = fuelPrices.findFuelPrice(name, month);
  return known?.basis === "announced" ? known.price : undefined;
}
