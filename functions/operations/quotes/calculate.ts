import { type HeldMonth } from "../../adjust/assess.ts";
import { type Month } from "../../core/calendar.ts";
import { labelled, listed, type Message } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { fuelsOf } from "../../pricing/formula/needs.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type PricedMonth } from "../../pricing/priced-month.ts";
import { FUELS, type Fuel, fuelWords } from "../../pricing/terms.ts";
import { type GivenPrices } from "../../statistics/quote.ts";
import { requireVersion, versionIn } from "../../tariff/area.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { editableFolders } from "../project/editing.ts";
import { type Workspace } from "../workspace.ts";
import { billedIn, openAreaBooks, warnOfHolds } from "./area-books.ts";

export interface Calculation {
  priced: PricedMonth[];
  held: HeldMonth[];
  failures: Message[];
}

/** Prices a month from today's tariffs, in one area or in all that have a version for it. Records nothing. */
export async function calculate(
  workspace: Workspace,
  only: string | undefined,
  month: Month,
  given: GivenPrices,
): Promise<Calculation> {
  const tariffs = await loadTariffs(await editableFolders(workspace), { only });

  const areas = tariffs.areas.filter((area) => only !== undefined || versionIn(area, month));
  const needed = distinct(areas.flatMap((area) => fuelsOf(requireVersion(area, month), month)));
  warnOfUnusedFuels(workspace, given, needed);
  const failures = faultsIn(tariffs).map(describeFault);
  const books = await openAreaBooks(workspace, { ...tariffs, areas });
  const priced = books.flatMap((book) => {
    const { area } = book;
    const prices = attempt(() => billedIn(book, month, given).prices);
    if (!(prices instanceof Refusal)) return [prices];
    if (only !== undefined) throw prices;
    failures.push(labelled(areaWords(area), prices.reason));
    return [];
  });
  return { priced, held: warnOfHolds(workspace, books, [month]), failures };
}

export function warnOfUnusedFuels(workspace: Workspace, given: GivenPrices, needed: readonly Fuel[]): void {
  for (const fuel of FUELS.filter((each) => each in given && !needed.includes(each))) {
    workspace.host.warn({
      en: `--fuel ${fuel} changes nothing: the formula uses ${needed.join(" and ") || "no fuel"}.`,
      ja: `--fuel の ${fuel} は、計算に使いません。算定式の原料：${listed(needed.map(fuelWords)).ja || "なし"}`,
    });
  }
}
