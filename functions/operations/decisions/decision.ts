import { type AreaPricer, type ChangeFromPreviousMonth } from "../../adjust/area-pricer.ts";
import { describeDecisionCauses, type HoldOrCorrectionCause } from "../../adjust/decision-causes.ts";
import { type AreaAndMonth, describeAreaMonths, toAreaAndMonth } from "../../adjust/grouped-messages.ts";
import { hasDoubtfulHold, type PublicationHold } from "../../adjust/holds/hold.ts";
import { type MonthToRecord, writeMonthRecords } from "../../adjust/new-records.ts";
import { type Month } from "../../core/calendar.ts";
import {
  describeRemedy,
  joinMessages,
  joinSentences,
  type LocalizedText,
  removeDuplicateMessages,
} from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type Area } from "../../tariff/area.ts";

/**
 * An approval or correction of one area's month: a record that only a person may add, ready to be previewed or written.
 */
export interface ApprovalOrCorrection extends Required<MonthToRecord>, ChangeFromPreviousMonth {
  area: Area;
  month: Month;
  causes: HoldOrCorrectionCause[];
  holds: PublicationHold[];
}

/** Thrown for a month that needs no approval or correction. A bulk request skips such a month silently. */
export class NothingToApproveOrCorrectRefusal extends Refusal {}

/**
 * One month's proposed decision, or the reason why there is none. `causes` is known even for a held month that has no
 * figures to approve.
 */
export interface ApprovalOrCorrectionCandidate<D> extends AreaAndMonth {
  causes: HoldOrCorrectionCause[];
  decision: D | Refusal;
}

/** Writes one area's decisions to the ledger. Refuses if another process recorded one of the months first. */
export async function recordApprovalsOrCorrections(
  ledger: Ledger,
  pricer: AreaPricer,
  decisions: readonly ApprovalOrCorrection[],
): Promise<void> {
  const { written } = await writeMonthRecords(ledger, pricer, decisions);
  const unwritten = decisions.filter(({ month }) => !written.some(({ prices }) => prices.month === month));
  if (unwritten.length === 0) return;
  const areaMonths = describeDecisionAreasAndMonths(unwritten);
  const problem = {
    en: `${areaMonths.en} was recorded meanwhile.`,
    ja: `${areaMonths.ja}は、先にほかの処理が記録しました。`,
  };
  throw new Refusal(joinSentences(problem, describeRemedy("status")));
}

export function describeDecisionAreasAndMonths(
  decisions: readonly Pick<ApprovalOrCorrection, "area" | "month">[],
): LocalizedText {
  return describeAreaMonths(decisions.map(({ area, month }) => toAreaAndMonth(area, month)));
}

/**
 * Finds a reason why a person should confirm these decisions before they are published together: one is in doubt, or
 * their causes differ.
 */
export function findReasonToConfirm(decisions: readonly ApprovalOrCorrection[]): LocalizedText | undefined {
  const doubtful = describeDecisionAreasAndMonths(decisions.filter(hasDoubtfulHold));
  if (doubtful.en)
    return {
      en: `A figure may be wrong in ${doubtful.en}.`,
      ja: `${doubtful.ja}は、金額が誤っている可能性があります。`,
    };
  const distinctCauses = removeDuplicateMessages(decisions.map(({ causes }) => describeDecisionCauses(causes)));
  if (distinctCauses.length < 2) return undefined;
  const causes = joinMessages(distinctCauses, { en: "; ", ja: "／" });
  return {
    en: `These differ in cause: ${causes.en}. Use --cause to handle one cause at a time.`,
    ja: `理由の異なる区域が混ざっています（${causes.ja}）。--cause で、理由ごとに分けて実行できます。`,
  };
}

export const FIGURES_CHANGED_SINCE_PREVIEW_MESSAGE: LocalizedText = {
  en: "The figures are no longer those that were shown, or someone has already acted on them. Nothing was recorded.",
  ja: "画面を開いた後に内容が変わったか、すでに処理されているため、何も記録していません。もう一度、金額を確認してください。",
};
