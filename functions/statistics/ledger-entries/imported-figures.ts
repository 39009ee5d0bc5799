import { formatJapaneseMonth, formatJapaneseMonthRange, type Month, windowOf } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { SUBSIDY_VARIABLE_NAME } from "../../pricing/formula/needs.ts";
import { type Input } from "../../pricing/priced-month-schema.ts";
import { JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import { describeMonthSpan, type SubsidyRow, type SubsidySpan } from "../subsidy-rows.ts";
import {
  type FigureRetraction,
  type ImportedFigureKey,
  listStatisticsReleases,
  type StatisticsEntry,
  type StatisticsRelease,
} from "./entries.ts";

// Lists the figures that people have imported and can retract: announced averages, series and subsidies, as opposed to
// the trade statistics.

/** An announced average, a series value or a subsidy, in a form common to all three. */
export interface ImportedFigureRow extends ImportedFigureKey {
  /** The figure's Japanese name, as the clerk knows it. */
  label: string;
  value: Amount;
}

export type ImportedFigureWithRelease = ImportedFigureRow & { release: StatisticsRelease };

export function isSameFigureKey(a: ImportedFigureKey, b: ImportedFigureKey): boolean {
  return (
    a.kind === b.kind && a.name === b.name && a.month === b.month && a.until === b.until && a.openEnded === b.openEnded
  );
}

export function doesFigureCoverMonth(
  { month: from, until = from, openEnded }: ImportedFigureKey,
  month: Month,
): boolean {
  return from <= month && (openEnded || month <= until);
}

/**
 * Picks, from the imports of one figure, the one that counts in a month. That is the last import that names the month,
 * or failing that the last open-ended one that covers it.
 */
export function findImportedFigureInForce<Figure extends ImportedFigureKey>(
  imports: readonly Figure[],
  month: Month,
): Figure | undefined {
  const covering = imports.filter((figure) => doesFigureCoverMonth(figure, month));
  return covering.findLast(({ openEnded }) => !openEnded) ?? covering.at(-1);
}

function toSubsidyFigureKey({ meterMonth, until, openEnded }: SubsidyRow): ImportedFigureKey {
  return { kind: "subsidy", name: SUBSIDY_VARIABLE_NAME, month: meterMonth, until, openEnded };
}

export function listRetractions(entries: readonly StatisticsEntry[]): FigureRetraction[] {
  return entries.filter((entry) => entry.kind === "retraction");
}

/** Lists the releases, oldest first, each without the figures that have been retracted. */
export function listReleasesWithoutRetractedFigures(entries: readonly StatisticsEntry[]): StatisticsRelease[] {
  const retractions = listRetractions(entries);
  return listStatisticsReleases(entries).map((release) => {
    const releaseRetractions = retractions.filter(({ releases }) => releases.includes(release.id));
    const isActive = (key: ImportedFigureKey): boolean =>
      !releaseRetractions.some(({ figure }) => isSameFigureKey(figure, key));
    return {
      ...release,
      averages: release.averages.filter((row) => isActive({ kind: "average", name: row.fuel, month: row.meterMonth })),
      series: release.series?.filter(({ name, month }) => isActive({ kind: "series", name, month })),
      subsidies: release.subsidies?.filter((row) => isActive(toSubsidyFigureKey(row))),
    };
  });
}

/** Lists the announced averages, series values and subsidies of one file. */
export function listImportedFigureRows(
  file: Pick<StatisticsRelease, "averages" | "series" | "subsidies">,
): ImportedFigureRow[] {
  const rows: ImportedFigureRow[] = [];
  for (const { fuel, meterMonth: month, price: value } of file.averages)
    rows.push({ kind: "average", name: fuel, label: `${JAPANESE_FUEL_NAMES[fuel]}平均価格`, month, value });
  for (const { name, label, month, value } of file.series ?? [])
    rows.push({ kind: "series", name, label, month, value });
  for (const row of file.subsidies ?? [])
    rows.push({ ...toSubsidyFigureKey(row), label: "国の支援額", value: row.yenPerM3 });
  return rows;
}

/**
 * Lists every imported figure that has not been retracted, oldest import first. If a figure was imported several times,
 * the last one counts.
 */
export function listActiveImportedFigures(entries: readonly StatisticsEntry[]): ImportedFigureWithRelease[] {
  return listReleasesWithoutRetractedFigures(entries).flatMap((release) =>
    listImportedFigureRows(release).map((row) => ({ ...row, release })),
  );
}

/** Names an imported figure for a message, such as "propane for meter month 2027-02". */
export function describeImportedFigure(
  figure: Pick<Input, "kind" | "name" | "label"> & SubsidySpan & { month: Month },
): LocalizedText {
  const { kind, name, label, month } = figure;
  if (kind === "series") return { en: `${name} for ${month}`, ja: `${formatJapaneseMonth(month)}の${label}` };

  const window = kind === "average" ? `（${formatJapaneseMonthRange(windowOf(month))}の平均）` : "";
  const months = describeMonthSpan(month, figure, "検針分");
  return { en: `${name} for meter month ${months.en}`, ja: `${months.ja}${window}の${label}` };
}
