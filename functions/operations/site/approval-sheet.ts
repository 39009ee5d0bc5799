import { type HeldMonth } from "../../adjust/assess-months.ts";
import { type AreaAndMonth, describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { hasDoubtfulHold } from "../../adjust/holds/hold.ts";
import { describeDoubtfulHolds } from "../../adjust/holds/hold-findings.ts";
import { type MonthDifferingFromRecord } from "../../adjust/reprice.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { type Day, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type ApprovalSheet } from "../../notice/view/approval-sheet.ts";
import { isDraftDocument, type NoticeView } from "../../notice/view/notice-view.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import { fingerprintApprovals } from "../decisions/approve.ts";

interface ApprovalSheetInputs {
  views: readonly NoticeView[];
  /** The areas that have a tariff for the month, but no notice or draft. */
  leftOut: readonly AreaAndMonth[];
  held: readonly HeldMonth[];
  /** The previous month's records that are waiting for a correction. */
  outdated: readonly MonthDifferingFromRecord[];
  tariffs: Tariffs;
}

/**
 * Gathers what a month's approval sheet (決裁書) shows. It lists every area that is due, including those that cannot be
 * priced yet.
 */
export function buildApprovalSheetData(
  { views, leftOut, held, outdated, tariffs }: ApprovalSheetInputs,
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
  const doubts = keepTruthy(
    ...describeDoubtfulHolds(held).map(({ ja }) => ja),
    outdated.length > 0 &&
      `${describeAreaMonths(outdated).ja}は、訂正の確認待ちです。訂正すると、この決裁書の前月比と内訳も変わります。`,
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
    fingerprint: fingerprintRoutineApprovals(held, month),
  };
}

/**
 * Gives one fingerprint for all of a month's routine approvals, which are those with no doubt. Undefined if there are
 * none.
 */
export function fingerprintRoutineApprovals(held: readonly HeldMonth[], month: Month): string | undefined {
  const routine = held.filter((each) => each.month === month && each.priced && !hasDoubtfulHold(each));
  return routine.length > 0 ? fingerprintApprovals(routine) : undefined;
}
