import { z } from "zod";
import { type Month } from "../core/calendar.ts";
import { exact, grouped, plain } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { type Remark } from "../input/tables/account.ts";
import { usesStatistics } from "../pricing/figures.ts";
import { amountSchema, type Figures, type Imports, monthSchema } from "../pricing/priced-month.ts";
import { round } from "../pricing/rounding.ts";
import { FUELS } from "../pricing/terms.ts";

export const CREDIT = "出典：財務省貿易統計（https://www.customs.go.jp/toukei/）を加工して作成";

/** Empty where no month uses the statistics. */
export function creditFor(...months: Figures[]): string {
  return months.some(usesStatistics) ? CREDIT : "";
}

/** A three-month average as a retailer announced it. */
export const averageSchema = z.object({
  meterMonth: monthSchema,
  fuel: z.enum(FUELS),
  price: amountSchema,
  source: z.string().optional(),
  sha256: z.string().optional(),
});
export type Average = z.infer<typeof averageSchema>;

/** The national subsidy of one meter month, as a clerk read it in the government's announcement. */
export const subsidyRowSchema = z.object({
  meterMonth: monthSchema,
  yenPerM3: amountSchema,
  source: z.string().optional(),
});
export type SubsidyRow = z.infer<typeof subsidyRowSchema>;

/** One month of a series that a retailer's own formula reads. */
export const seriesRowSchema = z.object({
  name: z.string(),
  label: z.string(),
  month: monthSchema,
  value: amountSchema,
  source: z.string().optional(),
});
export type SeriesRow = z.infer<typeof seriesRowSchema>;

/** A commodity code that has come or gone, and the fuels and months that it leaves with no figure. */
export const codeChangeSchema = z.object({
  kind: z.enum(["new", "missing"]),
  code: z.string(),
  fuels: z.array(z.enum(FUELS)),
  months: z.array(monthSchema),
});
export type CodeChange = z.infer<typeof codeChangeSchema>;

const OFFICIAL_FORMATS = ["e-stat", "customs-series", "customs-search"] as const;
export const formatSchema = z.enum([
  ...OFFICIAL_FORMATS,
  "monthly-table",
  "averages-table",
  "subsidy-table",
  "series-table",
]);

export function isOfficial({ format }: Pick<Contents, "format">): boolean {
  return OFFICIAL_FORMATS.some((official) => official === format);
}

/** What a statistics file holds. */
export interface Contents {
  format: z.infer<typeof formatSchema>;
  imports: Imports[];
  averages: Average[];
  subsidies: SubsidyRow[];
  series: SeriesRow[];
  /** Of e-Stat's whole table: each liquefied gas's code, and the first month of its imports. */
  codes?: Record<string, Month>;
  codeChanges?: CodeChange[];
  /** What the file holds that was left out, and why. */
  remarks: Remark[];
}

export function contentsOf(format: Contents["format"], figures: Partial<Contents>): Contents {
  return { format, imports: [], averages: [], subsidies: [], series: [], remarks: [], ...figures };
}

export function countFigures({ imports, averages, subsidies, series }: Omit<Contents, "format">): number {
  return imports.length + averages.length + subsidies.length + series.length;
}

const LOWEST_PRICE = "10000";
const HIGHEST_PRICE = "500000";

/** Says why a price cannot be real, which mostly means a wrong unit. */
export function implausiblePrice(price: string): Words | undefined {
  if (exact(price).gte(LOWEST_PRICE) && exact(price).lte(HIGHEST_PRICE)) return undefined;
  const range = {
    en: `${grouped(LOWEST_PRICE)} to ${grouped(HIGHEST_PRICE)}`,
    ja: `${grouped(LOWEST_PRICE)}～${grouped(HIGHEST_PRICE)}円`,
  };
  return {
    en: `That gives ${grouped(price)} yen a tonne, outside ${range.en}. Check the figures and their units.`,
    ja: `1トンあたり${grouped(price)}円となり、通常の範囲（${range.ja}）を外れています。数値と単位を確認してください。`,
  };
}

export function implausibleImports({ fuel, tonnes, thousandYen }: Imports): Words | undefined {
  // Butane is traded thinly, and a month of samples and cartridges alone has no market price.
  if (fuel === "butane" && exact(tonnes).lt(1000) && exact(thousandYen).lt(500_000)) return undefined;
  if (exact(tonnes).isZero())
    return {
      en: "There is a value but no quantity. Check the figures.",
      ja: "金額はありますが、数量が0です。数値を確認してください。",
    };
  return implausiblePrice(plain(round(exact(thousandYen).times(1000).div(tonnes), "half-up 0.01")));
}

export function sameFigures(a: Imports, b: Imports): boolean {
  return exact(a.tonnes).eq(b.tonnes) && exact(a.thousandYen).eq(b.thousandYen);
}

export function byMonthAndFuel(a: Imports, b: Imports): number {
  return a.month.localeCompare(b.month) || FUELS.indexOf(a.fuel) - FUELS.indexOf(b.fuel);
}

export function byMeterMonthAndFuel(a: Average, b: Average): number {
  return a.meterMonth.localeCompare(b.meterMonth) || FUELS.indexOf(a.fuel) - FUELS.indexOf(b.fuel);
}

export function newestMonthOf(imports: readonly Imports[]): string | undefined {
  return imports.toSorted(byMonthAndFuel).at(-1)?.month;
}

/** A file's newest month, even if a change of code has left that with no figure. */
export function lastMonthShownBy({
  imports,
  codeChanges = [],
}: Pick<Contents, "imports" | "codeChanges">): Month | undefined {
  const months = [...imports.map(({ month }) => month), ...codeChanges.flatMap((change) => change.months)];
  return months.sort().at(-1);
}
