import { describeFault } from "../input/fault.ts";
import { type AreaIndex, emptyIndex, recordedMonths } from "../ledger/area-index.ts";
import type { MonthRecord } from "../ledger/record.ts";
import { describeMonths, type Month } from "../pricing/calendar.ts";
import { attempt, Refusal } from "../pricing/refusal.ts";
import type { Host } from "../runtime/job.ts";
import { newestFirst, type Rounds } from "../runtime/newest-first.ts";
import type { Area } from "../tariff/area.ts";
import { faultsIn } from "../tariff/tariffs.ts";
import { type Assessment, assess, type HeldMonth } from "./assess.ts";
import type { Desk } from "./context.ts";
import { neighbourMonths, newRecord } from "./new-records.ts";
import { overdueMonth } from "./overdue.ts";
import { reprice } from "./reprice.ts";

/** How many of an area's newest months each run prices again, to warn of a change. `status` does them all. */
const MONTHS_WATCHED = 2;

export interface AdjustReport extends Rounds {
  recorded: number;
  held: HeldMonth[];
  /** Those of `held` that no run had seen before. */
  newlyHeld: HeldMonth[];
  /** The areas whose coming month should be out by now, and is not. */
  overdue: string[];
}

/** Records every month that is due and can be priced. With nothing new it writes nothing. */
export async function adjust(desk: Desk, host: Host, allowsRevised: (month: Month) => boolean): Promise<AdjustReport> {
  const { ledger, tariffs, today } = desk;
  const areas = new Map(tariffs.areas.map((area) => [area.id, area]));
  const indexes = await ledger.indexes();
  const indexOf = (id: string): AreaIndex => indexes.get(id) ?? emptyIndex(id);
  const report = { recorded: 0, held: [] as HeldMonth[], newlyHeld: [] as HeldMonth[] };
  const failures = faultsIn(tariffs).map(describeFault);
  const visited = new Set<string>();

  const rounds = await newestFirst([...areas.keys()], host, async (id, limit) => {
    const area = areas.get(id);
    if (!area) return { more: false };
    let index = await ledger.settle(indexOf(id));
    const assessment = assess(desk, area, index, allowsRevised);
    const due = assessment.ready.slice(0, limit);
    const watched = visited.has(id) ? [] : recordedMonths(index).slice(-MONTHS_WATCHED);
    const known = await ledger.recordsFor(index, [...watched, ...neighbourMonths(due)]);

    if (!visited.has(id)) {
      visited.add(id);
      for (const month of watched) warnOfChange(desk, area, known.get(month), host);
      failures.push(...refusalsIn(area, assessment));
      const held = assessment.held.map(({ priced, ...rest }) => rest);
      const noted = await ledger.noteHolds(
        index,
        Object.fromEntries(held.map((hold) => [hold.month, hold.fingerprint])),
      );
      index = noted.index;
      report.held.push(...held);
      report.newlyHeld.push(...held.filter(({ month }) => noted.fresh.includes(month)));
    }

    // Months are written newest first, so a month is compared with those still to be written too.
    const coming = assessment.ready.map(({ month, prices }) => [month, { prices, revision: 1 }] as const);
    const neighbours = new Map<Month, Pick<MonthRecord, "prices" | "revision">>([...coming, ...known]);
    const appended = await ledger.append(
      index,
      due.map((priced) => newRecord(desk, area, priced, neighbours)),
    );
    indexes.set(id, appended.index);
    report.recorded += appended.written.length;
    if (appended.written.length > 0) {
      host.progress(`${id}: recorded ${describeMonths(appended.written.map(({ prices }) => prices.month))}`);
    }
    return { more: assessment.ready.length > due.length };
  });

  const overdue = tariffs.areas.filter((area) => overdueMonth(area, indexOf(area.id), today)).map(({ id }) => id);
  return { ...report, overdue, unfinished: rounds.unfinished, failures: [...failures, ...rounds.failures] };
}

function refusalsIn(area: Area, { refused }: Assessment): string[] {
  const oldest = refused.at(-1);
  return oldest
    ? [`${area.id}: ${describeMonths(refused.map(({ month }) => month))} cannot be priced. ${oldest.reason}`]
    : [];
}

function warnOfChange(desk: Desk, area: Area, record: MonthRecord | undefined, host: Host): void {
  if (!record) return;
  const { month } = record.prices;
  const repriced = attempt(() => reprice(desk, area, record));
  if (repriced instanceof Refusal) {
    host.warn(`${area.id} ${month} stays as recorded, but today's tariffs cannot price it. ${repriced.message}`);
  } else if (repriced.differences.length > 0) {
    host.warn(
      `${area.id} ${month} stays as recorded, but differs from what today's tariffs and averages give. ` +
        `See "gencho status", then "gencho correct ${area.id} --month ${month} --reason TEXT".`,
    );
  }
}
