import { type VNode } from "preact";
import { type HeldMonth } from "../../adjust/assess-months.ts";
import { describeHoldOrCorrectionCauses, type HoldCause } from "../../adjust/decision-causes.ts";
import { type AreaAndMonth } from "../../adjust/grouped-messages.ts";
import { groupMonthsApprovedTogether, selectHoldsShownInGroup } from "../../adjust/holds/approval-plan.ts";
import { listAreasNotAheadOfLedger } from "../../adjust/status/company-status.ts";
import { describeRoleAndDeadline, isAboutPublishedPrice, TASK_KINDS, type Task } from "../../adjust/tasks/task.ts";
import { keepTruthy, listGroupsByKey } from "../../core/lists.ts";
import { joinLines, stripRemedies } from "../../core/localization.ts";
import { buildPublishingPlan } from "../../operations/decisions/publish-ready.ts";
import { type WorkspaceStatus } from "../../operations/status/status.ts";
import { ChangeForm } from "./change-form.tsx";
import { ActionForm } from "./forms.tsx";
import {
  ApprovalSheetFingerprints,
  ApproveMonthsForm,
  type AreaMonthSummaryRow,
  AreaMonthSummaryTable,
  DoubtReasonsAndAdvice,
  HandEnteredFiguresWarning,
  MonthReviewLinks,
  RequestApprovalAgainForm,
} from "./holds.tsx";
import { LinkButton, TitledPanel } from "./layout.tsx";
import { AlertBoxes, MessagesWithRemedyButtons } from "./messages.tsx";

// Shows the tasks on the home page, each with the buttons that finish it.

interface TaskProps {
  task: Task;
  status: WorkspaceStatus;
}

/** Shows every task in its order. The first is highlighted as the thing to do next. */
export function TaskPanels({ status }: { status: WorkspaceStatus }): VNode[] {
  return status.tasks.map((task, index) => (
    <TitledPanel
      key={task.code + task.cause}
      title={TASK_KINDS[task.code].title.ja}
      kind={chooseTaskHighlight(task, index)}
    >
      <p class="said">{task.heading.ja}</p>
      <p class="note">{describeRoleAndDeadline(task, status.today).ja}</p>
      <TaskControls task={task} status={status} />
    </TitledPanel>
  ));
}

function chooseTaskHighlight(task: Task, index: number): "next" | "doubt" | undefined {
  if (isAboutPublishedPrice(task) || task.code === "check-figures" || task.code === "sent-back") return "doubt";
  return index === 0 ? "next" : undefined;
}

function TaskControls({ task, status }: TaskProps): VNode {
  const heldGroup = groupMonthsApprovedTogether(listAreasNotAheadOfLedger(status).flatMap(({ held }) => held)).find(
    ({ cause }) => cause === task.cause,
  );
  if (heldGroup && task.code !== "correct") return <HeldMonthControls status={status} {...heldGroup} />;
  if (task.code === "publish") return <PublishControls status={status} />;
  if (task.code === "import-statistics") return <FetchStatisticsTaskControls task={task} status={status} />;
  return <MessagesWithRemedyButtons messages={[joinLines(...task.details)]} />;
}

/** Gives each of these months its row of the table of prices. A month that has no prices has only its name. */
function buildSummaryRows(
  { areas }: WorkspaceStatus,
  months: readonly AreaAndMonth[],
): Required<Omit<AreaMonthSummaryRow, "state">>[] {
  const areasById = new Map(areas.map((area) => [area.area, area]));
  return months.flatMap(({ area: id, month }) => {
    const area = areasById.get(id);
    return area ? { area, summary: area.listMonthSummaries().find((each) => each.month === month) ?? { month } } : [];
  });
}

function HeldMonthControls({
  status,
  cause,
  months,
}: {
  status: WorkspaceStatus;
  cause: HoldCause;
  months: HeldMonth[];
}): VNode {
  const rows = buildSummaryRows(status, months);
  const isRoutine = cause === "approval";
  return (
    <>
      {isRoutine ? (
        <p>金額を確認して、承認してください。区域名を押すと、計算の過程と下書きを見られます。</p>
      ) : (
        <DoubtReasonsAndAdvice months={selectHoldsShownInGroup(months, cause)} />
      )}
      <HandEnteredFiguresWarning summaries={rows.map(({ summary }) => summary)} name={cause} />
      <AreaMonthSummaryTable
        caption={isRoutine ? "承認待ちの料金" : describeHoldOrCorrectionCauses([cause]).ja}
        rows={rows}
      />
      <ApprovalSheetFingerprints months={months} />
      <RequestApprovalAgainForm months={months} />
      <ApproveMonthsForm months={months} name={`approve-${cause}`} />
      <MonthReviewLinks months={months} />
    </>
  );
}

function PublishControls({ status }: { status: WorkspaceStatus }): VNode {
  const plan = buildPublishingPlan(status);
  const rows = buildSummaryRows(status, plan.priceChanges);
  return (
    <>
      <AlertBoxes kind="fault" messages={keepTruthy(status.site.readFailure)} />
      <HandEnteredFiguresWarning summaries={rows.map(({ summary }) => summary)} name="ready" />
      {rows.length > 0 && <AreaMonthSummaryTable caption="掲載する料金" rows={rows} />}
      <ChangeForm request={{ kind: "publish" }} plan={plan} button="計算して掲載する" primary />
    </>
  );
}

function FetchStatisticsTaskControls({ task, status }: TaskProps): VNode {
  const isFirst = status.tasks[0] === task;
  return (
    <>
      <p class="said">{stripRemedies(joinLines(...task.details)).ja}</p>
      <div class="row">
        <ActionForm action="fetch" name={task.cause} button="貿易統計を取得する" primary={isFirst} />
        <LinkButton href="/import" label="平均価格を入力する" permission="import" />
      </div>
    </>
  );
}

/** Links to the newest month's approval sheet, which the manager signs, alone and together with the draft notices. */
export function ApprovalSheetPanel({ status }: { status: WorkspaceStatus }): VNode | null {
  const months = listAreasNotAheadOfLedger(status).flatMap(({ unrecorded }) => unrecorded.map(({ prices }) => prices));
  // An area that is priced quarterly can be months ahead, so the month is the newest of those that most areas share.
  const [group] = listGroupsByKey(months, ({ month }) => month).sort(
    (a, b) => b.length - a.length || b[0].month.localeCompare(a[0].month),
  );
  if (!group) return null;
  const draftsUrl = `/files/notices.pdf?month=${group[0].month}&draft=yes`;
  return (
    <TitledPanel title="紙で決裁するとき">
      <div class="row">
        <LinkButton href={`${draftsUrl}&only=sheet`} label="決裁書（PDF）" newTab />
        <LinkButton href={draftsUrl} label="決裁書と、お知らせの下書き（PDF）" newTab />
      </div>
    </TitledPanel>
  );
}
