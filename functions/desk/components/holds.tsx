import { type VNode } from "preact";
import { useContext } from "preact/hooks";
import { type HeldMonth } from "../../adjust/assess-months.ts";
import { truncateDetailMessages } from "../../adjust/grouped-messages.ts";
import { type ApprovableMonth, buildApprovalPlan, isMonthApprovable } from "../../adjust/holds/approval-plan.ts";
import { hasDoubtfulHold, isDoubtfulHold, isMonthSentBackToClerk } from "../../adjust/holds/hold.ts";
import { describeDoubtfulHolds } from "../../adjust/holds/hold-findings.ts";
import { describeHoldAdvice } from "../../adjust/holds/hold-messages.ts";
import { type AreaMonthSummary, type AreaStatus } from "../../adjust/status/area-status.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { groupByKey, listDistinct } from "../../core/lists.ts";
import { joinLines, removeDuplicateMessages } from "../../core/localization.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { EMPTY_CELL_DASH } from "../../notice/view/document.ts";
import { buildHeadlinePriceColumn, formatPriceChangeRange } from "../../notice/view/headline-price.ts";
import { buildSendBackToClerkChangePlan } from "../../operations/decisions/send-back.ts";
import { hasPermission } from "../../operations/permissions.ts";
import { formatBracketedSuffixes, formatBreakdownOrDash, formatYenOrDash } from "../formatting.ts";
import { ChangeForm } from "./change-form.tsx";
import { ActionForm, InputField } from "./forms.tsx";
import { DeskTable, LinkButton, NEW_TAB_LINK_ATTRIBUTES, renderAreaPageLink } from "./layout.tsx";
import { AlertBoxes, MessagesWithRemedyButtons } from "./messages.tsx";
import { PageRequestContext } from "./page-request-context.ts";

// Components that show months' prices and holds, and let the clerk approve the held months.

/** The form that approves held months. It carries their plan, so it approves only the figures that the person saw. */
export function ApproveMonthsForm({ months, name }: { months: readonly HeldMonth[]; name?: string }): VNode | null {
  const approvable = months.filter(isMonthApprovable);
  const [from, ...later] = approvable.map(({ month }) => month).sort();
  if (!from) return null;
  const only = groupMonthsByArea(approvable);
  const plan = buildApprovalPlan(approvable);
  const hasDoubts = plan.doubts.length > 0;
  return (
    <ChangeForm
      request={{ kind: "approve", months: { from, to: later.at(-1) ?? from }, only }}
      plan={plan}
      name={name}
      primary={!hasDoubts}
      button={`${approvable.length}件を${approvable.some(hasDoubtfulHold) ? "このまま" : ""}承認して掲載する`}
    />
  );
}

function groupMonthsByArea(months: readonly HeldMonth[]): Record<string, Month[]> {
  return Object.fromEntries(
    [...groupByKey(months, ({ area }) => area)].map(([area, held]) => [area, held.map(({ month }) => month)]),
  );
}

/** A month can be sent back if it has figures to approve, and is not with the clerk already. */
function listMonthsToSendBack(months: readonly HeldMonth[]): ApprovableMonth[] {
  return months.filter(isMonthApprovable).filter((held) => !isMonthSentBackToClerk(held));
}

/** The form with which an approver returns held months to the clerk. */
export function SendMonthsBackToClerkForm({
  months,
  name,
}: {
  months: readonly HeldMonth[];
  name: string;
}): VNode | null {
  const returnable = listMonthsToSendBack(months);
  if (returnable.length === 0) return null;
  const request = { kind: "send-back", only: groupMonthsByArea(returnable) } as const;
  return (
    <ChangeForm
      request={request}
      plan={buildSendBackToClerkChangePlan(request.kind, returnable)}
      name={name}
      button="差し戻す"
    >
      <InputField name="reason" label="差し戻す理由" hint="料金のご担当者に伝わります。サイトには載りません。" />
    </ChangeForm>
  );
}

/** The form with which the clerk answers for months that were sent back, if she finds that their figures are right. */
export function RequestApprovalAgainForm({ months }: { months: readonly HeldMonth[] }): VNode | null {
  const sentBack = months.filter(isMonthSentBackToClerk);
  if (sentBack.length === 0) return null;
  const request = { kind: "ask-again", only: groupMonthsByArea(sentBack) } as const;
  return (
    <ChangeForm
      request={request}
      plan={buildSendBackToClerkChangePlan(request.kind, sentBack)}
      button="このまま承認を依頼する"
    >
      <InputField
        name="reason"
        label="返答"
        hint="ここにあるのは、差し戻しの後も数値が変わっていない区域です。今の金額で正しければ、返答します。"
      />
    </ChangeForm>
  );
}

/** Links to the page on which each of these months can be sent back, for one area or for all. */
export function MonthReviewLinks({ months, area }: { months: readonly HeldMonth[]; area?: string }): VNode[] {
  const workspace = useContext(PageRequestContext)?.workspace;
  const returnable = listMonthsToSendBack(months);
  // A laptop has one person at work, with nobody to send a month back to.
  if (!workspace?.people || !hasPermission(workspace, "send-back")) return [];
  return listDistinct(returnable.map(({ month }) => month))
    .sort()
    .map((month) => (
      <LinkButton
        key={month}
        href={`/months/${month}${area ? `?area=${area}` : ""}`}
        label={`${formatMeterMonth(month)}を差し戻す`}
      />
    ));
}

/** Names the state of some held months in a word: sent back, in doubt, or awaiting approval. */
export function formatHeldMonthsStatusLabel(months: readonly HeldMonth[]): string {
  if (months.some(isMonthSentBackToClerk)) return "差し戻し中";
  return months.some(hasDoubtfulHold) ? "要確認" : "承認待ち";
}

/** Shows why some months are in doubt, and how to fix each cause. */
export function DoubtReasonsAndAdvice({ months }: { months: readonly HeldMonth[] }): VNode {
  const advice = describeHoldAdvice(months.flatMap(({ holds }) => holds.filter(isDoubtfulHold)));
  return <MessagesWithRemedyButtons messages={[...describeDoubtfulHolds(months), advice]} />;
}

/**
 * Links to the approval sheet (決裁書) of each held month, with the fingerprint to compare with the printed sheet. A
 * sheet covers one month, so a button that approves several months has several sheets.
 */
export function ApprovalSheetFingerprints({ months: held }: { months: readonly HeldMonth[] }): VNode[] {
  const byMonth = [...groupByKey(held.filter(isMonthApprovable), ({ month }) => month)].sort(([a], [b]) =>
    a.localeCompare(b),
  );
  return byMonth.map(([month, months]) => (
    <p key={month} class="note">
      <a
        href={`/files/notices.pdf?month=${month}&draft=yes&only=sheet`}
        {...NEW_TAB_LINK_ATTRIBUTES}
      >{`${formatMeterMonth(month)}の決裁書`}</a>
      {`の確認番号 ${buildApprovalPlan(months).fingerprint}（印刷したものと同じ番号なら、決裁を受けたとおりの金額です）`}
    </p>
  ));
}

/**
 * Points out the figures that were entered by hand. Offers to retract them, and to fetch the statistics that would
 * check them.
 */
export function HandEnteredFiguresWarning({
  summaries,
  name,
}: {
  summaries: readonly Partial<AreaMonthSummary>[];
  name: string;
}): VNode | null {
  const warnings = removeDuplicateMessages(summaries.flatMap((summary) => summary.typed ?? []));
  if (warnings.length === 0) return null;
  return (
    <>
      <AlertBoxes kind="caution" messages={[joinLines(...truncateDetailMessages(warnings))]} />
      <div class="row">
        {summaries.some(({ awaitsStatistics }) => awaitsStatistics) && (
          <ActionForm action="fetch" name={name} button="貿易統計を取得する" />
        )}
        <LinkButton href="/import#entered" label="入力した値を取り消す" permission="retract" />
      </div>
    </>
  );
}

export interface AreaMonthSummaryRow {
  area: AreaStatus;
  /** The summary of the month's prices. For a month that has no prices, only `month` is set. */
  summary?: Partial<AreaMonthSummary>;
  /** The area's status in a few Japanese words, such as "awaiting approval". */
  state?: string;
}

/**
 * A table of each area's unit price, change from last month and standard household's bill. The last column is the
 * area's state if the rows have one, and otherwise the breakdown of the change.
 */
export function AreaMonthSummaryTable({ caption, rows }: { caption: string; rows: AreaMonthSummaryRow[] }): VNode {
  const hasState = rows.some(({ state }) => state);
  const { heading, formatCell } = buildHeadlinePriceColumn(rows.map(({ summary }) => summary?.firstTier));
  const cells = rows
    .toSorted(
      (a, b) => compareByAreaName(a.area, b.area) || (a.summary?.month ?? "").localeCompare(b.summary?.month ?? ""),
    )
    .map(({ area, summary, state }) => [
      renderAreaPageLink({ ...area, month: summary?.month }),
      summary?.month ? <time dateTime={summary.month}>{formatJapaneseMonth(summary.month)}</time> : EMPTY_CELL_DASH,
      formatCell(summary?.firstTier) + formatBracketedSuffixes(summary?.marks),
      formatPriceChangeRange(summary?.change),
      formatYenOrDash(summary?.household),
      hasState
        ? state
        : `${summary?.isRevised ? "【この月から改定】" : ""}${formatBreakdownOrDash(summary?.breakdown)}`,
    ]);
  const lastHeading = hasState ? "状況" : "前月との差の内訳";
  const columns = ["区域名", "検針月", heading, "前月比", "標準家庭", lastHeading];
  return <DeskTable caption={caption} columns={columns} rows={cells} numericColumns={[2, 3, 4]} />;
}
