import { keepTruthy } from "../../core/lists.ts";
import { indentUnderHeading } from "../../core/localization.ts";
import { type PricedMonthWithTariffVersion } from "../../pricing/price-month.ts";
import { type HeldMonth } from "../assess-months.ts";
import { buildChangePlan, buildChangePlanDoubt, type ChangePlan, type ChangePlanDoubt } from "../change-plan.ts";
import { describeHoldOrCorrectionCauses, HOLD_CAUSES, type HoldCause } from "../decision-causes.ts";
import { describeAreaMonths } from "../grouped-messages.ts";
import { hashPriceProblem } from "../standing-prices.ts";
import { hasDoubtfulHold, isDoubtfulHold, selectHoldsOfCause } from "./hold.ts";
import { describeHoldFindings } from "./hold-findings.ts";

// Builds the plan to approve held months. The command, the desk, the approval sheet (決裁書) and the e-mails all take
// their fingerprint from here.

/** A held month that has prices, and so can be approved. */
export type ApprovableMonth = HeldMonth & { priced: PricedMonthWithTariffVersion };

export function isMonthApprovable(held: HeldMonth): held is ApprovableMonth {
  return held.priced !== undefined;
}

/**
 * Groups held months by cause, as they are shown and approved. A month with several doubts is in the group of each, and
 * is not among the routine approvals. A month that was sent back is in no other group.
 */
export function groupMonthsApprovedTogether<Held extends HeldMonth>(
  held: readonly Held[],
): { cause: HoldCause; months: Held[] }[] {
  const belongsToCause = ({ holds }: Held, groupCause: HoldCause): boolean =>
    isMonthInHoldCauseGroup(
      holds.map(({ cause }) => cause),
      groupCause,
    );
  return HOLD_CAUSES.map((cause) => ({ cause, months: held.filter((month) => belongsToCause(month, cause)) })).filter(
    ({ months }) => months.length > 0,
  );
}

/** Tells whether a month that is held for these causes belongs to the group, and so to the task, of one cause. */
export function isMonthInHoldCauseGroup(causes: readonly string[], groupCause: string): boolean {
  if (causes.includes("sent-back")) return groupCause === "sent-back";
  return causes.includes(groupCause) && (groupCause !== "approval" || causes.every((cause) => cause === "approval"));
}

/** Narrows a group's months to the holds that its task shows. A month that was sent back shows all of its doubts. */
export function selectHoldsShownInGroup(months: readonly HeldMonth[], groupCause: HoldCause): HeldMonth[] {
  if (groupCause !== "sent-back") return selectHoldsOfCause(months, groupCause);
  return months.map((month) => ({ ...month, holds: month.holds.filter(isDoubtfulHold) }));
}

export function buildApprovalPlan(held: readonly ApprovableMonth[]): ChangePlan<{ months: ApprovableMonth[] }> {
  const months = held.toSorted((a, b) => (`${a.area} ${a.month}` < `${b.area} ${b.month}` ? -1 : 1));
  return buildChangePlan("approve", {
    subject: describeAreaMonths(months),
    details: { months },
    writes: months.map(({ figuresHash, change, breakdown }) => [figuresHash, change, breakdown]),
    doubts: keepTruthy(...listDoubtsAboutHolds(months), findOpenCorrectionDoubt(months)),
  });
}

/**
 * Gives the fingerprint with which one held month is approved. A month with no prices has only the hash of its holds.
 */
export function fingerprintHeldMonth(held: HeldMonth): string {
  return isMonthApprovable(held) ? buildApprovalPlan([held]).fingerprint : held.figuresHash;
}

/** Makes one doubt of each cause for which these months' figures may be wrong. */
export function listDoubtsAboutHolds(
  months: readonly Pick<HeldMonth, "area" | "name" | "month" | "holds">[],
): ChangePlanDoubt[] {
  return HOLD_CAUSES.flatMap((cause) => {
    const affected = selectHoldsOfCause(months, cause).filter(hasDoubtfulHold);
    if (affected.length === 0) return [];
    const areaMonths = describeAreaMonths(affected);
    const causeText = describeHoldOrCorrectionCauses([cause]);
    const heading = {
      en: `A figure may be wrong in ${areaMonths.en} (${causeText.en}).`,
      ja: `${areaMonths.ja}は、金額が誤っている可能性があります（${causeText.ja}）。`,
    };
    const confirmation = {
      en: "I have compared the figures with their sources, and they are right.",
      ja: `資料と見比べて、この数値が正しいことを確かめました（${causeText.ja}）`,
    };
    const evidence = affected.map(({ area, month, holds }) => [area, month, holds]);
    return buildChangePlanDoubt(
      cause,
      indentUnderHeading(heading, describeHoldFindings(affected)),
      confirmation,
      evidence,
    );
  });
}

/** Doubts an approval while the month before waits for a correction, which changes what the notice is compared with. */
export function findOpenCorrectionDoubt(
  months: readonly Pick<HeldMonth, "openCorrection">[],
): ChangePlanDoubt | undefined {
  const corrections = months.flatMap(({ openCorrection }) => openCorrection ?? []);
  if (corrections.length === 0) return undefined;
  const areaMonths = describeAreaMonths(corrections);
  const message = {
    en: `${areaMonths.en} waits for a correction. Correct it first, or the next month's notice is compared with the wrong price.`,
    ja: `${areaMonths.ja}は、訂正の確認待ちです。訂正すると、翌月の前月比と内訳も変わります。先に訂正してください。`,
  };
  const confirmation = {
    en: "I am approving this before the correction of the month before.",
    ja: "前の月を訂正する前に、この月を承認します",
  };
  return buildChangePlanDoubt("open-correction", message, confirmation, corrections.map(hashPriceProblem));
}
