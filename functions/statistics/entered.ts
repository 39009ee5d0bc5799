import { type Month, monthText, windowOf, windowText } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { SUBSIDY } from "../pricing/formula/needs.ts";
import { type Input } from "../pricing/priced-month.ts";
import { FUEL_NAMES } from "../pricing/terms.ts";
import { type Entry, type FigureKey, type Release, type Retraction, releasesIn } from "./entries.ts";

// The figures that people have imported, as against the trade statistics.

export interface EnteredRow extends FigureKey {
  /** As the clerk knows it. */
  label: string;
  value: Amount;
}

export type EnteredFigure = EnteredRow & { release: Release };

export function isSameFigure(a: FigureKey, b: FigureKey): boolean {
  return a.kind === b.kind && a.name === b.name && a.month === b.month;
}

export function retractionsIn(entries: readonly Entry[]): Retraction[] {
  return entries.filter((entry) => entry.kind === "retraction");
}

/** Oldest first, each without the figures that were taken back. */
export function standingReleases(entries: readonly Entry[]): Release[] {
  const retractions = retractionsIn(entries);
  return releasesIn(entries).map((release) => {
    const takenBack = retractions.filter(({ releases }) => releases.includes(release.id));
    const stands = (key: FigureKey): boolean => !takenBack.some(({ figure }) => isSameFigure(figure, key));
    return {
      ...release,
      averages: release.averages.filter((row) => stands({ kind: "average", name: row.fuel, month: row.meterMonth })),
      series: release.series?.filter(({ name, month }) => stands({ kind: "series", name, month })),
      subsidies: release.subsidies?.filter((row) => stands({ kind: "subsidy", name: SUBSIDY, month: row.meterMonth })),
    };
  });
}

export function rowsEnteredIn(file: Pick<Release, "averages" | "series" | "subsidies">): EnteredRow[] {
  const rows: EnteredRow[] = [];
  for (const { fuel, meterMonth: month, price: value } of file.averages)
    rows.push({ kind: "average", name: fuel, label: `${FUEL_NAMES[fuel]}平均価格`, month, value });
  for (const { name, label, month, value } of file.series ?? [])
    rows.push({ kind: "series", name, label, month, value });
  for (const { meterMonth: month, yenPerM3: value } of file.subsidies ?? [])
    rows.push({ kind: "subsidy", name: SUBSIDY, label: "国の支援額", month, value });
  return rows;
}

/** Oldest import first. Of several for one figure, the last counts. */
export function enteredFigures(entries: readonly Entry[]): EnteredFigure[] {
  return standingReleases(entries).flatMap((release) => rowsEnteredIn(release).map((row) => ({ ...row, release })));
}

/** "propane for meter month 2027-02". */
export function describeEntered(figure: Pick<Input, "kind" | "name" | "label"> & { month: Month }): Words {
  const { kind, name, label, month } = figure;
  if (kind === "series") return { en: `${name} for ${month}`, ja: `${monthText(month)}の${label}` };

  const window = kind === "average" ? `（${windowText(windowOf(month))}の平均）` : "";
  return { en: `${name} for meter month ${month}`, ja: `${monthText(month)}検針分${window}の${label}` };
}
