import { describeMonths, monthOf } from "../core/calendar.ts";
import { type Words } from "../core/language.ts";
import { takesSubsidy } from "../pricing/formula/needs.ts";
import { type Message } from "../runtime/notifier.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { describeOutranked, importedSubsidies } from "../statistics/subsidies.ts";
import { versionIn } from "../tariff/area.ts";
import { nationalSubsidy } from "../tariff/national.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { type Gap } from "./gaps.ts";
import { describeAreaMonths, headed } from "./grouping.ts";
import { type PriceInputs } from "./price-inputs.ts";

export const HOW_TO_IMPORT_SUBSIDIES: Words = {
  en: 'Give the table to "gencho import", or put it in the inbox. It needs no deployment, and the month then goes out by itself.',
  ja: "表は「gencho import ファイル名」で取り込みます（AWSでは、受付フォルダー inbox に置くだけでも取り込めます）。支援額が決まれば、この理由による保留はなくなります。",
};

/**
 * The months that still wait for statistics, and that will then be held for their subsidy. A month waits from the 1st
 * of M−2, which is over three weeks before its release day.
 */
export function monthsLackingSubsidy({ tariffs, today }: PriceInputs, gaps: readonly Gap[]): Gap[] {
  const areas = new Map(tariffs.areas.map((area) => [area.id, area]));
  return gaps.filter(({ area: id, month, obstacle }) => {
    const area = areas.get(id);
    const subsidy = nationalSubsidy(tariffs.national, month);
    const terms = area && versionIn(area, month);
    if (!terms || !("fuels" in obstacle) || month <= monthOf(today) || !takesSubsidy(terms, month)) return false;
    return subsidy === undefined || (!subsidy.confirmed && !area.sample);
  });
}

export function comingSubsidyMessage(lacking: readonly Gap[]): Message {
  const months = describeMonths(lacking.map(({ month }) => month));
  const which = describeAreaMonths(lacking);
  const heading = {
    en: `Will be held when the statistics come out: ${which.en}`,
    ja: `このままでは、貿易統計の公表日に保留になります：${which.ja}`,
  };
  const advice = {
    en: `The subsidy for meter month ${months.en} is not confirmed. Import a table of 検針月 (or 使用月) and 支援単価, with 0 if there is none.`,
    ja: `${months.ja}検針分の国の支援額が、まだ確認できていません。「検針月」（または「使用月」）と「支援単価」の表を取り込んでください。支援がない月は、0と入力します。`,
  };
  return {
    subject: { en: "gencho: the coming month's subsidy is needed", ja: "【gencho】国の支援額を登録してください" },
    entries: lacking.length > 0 ? [headed(heading, [advice, HOW_TO_IMPORT_SUBSIDIES])] : [],
  };
}

/** An edit of national.yaml that an imported row outranks would otherwise do nothing, and say nothing. */
export function describeOutrankedEdits({ national }: Tariffs, { entries, today, series, tables }: FuelBook): Words[] {
  const rows = [...importedSubsidies(entries).values()].filter(
    ({ meterMonth }) => meterMonth >= monthOf(today) && nationalSubsidy(national, meterMonth)?.confirmed,
  );
  return [...describeOutranked(national, rows), ...series.describeOutranked(tables.series)];
}
