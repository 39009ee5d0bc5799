import pMap from "p-map";
import { type Day, type Month } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import { type AreaIndex, getAreaIndexOrEmpty, isAreaWithdrawn, listRecordedMonths } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type SiteLedgerComparison } from "../../publish/site-agreement.ts";
import { MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import { type InactiveSubscription } from "../../runtime/notifier.ts";
import { type Area } from "../../tariff/area.ts";
import { AreaPricer } from "../area-pricer.ts";
import { findRecordedAreasWithoutTariff } from "../gaps.ts";
import { type TariffsAndFuelPrices } from "../price-inputs.ts";
import { listMonthsStillBeingBilled } from "../published-doubts.ts";
import { type Task } from "../tasks/task.ts";
import {
  type AreaStatus,
  buildAreaStatus,
  type PublishedPriceProblems,
  selectPriceProblemsOfMonths,
} from "./area-status.ts";
import { findMonthsDifferingFromRecords } from "./differing-months.ts";
import { type FailedEstatRoutes } from "./fetch-notes.ts";

/** The state of every area, in the ledger and on the site. The tasks are derived from it. */
export interface AllAreasPublicationStatus {
  inputs: TariffsAndFuelPrices;
  areas: AreaStatus[];
  site: SiteLedgerComparison;
  /** Present on a stack, where a schedule fetches the statistics and publishes. */
  schedule?: { hasFetchFailed: boolean };
  failedEstatRoutes: FailedEstatRoutes;
  /** The subscriptions of the hosted desk's people that delivered nothing at the last run. */
  inactiveSubscriptions: InactiveSubscription[];
  /** What the engineer has yet to do after deploying a stack. */
  unfinishedDeploymentSteps?: ManualDeploymentStep[];
}

/** A step of a deployment that a person has to take, such as confirming the e-mail subscription. */
export type ManualDeploymentStep = Pick<Task, "cause" | "heading" | "details">;

/** Leaves out the areas that are stopped, because the site shows something of them that the ledger lacks. */
export function listAreasNotAheadOfLedger({
  areas,
  site,
}: Pick<AllAreasPublicationStatus, "areas" | "site">): AreaStatus[] {
  return areas.filter(({ area }) => !site.ahead.has(area));
}

export interface AreaStatusOptions {
  allowsRevised?: boolean;
  /** Read only the area with this id. */
  area?: string;
  /** Chooses the recorded months that are priced again, to find wrong prices. Default: all of them. */
  listMonthsToCheck?(index: AreaIndex): readonly Month[];
  /** Is asked before each area is read. The area is left out if it returns true. */
  isOutOfTime?(): boolean;
  /**
   * Receives the error of an area that cannot be read, so that the other areas go on. Without it, the error is thrown.
   */
  onAreaError?(area: Pick<Area, "id" | "name">, error: unknown): void;
}

/** Reads the status of each area. An area's status is cached until something that it depends on changes. */
export async function readAreaStatuses(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  siteEntries: SiteLedgerComparison["entries"],
  options: AreaStatusOptions = {},
): Promise<AreaStatus[]> {
  const { allowsRevised, listMonthsToCheck, isOutOfTime, onAreaError } = options;
  const { tariffs, fuelPrices, today } = inputs;
  const indexes = await ledger.readSettledAreaIndexes();

  const readOneStatus = async (id: string, area: Area | undefined): Promise<AreaStatus[]> => {
    if (isOutOfTime?.()) return [];
    const index = getAreaIndexOrEmpty(indexes, id);
    const monthsToCheck = isAreaWithdrawn(index) ? [] : (listMonthsToCheck ?? listRecordedMonths)(index);
    const published = siteEntries.get(id)?.month ?? null;
    const reportError = (error: unknown): never[] => {
      if (!onAreaError) throw error;
      onAreaError({ id, name: area?.name ?? id }, error);
      return [];
    };
    const buildStatus = async (): Promise<AreaStatus[]> => {
      const recentMonths = listRecentRecordedMonths(index, today);
      const pricer = area && (await AreaPricer.open(ledger, inputs, area, index, recentMonths));
      const records = pricer?.records ?? (await ledger.readLatestRevisions(index, recentMonths));
      // An area whose older records cannot be read must still be reported as late.
      const differing = pricer
        ? await findMonthsDifferingFromRecords(ledger, pricer, monthsToCheck).catch(reportError)
        : [];
      return [buildAreaStatus(inputs, area, { index, records, differing, published }, allowsRevised)];
    };
    const tariff = area ?? tariffs.broken.has(id);
    const dependencies = [
      ledger.table.identity,
      tariff,
      inputs.namesakes?.get(id),
      inputs.unpushed,
      fuelPrices,
      indexes.get(id),
      published,
      allowsRevised,
      monthsToCheck,
      onAreaError,
    ];
    return ledger.cache.getOrCompute(`status of ${id}`, dependencies, buildStatus).catch(reportError);
  };

  const areasById = new Map<string, Area | undefined>([
    ...tariffs.areas.map((area) => [area.id, area] as const),
    ...findRecordedAreasWithoutTariff(indexes, tariffs).map(({ area }) => [area, undefined] as const),
  ]);
  const wanted = [...areasById].filter(([id]) => id === (options.area ?? id));
  return (await pMap(wanted, ([id, area]) => readOneStatus(id, area), { concurrency: MAX_CONCURRENT_AREAS })).flat();
}

/** Lists an area's newest two recorded months, and any others that are still being billed. */
export function listRecentRecordedMonths(index: AreaIndex, today: Day): Month[] {
  return listDistinct([...listRecordedMonths(index).slice(-2), ...listMonthsStillBeingBilled(index, today)]);
}

/** Finds what is wrong or in doubt about the published prices of some months, in one area or in all. */
export async function findOpenPriceProblems(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  months: readonly Month[],
  area?: string,
): Promise<PublishedPriceProblems[]> {
  const statuses = await readAreaStatuses(ledger, inputs, new Map(), { area, listMonthsToCheck: () => months });
  return statuses.map(({ openProblems }) => selectPriceProblemsOfMonths(openProblems, months));
}
