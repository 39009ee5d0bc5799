import { type HeldMonth } from "../../adjust/assess-months.ts";
import { describeDecisionCauses } from "../../adjust/decision-causes.ts";
import { describeAreaMonths, truncateDetailMessages } from "../../adjust/grouped-messages.ts";
import { hasDoubtfulHold } from "../../adjust/holds/hold.ts";
import { keepTruthy } from "../../core/lists.ts";
import { describeFault } from "../../input/fault.ts";
import { isStarterSampleArea } from "../../operations/project/init.ts";
import { findProjectsInHomeFolders } from "../../operations/project/takeover.ts";
import { type AreaMonthSummary, type AreaStatus } from "../../operations/status/area-status.ts";
import { type DeliveryStatus, readDeliveryStatus } from "../../operations/status/delivery-status.ts";
import { calculatePublishingProgress } from "../../operations/status/next-step.ts";
import { describeNewestStatistics, readWorkspaceStatus } from "../../operations/status/status.ts";
import {
  ApprovalSheetFingerprints,
  ApproveMonthsForm,
  type AreaMonthSummaryRow,
  AreaMonthSummaryTable,
  DoubtReasonsAndAdvice,
  HandEnteredFiguresWarning,
} from "../components/holds.tsx";
import { LinkButton, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import {
  buildCorrectionUrlForGroup,
  MonthlyProgressStages,
  NextStepInstructions,
  PendingBundleAndBackupPanel,
} from "../components/monthly-progress.tsx";
import { formatLastBackupNote } from "../formatting.ts";
import { type DeskPage, type PageRequest } from "../session.ts";
import { FirstTimeSetupSteps } from "./setup.tsx";

/**
 * Renders the desk's first page: this month's progress, the next thing to do, any holds and differences, and each
 * area's status. Until a real area has a record, it shows the setup steps too.
 */
export async function renderDeskHomePage({ workspace, desk }: PageRequest): Promise<DeskPage> {
  const status = await readWorkspaceStatus(workspace, { mayBeEmpty: true });
  const { tariffs, today, errors, reminders, notes } = status;
  const areas = tariffs.areas.filter((area) => !isStarterSampleArea(area));
  const errorBoxes = (
    <AlertBoxes
      kind="fault"
      messages={[
        ...errors.map(describeFault),
        ...truncateDetailMessages([...status.lost.values()].map(({ why }) => why)),
      ]}
    />
  );
  // A "real" area is any but the sample that a new project starts with.
  const hasRecordedRealArea = status.areas.some(
    ({ area, recorded }) => recorded && !tariffs.areas.some((each) => each.id === area && isStarterSampleArea(each)),
  );
  const homeFolders = areas.length === 0 && workspace.storage.folder ? (desk.options.userFolders?.homes ?? []) : [];
  const setupSteps = !hasRecordedRealArea && (areas.length === 0 || areas.some(({ sample }) => !sample)) && (
    <FirstTimeSetupSteps
      areas={areas}
      company={tariffs.companyFile}
      today={today}
      projects={await findProjectsInHomeFolders(homeFolders)}
    />
  );
  if (setupSteps && areas.length === 0) return { title: "はじめの準備", content: [errorBoxes, setupSteps] };

  const deliveryStatus = await readDeliveryStatus(workspace);
  const progress = calculatePublishingProgress(status, deliveryStatus);
  const progressProps = { progress, status, deliveryStatus };
  const summariesByArea = new Map(
    status.areas.map((area) => [area.area, { area, summaries: area.listMonthSummaries() }]),
  );
  const buildSummaryRows = (months: readonly HeldMonth[]): Required<Omit<AreaMonthSummaryRow, "state">>[] =>
    months.flatMap(({ area: id, month }) => {
      const entry = summariesByArea.get(id);
      return entry
        ? { area: entry.area, summary: entry.summaries.find((each) => each.month === month) ?? { month } }
        : [];
    });
  const listMonthSummaries = (months: readonly HeldMonth[]): Partial<AreaMonthSummary>[] =>
    buildSummaryRows(months).map(({ summary }) => summary);
  const unheldSummaries = [...summariesByArea.values()].flatMap(({ area: { held, ready }, summaries }) =>
    summaries.filter(({ month, awaitsStatistics }) => ready.includes(month) || (awaitsStatistics && held.length === 0)),
  );
  const routineApprovals = progress.holds.find(({ doubts }) => doubts.length === 0);

  const content = (
    <>
      {errorBoxes}
      {setupSteps}
      <AlertBoxes kind="caution" messages={keepTruthy(status.draft)} />
      <MonthlyProgressStages {...progressProps} />
      <TitledPanel title="次にすること" kind="next">
        <NextStepInstructions {...progressProps} />
        {["run", "bundle", "backup", "none"].includes(progress.next) && (
          <HandEnteredFiguresWarning summaries={unheldSummaries} name="unheld" />
        )}
        {routineApprovals && progress.next === "approve" && (
          <>
            <HandEnteredFiguresWarning summaries={listMonthSummaries(routineApprovals.months)} name="routine" />
            <AreaMonthSummaryTable caption="承認待ちの料金" rows={buildSummaryRows(routineApprovals.months)} />
            <ApprovalSheetFingerprints months={routineApprovals.months} />
            <ApproveMonthsForm months={routineApprovals.months} primary />
          </>
        )}
      </TitledPanel>
      <PendingBundleAndBackupPanel {...progressProps} />
      {progress.holds
        .filter(({ doubts }) => doubts.length > 0)
        .map(({ doubts, months }, index) => (
          <TitledPanel
            key={doubts.join()}
            id={index === 0 ? "doubts" : undefined}
            title={`要確認：${describeDecisionCauses(doubts).ja}`}
            kind="doubt"
          >
            <DoubtReasonsAndAdvice months={months} />
            <HandEnteredFiguresWarning summaries={listMonthSummaries(months)} name={doubts.join()} />
            <AreaMonthSummaryTable caption={describeDecisionCauses(doubts).ja} rows={buildSummaryRows(months)} />
            <ApproveMonthsForm months={months} name={doubts.join()} />
          </TitledPanel>
        ))}
      {progress.differences.map((group) => (
        <TitledPanel
          key={group.causes.join()}
          title={`掲載済みの金額と違います：${describeDecisionCauses(group.causes).ja}`}
          kind="doubt"
        >
          <p>{`${describeAreaMonths(group.months).ja}は、今の設定で計算すると金額が変わります。`}</p>
          <LinkButton href={buildCorrectionUrlForGroup(group)} label="前後の金額を見る" />
        </TitledPanel>
      ))}
      <AlertBoxes kind="caution" messages={[...reminders, ...progress.stragglers]} />
      <h2>区域ごとの状況</h2>
      <AreaMonthSummaryTable
        caption="区域ごとの状況"
        rows={[...summariesByArea.values()].map(
          ({ area, summaries }): AreaMonthSummaryRow => ({
            area,
            summary: summaries[0],
            state: status.lost.has(area.area) ? "停止中" : formatAreaStatusLabel(area, deliveryStatus),
          }),
        )}
      />
      <p class="note">{describeNewestStatistics(status.newest).ja}</p>
      {hasRecordedRealArea && status.lastBackup && <p class="note">{formatLastBackupNote(status.lastBackup, today)}</p>}
    </>
  );
  return {
    title: setupSteps ? "はじめの準備" : "今月の作業",
    content,
    shownWarnings: keepTruthy(...notes, status.draft),
  };
}

/** Summarises an area's status in a few Japanese words, such as "awaiting approval" or "published". */
function formatAreaStatusLabel(
  { area, withdrawn, held, ready, differing, overdue, recorded }: AreaStatus,
  { behind }: DeliveryStatus,
): string {
  const unpublishedLabel = behind.has(area) && "サイトに未反映";
  if (withdrawn) return keepTruthy("掲載終了", unpublishedLabel).join("・");
  const states = keepTruthy(
    held.length > 0 && (held.some(hasDoubtfulHold) ? "要確認" : "承認待ち"),
    ready.length > 0 && "掲載できます",
    unpublishedLabel,
    differing.length > 0 && "掲載済みと相違",
    overdue && "遅れ",
  );
  return states.join("・") || (recorded ? "掲載済み" : "原料価格待ち");
}
