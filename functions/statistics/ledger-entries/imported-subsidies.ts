import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { toDecimal } from "../../core/decimal.ts";
import { buildMessageNamingFile, type Message } from "../../core/localization.ts";
import { NATIONAL_FILE_NAME } from "../../tariff/folder/tariff-source.ts";
import { findNationalSubsidy, type National } from "../../tariff/national.ts";
import { type SubsidyRow } from "../file-contents.ts";
import { type StatisticsEntry } from "./entries.ts";
import { listReleasesWithoutRetractedFigures } from "./imported-figures.ts";

/** Gives the imported subsidies by meter month. If a month was imported several times, the latest import counts. */
export function getImportedSubsidiesByMonth(entries: readonly StatisticsEntry[]): Map<Month, Required<SubsidyRow>> {
  const rows = listReleasesWithoutRetractedFigures(entries).flatMap(({ subsidies = [], name }) =>
    subsidies.map((row) => ({ ...row, source: row.source ?? name })),
  );
  return new Map(rows.map((row) => [row.meterMonth, row]));
}

/**
 * Adds the imported subsidies to those of national.yaml. An imported subsidy counts as confirmed, and outranks that
 * file.
 */
export function addImportedSubsidies(national: National, entries: readonly StatisticsEntry[]): National {
  const rows = [...getImportedSubsidiesByMonth(entries).values()].map(({ meterMonth, yenPerM3, source }) => {
    return { from: meterMonth, until: meterMonth, yenPerM3, confirmed: true, source };
  });
  return { ...national, subsidies: [...national.subsidies, ...rows] };
}

/** Builds a warning for each imported subsidy that differs from the one in national.yaml. */
export function describeOverriddenSubsidies(national: National, rows: readonly SubsidyRow[]): Message[] {
  return rows.flatMap(({ meterMonth, yenPerM3 }) => {
    const overriddenAmount = findNationalSubsidy(national, meterMonth)?.yenPerM3;
    if (overriddenAmount === undefined || toDecimal(overriddenAmount).eq(yenPerM3)) return [];
    return buildMessageNamingFile(NATIONAL_FILE_NAME, ({ en, ja }) => ({
      en: `For meter month ${meterMonth}, the imported subsidy of ${yenPerM3} yen counts, and not the ${overriddenAmount} of ${en}.`,
      ja: `${formatJapaneseMonth(meterMonth)}検針分の国の支援は、${ja} の${overriddenAmount}円ではなく、取り込んだ${yenPerM3}円を使います。`,
    }));
  });
}
