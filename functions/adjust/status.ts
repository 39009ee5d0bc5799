import { type AreaIndex, recordedMonths, revisionOf } from "../ledger/area-index.ts";
import { type MonthRecord, newestRevisions } from "../ledger/record.ts";
import type { Month } from "../pricing/calendar.ts";
import type { Difference } from "../pricing/figures.ts";
import { attempt, Refusal } from "../pricing/refusal.ts";
import type { Area } from "../tariff/area.ts";
import { type Assessment, assess, type HeldMonth } from "./assess.ts";
import type { Basis } from "./context.ts";
import { monthDue, overdueMonth } from "./overdue.ts";
import { reprice } from "./reprice.ts";

export interface DifferingMonth {
  month: Month;
  revision: number;
  differences: Difference[];
  /** Where today's tariffs give no figures at all for the month. */
  refusal?: string;
}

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
  overdue: { month: Month; reason: string } | null;
}

export interface AreaState {
  index: AreaIndex;
  records: MonthRecord[];
  published: Month | null;
}

/** A month that a run with --allow-revised has held stays in view of the operator without that flag. */
export function assessForOperator(basis: Basis, area: Area, index: AreaIndex, allowRevised: boolean): Assessment {
  return assess(basis, area, index, (month) => allowRevised || month in index.held);
}

export function statusOf(basis: Basis, area: Area, state: AreaState, allowRevised: boolean): AreaStatus {
  const { index, records, published } = state;
  const assessment = assessForOperator(basis, area, index, allowRevised);
  const due = monthDue(basis.today);
  const isUnpublished = revisionOf(index, due) > 0 && (published ?? "") < due;
  const overdue = overdueMonth(area, index, basis.today);
  return {
    area: area.id,
    recorded: recordedMonths(index).at(-1) ?? null,
    published,
    ready: assessment.ready.map(({ month }) => month),
    held: assessment.held,
    differing: [...newestRevisions(records).values()].reverse().flatMap((record) => differing(basis, area, record)),
    overdue:
      overdue || isUnpublished
        ? { month: due, reason: overdue ? whyUnrecorded(assessment, due) : "It is not on the site." }
        : null,
  };
}

export function whyUnrecorded({ held, ready, waiting, refused }: Assessment, month: Month): string {
  if (held.some((each) => each.month === month)) return "It is held.";
  if (ready.some((each) => each.month === month)) return 'It is ready, and "gencho run" publishes it.';
  return (
    [...waiting, ...refused].find((each) => each.month === month)?.reason ?? "It has no version, or is not yet due."
  );
}

function differing(basis: Basis, area: Area, record: MonthRecord): DifferingMonth[] {
  const which = { month: record.prices.month, revision: record.revision };
  const repriced = attempt(() => reprice(basis, area, record));
  if (repriced instanceof Refusal) return [{ ...which, differences: [], refusal: repriced.message }];
  return repriced.differences.length > 0 ? [{ ...which, differences: repriced.differences }] : [];
}
