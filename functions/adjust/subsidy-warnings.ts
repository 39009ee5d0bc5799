import { getMonthOfDay } from "../core/calendar.ts";
import { type Message } from "../core/localization.ts";
import { usesNationalSubsidy } from "../pricing/formula/needs.ts";
import {
  describeOverriddenSubsidies,
  getImportedSubsidiesByMonth,
} from "../statistics/ledger-entries/imported-subsidies.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { versionIn } from "../tariff/area.ts";
import { findNationalSubsidy } from "../tariff/national.ts";
import { type Tariffs } from "../tariff/tariffs.ts";
import { type PublicationGap } from "./gaps.ts";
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

/**
 * Warns of subsidies in national.yaml, and of series figures in the tariff folder, that an imported figure overrides.
 * Without the warning, editing such a figure would silently have no effect.
 */
export function describeFiguresOverriddenByImports(
  { national }: Tariffs,
  { entries, today, series, tables }: FuelPriceLookup,
): Message[] {
  const rows = [...getImportedSubsidiesByMonth(entries).values()].filter(
    ({ meterMonth }) => meterMonth >= getMonthOfDay(today) && findNationalSubsidy(national, meterMonth)?.confirmed,
  );
  return [...describeOverriddenSubsidies(national, rows), ...series.describeRowsOverriddenByImports(tables.series)];
}
