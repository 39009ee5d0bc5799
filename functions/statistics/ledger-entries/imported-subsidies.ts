import { describeMonthRanges, formatJapaneseMonth, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { toDecimal } from "../../core/decimal.ts";
import { buildMessageNamingFile, type LocalizedText, type Message } from "../../core/localization.ts";
import { areLeafValuesEqual } from "../../pricing/changes/deep-diff.ts";
import { NATIONAL_FILE_NAME } from "../../tariff/folder/tariff-source.ts";
import { findNationalSubsidy, type National } from "../../tariff/national.ts";
import { listMonthsNamedBySubsidyRow, type SubsidyRow, splitSubsidyRowByMonth } from "../subsidy-rows.ts";
import { type StatisticsEntry } from "./entries.ts";
import { listReleasesWithoutRetractedFigures } from "./imported-figures.ts";

/** Lists the imported rows that have not been retracted, oldest import first. */
function listImportedSubsidyRows(entries: readonly StatisticsEntry[]): (SubsidyRow & { source: string })[] {
  return listReleasesWithoutRetractedFigures(entries).flatMap(({ subsidies = [], name }) =>
    subsidies.map((row) => ({ ...row, source: row.source ?? name })),
  );
}

/** Gives the subsidy of each meter month that an import names. If several imports name a month, the latest counts. */
export function getImportedSubsidiesByMonth(entries: readonly StatisticsEntry[]): Map<Month, SubsidyRow> {
  const rows = listImportedSubsidyRows(entries).flatMap(splitSubsidyRowByMonth);
  return new Map(rows.map((row) => [row.meterMonth, row]));
}

/** Tells whether importing a row would change nothing, because earlier imports say the same of all its months. */
export function isSubsidyAlreadyImported(entries: readonly StatisticsEntry[], row: SubsidyRow): boolean {
  if (row.openEnded)
    return listImportedSubsidyRows(entries).some(
      ({ openEnded, meterMonth }) => openEnded && meterMonth <= row.meterMonth,
    );
  const known = getImportedSubsidiesByMonth(entries);
  return listMonthsNamedBySubsidyRow(row).every((month) =>
    areLeafValuesEqual(known.get(month)?.yenPerM3 ?? null, row.yenPerM3),
  );
}

/**
 * Adds the imported subsidies to those of national.yaml. An imported subsidy counts as confirmed, and outranks that
 * file, unless it is open-ended.
 */
export function addImportedSubsidies(national: National, entries: readonly StatisticsEntry[]): National {
  const rows = listImportedSubsidyRows(entries);
  const named = rows
    .filter(({ openEnded }) => !openEnded)
    .map(({ meterMonth: from, until = from, yenPerM3, source }) => ({
      from,
      until,
      yenPerM3,
      confirmed: true,
      source,
    }));
  const standingZeros = rows.flatMap(({ meterMonth: from, openEnded, source }) => (openEnded ? { from, source } : []));
  return { ...national, subsidies: [...national.subsidies, ...named], standingZeros };
}

/** Builds a warning for each imported subsidy that differs from the one in national.yaml. */
export function describeOverriddenSubsidies(national: National, rows: readonly SubsidyRow[]): Message[] {
  return rows.flatMap(splitSubsidyRowByMonth).flatMap(({ meterMonth, yenPerM3 }) => {
    const overriddenAmount = findNationalSubsidy(national, meterMonth)?.yenPerM3;
    if (overriddenAmount === undefined || toDecimal(overriddenAmount).eq(yenPerM3)) return [];
    return buildMessageNamingFile(NATIONAL_FILE_NAME, ({ en, ja }) => ({
      en: `For meter month ${meterMonth}, the imported subsidy of ${yenPerM3} yen counts, and not the ${overriddenAmount} of ${en}.`,
      ja: `${formatJapaneseMonth(meterMonth)}検針分の国の支援は、${ja} の${overriddenAmount}円ではなく、取り込んだ${yenPerM3}円を使います。`,
    }));
  });
}

/** Names the months from `from` on in which another row outranks a standing 0, and so does not simply give 0. */
export function describeMonthsOutrankingStandingZero(national: National, from: Month): LocalizedText | undefined {
  const months = national.subsidies
    .flatMap((row) => listMonthsInRange({ from: row.from, to: row.until }))
    .filter((month) => {
      const subsidy = month >= from ? findNationalSubsidy(national, month) : undefined;
      return subsidy && !(subsidy.confirmed && toDecimal(subsidy.yenPerM3).isZero());
    });
  if (months.length === 0) return undefined;
  const { en, ja } = describeMonthRanges(months);
  return {
    en: `It does not apply to ${en}, which other rows name. To make those 0, import them by name.`,
    ja: `ただし、${ja}検針分には、月を指定して登録された支援額があり、そちらを優先します。0円にする場合は、その月を指定して入力してください。`,
  };
}
