import { sha256 } from "../input/file.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import { revisionOf } from "../ledger/area-index.ts";
import type { MonthRecord } from "../ledger/record.ts";
import type { Month } from "../pricing/calendar.ts";
import { addMonths, describeMonths } from "../pricing/calendar.ts";
import type { PriceChange } from "../pricing/comparison.ts";
import { priceChangeBetween } from "../pricing/comparison.ts";
import type { Difference } from "../pricing/figures.ts";
import { figuresOf } from "../pricing/figures.ts";
import { distinct } from "../pricing/lists.ts";
import { attempt, Refusal } from "../pricing/refusal.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import { quote } from "../statistics/quote.ts";
import type { Area } from "../tariff/area.ts";
import type { Assessment, Priced } from "./assess.ts";
import { describeWait, recordsOfArea } from "./assess.ts";
import type { Basis, Desk } from "./context.ts";
import { describeObstacle } from "./gaps.ts";
import type { AreaAndMonth } from "./grouping.ts";
import { describeAreaMonths } from "./grouping.ts";
import type { Hold, HoldCause } from "./holds.ts";
import { figureHolds, isDoubtful } from "./holds.ts";
import type { NewMonth } from "./new-records.ts";
import { recordMonths } from "./new-records.ts";
import type { ChangeCause } from "./reprice.ts";
import { reprice } from "./reprice.ts";
import { assessForOperator } from "./status.ts";

export type DecisionCause = HoldCause | ChangeCause;

/** A record that only an operator may add, worked out and ready to be shown or written. */
export interface Decision extends Required<NewMonth> {
  area: Area;
  causes: DecisionCause[];
  holds: Hold[];
  /** What the month does to unit prices. Undefined where the month before has no figures. */
  change?: PriceChange;
}

export interface Approval extends Decision {
  fingerprint: string;
}

export interface Correction extends Decision {
  differences: Difference[];
}

export interface Signature {
  by: string;
  at: string;
}

/** The month needs no such decision. Among several, it is passed over. */
export class NothingToDecide extends Refusal {}

/** What was found for one month. `causes` is known also for a held month that has no figures to approve. */
export interface Candidate<D> extends AreaAndMonth {
  causes: DecisionCause[];
  decision: D | Refusal;
}

export async function planApprovals(
  desk: Desk,
  area: Area,
  index: AreaIndex,
  months: readonly Month[],
  { signature, allowRevised }: { signature: Signature; allowRevised: boolean },
): Promise<Candidate<Approval>[]> {
  const assessment = assessForOperator(desk, area, await recordsOfArea(desk.ledger, index), allowRevised);
  const earlier = await desk.ledger.recordsFor(
    index,
    months.map((month) => addMonths(month, -1)),
  );
  return months.map((month) => {
    const held = assessment.held.find((each) => each.month === month);
    const causes = distinct(held?.holds.map(({ cause }) => cause) ?? []);
    const decide = (): Approval => {
      if (revisionOf(index, month) > 0)
        throw new NothingToDecide(`${area.id} ${month} is already recorded. To change it, use "gencho correct".`);
      if (!held)
        throw new NothingToDecide(`${area.id} ${month} is not held. ${whyNotHeld(assessment, month, desk.book)}`);
      const { priced, holds, fingerprint } = held;
      const details = holds.map(({ detail }) => detail);
      if (!priced) throw new Refusal(`${area.id} ${month} has no figures to approve. ${details.join(" ")}`);
      const fields = { revision: 1, approval: { ...signature, holds: details } };
      return { ...priced, area, causes, holds, fingerprint, fields, change: changeIn(desk, area, priced, earlier) };
    };
    return { area: area.id, month, causes, decision: attempt(decide) };
  });
}

function whyNotHeld({ ready, waiting, refused }: Assessment, month: Month, book: FuelBook): string {
  if (ready.some((each) => each.month === month)) return describeObstacle({ kind: "ready" }, [month], book);
  const wait = waiting.find((each) => each.month === month)?.wait;
  if (wait) return describeWait(wait, [month], book);
  return refused.find((each) => each.month === month)?.reason ?? "It has no version, or is not yet due.";
}

/** Against the month before as it was published, or else as it would be priced. */
function changeIn(
  basis: Basis,
  area: Area,
  priced: Priced,
  records: ReadonlyMap<Month, MonthRecord>,
): PriceChange | undefined {
  const month = addMonths(priced.month, -1);
  const previous = records.get(month)?.prices ?? attempt(() => quote(basis, area, month));
  return previous instanceof Refusal ? undefined : priceChangeBetween(previous, priced.prices);
}

/** One fingerprint for several approvals. For a single one it is that month's own. */
export function jointFingerprint(fingerprints: readonly string[]): string {
  const [only, another] = fingerprints;
  return only !== undefined && another === undefined ? only : sha256(fingerprints.toSorted().join()).slice(0, 12);
}

export interface CorrectionRequest {
  signature: Signature;
  reason: string;
  /** Whether a change of name, source or mark is enough. Not with --all, where it would sweep up unrelated areas. */
  wordingCounts: boolean;
}

export async function planCorrections(
  desk: Desk,
  area: Area,
  index: AreaIndex,
  months: readonly Month[],
  { signature, reason, wordingCounts }: CorrectionRequest,
): Promise<Candidate<Correction>[]> {
  const records = await desk.ledger.recordsFor(
    index,
    months.flatMap((month) => [month, addMonths(month, -1)]),
  );
  const decide = (month: Month): Correction => {
    const record = records.get(month);
    if (!record)
      throw new NothingToDecide(
        `${area.id} ${month} is not recorded, so there is nothing to correct. See "gencho status".`,
      );
    const repriced = reprice(desk, area, record);
    if (repriced.differences.length === 0 && !(wordingCounts && repriced.causes.includes("wording"))) {
      throw new NothingToDecide(
        `${area.id} ${month} is recorded just as today's tariffs price it. First mend the tariff, or import the announced averages.`,
      );
    }
    const correction = { ...signature, reason, replaces: figuresOf(record.prices) };
    // The next month of a range is compared with this one as it will stand.
    records.set(month, { ...record, prices: repriced.prices });
    return {
      ...repriced,
      area,
      holds: figureHolds(area, repriced.prices, desk.book),
      fields: { revision: record.revision + 1, correction },
      change: changeIn(desk, area, repriced, records),
    };
  };
  return months.map((month) => {
    const decision = attempt(() => decide(month));
    return { area: area.id, month, causes: decision instanceof Refusal ? [] : decision.causes, decision };
  });
}

/** Records one area's decisions. */
export async function recordDecisions(
  desk: Desk,
  area: Area,
  index: AreaIndex,
  decisions: readonly Decision[],
): Promise<void> {
  const { written } = await recordMonths(desk, area, index, decisions);
  const lost = decisions.filter(({ month }) => !written.some(({ prices }) => prices.month === month));
  if (lost.length === 0) return;
  throw new Refusal(
    `${area.id} ${describeMonths(lost.map(({ month }) => month))} was recorded meanwhile. See "gencho status".`,
  );
}

/** Why a person should look before these go out together, if there is a reason. */
export function reasonToAsk(decisions: readonly Decision[]): string | undefined {
  const doubtful = decisions.filter(({ holds }) => holds.some(isDoubtful));
  if (doubtful.length > 0)
    return `A figure may be wrong in ${describeAreaMonths(doubtful.map(({ area, month }) => ({ area: area.id, month })))}.`;
  const causes = distinct(decisions.map((decision) => decision.causes.join("+")));
  return causes.length > 1 ? `These differ in cause: ${causes.join(", ")}. --cause takes one at a time.` : undefined;
}
