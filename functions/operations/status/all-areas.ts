import pMap from "p-map";
import { AreaBook } from "../../adjust/area-book.ts";
import { monthsOpenToDoubt } from "../../adjust/disputes.ts";
import { indexesWithoutTariff } from "../../adjust/gaps.ts";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { labelled, type Message, remedy, sentences } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { type AreaIndex, indexIn, isWithdrawn, recordCount, recordedMonths } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type Listing } from "../../notice/catalogue.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { LostTurn, mayBeAhead, SiteIsAhead } from "../../publish/lost-records.ts";
import { AREAS_AT_ONCE } from "../../runtime/job-host.ts";
import { type Area } from "../../tariff/area.ts";
import { type National } from "../../tariff/national.ts";
import { type Stores } from "../workspace.ts";
import { type AreaStatus, statusOf } from "./area-status.ts";
import { differencesIn } from "./differences.ts";

interface Standing {
  indexes: ReadonlyMap<string, AreaIndex>;
  listings: ReadonlyMap<string, Listing>;
  /** As the tariff folders give it, without what was imported. */
  national: National;
}

/** Of every area, or of `area` alone. Each is worked out again only where something that it rests on has changed. */
export function areaStatuses(
  inputs: PriceInputs,
  ledger: Ledger,
  { indexes, listings, national }: Standing,
  { allowRevised = false, area: only }: { allowRevised?: boolean; area?: string },
): Promise<AreaStatus[]> {
  const known = [
    ...inputs.tariffs.areas.map((area) => ({ id: area.id, area })),
    ...indexesWithoutTariff(indexes, inputs.tariffs).map((index) => ({ id: index.area, area: undefined })),
  ];
  const statusOfOne = ({ id, area }: { id: string; area?: Area }): Promise<AreaStatus> => {
    const index = indexIn(indexes, id);
    const published = listings.get(id)?.month ?? null;
    const tariff = area ?? inputs.tariffs.broken.has(id);
    const basis = [ledger.table.identity, tariff, national, inputs.book, indexes.get(id), published, allowRevised];
    return ledger.memory.recall(`status of ${id}`, basis, async () => {
      const months = [...recordedMonths(index).slice(-2), ...monthsOpenToDoubt(index, inputs.today)];
      const book = area && (await AreaBook.open(ledger, inputs, area, index, months));
      const records = book?.records ?? (await ledger.recordsFor(index, months));
      const differing = book && !isWithdrawn(index) ? await differencesIn(ledger, book) : [];
      return statusOf(inputs, area, { index, records, differing, published }, allowRevised);
    });
  };
  const wanted = known.filter(({ id }) => only === undefined || id === only);
  return pMap(wanted, statusOfOne, { concurrency: AREAS_AT_ONCE });
}

export interface Loss {
  why: Message;
  /** True for a withdrawal or a return. */
  isOfATurn: boolean;
}

/** By area, what the site has that the ledger lacks. */
export async function areasAhead(
  stores: Stores,
  listings: Standing["listings"],
  indexes: Standing["indexes"],
): Promise<Map<string, Loss>> {
  const recorded = [...indexes.values()].filter((index) => recordCount(index) > 0).map(({ area }) => area);
  const lost = new Map<string, Loss>();
  for (const id of distinct([...listings.keys(), ...recorded])) {
    const index = indexIn(indexes, id);
    const listing = listings.get(id);
    if (!mayBeAhead(listing, index)) continue;
    try {
      await stores.admit(index, listing);
    } catch (error) {
      if (!(error instanceof SiteIsAhead)) throw error;
      const latest = await stores.ledger.newestRecord(index);
      const name = areaWords({ id, name: listing?.name ?? latest?.prices.name ?? id });
      const why = sentences(labelled(name, error.reason), !latest && remedy({ kind: "withdraw-stray", area: id }));
      lost.set(id, { why, isOfATurn: error instanceof LostTurn });
    }
  }
  return lost;
}
