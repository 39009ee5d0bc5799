import { keepTruthy } from "../../core/lists.ts";
import { describeRemedy, type LocalizedText, type Message, prefixWithLabel } from "../../core/localization.ts";
import { describeBillChangeBreakdown } from "../../pricing/changes/breakdown.ts";
import { usesStandingZeroSubsidy } from "../../pricing/figures.ts";
import { STANDING_ZERO_REMINDER } from "../../tariff/national.ts";
import { type HeldMonth } from "../assess-months.ts";
import { describeHoldOrCorrectionCauses, type HoldCause } from "../decision-causes.ts";
import { describeAreaMonths, formatMonthRangeArgument, truncateDetailMessages } from "../grouped-messages.ts";
import {
  type ApprovableMonth,
  fingerprintHeldMonth,
  groupMonthsApprovedTogether,
  isMonthApprovable,
  selectHoldsShownInGroup,
} from "../holds/approval-plan.ts";
import { describeHoldFindings, describeManuallyEnteredFigures } from "../holds/hold-findings.ts";
import { describeHoldAdvice } from "../holds/hold-messages.ts";
import { type TaskAreaMonth, type TaskCode, type TaskDraft } from "./task.ts";

/** Makes one task of each cause for which months are held. */
export function listHoldTasks(held: readonly HeldMonth[], toSubject: (month: HeldMonth) => TaskAreaMonth): TaskDraft[] {
  const newestFirst = held.toSorted((a, b) => b.month.localeCompare(a.month));
  return groupMonthsApprovedTogether(newestFirst).map(({ cause, months }) => {
    const causeText = describeHoldOrCorrectionCauses([cause]);
    const areaMonths = describeAreaMonths(months);
    const state = cause === "approval" || cause === "sent-back" ? causeText.ja : `保留（${causeText.ja}）`;
    return {
      code: TASK_CODES_BY_HOLD_CAUSE[cause] ?? "check-figures",
      cause,
      subjects: months.map(toSubject),
      heading: { en: `Held (${causeText.en}): ${areaMonths.en}`, ja: `${state}：${areaMonths.ja}` },
      details: [
        ...describeHoldFindings(selectHoldsShownInGroup(months, cause)),
        ...truncateDetailMessages(
          months.flatMap(({ priced }) => (priced ? describeManuallyEnteredFigures(priced.prices) : [])),
        ),
        ...keepTruthy(
          months.some(({ priced }) => priced && usesStandingZeroSubsidy(priced.prices)) && STANDING_ZERO_REMINDER,
        ),
        ...truncateDetailMessages(months.flatMap(describeBillChangeOfMonthOnHold)),
        describeHoldAdvice(selectHoldsShownInGroup(months, cause).flatMap(({ holds }) => holds)),
        ...describeHowToApprove(months.filter(isMonthApprovable), cause),
      ],
    };
  });
}

const TASK_CODES_BY_HOLD_CAUSE: Partial<Record<HoldCause, TaskCode>> = {
  approval: "approve",
  "sent-back": "sent-back",
  "subsidy-unknown": "enter-subsidy",
  "subsidy-unconfirmed": "enter-subsidy",
};

function describeBillChangeOfMonthOnHold(held: HeldMonth): LocalizedText[] {
  const { breakdown } = held;
  return breakdown?.parts.length
    ? [prefixWithLabel(describeAreaMonths([held]), describeBillChangeBreakdown(breakdown))]
    : [];
}

function describeHowToApprove(months: readonly ApprovableMonth[], cause: HoldCause): Message[] {
  const [first, second] = months;
  if (!first) return [];
  if (!second)
    return [
      describeRemedy({
        kind: "approve",
        area: first.area,
        month: first.month,
        fingerprint: fingerprintHeldMonth(first),
      }),
    ];
  return [describeRemedy({ kind: "review-holds", months: formatMonthRangeArgument(months), cause })];
}
