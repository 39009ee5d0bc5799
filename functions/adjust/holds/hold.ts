import { type Day, type Month } from "../../core/calendar.ts";
import { type Amount, exact, plain } from "../../core/decimal.ts";
import { fingerprintOfData } from "../../input/file.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type BillMove } from "../../pricing/changes/bill-moves.ts";
import { asEdits } from "../../pricing/changes/edits.ts";
import { inForceIn, versionDifferences } from "../../pricing/changes/versions.ts";
import { figuresOf } from "../../pricing/figures.ts";
import { keyOfNeed } from "../../pricing/formula/needs.ts";
import { type Priced } from "../../pricing/price-month.ts";
import { type Caption, type Input, type Need } from "../../pricing/priced-month.ts";
import { type Fuel } from "../../pricing/terms.ts";
import { type Disagreement } from "../../statistics/entries.ts";
import { type Area } from "../../tariff/area.ts";
import { type TariffDoubt } from "../../tariff/doubts.ts";
import { type HoldCause } from "../causes.ts";

type OfAnAverage = {
  fuel: Fuel;
  month: Month;
  price: Amount;
};

/** A reason why a month must not go out unseen, with the figures that it is about. */
export type Hold =
  | { cause: "approval" }
  | { cause: "subsidy-unknown"; month: Month }
  | { cause: "subsidy-unconfirmed" | "subsidy-unlikely"; month: Month; yenPerM3: Amount }
  | { cause: "version-edited"; from: Month; published: Month; isRemoved: boolean; moves: BillMove[] }
  | ({ cause: "premature-average"; until: Day; own?: Amount } & OfAnAverage)
  | ({ cause: "far-from-statistics"; own: Amount; limit: Amount } & OfAnAverage)
  | { cause: "price-move"; figure: Need & Caption; before: Amount; after: Amount; limit: Amount }
  | { cause: "retracted-figure"; figure: Need & Caption; price: Amount }
  | { cause: "disagreement"; disagreement: Disagreement; isWithdrawn: boolean }
  | { cause: "large-revision"; from: Month; moves: BillMove[]; limit: Amount }
  | { cause: "large-change"; month: Month; since: Month; moves: BillMove[]; limit: Amount }
  | { cause: "tariff-doubt"; from: Month; doubt: TariffDoubt; moves: BillMove[] };

export type HoldOf<Cause extends HoldCause> = Extract<Hold, { cause: Cause }>;

/** Every hold but a routine approval says that a figure may be wrong. */
export function isDoubtful({ cause }: Hold): boolean {
  return cause !== "approval";
}

export function isInDoubt({ holds }: { holds: readonly Hold[] }): boolean {
  return holds.some(isDoubtful);
}

/** What a month is held against. */
export interface Yardsticks {
  /** The newest month before it that has gone out, and a later one that is on its way. */
  earlier: Priced[];
  /** The nearest month after it that has gone out. */
  later?: MonthRecord;
  /** Months whose figures have gone out, and so are in no more doubt. */
  settled: (Priced & { recordedOn?: Day })[];
  /** The earlier months that are held. They vouch for nothing. */
  held: { month: Month; holds: readonly Hold[]; priced?: Priced }[];
}

/** Prices drift, so a limit grows by some points for each month that lies between. */
export function widened(limit: Amount, drift: Amount, monthsBetween: number): Amount {
  return plain(exact(drift).times(Math.max(0, monthsBetween)).plus(limit));
}

/** Changes whenever the figures or the reasons for holding them do. */
export function fingerprintOf(area: Area, month: Month, priced: Priced | undefined, holds: readonly Hold[]): string {
  const version = priced && asEdits(versionDifferences(undefined, inForceIn(priced.terms)));
  return fingerprintOfData([area.id, month, priced && figuresOf(priced.prices), version, holds]);
}

/** The same for one figure at one value, in whichever month it is read. */
export function identityOf(input: Input): string {
  return `${keyOfNeed(input)} ${input.price}`;
}
