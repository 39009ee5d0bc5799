import { describeMonths, monthOf } from "../core/calendar.ts";
import { type Message, remedy } from "../core/language.ts";
import { takesSubsidy } from "../pricing/formula/needs.ts";
import { type Mail } from "../runtime/notifier.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { describeOutranked, importedSubsidies } from "../statistics/subsidies.ts";
import { versionIn } from "../tariff/area.ts";
import { nationalSubsidy } from "../tariff/national.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { type Gap } from "./gaps.ts";
import { describeAreaMonths, headed } from "./grouping.ts";
import { type PriceInputs } from "./price-inputs.ts";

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

export function comingSubsidyMessage(lacking: readonly Gap[]): Mail {
  const months = describeMonths(lacking.map(({ month }) => month));
  const which = describeAreaMonths(lacking);
  const heading = {
    en: `Will be held when the statistics come out: ${which.en}`,
    ja: `このままでは、貿易統計の公表日に保留になります：${which.ja}`,
  };
  const found = {
    en: `The subsidy for meter month ${months.en} is not confirmed.`,
    ja: `${months.ja}検針分の国の支援額が、まだ確認できていません。`,
  };
  return {
    subject: { en: "gencho: the coming month's subsidy is needed", ja: "【gencho】国の支援額を登録してください" },
    entries: lacking.length > 0 ? [headed(heading, [found, remedy("import-subsidy")])] : [],
  };
}

/** An edit of national.yaml that an imported row outranks would otherwise do nothing, and say nothing. */
export function describeOutrankedEdits({ national }: Tariffs, { entries, today, series, tables }: FuelBook): Message[] {
  const rows = [...importedSubsidies(entries).values()].filter(
    ({ meterMonth }) => meterMonth >= monthOf(today) && nationalSubsidy(national, meterMonth)?.confirmed,
  );
  return [...describeOutranked(national, rows), ...series.describeOutranked(tables.series)];
}
