import pMap from "p-map";
import { AreaPricer } from "../../adjust/area-pricer.ts";
import { findRecordedAreasWithoutTariff } from "../../adjust/gaps.ts";
import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import { listMonthsStillBeingBilled } from "../../adjust/published-doubts.ts";
import { listDistinct } from "../../core/lists.ts";
import { describeRemedy, joinSentences, type Message, prefixWithLabel } from "../../core/localization.ts";
import {
  type AreaIndex,
  countAreaRecords,
  getAreaIndexOrEmpty,
  isAreaWithdrawn,
  listRecordedMonths,
} from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type SiteIndexEntry } from "../../notice/json/site-index.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import {
  maySiteBeAheadOfLedger,
  SiteAheadOfLedgerError,
  WithdrawalMissingFromLedgerError,
} from "../../publish/site-ahead-of-ledger.ts";
import { MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import { type Area } from "../../tariff/area.ts";
import { type National } from "../../tariff/national.ts";
import { type OpenStorage } from "../workspace.ts";
import { type AreaStatus, buildAreaStatus } from "./area-status.ts";
import { findMonthsDifferingFromRecords } from "./differing-months.ts";

interface AreaStatusSources {
  indexes: ReadonlyMap<string, AreaIndex>;
  listings: ReadonlyMap<string, SiteIndexEntry>;
  /** As the tariff folders give it, without what was imported. */
  national: National;
}

/**
 * Reads the status of every area, or of `area` alone. An area's status is cached until something that it depends on
 * changes.
 */
export function readAreaStatuses(
  inputs: TariffsAndFuelPrices,
  ledger: Ledger,
  { indexes, listings, national }: AreaStatusSources,
  { allowRevised = false, area: only }: { allowRevised?: boolean; area?: string },
): Promise<AreaStatus[]> {
  const known = [
    ...inputs.tariffs.areas.map((area) => ({ id: area.id, area })),
    ...findRecordedAreasWithoutTariff(indexes, inputs.tariffs).map((index) => ({ id: index.area, area: undefined })),
  ];
  const readOneStatus = ({ id, area }: { id: string; area?: Area }): Promise<AreaStatus> => {
    const index = getAreaIndexOrEmpty(indexes, id);
    const published = listings.get(id)?.month ?? null;
    const tariff = area ?? inputs.tariffs.broken.has(id);
    const basis = [
      ledger.table.identity,
      tariff,
      national,
      inputs.fuelPrices,
      indexes.get(id),
      published,
      allowRevised,
    ];
    return ledger.cache.getOrCompute(`status of ${id}`, basis, async () => {
      const months = [...listRecordedMonths(index).slice(-2), ...listMonthsStillBeingBilled(index, inputs.today)];
      const book = area && (await AreaPricer.open(ledger, inputs, area, index, months));
      const records = book?.records ?? (await ledger.readLatestRevisions(index, months));
      const differing = book && !isAreaWithdrawn(index) ? await findMonthsDifferingFromRecords(ledger, book) : [];
      return buildAreaStatus(inputs, area, { index, records, differing, published }, allowRevised);
    });
  };
  const wanted = known.filter(({ id }) => only === undefined || id === only);
  return pMap(wanted, readOneStatus, { concurrency: MAX_CONCURRENT_AREAS });
}

/**
 * Explains why gencho skips an area: the site shows something of it that the ledger lacks, as after restoring an older
 * backup.
 */
export interface LedgerBehindSiteProblem {
  why: Message;
  /** True where what the ledger lacks is a withdrawal or a reinstatement. */
  isOfATurn: boolean;
}

/** Finds, by area id, the areas for which the site shows something that the ledger lacks. */
export async function findAreasWhereSiteIsAhead(
  stores: OpenStorage,
  listings: AreaStatusSources["listings"],
  indexes: AreaStatusSources["indexes"],
): Promise<Map<string, LedgerBehindSiteProblem>> {
  const recorded = [...indexes.values()].filter((index) => countAreaRecords(index) > 0).map(({ area }) => area);
  const lost = new Map<string, LedgerBehindSiteProblem>();
  for (const id of listDistinct([...listings.keys(), ...recorded])) {
    const index = getAreaIndexOrEmpty(indexes, id);
    const listing = listings.get(id);
    if (!maySiteBeAheadOfLedger(listing, index)) continue;
    try {
      await stores.requireLedgerNotBehindSite(index, listing);
    } catch (error) {
      if (!(error instanceof SiteAheadOfLedgerError)) throw error;
      const latest = await stores.ledger.readNewestRecord(index);
      const name = describeAreaName({ id, name: listing?.name ?? latest?.prices.name ?? id });
      const why = joinSentences(
        prefixWithLabel(name, error.reason),
        !latest && describeRemedy({ kind: "withdraw-stray", area: id }),
      );
      lost.set(id, { why, isOfATurn: error instanceof WithdrawalMissingFromLedgerError });
    }
  }
  return lost;
}
