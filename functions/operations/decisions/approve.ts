import { type AreaPricer } from "../../adjust/area-pricer.ts";
import { type UnrecordedMonthsAssessment } from "../../adjust/assess-months.ts";
import { describePublicationObstacle } from "../../adjust/gap-messages.ts";
import { toAreaAndMonth } from "../../adjust/grouped-messages.ts";
import { type PublicationHold } from "../../adjust/holds/hold.ts";
import { describeHoldFinding } from "../../adjust/holds/hold-findings.ts";
import { ADVICE_BY_HOLD_CAUSE } from "../../adjust/holds/hold-messages.ts";
import { describeMonthRanges, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import {
  describeRemedy,
  joinSentences,
  keepUntranslated,
  type LocalizedText,
  type Message,
} from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { calculateSha256 } from "../../input/file.ts";
import { getLatestRevision } from "../../ledger/area-index.ts";
import { type FuelPriceLookup } from "../../statistics/price-lookup/fuel-price-lookup.ts";
import { assessMonthsKeepingEarlierHolds } from "../status/area-status.ts";
import { type Workspace } from "../workspace.ts";
import {
  type ApproveOrCorrectRequest,
  type ApproveOrCorrectResult,
  approveOrCorrectMonths,
} from "./approve-or-correct.ts";
import {
  type ApprovalOrCorrection,
  type ApprovalOrCorrectionCandidate,
  describeDecisionAreasAndMonths,
  FIGURES_CHANGED_SINCE_PREVIEW_MESSAGE,
  NothingToApproveOrCorrectRefusal,
} from "./decision.ts";

/** A decision to accept a held month. */
export interface ApprovalDecision extends ApprovalOrCorrection {
  fingerprint: string;
}

export interface ApprovalRequest extends ApproveOrCorrectRequest {
  allowRevised: boolean;
  /** The fingerprints of the figures that the person saw. The approval is refused if the figures are now different. */
  expect?: readonly string[];
  /** Skip each month whose fingerprint is not in `expect`. */
  expectedOnly?: boolean;
}

/** Approves held months, records them and publishes them. A dry run only returns what would be approved. */
export function approveHeldMonths(
  workspace: Workspace,
  request: ApprovalRequest,
): Promise<ApproveOrCorrectResult<ApprovalDecision>> {
  const { expect, expectedOnly, causes } = request;
  const expected = new Set(expect);
  const wasSeen = ({ decision }: ApprovalOrCorrectionCandidate<ApprovalDecision>): boolean =>
    !(decision instanceof Refusal) && expected.has(decision.fingerprint);
  const monthRange = describeMonthRanges(listMonthsInRange(request.months));
  const causeQualifier = causes ? { en: " for that cause alone", ja: "その理由だけで" } : keepUntranslated("");
  const noneHeldMessage = {
    en: `No area has ${monthRange.en} held${causeQualifier.en}.`,
    ja: `${monthRange.ja}検針分を${causeQualifier.ja}保留している区域はありません。`,
  };
  return approveOrCorrectMonths<ApprovalDecision>(workspace, request, {
    proposeDecisions: (pricer, months) =>
      proposeApprovals(pricer, months, request).filter((each) => !expectedOnly || wasSeen(each)),
    nothingFound: expectedOnly
      ? FIGURES_CHANGED_SINCE_PREVIEW_MESSAGE
      : joinSentences(noneHeldMessage, describeRemedy("status")),
    reviewDecisions(approvals) {
      if (!expect || combineFingerprints(expect) === fingerprintApprovals(approvals)) return;
      if (expectedOnly) throw new Refusal(FIGURES_CHANGED_SINCE_PREVIEW_MESSAGE);
      throw new Refusal({
        en: `The figures have changed since fingerprint ${expect.join()}. Look at them again with --dry-run. Nothing was approved.`,
        ja: `確認したとき（確認番号 ${expect.join()}）から内容が変わったため、承認していません。もう一度、金額を確認してください。`,
      });
    },
  });
}

/** Gives one fingerprint for several approvals. For a single approval, it is that month's fingerprint. */
export function fingerprintApprovals(approvals: readonly Pick<ApprovalDecision, "fingerprint">[]): string {
  return combineFingerprints(approvals.map(({ fingerprint }) => fingerprint));
}

function combineFingerprints(fingerprints: readonly string[]): string {
  const [only, another] = fingerprints;
  return only !== undefined && another === undefined
    ? only
    : calculateSha256(fingerprints.toSorted().join()).slice(0, 12);
}

/** Works out the approval of each of an area's months, or the reason why the month cannot be approved. */
function proposeApprovals(
  pricer: AreaPricer,
  months: readonly Month[],
  request: ApprovalRequest,
): ApprovalOrCorrectionCandidate<ApprovalDecision>[] {
  const { area, index, inputs } = pricer;
  const assessment = assessMonthsKeepingEarlierHolds(pricer, request.allowRevised);
  return months.map((month) => {
    const held = assessment.held.find((each) => each.month === month);
    const causes = listDistinct(held?.holds.map(({ cause }) => cause) ?? []);
    const areaMonth = describeDecisionAreasAndMonths([{ area, month }]);
    const buildApproval = (): ApprovalDecision => {
      if (getLatestRevision(index, month) > 0)
        throw new NothingToApproveOrCorrectRefusal(describeAlreadyRecorded(areaMonth));
      if (!held)
        throw new NothingToApproveOrCorrectRefusal(
          describeMonthNotHeld(areaMonth, explainWhyMonthIsNotHeld(assessment, month, inputs.fuelPrices)),
        );
      const { priced, holds, fingerprint, change, breakdown } = held;
      if (!priced) throw new Refusal(describeNoFiguresToApprove(areaMonth, holds));
      const fields = { revision: 1, approval: { ...request.signature, holds } };
      return { ...priced, area, month, causes, holds, fingerprint, fields, change, breakdown };
    };
    return { ...toAreaAndMonth(area, month), causes, decision: catchRefusal(buildApproval) };
  });
}

function describeAlreadyRecorded(areaMonth: LocalizedText): Message {
  return joinSentences(
    { en: `${areaMonth.en} is already recorded.`, ja: `${areaMonth.ja}は掲載済みです。` },
    describeRemedy("correct"),
  );
}

function describeMonthNotHeld(areaMonth: LocalizedText, explanation: Message): Message {
  return joinSentences(
    { en: `${areaMonth.en} is not held.`, ja: `${areaMonth.ja}は、保留になっていません。` },
    explanation,
  );
}

function describeNoFiguresToApprove(areaMonth: LocalizedText, holds: readonly PublicationHold[]): Message {
  const problem = {
    en: `${areaMonth.en} has no figures to approve.`,
    ja: `${areaMonth.ja}は金額を計算できないため、承認できません。`,
  };
  return joinSentences(
    problem,
    ...holds.flatMap((hold) => [describeHoldFinding(hold), ADVICE_BY_HOLD_CAUSE[hold.cause]]),
  );
}

function explainWhyMonthIsNotHeld(
  { ready, waiting, refused }: UnrecordedMonthsAssessment,
  month: Month,
  fuelPrices: FuelPriceLookup,
): Message {
  if (ready.some(({ prices }) => prices.month === month))
    return describePublicationObstacle({ kind: "ready" }, [month], fuelPrices);
  const wait = waiting.find((each) => each.month === month)?.wait;
  if (wait) return describePublicationObstacle(wait, [month], fuelPrices);
  const unpriced = {
    en: "The area has no version for that month, or the month is not yet due.",
    ja: "その月の料金が登録されていないか、まだ計算する時期ではありません。",
  };
  return refused.find((each) => each.month === month)?.reason ?? unpriced;
}
