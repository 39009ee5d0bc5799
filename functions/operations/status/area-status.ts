import { AreaBook, type MonthlyChange } from "../../adjust/area-book.ts";
import { type Assessment, assess, type HeldMonth } from "../../adjust/assess.ts";
import {
  type DisputedMonth,
  disputeOver,
  type GuessedMonth,
  guessBehind,
  monthsOpenToDoubt,
} from "../../adjust/disputes.ts";
import { describeObstacle } from "../../adjust/gap-messages.ts";
import { type Gap, gapAt, gapsIn, gapsWithoutTariff } from "../../adjust/gaps.ts";
import { describeTyped } from "../../adjust/holds/hold-details.ts";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { type DifferingMonth } from "../../adjust/reprice.ts";
import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { type Message, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { type AreaIndex, isWithdrawn, newestMonthIn, recordedMonths } from "../../ledger/area-index.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type FirstTier, firstTierOf } from "../../notice/view/glance.ts";
import { inputsOf, isReferenceOnly } from "../../pricing/figures.ts";
import { type Priced } from "../../pricing/price-month.ts";
import { type Plan } from "../../pricing/terms.ts";
import { type Area } from "../../tariff/area.ts";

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
  refused: Assessment["refused"];
  differing: DifferingMonth[];
  disputed: DisputedMonth[];
  guessed: GuessedMonth[];
  gaps: Gap[];
  overdue: { month: Month; reason: Message } | null;
  /** Of the newest record, and of each month that is ready or held. Newest first. */
  glances(): Glance[];
  /** Every month on record, oldest first. */
  months: Month[];
}

/** A month at a glance. */
export interface Glance extends MonthlyChange {
  month: Month;
  firstTier?: FirstTier;
  /** True in the first month of a new version. */
  isRevised: boolean;
  household?: Amount;
  /** Which of its figures were entered by hand. */
  typed: Words[];
  /** True where one of those is an average that no statistics have checked, to this day. */
  awaitsStatistics: boolean;
}

export interface AreaState {
  index: AreaIndex;
  /** At least the newest two months, those still open to doubt, and those beside a gap. */
  records: ReadonlyMap<Month, MonthRecord>;
  differing: DifferingMonth[];
  published: Month | null;
}

/**
 * A month that a run with --allow-revised has held stays in view of the operator without that flag. One that was held on
 * other figures, which have been taken back since, does not.
 */
export function assessForOperator(book: AreaBook, allowRevised: boolean): Assessment {
  const { held: noted } = book.index;
  const assessment = assess(book, (month) => allowRevised || month in noted);
  const isStale = ({ prices }: Priced): boolean =>
    isReferenceOnly(prices) &&
    noted[prices.month] !== assessment.held.find(({ month }) => month === prices.month)?.fingerprint;
  const stale = present(...assessment.ready, ...assessment.held.map(({ priced }) => priced)).filter(isStale);
  if (allowRevised || stale.length === 0) return assessment;
  return assess(book, (month) => month in noted && !stale.some(({ prices }) => prices.month === month));
}

/** `area` is undefined where the ledger has records, but no tariff loads. */
export function statusOf(
  inputs: PriceInputs,
  area: Area | undefined,
  state: AreaState,
  allowRevised: boolean,
): AreaStatus {
  const { book, tariffs, today } = inputs;
  const { index, published, differing, records: byMonth } = state;
  const withdrawn = isWithdrawn(index);

  const records = withdrawn ? [] : [...byMonth.values()].reverse();
  const name = area?.name ?? records[0]?.prices.name ?? index.area;
  const [latest] = records;
  const areaBook = area && new AreaBook(inputs, area, index, byMonth);
  const assessment = areaBook && assessForOperator(areaBook, allowRevised);
  const gaps = [
    ...(area && assessment ? gapsIn(area, assessment, today) : gapsWithoutTariff(index, latest, tariffs, today)),
    ...recordedMonths(index)
      .filter((month) => !withdrawn && month > (published ?? ""))
      .map((month) => gapAt({ id: index.area, name }, month, { kind: "unpublished" }, today)),
  ];
  const unrecorded = present(...(assessment?.ready ?? []), ...(assessment?.held.map(({ priced }) => priced) ?? []));
  const glanceAt = (priced: Priced): Glance => {
    const { month, household } = priced.prices;
    return {
      month,
      firstTier: firstTierOf(priced.prices),
      isRevised: area?.versions.slice(1).some(({ from }) => from === month) ?? false,
      household: household?.charge,
      typed: describeTyped(priced.prices),
      awaitsStatistics: inputsOf(priced.prices).some((input) => book.read(input)?.unchecked),
      ...areaBook?.changeIn(priced),
    };
  };
  let glances: Glance[] | undefined;
  const overdue = gaps.find(({ urgency }) => urgency === "overdue");
  const openMonths = monthsOpenToDoubt(index, today);
  const open = records.filter(({ prices }) => openMonths.includes(prices.month));
  return {
    area: index.area,
    name,
    plans: latest?.prices.plans.map(({ id, name }) => ({ id, name })) ?? [],
    recorded: newestMonthIn(index) ?? null,
    published,
    withdrawn,
    ready: assessment?.ready.map(({ prices }) => prices.month) ?? [],
    held: assessment?.held ?? [],
    refused: assessment?.refused ?? [],
    differing,
    disputed: open.flatMap((record) => disputeOver(record, book)),
    guessed: open.flatMap((record) => guessBehind(record, book)),
    gaps,
    glances: () => {
      glances ??= present<Priced>(...unrecorded, latest)
        .map(glanceAt)
        .sort((a, b) => b.month.localeCompare(a.month));
      return glances;
    },
    months: recordedMonths(index),
    overdue: overdue
      ? { month: overdue.month, reason: describeObstacle(overdue.obstacle, [overdue.month], book) }
      : null,
  };
}
