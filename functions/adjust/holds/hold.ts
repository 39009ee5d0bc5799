import { type Day, type Month } from "../../core/calendar.ts";
import { type Amount, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { calculateDataFingerprint } from "../../input/file.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type BillChange } from "../../pricing/changes/bill-changes.ts";
import { diffTariffVersions, stripDatedPartsOfTariffVersion } from "../../pricing/changes/version-differences.ts";
import { toTariffVersionKeyChanges } from "../../pricing/changes/version-edits.ts";
import { toComparisonFigures } from "../../pricing/figures.ts";
import { toNeededFigureKey } from "../../pricing/formula/needs.ts";
import { type PricedMonthWithTariffVersion } from "../../pricing/price-month.ts";
import { type FigureCaption, type Input, type Need } from "../../pricing/priced-month-schema.ts";
import { type Fuel } from "../../pricing/terms.ts";
import { type SourceDisagreement } from "../../statistics/ledger-entries/entries.ts";
import { type Area } from "../../tariff/area.ts";
import { type TariffDoubt } from "../../tariff/checks/doubts.ts";
import { type DatedAmount } from "../../tariff/dated-amounts.ts";
import { type ChangedTariffItem } from "../area-differences.ts";
import { type HoldCause } from "../decision-causes.ts";

type AnnouncedAverageFields = {
  fuel: Fuel;
  month: Month;
  price: Amount;
};

/**
 * A reason why a month must not be published until a person has seen it, with the figures that the reason is about.
 * docs/operating.md explains each cause. Holds are hashed into fingerprints and stored in approvals, so their fields
 * must keep their names.
 * - `own` is the price that gencho calculates from the statistics.
 * - `unknownMonths` is set where `own` is only an estimate, and says how many months of the window it lacks.
 * - `from` is the first month of a version.
 * - `until` is the first day on which the average could have been announced.
 * - `limit` is a share ("0.1" is 10%).
 * - `moves` are the bills that change, at the prices that would be published.
 * - `isolatedMoves` are the bills as fuel prices and deductions alone would move them, which is what passed the limit.
 * - `other` is the id of the area that has the same name, and `differences` leads from that area's file to this one's.
 * - `deployedPrice` is the first unit price under the deployed files, if they can price the month.
 * - `isWithdrawn` means that e-Stat has since changed the disputed figure.
 */
export type PublicationHold =
  | { cause: "approval" }
  | { cause: "sent-back"; by: string; comment: string }
  | { cause: "duplicate-name"; area: string; other: string; differences: ChangedTariffItem[]; differenceCount: number }
  | { cause: "unpushed-tariff"; price: Amount; deployedPrice?: Amount }
  | { cause: "subsidy-unknown"; month: Month }
  | { cause: "subsidy-unconfirmed" | "subsidy-unlikely"; month: Month; yenPerM3: Amount }
  | { cause: "version-edited"; from: Month; published: Month; isRemoved: boolean; moves: BillChange[] }
  | ({ cause: "premature-average"; until: Day; own?: Amount } & AnnouncedAverageFields)
  | ({ cause: "far-from-statistics"; own: Amount; limit: Amount; unknownMonths?: number } & AnnouncedAverageFields)
  | { cause: "price-move"; figure: Need & FigureCaption; before: Amount; after: Amount; limit: Amount }
  | { cause: "retracted-figure"; figure: Need & FigureCaption; price: Amount }
  | { cause: "disagreement"; disagreement: SourceDisagreement; isWithdrawn: boolean }
  | { cause: "dropped-amount"; from: Month; key: DatedAmount["key"]; label: string; month: Month; amount: Amount }
  | { cause: "large-revision"; from: Month; moves: BillChange[]; limit: Amount }
  | {
      cause: "large-change";
      month: Month;
      since: Month;
      moves: BillChange[];
      limit: Amount;
      isolatedMoves: BillChange[];
    }
  | { cause: "tariff-doubt"; from: Month; doubt: TariffDoubt; moves: BillChange[] };

export type HoldOfGivenCause<Cause extends HoldCause> = Extract<PublicationHold, { cause: Cause }>;

/** Tells whether a hold says that a figure may be wrong. Every hold does, except a routine approval. */
export function isDoubtfulHold({ cause }: PublicationHold): boolean {
  return cause !== "approval";
}

export function hasDoubtfulHold({ holds }: { holds: readonly PublicationHold[] }): boolean {
  return holds.some(isDoubtfulHold);
}

export function isMonthSentBackToClerk({ holds }: { holds: readonly PublicationHold[] }): boolean {
  return holds.some(({ cause }) => cause === "sent-back");
}

/** The other months that a month is compared with to find its holds. */
export interface ComparisonMonths {
  /**
   * The newest published month before the month being checked. It may be followed by a later month that is held, but
   * not for a large move, and so is expected to be published.
   */
  earlier: PricedMonthWithTariffVersion[];
  /** The nearest published month after the month being checked. */
  later?: MonthRecord;
  /** A figure that one of these months used has been accepted, and is not doubted again. */
  publishedNeighbours: (PricedMonthWithTariffVersion & { recordedOn?: Day })[];
  /** The held months since the last published month, oldest first. They are no evidence that a figure is right. */
  held: { month: Month; holds: readonly PublicationHold[]; priced?: PricedMonthWithTariffVersion }[];
}

/**
 * Widens a limit by a fixed amount for each month between the two months that are compared, because prices drift over
 * time. For example, 0.2 with 0.05 a month becomes 0.3 when January is compared with April.
 */
export function widenLimitForElapsedMonths(limit: Amount, increasePerMonth: Amount, monthsBetween: number): Amount {
  return formatDecimal(toDecimal(increasePerMonth).times(Math.max(0, monthsBetween)).plus(limit));
}

/** Keeps the months that have a hold of this cause, each with those holds alone. */
export function selectHoldsOfCause<Held extends { holds: readonly PublicationHold[] }>(
  months: readonly Held[],
  cause: HoldCause,
): Held[] {
  return months
    .map((month) => ({ ...month, holds: month.holds.filter((hold) => hold.cause === cause) }))
    .filter(({ holds }) => holds.length > 0);
}

/**
 * Hashes a held month's figures, version and holds. The result must never change for the same month, because gencho
 * 1.2.0 printed it as the month's fingerprint, and `approve --expect` still accepts it. So it leaves out the holds that
 * 1.2.0 did not have. They are in the approval plan's own fingerprint.
 */
export function hashHeldMonthFigures(
  area: Pick<Area, "id">,
  month: Month,
  priced: PricedMonthWithTariffVersion | undefined,
  holds: readonly PublicationHold[],
): string {
  const version =
    priced && toTariffVersionKeyChanges(diffTariffVersions(undefined, stripDatedPartsOfTariffVersion(priced.terms)));
  const hashedHolds = holds
    .filter(
      (hold) => !["duplicate-name", "sent-back", "dropped-amount"].includes(hold.cause) && !("unknownMonths" in hold),
    )
    .map((hold) =>
      hold.cause === "large-change" ? { ...hold, moves: hold.isolatedMoves, isolatedMoves: undefined } : hold,
    );
  return calculateDataFingerprint([area.id, month, priced && toComparisonFigures(priced.prices), version, hashedHolds]);
}

/** Hashes a month's figures and version without its holds. A month stays sent back for as long as this is the same. */
export function hashSentBackFigures(priced: PricedMonthWithTariffVersion): string {
  return hashHeldMonthFigures({ id: priced.prices.area }, priced.prices.month, priced, []);
}

/** Builds a key that is the same for one figure at one value, whichever month reads the figure. */
export function buildFigureAndValueKey(input: Input): string {
  return `${toNeededFigureKey(input)} ${input.price}`;
}
