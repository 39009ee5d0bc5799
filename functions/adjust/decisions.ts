import { sha256 } from "../input/file.ts";
import { type AreaIndex, revisionOf } from "../ledger/area-index.ts";
import type { MonthRecord } from "../ledger/record.ts";
import type { Month } from "../pricing/calendar.ts";
import { type Difference, figuresOf, isReferenceOnly } from "../pricing/figures.ts";
import type { PricedMonth } from "../pricing/priced-month.ts";
import { Refusal } from "../pricing/refusal.ts";
import type { Area } from "../tariff/area.ts";
import type { Priced } from "./assess.ts";
import type { Desk } from "./context.ts";
import { type Hold, holdsOn } from "./holds.ts";
import { neighbourMonths, newRecord } from "./new-records.ts";
import { reprice } from "./reprice.ts";
import { assessForOperator, whyUnrecorded } from "./status.ts";

/** A record that only an operator may add, worked out and ready to be shown or written. */
export interface Decision {
  area: Area;
  index: AreaIndex;
  priced: Priced;
  holds: Hold[];
  fields: Pick<MonthRecord, "revision" | "approval" | "correction">;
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

/** The area needs no such decision. With --all it is passed over. */
export class NothingToDecide extends Refusal {}

export function planApproval(
  desk: Desk,
  area: Area,
  index: AreaIndex,
  month: Month,
  signature: Signature,
  allowRevised: boolean,
): Approval {
  if (revisionOf(index, month) > 0)
    throw new NothingToDecide(`${area.id} ${month} is already recorded. To change it, use "gencho correct".`);
  const assessment = assessForOperator(desk, area, index, allowRevised);
  const held = assessment.held.find((each) => each.month === month);
  if (!held) throw new NothingToDecide(`${area.id} ${month} is not held. ${whyUnrecorded(assessment, month)}`);
  const { priced, holds, fingerprint } = held;
  if (!priced)
    throw new Refusal(`${area.id} ${month} has no figures to approve. ${holds.map(({ detail }) => detail).join(" ")}`);
  const approval = { ...signature, holds: holds.map(({ detail }) => detail) };
  return { area, index, priced, holds, fingerprint, fields: { revision: 1, approval } };
}

/** One fingerprint for several approvals. For a single one it is that month's own. */
export function jointFingerprint(fingerprints: readonly string[]): string {
  const [only, another] = fingerprints;
  return only !== undefined && another === undefined ? only : sha256(fingerprints.toSorted().join()).slice(0, 12);
}

export interface CorrectionRequest {
  reason: string;
  /** Whether a change of name, source or mark is enough. Not with --all, where it would sweep up unrelated areas. */
  wordingCounts: boolean;
}

function wordingOf(prices: PricedMonth): string {
  const { name, retailer, sample, source, assumptions, plans, deductions } = prices;
  const labels = [plans.map((plan) => [plan.name, plan.season]), deductions.map(({ label }) => label)];
  return JSON.stringify([name, retailer, sample, source, assumptions, labels, isReferenceOnly(prices)]);
}

export async function planCorrection(
  desk: Desk,
  area: Area,
  index: AreaIndex,
  month: Month,
  signature: Signature,
  { reason, wordingCounts }: CorrectionRequest,
): Promise<Correction> {
  const record = (await desk.ledger.recordsFor(index, [month])).get(month);
  if (!record)
    throw new NothingToDecide(
      `${area.id} ${month} is not recorded, so there is nothing to correct. See "gencho status".`,
    );
  const { differences, ...priced } = reprice(desk, area, record);
  const isReworded = wordingOf(record.prices) !== wordingOf(priced.prices);
  if (differences.length === 0 && !(isReworded && wordingCounts)) {
    throw new NothingToDecide(
      `${area.id} ${month} is recorded just as today's tariffs price it. First mend the tariff, or import the announced averages.`,
    );
  }
  const holds = holdsOn(area, priced.prices, desk.book).filter(({ cause }) => cause !== "approval");
  const correction = { ...signature, reason, replaces: figuresOf(record.prices) };
  return { area, index, priced, holds, differences, fields: { revision: record.revision + 1, correction } };
}

export async function recordDecision(desk: Desk, { area, index, priced, fields }: Decision): Promise<void> {
  const neighbours = await desk.ledger.recordsFor(index, neighbourMonths([priced]));
  const { written } = await desk.ledger.append(index, [{ ...newRecord(desk, area, priced, neighbours), ...fields }]);
  if (written.length === 0) {
    throw new Refusal(
      `Revision ${fields.revision} of ${area.id} ${priced.month} was recorded meanwhile. See "gencho status".`,
    );
  }
}
