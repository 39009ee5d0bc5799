import pMap from "p-map";
import { AreaPricer } from "../../adjust/area-pricer.ts";
import { assessMonthsKeepingEarlierHolds, listPricedMonths } from "../../adjust/assess-months.ts";
import { type PlannedPriceChange } from "../../adjust/change-plan.ts";
import { toAreaAndMonth } from "../../adjust/grouped-messages.ts";
import {
  type AreaWithPriceInputs,
  combineTariffsAndFuelPrices,
  type TariffsAndFuelPrices,
} from "../../adjust/price-inputs.ts";
import { isMonthCorrectable, repriceRecordedMonth } from "../../adjust/reprice.ts";
import { hashPriceProblem } from "../../adjust/standing-prices.ts";
import { findMonthsDifferingFromRecords } from "../../adjust/status/differing-months.ts";
import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { listDistinct } from "../../core/lists.ts";
import { ignoreRefusal } from "../../core/refusal.ts";
import { getAreaIndexOrEmpty, isAreaWithdrawn, listRecordedMonths } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { getHeadlineUnitPrice } from "../../notice/view/headline-price.ts";
import { diffPublishedFigures } from "../../pricing/changes/price-differences.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import { type FuelPriceLookup } from "../../statistics/price-lookup/fuel-price-lookup.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { type OpenedLedgerSiteAndTariffs } from "../workspace.ts";

// Finds the prices that a change of figures or of tariffs would affect, for the plan of that change.

/** Finds the prices that would change if the figures were `after` in place of `before`. */
export async function findPriceChangesFromFigures(
  storage: OpenedLedgerSiteAndTariffs,
  before: FuelPriceLookup,
  after: FuelPriceLookup,
): Promise<PlannedPriceChange[]> {
  // Figures can be imported while the tariffs have a fault, and nothing is priced until that is fixed.
  const tariffs = await ignoreRefusal(loadTariffs(storage.folders, { mayBeEmpty: true }));
  if (!tariffs || before === after) return [];
  const oldInputs = combineTariffsAndFuelPrices(tariffs, before);
  const newInputs = combineTariffsAndFuelPrices(tariffs, after);
  const changes = tariffs.areas.map((area) => ({
    before: { inputs: oldInputs, area },
    after: { inputs: newInputs, area },
  }));
  return findPriceChanges(storage.ledger, changes);
}

/** Finds the prices that would change if these areas' tariffs replaced those of `inputs`, or were added to them. */
export function findPriceChangesFromTariffs(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  newTariffs: readonly Area[],
): Promise<PlannedPriceChange[]> {
  const oldTariffs = new Map(inputs.tariffs.areas.map((area) => [area.id, { inputs, area }]));
  return findPriceChanges(
    ledger,
    newTariffs.map((area) => ({ before: oldTariffs.get(area.id), after: { inputs, area } })),
  );
}

/** Finds the prices that would change in each of some areas. `before` is absent for an area that is new. */
export async function findPriceChanges(
  ledger: Ledger,
  changes: readonly { before?: AreaWithPriceInputs; after: AreaWithPriceInputs }[],
): Promise<PlannedPriceChange[]> {
  const indexes = await ledger.readSettledAreaIndexes();
  const compareArea = async ({ before, after }: (typeof changes)[number]): Promise<PlannedPriceChange[]> => {
    const index = getAreaIndexOrEmpty(indexes, after.area.id);
    if (isAreaWithdrawn(index)) return [];
    const newPricer = await AreaPricer.open(ledger, after.inputs, after.area, index);
    const oldPricer = before && (await AreaPricer.open(ledger, before.inputs, before.area, index));
    return [
      ...(await findPublishedPriceChanges(ledger, oldPricer, newPricer)),
      ...findUnpublishedPriceChanges(oldPricer, newPricer),
    ];
  };
  return (await pMap(changes, compareArea, { concurrency: MAX_CONCURRENT_AREAS })).flat();
}

/** Finds the published months that the change would make wrong, or wrong by another amount than they are now. */
async function findPublishedPriceChanges(
  ledger: Ledger,
  oldPricer: AreaPricer | undefined,
  newPricer: AreaPricer,
): Promise<PlannedPriceChange[]> {
  const coveredMonths = listRecordedMonths(newPricer.index).filter((month) => versionIn(newPricer.area, month));
  const wrongAfter = await findMonthsDifferingFromRecords(ledger, newPricer, coveredMonths);
  if (wrongAfter.length === 0) return [];
  const months = wrongAfter.map(({ month }) => month);
  const wrongBefore = oldPricer ? await findMonthsDifferingFromRecords(ledger, oldPricer, months) : [];
  const knownProblems = new Set(wrongBefore.map(hashPriceProblem));
  const records = await ledger.readLatestRevisions(newPricer.index, months);
  return wrongAfter
    .filter((problem) => !knownProblems.has(hashPriceProblem(problem)))
    .map((problem) => {
      const record = records.get(problem.month);
      const repriced = record && isMonthCorrectable(problem) ? repriceRecordedMonth(newPricer, record) : undefined;
      return buildPriceChange("published", newPricer.area, problem.month, record?.prices, repriced?.prices);
    });
}

function findUnpublishedPriceChanges(oldPricer: AreaPricer | undefined, newPricer: AreaPricer): PlannedPriceChange[] {
  const priceUnrecordedMonths = (pricer: AreaPricer | undefined): Map<Month, Figures> =>
    new Map(
      (pricer ? listPricedMonths(assessMonthsKeepingEarlierHolds(pricer)) : []).map(({ prices }) => [
        prices.month,
        prices,
      ]),
    );
  const oldPrices = priceUnrecordedMonths(oldPricer);
  const newPrices = priceUnrecordedMonths(newPricer);
  return listDistinct([...oldPrices.keys(), ...newPrices.keys()]).flatMap((month) => {
    const before = oldPrices.get(month);
    const after = newPrices.get(month);
    const isSame = before && after && diffPublishedFigures(before, after).length === 0;
    return isSame ? [] : buildPriceChange("waiting", newPricer.area, month, before, after);
  });
}

export function buildPriceChange(
  state: PlannedPriceChange["state"],
  area: Pick<Area, "id" | "name">,
  month: Month,
  before: Figures | undefined,
  after: Figures | undefined,
): PlannedPriceChange {
  const pickPrice = (prices: Figures | undefined): Amount | null =>
    prices ? getHeadlineUnitPrice(prices).unitPrice : null;
  return { ...toAreaAndMonth(area, month), state, before: pickPrice(before), after: pickPrice(after) };
}
