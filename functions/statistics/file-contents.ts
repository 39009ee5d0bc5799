import { z } from "zod";
import { type Month } from "../core/calendar.ts";
import { formatDecimal, formatWithCommas, toDecimal } from "../core/decimal.ts";
import { type LocalizedText } from "../core/localization.ts";
import { type TableReadingSummary } from "../input/tables/report/column-readings.ts";
import { usesTradeStatistics } from "../pricing/figures.ts";
import { amountSchema, type Figures, type MonthlyFuelImports, monthSchema } from "../pricing/priced-month-schema.ts";
import { applyRounding } from "../pricing/rounding.ts";
import { FUELS } from "../pricing/terms.ts";
import { type SubsidyRow } from "./subsidy-rows.ts";

// The kinds of figure that a statistics file can hold, and the checks that a figure is plausible.

/** The line that credits the source: "Made by processing the Ministry of Finance's trade statistics". */
export const TRADE_STATISTICS_ATTRIBUTION = "出典：財務省貿易統計（https://www.customs.go.jp/toukei/）を加工して作成";

/** The line that e-Stat's terms ask a service to show if it uses the API. It says that the state guarantees nothing. */
export const ESTAT_API_ATTRIBUTION =
  "このサービスは、政府統計総合窓口(e-Stat)のAPI機能を使用していますが、サービスの内容は国によって保証されたものではありません。";

/**
 * Gives the attribution line if any of the months was priced from the trade statistics, and otherwise an empty string.
 */
export function getStatisticsAttribution(...months: Figures[]): string {
  return months.some(usesTradeStatistics) ? TRADE_STATISTICS_ATTRIBUTION : "";
}

/** A fuel's three-month average price for a meter month, as a retailer announced it. */
export const announcedAverageSchema = z.object({
  meterMonth: monthSchema,
  fuel: z.enum(FUELS),
  price: amountSchema,
  source: z.string().optional(),
  sha256: z.string().optional(),
});
export type AnnouncedAverage = z.infer<typeof announcedAverageSchema>;

/**
 * One month's value of a series, which is a figure that a retailer's custom formula reads, such as an exchange rate.
 */
export const seriesRowSchema = z.object({
  name: z.string(),
  label: z.string(),
  month: monthSchema,
  value: amountSchema,
  source: z.string().optional(),
});
export type SeriesRow = z.infer<typeof seriesRowSchema>;

/** A commodity code that has appeared or disappeared, and the fuels and months that therefore have no figure. */
export const commodityCodeChangeSchema = z.object({
  kind: z.enum(["new", "missing"]),
  code: z.string(),
  fuels: z.array(z.enum(FUELS)),
  months: z.array(monthSchema),
});
export type CommodityCodeChange = z.infer<typeof commodityCodeChangeSchema>;

const OFFICIAL_FILE_FORMATS = ["e-stat", "customs-series", "customs-search"] as const;
export const statisticsFileFormatSchema = z.enum([
  ...OFFICIAL_FILE_FORMATS,
  "monthly-table",
  "averages-table",
  "subsidy-table",
  "series-table",
]);

/** Tells whether a file comes from e-Stat or customs, as opposed to being a custom table that a person made. */
export function isOfficialStatisticsFile({ format }: Pick<StatisticsFileContents, "format">): boolean {
  return OFFICIAL_FILE_FORMATS.some((official) => official === format);
}

/** The figures that were read from one statistics file, official or custom. */
export interface StatisticsFileContents extends TableReadingSummary {
  format: z.infer<typeof statisticsFileFormatSchema>;
  /** The monthly tonnes and value of each fuel's imports into Japan. */
  imports: MonthlyFuelImports[];
  averages: AnnouncedAverage[];
  subsidies: SubsidyRow[];
  series: SeriesRow[];
  /** Set only for a complete e-Stat table: each liquefied gas's code, and the first month in which it had imports. */
  codes?: Record<string, Month>;
  codeChanges?: CommodityCodeChange[];
}

export function createStatisticsFileContents(
  format: StatisticsFileContents["format"],
  figures: Partial<StatisticsFileContents>,
): StatisticsFileContents {
  return { format, imports: [], averages: [], subsidies: [], series: [], remarks: [], columns: [], ...figures };
}

export function countFiguresInFile({
  imports,
  averages,
  subsidies,
  series,
}: Omit<StatisticsFileContents, "format">): number {
  return imports.length + averages.length + subsidies.length + series.length;
}

const MIN_PLAUSIBLE_YEN_PER_TONNE = "10000";
const MAX_PLAUSIBLE_YEN_PER_TONNE = "500000";

/** Says why a price in yen a tonne cannot be real, usually a wrong unit. Gives undefined for a plausible price. */
export function describeImplausibleFuelPrice(price: string): LocalizedText | undefined {
  if (toDecimal(price).gte(MIN_PLAUSIBLE_YEN_PER_TONNE) && toDecimal(price).lte(MAX_PLAUSIBLE_YEN_PER_TONNE))
    return undefined;
  const range = {
    en: `${formatWithCommas(MIN_PLAUSIBLE_YEN_PER_TONNE)} to ${formatWithCommas(MAX_PLAUSIBLE_YEN_PER_TONNE)}`,
    ja: `${formatWithCommas(MIN_PLAUSIBLE_YEN_PER_TONNE)}～${formatWithCommas(MAX_PLAUSIBLE_YEN_PER_TONNE)}円`,
  };
  return {
    en: `That gives ${formatWithCommas(price)} yen a tonne, outside ${range.en}. Check the figures and their units.`,
    ja: `1トンあたり${formatWithCommas(price)}円となり、通常の範囲（${range.ja}）を外れています。数値と単位を確認してください。`,
  };
}

/** Says why a month's tonnes and value cannot be real. Gives undefined if they give a plausible price. */
export function describeImplausibleImports({
  fuel,
  tonnes,
  thousandYen,
}: MonthlyFuelImports): LocalizedText | undefined {
  // Little butane is traded, and a month with only samples and cartridges has no market price to check.
  if (fuel === "butane" && toDecimal(tonnes).lt(1000) && toDecimal(thousandYen).lt(500_000)) return undefined;
  if (toDecimal(tonnes).isZero())
    return {
      en: "There is a value but no quantity. Check the figures.",
      ja: "金額はありますが、数量が0です。数値を確認してください。",
    };
  const yenPerTonne = toDecimal(thousandYen).times(1000).div(tonnes);
  return describeImplausibleFuelPrice(formatDecimal(applyRounding(yenPerTonne, "half-up 0.01")));
}

export function haveSameTonnesAndValue(a: MonthlyFuelImports, b: MonthlyFuelImports): boolean {
  return toDecimal(a.tonnes).eq(b.tonnes) && toDecimal(a.thousandYen).eq(b.thousandYen);
}

export function compareByMonthAndFuel(a: MonthlyFuelImports, b: MonthlyFuelImports): number {
  return a.month.localeCompare(b.month) || FUELS.indexOf(a.fuel) - FUELS.indexOf(b.fuel);
}

export function compareByMeterMonthAndFuel(a: AnnouncedAverage, b: AnnouncedAverage): number {
  return a.meterMonth.localeCompare(b.meterMonth) || FUELS.indexOf(a.fuel) - FUELS.indexOf(b.fuel);
}

/** Gives the release day of a file's figures, which is that of its last dated row. */
export function findLastReleaseDay(imports: readonly MonthlyFuelImports[]): string | undefined {
  return imports.findLast(({ released }) => released)?.released;
}

export function findNewestFuelImportsMonth(imports: readonly MonthlyFuelImports[]): string | undefined {
  return imports.toSorted(compareByMonthAndFuel).at(-1)?.month;
}

/** Finds a file's newest month, even if a code change has left that month with no figure. */
export function findLastMonthInFile({
  imports,
  codeChanges = [],
}: Pick<StatisticsFileContents, "imports" | "codeChanges">): Month | undefined {
  const months = [...imports.map(({ month }) => month), ...codeChanges.flatMap((change) => change.months)];
  return months.sort().at(-1);
}
