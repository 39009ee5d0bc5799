import { type HeldMonth } from "../../adjust/assess-months.ts";
import { describeHoldOrCorrectionCauses } from "../../adjust/decision-causes.ts";
import { type AreaAndMonth } from "../../adjust/grouped-messages.ts";
import {
  buildApprovalPlan,
  findOpenCorrectionDoubt,
  groupMonthsApprovedTogether,
  isMonthApprovable,
  listDoubtsAboutHolds,
} from "../../adjust/holds/approval-plan.ts";
import { hasDoubtfulHold } from "../../adjust/holds/hold.ts";
import { describeDoubtfulHolds } from "../../adjust/holds/hold-findings.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { type Day, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { stripRemedies } from "../../core/localization.ts";
import { type ApprovalSheet } from "../../notice/view/approval-sheet.ts";
import { isDraftDocument, type NoticeView } from "../../notice/view/notice-view.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";

/** One month's notices and drafts, with what an approver has to know about them. */
export interface MonthNotices {
  views: NoticeView[];
  /** The areas that have a tariff for the month, but no notice or draft. */
  leftOut: AreaAndMonth[];
  held: HeldMonth[];
  /** One entry for each draft, whether it is held or ready. */
  drafts: Pick<HeldMonth, keyof AreaAndMonth | "openCorrection">[];
}

/**
 * Gathers what a month's approval sheet (決裁書) shows. It lists every area that is due, including those that cannot be
 * priced yet.
 */
export function buildApprovalSheetData(
  { views, leftOut, held, drafts, tariffs }: MonthNotices & { tariffs: Tariffs },
  month: Month,
  today: Day,
): ApprovalSheet {
  const heldByArea = new Map(held.map((each) => [each.area, each]));
  // The labels mean, in order: in doubt, awaiting approval, not yet published, and published.
  const formatAreaState = (view: NoticeView): string => {
    const heldMonth = heldByArea.get(view.record.prices.area);
    if (heldMonth) return hasDoubtfulHold(heldMonth) ? "要確認" : "承認待ち";
    return isDraftDocument(view) ? "掲載前" : "掲載済み";
  };
  const priced = views.map((view) => ({
    area: view.record.prices.area,
    name: view.record.prices.name,
    record: view.record,
    state: formatAreaState(view),
  }));
  const unpriced = leftOut.map(({ area, name }) => ({ area, name, state: "未計算" }));
  const brokenFileCount = tariffs.broken.size;
  const approvable = held.filter(isMonthApprovable);
  const planDoubts = keepTruthy(...listDoubtsAboutHolds(approvable), findOpenCorrectionDoubt(drafts));
  const doubts = keepTruthy(
    ...planDoubts.map(({ message }) => stripRemedies(message).ja.replace(/\n */g, "")),
    ...describeDoubtfulHolds(held.filter((each) => !isMonthApprovable(each))).map(({ ja }) => ja),
    unpriced.length > 0 && "「未計算」の区域は、計算に必要な値がそろっていないため、この決裁に含みません。",
    brokenFileCount > 0 && `料金表を読み込めない${brokenFileCount}区域は、この決裁に含みません。`,
  );

  const areas = [...priced, ...unpriced].sort(compareByAreaName);
  return {
    month,
    today,
    company: tariffs.company ?? {},
    areas,
    doubts,
    fingerprints: groupMonthsApprovedTogether(approvable).map(({ cause, months }) => ({
      state: cause === "approval" ? "承認待ち" : `要確認：${describeHoldOrCorrectionCauses([cause]).ja}`,
      fingerprint: buildApprovalPlan(months).fingerprint,
    })),
  };
}
