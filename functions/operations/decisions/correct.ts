import {
  type ChangedTariffItem,
  listChangedDisplayValues,
  listChangedTariffVersionItems,
} from "../../adjust/area-differences.ts";
import { type AreaPricer, type ChangeFromPreviousMonth } from "../../adjust/area-pricer.ts";
import { buildChangePlan, buildChangePlanDoubt, type ChangePlanDoubt } from "../../adjust/change-plan.ts";
import { type CorrectionCause, describeHoldOrCorrectionCauses } from "../../adjust/decision-causes.ts";
import { type AreaAndMonth, describeAreaMonths, toAreaAndMonth } from "../../adjust/grouped-messages.ts";
import { listDoubtsAboutHolds } from "../../adjust/holds/approval-plan.ts";
import { findDoubtsAboutCorrection } from "../../adjust/holds/find-holds.ts";
import { type PublicationHold } from "../../adjust/holds/hold.ts";
import {
  findRepricedMonthDifference,
  hasPriceOrBillChanges,
  type RepricedMonth,
  repriceRecordedMonth,
} from "../../adjust/reprice.ts";
import { isPriceProblemOpen } from "../../adjust/standing-prices.ts";
import { addMonths, describeMonthRanges, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import {
  describeRemedy,
  joinMessages,
  joinSentences,
  type LocalizedText,
  type Message,
  removeDuplicateMessages,
} from "../../core/localization.ts";
import { catchRefusal, InputFieldRefusal, Refusal } from "../../core/refusal.ts";
import { calculateDataFingerprint } from "../../input/file.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { stripDatedPartsOfTariffVersion } from "../../pricing/changes/version-differences.ts";
import { toComparisonFigures, usesRevisedStatistics } from "../../pricing/figures.ts";
import { type PricedMonthWithTariffVersion } from "../../pricing/price-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { loadPrintableTextChecker } from "../site/publishing.ts";
import { type ChangeAuthorTimeAndReason, type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import {
  type ApprovalOrCorrectionCandidate,
  type ApprovalOrCorrectionDetails,
  NothingToApproveOrCorrectRefusal,
  proposeApprovalsOrCorrections,
} from "./approve-or-correct.ts";

/** A decision to publish a recorded month again with other figures. */
export interface PlannedCorrection extends AreaAndMonth, RepricedMonth, ChangeFromPreviousMonth {
  /** True where a person had decided that the published price stands, in spite of this very difference. */
  wasLetStand: boolean;
  revision: number;
  /** The figures and the version of the revision that is replaced. */
  replaces: NonNullable<MonthRecord["correction"]>["replaces"];
  replacedTerms: Terms;
  /** What changes in a correction that moves no price. Empty for any other. */
  rewordedItems: ChangedTariffItem[];
  /** What is doubtful in the new figures. A hold does not stop a correction. */
  holds: PublicationHold[];
}

/** Prepares the correction of recorded months that today's tariffs and figures would price differently. */
export async function prepareCorrection(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  request: ChangeRequestOfKind<"correct">,
): Promise<PreparedChange<ApprovalOrCorrectionDetails<PlannedCorrection>>> {
  const monthRange = describeMonthRanges(listMonthsInRange(request.months));
  const nothingDiffers = {
    en: `No area has ${monthRange.en} recorded with other figures than today's.`,
    ja: `${monthRange.ja}検針分に、訂正の対象となる区域はありません。`,
  };
  const { details, warnings, write } = await proposeApprovalsOrCorrections<PlannedCorrection>(
    workspace,
    storage,
    request,
    {
      proposeDecisions: (pricer, months) => proposeCorrections(pricer, months, request),
      buildRecord(correction, signature) {
        const { revision, ...record } = toCorrectedRecord(correction, signature);
        return { terms: record.terms, prices: record.prices, fields: { revision, correction: record.correction } };
      },
      nothingFound: joinSentences(nothingDiffers, describeRemedy("status")),
    },
  );
  const corrections = details.months;
  const revisions = corrections.map(({ prices, edits, revision }) => [prices, edits, revision]);
  return {
    plan: buildChangePlan("correct", {
      subject: describeAreaMonths(corrections),
      details,
      writes: revisions,
      doubts: keepTruthy(
        ...listDoubtsAboutHolds(corrections),
        findRevisedStatisticsDoubt(corrections),
        findMixedCausesDoubt(corrections),
        findStandingPriceDoubt(corrections),
      ),
      warnings,
    }),
    // This is the value that gencho 1.2.0 gave.
    equivalentFingerprints: [calculateDataFingerprint(revisions)],
    async write(signature) {
      await requirePrintableReason(signature.reason);
      return write(signature);
    },
  };
}

/** Gives the parts of the record that a correction would add. A preview needs no signature. */
export function toCorrectedRecord(
  { terms, prices, revision, replaces, replacedTerms }: PlannedCorrection,
  signature: ChangeAuthorTimeAndReason = { by: "", at: "", reason: "" },
): Pick<MonthRecord, "terms" | "prices" | "revision" | "correction"> {
  return { terms, prices, revision, correction: { ...signature, replaces, replacedTerms } };
}

async function requirePrintableReason(reason: string): Promise<void> {
  const objection = (await loadPrintableTextChecker()).describeUnprintableCharacters(reason);
  const problem = { en: "--reason cannot be printed:", ja: "訂正の理由を、お知らせに載せられません。" };
  if (objection) throw new InputFieldRefusal("reason", joinSentences(problem, objection));
}

/** Works out the correction of each of an area's months, or the reason why the month has none. */
function proposeCorrections(
  pricer: AreaPricer,
  months: readonly Month[],
  request: ChangeRequestOfKind<"correct">,
): ApprovalOrCorrectionCandidate<PlannedCorrection>[] {
  const { area } = pricer;
  const isAreaNamed = request.area !== undefined;
  // In a range of months, each month is compared with the month before as it will be after its own correction.
  const corrected = new Map<Month, PricedMonthWithTariffVersion>(pricer.records);
  const buildCorrection = (month: Month): PlannedCorrection => {
    const record = pricer.records.get(month);
    const areaMonth = describeAreaMonths([toAreaAndMonth(area, month)]);
    if (!record) throw new NothingToApproveOrCorrectRefusal(describeNoRecordToCorrect(areaMonth));
    const repriced = repriceRecordedMonth(pricer, record);
    // A change that moves no price, such as a new name, is corrected only on request. Otherwise a correction of
    // all areas would also publish unrelated edits.
    const isRequested = (cause: CorrectionCause): boolean =>
      isAreaNamed || (cause === "wording" && request.includesWording === true);
    const needsCorrection = hasPriceOrBillChanges(repriced) || repriced.causes.some(isRequested);
    if (!needsCorrection) throw new NothingToApproveOrCorrectRefusal(describeRecordUnchanged(areaMonth));
    // The difference of a price that was let stand may be settled in a later bill, and must not be given back twice.
    const wasLetStand = findRepricedMonthDifference(pricer, record).some(
      (each) => !isPriceProblemOpen(pricer.index, each),
    );
    if (wasLetStand && !isAreaNamed) throw new NothingToApproveOrCorrectRefusal(describeRecordUnchanged(areaMonth));
    const previous = corrected.get(addMonths(month, -1));
    corrected.set(month, repriced);
    return {
      ...toAreaAndMonth(area, month),
      ...repriced,
      ...pricer.compareWithPreviousMonth(repriced, previous),
      revision: record.revision + 1,
      replaces: toComparisonFigures(record.prices),
      replacedTerms: record.terms,
      rewordedItems: hasPriceOrBillChanges(repriced) ? [] : listRewordedItems(record, repriced),
      wasLetStand,
      holds: findDoubtsAboutCorrection(pricer, repriced, record, previous),
    };
  };
  return months.map((month) => {
    const decision = catchRefusal(() => buildCorrection(month));
    return { ...toAreaAndMonth(area, month), causes: decision instanceof Refusal ? [] : decision.causes, decision };
  });
}

function listRewordedItems(
  recorded: PricedMonthWithTariffVersion,
  corrected: PricedMonthWithTariffVersion,
): ChangedTariffItem[] {
  const listNames = ({ prices }: PricedMonthWithTariffVersion): Record<string, string | undefined> => ({
    区域名: prices.name,
    事業者名: prices.retailer,
  });
  const { month } = recorded.prices;
  return [
    ...listChangedDisplayValues(listNames(recorded), listNames(corrected)),
    ...listChangedTariffVersionItems(
      stripDatedPartsOfTariffVersion(recorded.terms, month),
      stripDatedPartsOfTariffVersion(corrected.terms, month),
    ),
  ];
}

function findStandingPriceDoubt(corrections: readonly PlannedCorrection[]): ChangePlanDoubt | undefined {
  const standing = corrections.filter(({ wasLetStand }) => wasLetStand);
  if (standing.length === 0) return undefined;
  const areaMonths = describeAreaMonths(standing);
  const message = {
    en: `${areaMonths.en} was let stand. Check that its difference has not been settled in another bill.`,
    ja: `${areaMonths.ja}は、掲載した金額のままにすると決めた月です。差額をほかの月で精算していないか、確かめてください。`,
  };
  const confirmation = {
    en: "I am correcting a price that was let stand.",
    ja: "掲載した金額のままにすると決めた月を、訂正します",
  };
  return buildChangePlanDoubt("was-let-stand", message, confirmation);
}

function findRevisedStatisticsDoubt(corrections: readonly PlannedCorrection[]): ChangePlanDoubt | undefined {
  const affected = corrections.filter(({ prices }) => usesRevisedStatistics(prices));
  if (affected.length === 0) return undefined;
  const areaMonths = describeAreaMonths(affected);
  const problem = {
    en: `${areaMonths.en} would rest on revised statistics, and be marked as for reference only (参考値).`,
    ja: `${areaMonths.ja}は、後日改訂された貿易統計で計算するため、「参考値」として掲載されます。`,
  };
  const confirmation = {
    en: "These months may be published for reference only.",
    ja: "「参考値」として掲載されることを確かめました",
  };
  return buildChangePlanDoubt(
    "revised-statistics",
    joinSentences(problem, describeRemedy("import-announced")),
    confirmation,
    areaMonths.en,
  );
}

/** One reason is printed on every corrected notice, so it may not fit corrections that have different causes. */
function findMixedCausesDoubt(corrections: readonly PlannedCorrection[]): ChangePlanDoubt | undefined {
  const distinctCauses = removeDuplicateMessages(
    corrections.map(({ causes }) => describeHoldOrCorrectionCauses(causes)),
  );
  if (distinctCauses.length < 2) return undefined;
  const causes = joinMessages(distinctCauses, { en: "; ", ja: "／" });
  const message = {
    en: `These differ in cause: ${causes.en}. Use --cause to handle one cause at a time.`,
    ja: `理由の異なる訂正が混ざっています（${causes.ja}）。どのお知らせにも、同じ理由の文が載ります。`,
  };
  const confirmation = { en: "One reason fits them all.", ja: "同じ理由の文で、まとめて訂正します" };
  return buildChangePlanDoubt("mixed-causes", message, confirmation, causes.en);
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
