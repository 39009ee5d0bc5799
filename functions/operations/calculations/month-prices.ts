import { type HeldMonth } from "../../adjust/assess-months.ts";
import { type Month } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import { joinWithCommas, type Message, prefixWithLabel } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { listFuelsUsedByFormula } from "../../pricing/formula/needs.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type PricedMonth } from "../../pricing/priced-month-schema.ts";
import { FUELS, type Fuel, toLocalizedFuelName } from "../../pricing/terms.ts";
import { type GivenFuelPrices } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { requireTariffVersionForMonth, versionIn } from "../../tariff/area.ts";
import { listBrokenAreaFaults, loadTariffs } from "../../tariff/tariffs.ts";
import { loadEditableTariffSource } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";
import { getMonthPricesForBilling, openAreaPricers, warnOfHeldMonths } from "./area-pricers.ts";

export interface MonthPricesResult {
  priced: PricedMonth[];
  held: HeldMonth[];
  failures: Message[];
}

/**
 * Prices a month from today's tariffs, for one area or for every area that has a version for the month. Records
 * nothing.
 */
export async function calculateMonthPrices(
  workspace: Workspace,
  onlyArea: string | undefined,
  month: Month,
  givenPrices: GivenFuelPrices,
): Promise<MonthPricesResult> {
  const tariffs = await loadTariffs(await loadEditableTariffSource(workspace), { only: onlyArea });

  const areas = tariffs.areas.filter((area) => onlyArea !== undefined || versionIn(area, month));
  const neededFuels = listDistinct(
    areas.flatMap((area) => listFuelsUsedByFormula(requireTariffVersionForMonth(area, month), month)),
  );
  warnOfUnusedFuelPrices(workspace, givenPrices, neededFuels);
  const failures = listBrokenAreaFaults(tariffs).map(describeFault);
  const pricers = await openAreaPricers(workspace, { ...tariffs, areas });
  const priced = pricers.flatMap((pricer) => {
    const { area } = pricer;
    const prices = catchRefusal(() => getMonthPricesForBilling(pricer, month, givenPrices).prices);
    if (!(prices instanceof Refusal)) return [prices];
    if (onlyArea !== undefined) throw prices;
    failures.push(prefixWithLabel(describeAreaName(area), prices.reason));
    return [];
  });
  return { priced, held: warnOfHeldMonths(workspace, pricers, [month]), failures };
}

/** Warns about each `--fuel` price that no formula uses. */
export function warnOfUnusedFuelPrices(
  workspace: Workspace,
  givenPrices: GivenFuelPrices,
  neededFuels: readonly Fuel[],
): void {
  for (const fuel of FUELS.filter((each) => each in givenPrices && !neededFuels.includes(each))) {
    workspace.host.warn({
      en: `--fuel ${fuel} changes nothing: the formula uses ${neededFuels.join(" and ") || "no fuel"}.`,
      ja: `--fuel の ${fuel} は、計算に使いません。算定式の原料：${joinWithCommas(neededFuels.map(toLocalizedFuelName)).ja || "なし"}`,
    });
  }
}
