import type { AreaIndex } from "../ledger/area-index.ts";
import { recordedMonths } from "../ledger/area-index.ts";
import type { MonthRecord } from "../ledger/record.ts";
import { newestRevisions } from "../ledger/record.ts";
import type { Month } from "../pricing/calendar.ts";
import type { Area } from "../tariff/area.ts";
import type { AreaRecords, Assessment, HeldMonth } from "./assess.ts";
import { assess } from "./assess.ts";
import type { Basis } from "./context.ts";
import type { DisputedMonth } from "./disputes.ts";
import { disputeOver, monthsOpenToDispute } from "./disputes.ts";
import type { Gap } from "./gaps.ts";
import { describeObstacle, gapAt, gapsIn, gapsWithoutTariff } from "./gaps.ts";
import type { DifferingMonth } from "./reprice.ts";
import { differing } from "./reprice.ts";

export interface AreaStatus {
  area: string;
  /** The newest month on record. */
  recorded: Month | null;
  /** The newest month on the site. */
  published: Month | null;
  /** The months that the next run would record. */
  ready: Month[];
  held: HeldMonth[];
  differing: DifferingMonth[];
  disputed: DisputedMonth[];
  gaps: Gap[];
  overdue: { month: Month; reason: string } | null;
}

export interface AreaState {
  index: AreaIndex;
  records: MonthRecord[];
  published: Month | null;
}

/** A month that a run with --allow-revised has held stays in view of the operator without that flag. */
export function assessForOperator(basis: Basis, area: Area, records: AreaRecords, allowRevised: boolean): Assessment {
  return assess(basis, area, records, (month) => allowRevised || month in records.index.held);
}

/** `area` is undefined where the ledger has records, but no tariff loads. */
export function statusOf(basis: Basis, area: Area | undefined, state: AreaState, allowRevised: boolean): AreaStatus {
  const { book, tariffs, today } = basis;
  const { index, published } = state;
  const records = [...newestRevisions(state.records).values()].reverse();
  const onRecord = { index, latest: records[0] };
  const assessment = area && assessForOperator(basis, area, onRecord, allowRevised);
  const gaps = [
    ...(assessment ? gapsIn(index.area, assessment, today) : gapsWithoutTariff(onRecord, tariffs, today)),
    ...recordedMonths(index)
      .filter((month) => month > (published ?? ""))
      .map((month) => gapAt(index.area, month, { kind: "unpublished" }, today)),
  ];
  const overdue = gaps.find(({ urgency }) => urgency === "overdue");
  const open = monthsOpenToDispute(index, book);
  return {
    area: index.area,
    recorded: recordedMonths(index).at(-1) ?? null,
    published,
    ready: assessment?.ready.map(({ month }) => month) ?? [],
    held: assessment?.held ?? [],
    differing: area ? records.flatMap((record) => differing(basis, area, record)) : [],
    disputed: records
      .filter(({ prices }) => open.includes(prices.month))
      .flatMap((record) => disputeOver(record, book)),
    gaps,
    overdue: overdue
      ? { month: overdue.month, reason: describeObstacle(overdue.obstacle, [overdue.month], book) }
      : null,
  };
}
