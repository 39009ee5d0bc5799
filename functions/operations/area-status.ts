import type { AreaRecords, Assessment, HeldMonth } from "../adjust/assess.ts";
import { assess } from "../adjust/assess.ts";
import type { DisputedMonth } from "../adjust/disputes.ts";
import { disputeOver, monthsOpenToDispute } from "../adjust/disputes.ts";
import { describeObstacle } from "../adjust/gap-messages.ts";
import type { Gap } from "../adjust/gaps.ts";
import { gapAt, gapsIn, gapsWithoutTariff } from "../adjust/gaps.ts";
import type { PriceInputs } from "../adjust/price-inputs.ts";
import type { DifferingMonth } from "../adjust/reprice.ts";
import { differing } from "../adjust/reprice.ts";
import type { Month } from "../core/calendar.ts";
import type { Amount } from "../core/decimal.ts";
import type { Words } from "../core/language.ts";
import { present } from "../core/lists.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import { isWithdrawn, recordedMonths } from "../ledger/area-index.ts";
import type { MonthRecord } from "../ledger/record.ts";
import { newestRevisions } from "../ledger/record.ts";
import type { PriceChange } from "../pricing/comparison.ts";
import { ratesOf } from "../pricing/plans.ts";
import type { Plan } from "../pricing/terms.ts";
import type { Area } from "../tariff/area.ts";
import { changeIn } from "./decisions/decision.ts";

export interface AreaStatus {
  area: string;
  name: string;
  /** Those of its newest record. */
  plans: Pick<Plan, "id" | "name">[];
  /** The newest month on record. */
  recorded: Month | null;
  /** The newest month on the site. */
  published: Month | null;
  withdrawn: boolean;
  /** The months that the next run would record. */
  ready: Month[];
  held: HeldMonth[];
  differing: DifferingMonth[];
  disputed: DisputedMonth[];
  gaps: Gap[];
  overdue: { month: Month; reason: Words } | null;
  /** Of the newest record, and of each month that is ready or held. Newest first. */
  glances: Glance[];
  /** Every month on record, oldest first. */
  months: Month[];
}

/** A month at a glance. */
export interface Glance {
  month: Month;
  /** Of the first tier of the first plan. */
  unitPrice?: Amount;
  household?: Amount;
  change?: PriceChange;
}

export interface AreaState {
  index: AreaIndex;
  records: MonthRecord[];
  published: Month | null;
}

/** A month that a run with --allow-revised has held stays in view of the operator without that flag. */
export function assessForOperator(
  inputs: PriceInputs,
  area: Area,
  records: AreaRecords,
  allowRevised: boolean,
): Assessment {
  return assess(inputs, area, records, (month) => allowRevised || month in records.index.held);
}

/** `area` is undefined where the ledger has records, but no tariff loads. */
export function statusOf(
  inputs: PriceInputs,
  area: Area | undefined,
  state: AreaState,
  allowRevised: boolean,
): AreaStatus {
  const { book, tariffs, today } = inputs;
  const { index, published } = state;
  const withdrawn = isWithdrawn(index);
  const byMonth = newestRevisions(state.records);
  const records = withdrawn ? [] : [...byMonth.values()].reverse();
  const name = area?.name ?? records[0]?.prices.name ?? index.area;
  const onRecord = { index, latest: records[0] };
  const assessment = area && assessForOperator(inputs, area, onRecord, allowRevised);
  const gaps = [
    ...(area && assessment ? gapsIn(area, assessment, today) : gapsWithoutTariff(onRecord, tariffs, today)),
    ...recordedMonths(index)
      .filter((month) => !withdrawn && month > (published ?? ""))
      .map((month) => gapAt({ id: index.area, name }, month, { kind: "unpublished" }, today)),
  ];
  const unrecorded = present(...(assessment?.ready ?? []), ...(assessment?.held.map(({ priced }) => priced) ?? []));
  const glances = [...unrecorded, ...records.slice(0, 1)].map(({ terms, prices }): Glance => {
    const { month, plans, household } = prices;
    const change = area && changeIn(inputs, area, { month, terms, prices }, byMonth);
    return { month, unitPrice: plans.flatMap(ratesOf)[0]?.unitPrice, household: household?.charge, change };
  });
  const overdue = gaps.find(({ urgency }) => urgency === "overdue");
  const open = monthsOpenToDispute(index, book);
  return {
    area: index.area,
    name,
    plans: onRecord.latest?.prices.plans.map(({ id, name }) => ({ id, name })) ?? [],
    recorded: recordedMonths(index).at(-1) ?? null,
    published,
    withdrawn,
    ready: assessment?.ready.map(({ month }) => month) ?? [],
    held: assessment?.held ?? [],
    differing: area ? records.flatMap((record) => differing(inputs, area, record)) : [],
    disputed: records
      .filter(({ prices }) => open.includes(prices.month))
      .flatMap((record) => disputeOver(record, book)),
    gaps,
    glances: glances.sort((a, b) => b.month.localeCompare(a.month)),
    months: recordedMonths(index),
    overdue: overdue
      ? { month: overdue.month, reason: describeObstacle(overdue.obstacle, [overdue.month], book) }
      : null,
  };
}
