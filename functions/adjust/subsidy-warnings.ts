import { describeMonthRanges, getMonthOfDay } from "../core/calendar.ts";
import { describeRemedy, indentUnderHeading, type Message } from "../core/localization.ts";
import { usesNationalSubsidy } from "../pricing/formula/needs.ts";
import { type NotificationEmail } from "../runtime/notifier.ts";
import {
  describeOverriddenSubsidies,
  getImportedSubsidiesByMonth,
} from "../statistics/ledger-entries/imported-subsidies.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { versionIn } from "../tariff/area.ts";
import { findNationalSubsidy } from "../tariff/national.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { type PublicationGap } from "./gaps.ts";
import { describeAreaMonths } from "./grouped-messages.ts";
import { type TariffsAndFuelPrices } from "./price-inputs.ts";

/**
 * Finds the months that still wait for statistics, and that will then be held because their subsidy is unknown or
 * unconfirmed. Meter month March, for example, starts waiting on 1 January, over three weeks before its statistics come
 * out, so the warning arrives in good time.
 */
export function findUpcomingMonthsMissingSubsidy(
  { tariffs, today }: TariffsAndFuelPrices,
  gaps: readonly PublicationGap[],
): PublicationGap[] {
  const areas = new Map(tariffs.areas.map((area) => [area.id, area]));
  return gaps.filter(({ area: id, month, obstacle }) => {
    const area = areas.get(id);
    const subsidy = findNationalSubsidy(tariffs.national, month);
    const terms = area && versionIn(area, month);
    if (!terms || !("fuels" in obstacle) || month <= getMonthOfDay(today) || !usesNationalSubsidy(terms, month))
      return false;
    return subsidy === undefined || (!subsidy.confirmed && !area.sample);
  });
}

export function buildSubsidyReminderEmail(gapsMissingSubsidy: readonly PublicationGap[]): NotificationEmail {
  const months = describeMonthRanges(gapsMissingSubsidy.map(({ month }) => month));
  const areaMonths = describeAreaMonths(gapsMissingSubsidy);
  const heading = {
    en: `Will be held when the statistics come out: ${areaMonths.en}`,
    ja: `このままでは、貿易統計の公表日に保留になります：${areaMonths.ja}`,
  };
  const problem = {
    en: `The subsidy for meter month ${months.en} is not confirmed.`,
    ja: `${months.ja}検針分の国の支援額が、まだ確認できていません。`,
  };
  return {
    subject: { en: "gencho: the coming month's subsidy is needed", ja: "【gencho】国の支援額を登録してください" },
    entries:
      gapsMissingSubsidy.length > 0 ? [indentUnderHeading(heading, [problem, describeRemedy("import-subsidy")])] : [],
  };
}

/**
 * Warns of subsidies in national.yaml, and of series figures in the tariff folder, that an imported figure overrides.
 * Without the warning, editing such a figure would silently have no effect.
 */
export function describeEditsOverriddenByImports(
  { national }: Tariffs,
  { entries, today, series, tables }: FuelPriceLookup,
): Message[] {
  const rows = [...getImportedSubsidiesByMonth(entries).values()].filter(
    ({ meterMonth }) => meterMonth >= getMonthOfDay(today) && findNationalSubsidy(national, meterMonth)?.confirmed,
  );
  return [...describeOverriddenSubsidies(national, rows), ...series.describeRowsOverriddenByImports(tables.series)];
}
