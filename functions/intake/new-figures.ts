import { addMonths, type Month, monthText } from "../core/calendar.ts";
import { type Amount, exact, grouped, percentChange } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { isFuel } from "../pricing/formula/needs.ts";
import { averageFuelPrice } from "../pricing/fuel-price.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { FUEL_NAMES, type Fuel } from "../pricing/terms.ts";
import { type Contents } from "../statistics/contents.ts";
import { type FigureKey } from "../statistics/entries.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { importedSubsidies } from "../statistics/subsidies.ts";

/** A price that an import brought, beside the month before, where a slip of the finger shows at a glance. */
export type NewFigure = {
  /** The meter month of an `average`, and the figure's own month otherwise. */
  month: Month;
  /** Yen a tonne, or a series' own unit. */
  price: Amount;
  previous: Amount | null;
} & ({ kind: "average" | "imports"; fuel: Fuel } | { kind: "series"; name: string; label: string });

/** A whole time series has hundreds. The JSON lists them all. */
export const MOST_SHOWN = 60;

export function newFigures(
  taken: Pick<Contents, "imports" | "averages" | "series">,
  before: FuelBook,
  after: FuelBook,
): NewFigure[] {
  const priceOf = (row: Imports | undefined): Amount | undefined => row && averageFuelPrice([row], "revised")?.price;
  const imports = taken.imports.flatMap((row): NewFigure[] => {
    const { month, fuel } = row;
    const price = priceOf(row);
    const previous = priceOf(after.newest(fuel, addMonths(month, -1))) ?? null;
    return price && !before.knows(row) ? [{ kind: "imports", month, fuel, price, previous }] : [];
  });
  const averages = taken.averages.map(({ meterMonth: month, fuel, price }): NewFigure => {
    return { kind: "average", month, fuel, price, previous: after.priceOf(fuel, addMonths(month, -1))?.price ?? null };
  });
  const series = taken.series.map(({ name, label, month, value: price }): NewFigure => {
    return { kind: "series", month, name, label, price, previous: after.series.lastBefore(name, month)?.value ?? null };
  });
  return [...imports, ...averages, ...series];
}

export function describeFigures(figures: readonly NewFigure[]): Words[] {
  const lines = figures.slice(-MOST_SHOWN).map((figure): Words => {
    const { month, price, previous } = figure;
    const before =
      previous && `${grouped(previous)}${exact(previous).gt(0) ? ` (${percentChange(previous, price)})` : ""}`;
    if (figure.kind === "series")
      return {
        en: `  ${month} ${figure.name}: ${grouped(price)}, ${before ? `before it ${before}` : "nothing before it"}`,
        ja: `  ${monthText(month)}　${figure.label}：${grouped(price)}　前回：${before || "なし"}`,
      };
    const { kind, fuel } = figure;
    return {
      en: `  ${kind === "average" ? "Meter month" : "Imports of"} ${month} ${fuel}: ${grouped(price)} yen a tonne, ${before ? `the month before ${before}` : "nothing for the month before"}`,
      ja: `  ${monthText(month)}${kind === "average" ? "検針分" : "の輸入"}　${FUEL_NAMES[fuel]}：${grouped(price)}円/トン　前月：${before || "なし"}`,
    };
  });
  const more = figures.length - MOST_SHOWN;
  const omitted = { en: `  (${more} earlier figures are not shown)`, ja: `  （これより前の${more}件は省略します）` };
  return more > 0 ? [omitted, ...lines] : lines;
}

/** The figure that a person has given so far, in a file or in the tariff folder. A subsidy counts only if imported. */
export function givenBefore(book: FuelBook, { kind, name, month }: FigureKey): Amount | undefined {
  if (kind === "subsidy") return importedSubsidies(book.entries).get(month)?.yenPerM3;
  if (!isFuel(name)) return book.series.figure(name, month)?.price;
  const known = book.priceOf(name, month);
  return known?.basis === "announced" ? known.price : undefined;
}
