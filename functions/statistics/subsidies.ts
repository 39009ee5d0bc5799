import { type Month, monthText } from "../core/calendar.ts";
import { exact } from "../core/decimal.ts";
import { about, type Message } from "../core/language.ts";
import { NATIONAL } from "../tariff/folder.ts";
import { type National, nationalSubsidy } from "../tariff/national.ts";
import { type SubsidyRow } from "./contents.ts";
import { standingReleases } from "./entered.ts";
import { type Entry } from "./entries.ts";

/** The subsidies that were imported, by meter month. The latest import counts. */
export function importedSubsidies(entries: readonly Entry[]): Map<Month, Required<SubsidyRow>> {
  const rows = standingReleases(entries).flatMap(({ subsidies = [], name }) =>
    subsidies.map((row) => ({ ...row, source: row.source ?? name })),
  );
  return new Map(rows.map((row) => [row.meterMonth, row]));
}

/** An imported subsidy is confirmed, and outranks national.yaml. */
export function withImportedSubsidies(national: National, entries: readonly Entry[]): National {
  const rows = [...importedSubsidies(entries).values()].map(({ meterMonth, yenPerM3, source }) => {
    return { from: meterMonth, until: meterMonth, yenPerM3, confirmed: true, source };
  });
  return { ...national, subsidies: [...national.subsidies, ...rows] };
}

/** Says where imported rows differ from those of national.yaml. */
export function describeOutranked(national: National, rows: readonly SubsidyRow[]): Message[] {
  return rows.flatMap(({ meterMonth, yenPerM3 }) => {
    const outranked = nationalSubsidy(national, meterMonth)?.yenPerM3;
    if (outranked === undefined || exact(outranked).eq(yenPerM3)) return [];
    return about(NATIONAL, ({ en, ja }) => ({
      en: `For meter month ${meterMonth}, the imported subsidy of ${yenPerM3} yen counts, and not the ${outranked} of ${en}.`,
      ja: `${monthText(meterMonth)}検針分の国の支援は、${ja} の${outranked}円ではなく、取り込んだ${yenPerM3}円を使います。`,
    }));
  });
}
