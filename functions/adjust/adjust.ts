import { describeFault } from "../input/fault.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import { emptyIndex, recordedMonths } from "../ledger/area-index.ts";
import type { MonthRecord } from "../ledger/record.ts";
import type { Month } from "../pricing/calendar.ts";
import { describeMonths } from "../pricing/calendar.ts";
import type { Host } from "../runtime/job.ts";
import type { Rounds } from "../runtime/newest-first.ts";
import { newestFirst } from "../runtime/newest-first.ts";
import type { Area } from "../tariff/area.ts";
import { faultsIn } from "../tariff/tariffs.ts";
import type { Assessment, HeldMonth } from "./assess.ts";
import { assess, recordsOfArea } from "./assess.ts";
import type { Desk } from "./context.ts";
import type { DisputedMonth } from "./disputes.ts";
import { disputeOver, monthsOpenToDispute } from "./disputes.ts";
import type { Gap } from "./gaps.ts";
import { gapsIn, gapsWithoutTariff, indexesWithoutTariff } from "./gaps.ts";
import { recordMonths } from "./new-records.ts";
import type { DifferingMonth } from "./reprice.ts";
import { differing } from "./reprice.ts";

/** How many of an area's newest months each run prices again, to warn of a change. `status` does them all. */
const MONTHS_WATCHED = 2;

export interface AdjustReport extends Rounds {
  recorded: number;
  held: HeldMonth[];
  /** Those of `held` that no run had seen before. */
  newlyHeld: HeldMonth[];
  gaps: Gap[];
  differing: DifferingMonth[];
  disputed: DisputedMonth[];
}

export interface AdjustOptions {
  allowsRevised(month: Month): boolean;
  /** May refuse an area before anything is recorded for it. */
  admit?(index: AreaIndex): Promise<void>;
}

/** Records every month that is due and can be priced. With nothing new it writes nothing. */
export async function adjust(desk: Desk, host: Host, { allowsRevised, admit }: AdjustOptions): Promise<AdjustReport> {
  const { ledger, tariffs, book, today } = desk;
  const areas = new Map(tariffs.areas.map((area) => [area.id, area]));
  const indexes = await ledger.indexes();
  const failures = faultsIn(tariffs).map(describeFault);
  const report: Omit<AdjustReport, keyof Rounds> = {
    recorded: 0,
    held: [],
    newlyHeld: [],
    gaps: [],
    differing: [],
    disputed: [],
  };
  const assessments = new Map<string, Assessment>();

  /** All that is said and decided about an area comes from this one look at it, before any of its months is recorded. */
  const survey = async (area: Area): Promise<Assessment> => {
    const index = await ledger.settle(indexes.get(area.id) ?? emptyIndex(area.id));
    await admit?.(index);
    const [watched, open] = [recordedMonths(index).slice(-MONTHS_WATCHED), monthsOpenToDispute(index, book)];
    const known = await ledger.recordsFor(index, [...watched, ...open]);
    const recordsIn = (months: Month[]): MonthRecord[] => months.flatMap((month) => known.get(month) ?? []);
    const assessment = assess(desk, area, { index, latest: recordsIn(watched).at(-1) }, allowsRevised);
    assessments.set(area.id, assessment);
    report.differing.push(...recordsIn(watched).flatMap((record) => differing(desk, area, record)));
    report.disputed.push(...recordsIn(open).flatMap((record) => disputeOver(record, book)));
    failures.push(...refusalsIn(area, assessment));

    const { held } = assessment;
    const noted = await ledger.noteHolds(index, Object.fromEntries(held.map((hold) => [hold.month, hold.fingerprint])));
    indexes.set(area.id, noted.index);
    report.held.push(...held);
    report.newlyHeld.push(...held.filter(({ month }) => noted.fresh.includes(month)));
    return assessment;
  };

  const rounds = await newestFirst([...areas.keys()], host, async (id, limit) => {
    const area = areas.get(id);
    if (!area) return { more: false };
    const assessment = assessments.get(id) ?? (await survey(area));
    const due = assessment.ready.slice(0, limit);
    // Months are written newest first, so a month is compared with those still to be written too.
    const { index, written } = await recordMonths(desk, area, indexes.get(id) ?? emptyIndex(id), due, assessment.ready);
    indexes.set(id, index);
    assessment.ready.splice(0, limit);
    report.recorded += written.length;
    if (written.length > 0)
      host.progress(`${id}: recorded ${describeMonths(written.map(({ prices }) => prices.month))}`);
    return { more: assessment.ready.length > 0 };
  });

  for (const [id, assessment] of assessments) report.gaps.push(...gapsIn(id, assessment, today));
  for (const index of indexesWithoutTariff(indexes, tariffs))
    report.gaps.push(...gapsWithoutTariff(await recordsOfArea(ledger, index), tariffs, today));
  return { ...report, unfinished: rounds.unfinished, failures: [...failures, ...rounds.failures] };
}

function refusalsIn(area: Area, { refused }: Assessment): string[] {
  const oldest = refused.at(-1);
  return oldest
    ? [`${area.id}: ${describeMonths(refused.map(({ month }) => month))} cannot be priced. ${oldest.reason}`]
    : [];
}
