import { type Day, describeMonthRanges, formatJapaneseDay, formatJapaneseMonth } from "../core/calendar.ts";
import { type Amount, formatWithCommas, toDecimal } from "../core/decimal.ts";
import { listDistinct } from "../core/lists.ts";
import {
  describeRemedy,
  formatCountWithNoun,
  indentLines,
  joinMessages,
  joinSentences,
  joinWithCommas,
  keepUntranslated,
  type LocalizedText,
  type Message,
} from "../core/localization.ts";
import { isFuel } from "../pricing/formula/needs.ts";
import { type MonthlyFuelImports } from "../pricing/priced-month-schema.ts";
import { JAPANESE_FUEL_NAMES } from "../pricing/terms.ts";
import {
  type AnnouncedAverage,
  findLastReleaseDay,
  haveSameTonnesAndValue,
  type SeriesRow,
  type StatisticsFileContents,
} from "../statistics/file-contents.ts";
import { type StatisticsRelease } from "../statistics/ledger-entries/entries.ts";
import { listImportedFigureRows } from "../statistics/ledger-entries/imported-figures.ts";
import {
  addImportedSubsidies,
  describeMonthsOutrankingStandingZero,
  describeOverriddenSubsidies,
  getImportedSubsidiesByMonth,
} from "../statistics/ledger-entries/imported-subsidies.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import {
  describeMonthSpan,
  describeUsageMonthsOfSubsidy,
  listMonthsNamedBySubsidyRow,
  type SubsidyRow,
  splitSubsidyRowByMonth,
} from "../statistics/subsidy-rows.ts";
import { findImplausibleSubsidyWarning, type National } from "../tariff/national.ts";
import { findPreviouslyEnteredFigure } from "./imported-figures.ts";

// The messages that tell a person what the import of their file did.

export function describeReplacedFigures(
  before: FuelPriceLookup,
  averages: AnnouncedAverage[],
  series: SeriesRow[],
): LocalizedText | undefined {
  const replaced = listFigureReplacements(before, { averages, series, subsidies: [] });
  const all = joinMessages(replaced, { en: "; ", ja: "、" });
  return replaced.length > 0 ? { en: `Replaced: ${all.en}.`, ja: `${all.ja}置き換えました。` } : undefined;
}

/**
 * Describes each figure in a file that replaces a different, earlier value. The Japanese phrases are incomplete, and
 * the caller has to add the verb.
 */
export function listFigureReplacements(
  before: FuelPriceLookup,
  file: Pick<StatisticsFileContents, "averages" | "series" | "subsidies">,
): LocalizedText[] {
  const subsidies = file.subsidies.flatMap(splitSubsidyRowByMonth);
  return listImportedFigureRows({ ...file, subsidies }).flatMap(({ kind, name, label, month, value }) => {
    const previousValue = findPreviouslyEnteredFigure(before, { kind, name, month }) ?? value;
    if (toDecimal(previousValue).eq(value)) return [];
    const japaneseMonth = `${formatJapaneseMonth(month)}${kind === "series" ? "" : "検針分"}`;
    const formatValue = (amount: Amount): string => (kind === "average" ? formatWithCommas(amount) : amount);
    const yen = kind === "series" ? "" : "円";
    const japaneseNames = { average: isFuel(name) && JAPANESE_FUEL_NAMES[name], series: label, subsidy: "国の支援" };
    const japaneseName = japaneseNames[kind];
    return {
      en: `${kind === "subsidy" ? "the " : ""}${name} for ${month} was ${formatValue(previousValue)}, and is now ${formatValue(value)}`,
      ja: `${japaneseMonth}の${japaneseName}を${formatValue(previousValue)}${yen}から${formatValue(value)}${yen}に`,
    };
  });
}

export function describeImportedRelease({
  imports,
  averages,
  subsidies = [],
  series = [],
  codeChanges,
}: StatisticsRelease): LocalizedText {
  const firstReleased = imports.findLast(({ stage }) => stage === "9桁速報");
  const released = findLastReleaseDay(imports);
  const releaseText: LocalizedText = released
    ? {
        en: `released ${released}${firstReleased ? ` with ${firstReleased.month} as 9桁速報` : ""}`,
        ja: `${formatJapaneseDay(released)}公表${firstReleased ? `、${formatJapaneseMonth(firstReleased.month)}分は9桁速報` : ""}`,
      }
    : { en: "undated, so they count as revised", ja: "公表日が分からないため、改訂後の値として扱います" };
  const subsidyMonths = listDistinct(subsidies.flatMap(listMonthsNamedBySubsidyRow));
  const standingZero = subsidies.find(({ openEnded }) => openEnded);
  const standingZeroMonths = standingZero && describeMonthSpan(standingZero.meterMonth, standingZero, "検針分");
  const seriesMonths = describeMonthRanges(series.map(({ month }) => month));
  const months = describeMonthRanges(imports.map(({ month }) => month));
  const meterMonths = describeMonthRanges(averages.map(({ meterMonth }) => meterMonth));
  return joinSentences(
    imports.length > 0 && {
      en: `Recorded ${formatCountWithNoun(imports.length, "monthly figure")} for ${months.en}, ${releaseText.en}.`,
      ja: `${months.ja}の輸入実績を${imports.length}件取り込みました（${releaseText.ja}）。`,
    },
    codeChanges && { en: "Recorded the change of code.", ja: "品目コードの変更を記録しました。" },
    series.length > 0 && {
      en: `Recorded ${formatCountWithNoun(series.length, "figure")} of ${joinWithCommas(listDistinct(series.map(({ name }) => name))).en}, for ${seriesMonths.en}.`,
      ja: `${seriesMonths.ja}の${joinWithCommas(listDistinct(series.map(({ label }) => label))).ja}の値を${series.length}件取り込みました。`,
    },
    subsidyMonths.length > 0 && {
      en: `Recorded the subsidy of ${formatCountWithNoun(subsidyMonths.length, "month")}.`,
      ja: `${describeMonthRanges(subsidyMonths).ja}検針分の国の支援額を取り込みました。`,
    },
    standingZeroMonths && {
      en: `Recorded a standing subsidy of 0 for ${standingZeroMonths.en}.`,
      ja: `${standingZeroMonths.ja}の国の支援額を、0円として登録しました。`,
    },
    averages.length > 0 && {
      en: `Recorded ${formatCountWithNoun(averages.length, "announced average")} for meter month ${meterMonths.en}.`,
      ja: `${meterMonths.ja}検針分の平均価格を${averages.length}件取り込みました。`,
    },
  );
}

export function describeIgnoredUndatedFigures(ignored: readonly MonthlyFuelImports[]): Message | undefined {
  if (ignored.length === 0) return undefined;
  const months = describeMonthRanges(ignored.map(({ month }) => month));
  const problem = {
    en: `Its figures for ${months.en} differ from the ledger's and were left out, because the file has no release day.`,
    ja: `${months.ja}の数値は台帳と異なりますが、公表日が分からないため取り込んでいません。`,
  };
  return joinSentences(problem, describeRemedy("date-the-file"));
}

export function describeMendedImports(rows: readonly MonthlyFuelImports[]): LocalizedText | undefined {
  if (rows.length === 0) return undefined;
  const months = describeMonthRanges(rows.map(({ month }) => month));
  return {
    en: `Its figures for ${months.en} replace those of the earlier table.`,
    ja: `${months.ja}の数値は、前に取り込んだ表の数値を置き換えます。`,
  };
}

/** Says so if a person's own table gives a month's first release, and another file's figures count in its place. */
export function describeOwnFiguresOutrankedByOfficialFile(
  fuelPrices: FuelPriceLookup,
  { format, imports }: StatisticsRelease,
): LocalizedText | undefined {
  if (format !== "monthly-table") return undefined;
  const isOutranked = (row: MonthlyFuelImports): boolean => {
    const [used] = fuelPrices.findReleaseDayPrice(row.fuel, { from: row.month, to: row.month })?.months ?? [];
    return row.stage === "9桁速報" && used !== undefined && !haveSameTonnesAndValue(used, row);
  };
  const months = describeMonthRanges(imports.filter(isOutranked).map(({ month }) => month));
  if (!months.en) return undefined;
  return {
    en: `Its figures for ${months.en} are not used for prices, because they differ from the official file's.`,
    ja: `${months.ja}の数値は、e-Statや税関のファイルと異なるため、料金の計算には使いません。`,
  };
}

export function describeAveragesImportedTooEarly(
  fuelPrices: FuelPriceLookup,
  averages: readonly AnnouncedAverage[],
): LocalizedText | undefined {
  const early = averages.filter(({ fuel, meterMonth }) =>
    fuelPrices.findEarliestDayIfAveragePremature(fuel, meterMonth),
  );
  if (early.length === 0) return undefined;
  const months = describeMonthRanges(early.map(({ meterMonth }) => meterMonth));
  return {
    en: `No average can have been announced yet for ${months.en}, so those months will be held. Import their figures again once they are out.`,
    ja: `${months.ja}検針分の平均価格はまだ公表されていない時期のため、その月は保留になります。公表されてから、もう一度取り込んでください。`,
  };
}

/**
 * Lists the imported subsidies. Each line names both the meter month and the usage month, because confusing the two is
 * the usual mistake.
 */
export function describeImportedSubsidies(
  rows: readonly SubsidyRow[],
  national: National,
  before: FuelPriceLookup,
  after: FuelPriceLookup,
): Message {
  const known = getImportedSubsidiesByMonth(before.entries);
  const lines = rows.flatMap((row) => {
    const { meterMonth, yenPerM3 } = row;
    const months = describeMonthSpan(meterMonth, row, "検針分");
    const usageMonths = describeUsageMonthsOfSubsidy(row);
    const old = listDistinct(listMonthsNamedBySubsidyRow(row).flatMap((month) => known.get(month)?.yenPerM3 ?? []));
    const amount = {
      en: `Meter month ${months.en} (gas used in ${usageMonths.en}): ${yenPerM3} yen per m³${old.length > 0 ? `, in place of ${old.join(" and ")}` : ""}.`,
      ja: `${months.ja}（${usageMonths.ja}）：1m³あたり${yenPerM3}円${old.length > 0 ? `（これまでは${old.join("円、")}円）` : ""}。`,
    };
    return joinSentences(
      amount,
      ...describeOverriddenSubsidies(national, [row]),
      row.openEnded && describeMonthsOutrankingStandingZero(addImportedSubsidies(national, after.entries), meterMonth),
      findImplausibleSubsidyWarning(yenPerM3),
    );
  });
  return joinMessages([lines.length > 0 && keepUntranslated("\n"), indentLines(lines)], keepUntranslated(""));
}

export const NO_NEW_MONTHS_MESSAGE: LocalizedText = {
  en: "The ledger already has every month in this file.",
  ja: "どの月も、すでに台帳にあります。",
};

export function describeAlreadyImportedFile({ receivedOn }: StatisticsRelease): LocalizedText {
  return {
    en: `Already imported on ${receivedOn}. Nothing changed.`,
    ja: `このファイルは${formatJapaneseDay(receivedOn)}に取り込み済みです。変更はありません。`,
  };
}

export function describeFutureStatisticsDate(day: Day): Message {
  const problem = { en: `${day} is after today.`, ja: `公表日の${formatJapaneseDay(day)}は、今日より後の日付です。` };
  return joinSentences(problem, describeRemedy("date-the-file"));
}
