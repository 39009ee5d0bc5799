import { type AreaPricer } from "../../adjust/area-pricer.ts";
import { toAreaAndMonth } from "../../adjust/grouped-messages.ts";
import { findDoubtsAboutCorrection } from "../../adjust/holds/find-holds.ts";
import { describeHoldFinding } from "../../adjust/holds/hold-findings.ts";
import { hasPriceOrBillChanges, repriceRecordedMonth } from "../../adjust/reprice.ts";
import { addMonths, describeMonthRanges, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { listGroupsByKey } from "../../core/lists.ts";
import {
  describeRemedy,
  joinSentences,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../../core/localization.ts";
import { catchRefusal, InputFieldRefusal, Refusal } from "../../core/refusal.ts";
import { calculateDataFingerprint } from "../../input/file.ts";
import { type PublishedFigureDifference } from "../../pricing/changes/price-differences.ts";
import { type VersionEdit } from "../../pricing/changes/version-edits.ts";
import { toComparisonFigures } from "../../pricing/figures.ts";
import { type PricedMonthWithTerms } from "../../pricing/price-month.ts";
import { loadNoticeTypeface } from "../site/publishing.ts";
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

/** A decision to publish a recorded month again with other figures. */
export interface CorrectionDecision extends ApprovalOrCorrection {
  /** The results that differ from the published ones. */
  differences: PublishedFigureDifference[];
  /** What was changed in the version since the month was published. */
  edits: VersionEdit[];
}

export interface CorrectionRequest extends ApproveOrCorrectRequest {
  /** Why the month is corrected. It is printed on the notice, where customers read it. */
  reason: string;
  /** The fingerprint of the corrections that the person saw. They are refused if they are now different. */
  expect?: string;
}

export function fingerprintCorrections(corrections: readonly CorrectionDecision[]): string {
  return calculateDataFingerprint(corrections.map(({ prices, edits, fields }) => [prices, edits, fields.revision]));
}

/**
 * Prices recorded months again from today's tariffs, and publishes those that differ as new revisions. A hold does not
 * stop a correction, and is only a warning.
 */
export async function correctPublishedMonths(
  workspace: Workspace,
  request: CorrectionRequest,
): Promise<ApproveOrCorrectResult<CorrectionDecision>> {
  const objection = (await loadNoticeTypeface()).describeUnprintableCharacters(request.reason);
  if (objection)
    throw new InputFieldRefusal(
      "reason",
      joinSentences({ en: "--reason cannot be printed:", ja: "訂正の理由を、お知らせに載せられません。" }, objection),
    );
  const monthRange = describeMonthRanges(listMonthsInRange(request.months));
  const result = await approveOrCorrectMonths<CorrectionDecision>(workspace, request, {
    proposeDecisions: (pricer, months) => proposeCorrections(pricer, months, request),
    reviewDecisions(corrections) {
      if (request.expect && request.expect !== fingerprintCorrections(corrections))
        throw new Refusal(FIGURES_CHANGED_SINCE_PREVIEW_MESSAGE);
    },
    nothingFound: joinSentences(
      {
        en: `No area has ${monthRange.en} recorded with other figures than today's.`,
        ja: `${monthRange.ja}検針分に、訂正の対象となる区域はありません。`,
      },
      describeRemedy("status"),
    ),
  });
  const doubts = result.decisions.flatMap(({ area, month, holds }) =>
    holds.map((hold) => ({ area, month, detail: describeHoldFinding(hold) })),
  );
  for (const group of listGroupsByKey(doubts, ({ detail }) => detail.en))
    workspace.host.warn(prefixWithLabel(describeDecisionAreasAndMonths(group), group[0].detail));
  return result;
}

/** Works out the correction of each of an area's months, or the reason why the month has none. Records nothing. */
export function proposeCorrections(
  pricer: AreaPricer,
  months: readonly Month[],
  request: Pick<CorrectionRequest, "area" | "signature" | "reason">,
): ApprovalOrCorrectionCandidate<CorrectionDecision>[] {
  const { area } = pricer;
  // In a range of months, each month is compared with the month before as it will be after its own correction.
  const corrected = new Map<Month, PricedMonthWithTerms>(pricer.records);
  const buildCorrection = (month: Month): CorrectionDecision => {
    const record = pricer.records.get(month);
    const areaMonth = describeDecisionAreasAndMonths([{ area, month }]);
    if (!record) throw new NothingToApproveOrCorrectRefusal(describeNoRecordToCorrect(areaMonth));
    const repriced = repriceRecordedMonth(pricer, record);
    // A change that moves no price, such as a new name, is corrected only when the user names the area. Otherwise a
    // correction of all areas would also publish unrelated edits.
    const needsCorrection =
      hasPriceOrBillChanges(repriced) || (request.area !== undefined && repriced.causes.length > 0);
    if (!needsCorrection) throw new NothingToApproveOrCorrectRefusal(describeRecordUnchanged(areaMonth));
    const replaced = { replaces: toComparisonFigures(record.prices), replacedTerms: record.terms };
    const correction = { ...request.signature, reason: request.reason, ...replaced };
    const previous = corrected.get(addMonths(month, -1));
    corrected.set(month, repriced);
    return {
      ...repriced,
      ...pricer.compareWithPreviousMonth(repriced, previous),
      area,
      month,
      holds: findDoubtsAboutCorrection(pricer, repriced, record, previous),
      fields: { revision: record.revision + 1, correction },
    };
  };
  return months.map((month) => {
    const decision = catchRefusal(() => buildCorrection(month));
    return { ...toAreaAndMonth(area, month), causes: decision instanceof Refusal ? [] : decision.causes, decision };
  });
}

function describeNoRecordToCorrect({ en, ja }: LocalizedText): Message {
  const problem = {
    en: `${en} is not recorded, so there is nothing to correct.`,
    ja: `${ja}はまだ掲載していないため、訂正するものはありません。`,
  };
  return joinSentences(problem, describeRemedy("status"));
}

function describeRecordUnchanged({ en, ja }: LocalizedText): Message {
  const problem = {
    en: `${en} is recorded just as today's tariffs price it.`,
    ja: `${ja}は、今の設定で計算しても掲載した内容と同じです。`,
  };
  return joinSentences(problem, describeRemedy("mend-a-figure"));
}
