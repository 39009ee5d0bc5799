import pMap from "p-map";
import { indexesWithoutTariff } from "../../adjust/gaps.ts";
import { HOLD_ADVICE } from "../../adjust/messages.ts";
import { type AreaStatus, statusOf } from "../../adjust/status.ts";
import { describeFault } from "../../input/fault.ts";
import type { AreaIndex } from "../../ledger/area-index.ts";
import { emptyIndex, recordedMonths } from "../../ledger/area-index.ts";
import { figuresOf } from "../../pricing/figures.ts";
import { messageOf } from "../../pricing/refusal.ts";
import { readCatalogue } from "../../publish/publish.ts";
import { AREAS_AT_ONCE } from "../../runtime/job.ts";
import { faultsIn } from "../../tariff/tariffs.ts";
import { allowRevisedOption, defineCommand, type Outcome, stackOptions } from "../command.ts";
import type { Session } from "../session.ts";
import type { Stores } from "../stores.ts";
import { statusText } from "../text/status.ts";

export const status = defineCommand<{ allowRevised?: boolean }>({
  usage: "status",
  summary: "Show the newest release, and what is published, held, differing or overdue.",
  options: [allowRevisedOption(), ...stackOptions()],
  examples: ["status", "status --stack Gencho"],

  run(session, _, { allowRevised = false }) {
    return session.hasLedger
      ? session.withStores((stores) => survey(session, allowRevised, stores))
      : survey(session, allowRevised);
  },
});

async function survey(session: Session, allowRevised: boolean, stores?: Stores): Promise<Outcome> {
  if (!stores) session.warn(`There is no ledger in ${session.options.data} yet, so nothing counts as published.`);
  const tariffs = await session.printableTariffs();
  const basis = { tariffs, book: await session.book(stores), today: session.today };
  const indexes = (await stores?.ledger.indexes()) ?? new Map<string, AreaIndex>();
  const listings = new Map(
    (stores && (await readCatalogue(stores.site)))?.areas.map(({ area, month }) => [area, month]),
  );
  const known = [
    ...tariffs.areas.map((area) => ({ area, index: indexes.get(area.id) ?? emptyIndex(area.id) })),
    ...indexesWithoutTariff(indexes, tariffs).map((index) => ({ area: undefined, index })),
  ];
  const areas = await pMap(
    known,
    async ({ area, index }) => {
      const records = (await stores?.ledger.records(index.area)) ?? [];
      const published = listings.get(index.area) ?? null;
      if (stores && published && published > (recordedMonths(index).at(-1) ?? ""))
        await stores.admit(index).catch((error: unknown) => session.warn(messageOf(error)));
      return statusOf(basis, area, { index, records, published }, allowRevised);
    },
    { concurrency: AREAS_AT_ONCE },
  );

  const errors = faultsIn(tariffs);
  for (const error of errors) session.fail(describeFault(error));
  const newest = basis.book.newestRelease();
  const release = newest
    ? { month: newest.month, stage: newest.stage ?? null, released: newest.released ?? null }
    : null;
  const { disagreements } = basis.book;
  return {
    json: { today: session.today, release, disagreements, areas: areas.map(asJson), errors },
    text: statusText(basis.book, areas, session.place),
    failed: errors.length > 0,
  };
}

function asJson(area: AreaStatus): object {
  const held = area.held.map(({ month, fingerprint, holds, priced }) => ({
    month,
    fingerprint,
    holds: holds.map((hold) => ({ ...hold, advice: HOLD_ADVICE[hold.cause] })),
    figures: priced ? figuresOf(priced.prices) : null,
  }));
  return { ...area, held };
}
