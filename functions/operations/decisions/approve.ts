import { type AreaPricer } from "../../adjust/area-pricer.ts";
import { assessMonthsKeepingEarlierHolds, type UnrecordedMonthsAssessment } from "../../adjust/assess-months.ts";
import { describePublicationObstacle } from "../../adjust/gap-messages.ts";
import { describeAreaMonths, toAreaAndMonth } from "../../adjust/grouped-messages.ts";
import {
  type ApprovableMonth,
  buildApprovalPlan,
  fingerprintHeldMonth,
  isMonthApprovable,
  isMonthInHoldCauseGroup,
} from "../../adjust/holds/approval-plan.ts";
import { type PublicationHold } from "../../adjust/holds/hold.ts";
import { describeHoldFinding } from "../../adjust/holds/hold-findings.ts";
import { describeHoldAdvice } from "../../adjust/holds/hold-messages.ts";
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
import { getLatestRevision } from "../../ledger/area-index.ts";
import { type FuelPriceLookup } from "../../statistics/price-lookup/fuel-price-lookup.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { combineFingerprints, type PreparedChange, StaleChangePlanRefusal } from "../changes/prepared-change.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import {
  type ApprovalOrCorrectionCandidate,
  type ApprovalOrCorrectionDetails,
  NothingToApproveOrCorrectRefusal,
  proposeApprovalsOrCorrections,
} from "./approve-or-correct.ts";

/** Prepares the approval of held months, which records them as they are. */
export async function prepareApproval(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  request: ChangeRequestOfKind<"approve">,
): Promise<PreparedChange<ApprovalOrCorrectionDetails<ApprovableMonth>>> {
  const { causes, only, task, allowRevised } = request;
  const monthRange = describeMonthRanges(listMonthsInRange(request.months));
  const causeQualifier = causes ? { en: " for that cause alone", ja: "その理由だけで" } : keepUntranslated("");
  const noneHeldMessage = {
    en: `No area has ${monthRange.en} held${causeQualifier.en}.`,
    ja: `${monthRange.ja}検針分を${causeQualifier.ja}保留している区域はありません。`,
  };
  const { details, warnings, write } = await proposeApprovalsOrCorrections<ApprovableMonth>(
    workspace,
    storage,
    request,
    {
      proposeDecisions(pricer, months) {
        const wanted = months.filter(
          (month) =>
            !only || Object.entries(only).some(([area, each]) => area === pricer.area.id && each.includes(month)),
        );
        const candidates = wanted.length > 0 ? proposeApprovals(pricer, wanted, allowRevised) : [];
        return candidates.filter((candidate) => task === undefined || isMonthInHoldCauseGroup(candidate.causes, task));
      },
      buildRecord: ({ priced, holds }, { by, at }) => ({
        ...priced,
        fields: { revision: 1, approval: { by, at, holds } },
      }),
      nothingFound: only
        ? new StaleChangePlanRefusal().reason
        : joinSentences(noneHeldMessage, describeRemedy("status")),
    },
  );
  return {
    plan: { ...buildApprovalPlan(details.months), details, warnings },
    // These are the values of the months one by one, as this release gives them and as gencho 1.2.0 did.
    equivalentFingerprints: [
      combineFingerprints(details.months.map(fingerprintHeldMonth)),
      combineFingerprints(details.months.map(({ figuresHash }) => figuresHash)),
    ],
    write,
  };
}

/** Works out the approval of each of an area's months, or the reason why the month cannot be approved. */
function proposeApprovals(
  pricer: AreaPricer,
  months: readonly Month[],
  allowRevised: boolean | undefined,
): ApprovalOrCorrectionCandidate<ApprovableMonth>[] {
  const { area, index, inputs } = pricer;
  const assessment = assessMonthsKeepingEarlierHolds(pricer, allowRevised || undefined);
  return months.map((month) => {
    const held = assessment.held.find((each) => each.month === month);
    const causes = listDistinct(held?.holds.map(({ cause }) => cause) ?? []);
    const areaMonth = describeAreaMonths([toAreaAndMonth(area, month)]);
    const requireApprovableMonth = (): ApprovableMonth => {
      if (getLatestRevision(index, month) > 0)
        throw new NothingToApproveOrCorrectRefusal(describeAlreadyRecorded(areaMonth));
      if (!held)
        throw new NothingToApproveOrCorrectRefusal(
          describeMonthNotHeld(areaMonth, explainWhyMonthIsNotHeld(assessment, month, inputs.fuelPrices)),
        );
      if (!isMonthApprovable(held)) throw new Refusal(describeNoFiguresToApprove(areaMonth, held.holds));
      return held;
    };
    return { ...toAreaAndMonth(area, month), causes, decision: catchRefusal(requireApprovableMonth) };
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
  return joinSentences(problem, ...holds.flatMap((hold) => [describeHoldFinding(hold), describeHoldAdvice([hold])]));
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
