import pMap from "p-map";
import { AreaPricer } from "../../adjust/area-pricer.ts";
import { assessMonthsKeepingEarlierHolds, type HeldMonth } from "../../adjust/assess-months.ts";
import { hasDoubtfulHold } from "../../adjust/holds/hold.ts";
import { describeHeldPricesWarning } from "../../adjust/holds/hold-messages.ts";
import { type Month } from "../../core/calendar.ts";
import { joinSentences, type LocalizedText } from "../../core/localization.ts";
import { getAreaIndexOrEmpty, getLatestRevision } from "../../ledger/area-index.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type PricedMonthWithTariffVersion } from "../../pricing/price-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import {
  createGivenPriceSource,
  type GivenFuelPrices,
} from "../../statistics/price-lookup/price-with-current-figures.ts";
import { type Area, requireTariffVersionForMonth } from "../../tariff/area.ts";
import { loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { findStalePrices } from "../site/stale-prices.ts";
import { loadEditableTariffSource, loadPriceInputs, withReadOnlyStorage } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";

// What bills, estimates and audits share: opening the areas' pricers without writing anything, and warning about held
// months.

/** The prices and version that a month's bills are calculated from. */
export interface MonthPricesForBilling extends PricedMonthWithTariffVersion, Pick<MonthRecord, "correction"> {
  /** The revision of the record that the prices come from. Null where the month was priced from today's tariffs. */
  revision: number | null;
}

const PRICED_FROM_DRAFT_WARNING: LocalizedText = {
  en: "What is not yet recorded is priced from this computer's tariffs, so the stack may publish other figures.",
  ja: "このパソコンの料金表で計算しているため、AWSで掲載される金額とは違うことがあります。",
};

/** Opens a pricer for each area of `tariffs`. Each pricer also loads any records of `months`. */
export function openAreaPricers(
  workspace: Workspace,
  tariffs: Tariffs,
  months: readonly Month[] = [],
): Promise<AreaPricer[]> {
  return withReadOnlyStorage(workspace, async (storage) => {
    if (storage.draft) workspace.host.warn(joinSentences(PRICED_FROM_DRAFT_WARNING, storage.draft.caution));
    const inputs = await loadPriceInputs(workspace, storage, tariffs);
    const indexes = await storage.ledger.readAreaIndexes();
    const openPricer = (area: Area): Promise<AreaPricer> =>
      AreaPricer.open(storage.ledger, inputs, area, getAreaIndexOrEmpty(indexes, area.id), months);
    return pMap(tariffs.areas, openPricer, { concurrency: MAX_CONCURRENT_AREAS });
  });
}

export async function openSingleAreaPricer(
  workspace: Workspace,
  idOrName: string,
  months: readonly Month[] = [],
): Promise<AreaPricer> {
  const [pricer] = await openAreaPricers(
    workspace,
    await loadTariffs(await loadEditableTariffSource(workspace), { only: idOrName }),
    months,
  );
  if (!pricer) throw new Error("loadTariffs gave neither the area nor a refusal.");
  return pricer;
}

function listHeldMonths(pricers: readonly AreaPricer[], months: readonly Month[]): HeldMonth[] {
  return pricers
    .filter(({ index }) => months.some((month) => getLatestRevision(index, month) === 0))
    .flatMap((pricer) => assessMonthsKeepingEarlierHolds(pricer).held)
    .filter(({ month }) => months.includes(month));
}

/** Warns if the recorded prices of these months are wrong or in doubt, or if the site has newer ones. */
export async function warnOfStalePrices(
  workspace: Workspace,
  { inputs, area }: AreaPricer,
  months: readonly Month[],
): Promise<void> {
  const { warnings } = await withReadOnlyStorage(workspace, (storage) =>
    findStalePrices(workspace, storage, inputs, { months, area: area.id }),
  );
  for (const warning of warnings) workspace.host.warn(warning);
}

/** Warns about each of the given months that is held, since its figures may be wrong. Returns the held months. */
export function warnOfHeldMonths(
  { host }: Workspace,
  pricers: readonly AreaPricer[],
  months: readonly Month[],
): HeldMonth[] {
  const held = listHeldMonths(pricers, months);
  for (const warning of describeHeldPricesWarning(held)) host.warn(warning);
  return held;
}

/**
 * Warns about held months whose figures are in doubt, but not about routine approvals. It suits work that normally
 * comes before approval, such as an audit or an estimate.
 */
export function warnOfDoubtfulMonths(
  { host }: Workspace,
  pricers: readonly AreaPricer[],
  months: readonly Month[],
): void {
  for (const warning of describeHeldPricesWarning(listHeldMonths(pricers, months).filter(hasDoubtfulHold)))
    host.warn(warning);
}

/**
 * Gives the prices that customers are billed at in a month: the recorded prices, or else those from today's tariffs. If
 * fuel prices or a version are given, the record is ignored and the month is priced afresh.
 */
export function getMonthPricesForBilling(
  pricer: AreaPricer,
  month: Month,
  givenPrices?: GivenFuelPrices,
  version?: Terms,
): MonthPricesForBilling {
  const record = pricer.records.get(month);
  if (record && !givenPrices && !version) return record;
  const terms = version ?? requireTariffVersionForMonth(pricer.area, month);
  const priced = pricer.priceMeterMonth(month, {
    terms,
    prefer: givenPrices && createGivenPriceSource(givenPrices, terms, month),
  });
  return { ...priced, revision: null };
}
