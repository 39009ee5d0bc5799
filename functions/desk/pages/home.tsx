import { type AreaStatus } from "../../adjust/status/area-status.ts";
import { listStatusNotes } from "../../adjust/tasks/list-tasks.ts";
import { keepTruthy } from "../../core/lists.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { hasPermission } from "../../operations/permissions.ts";
import { isStarterSampleArea } from "../../operations/project/init.ts";
import { findProjectsInHomeFolders } from "../../operations/project/takeover.ts";
import { needsNewSiteBundle } from "../../operations/site/bundle.ts";
import { calculatePublishingProgress } from "../../operations/status/monthly-progress.ts";
import { describeNewestStatistics, readWorkspaceStatus } from "../../operations/status/status.ts";
import { type SiteLedgerComparison } from "../../publish/site-agreement.ts";
import { type Area } from "../../tariff/area.ts";
import { addClosureLabelsToAreas, formatSupplyEnd } from "../area-labels.ts";
import {
  type AreaMonthSummaryRow,
  AreaMonthSummaryTable,
  formatHeldMonthsStatusLabel,
  HandEnteredFiguresWarning,
} from "../components/holds.tsx";
import { TitledPanel } from "../components/layout.tsx";
import { AlertBoxes, MessagesWithRemedyButtons } from "../components/messages.tsx";
import {
  AreasPublishingProgressSteps,
  NextBundleOrBackupStep,
  PendingBundleAndBackupPanel,
} from "../components/monthly-progress.tsx";
import { ApprovalSheetPanel, TaskPanels } from "../components/tasks.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { formatLastBackupNote } from "../formatting.ts";
import { listAreasWithoutIssuer, MISSING_NOTICE_ISSUER_MESSAGE } from "../missing-issuer.ts";
import { FirstTimeSetupSteps } from "./setup.tsx";

/**
 * Renders the desk's first page: this month's progress, the tasks, and each area's status.
 * Until a real area has a record, it shows the setup steps too.
 */
export async function renderDeskHomePage({ workspace, desk }: PageRequest): Promise<DeskPage> {
  const status = await readWorkspaceStatus(workspace, { mayBeEmpty: true, checksDeployment: true });
  const { tariffs, today, tasks, site, cautions } = status;
  const areas = tariffs.areas.filter((area) => !isStarterSampleArea(area));
  // A "real" area is any but the sample that a new project starts with.
  const hasRecordedRealArea = status.areas.some(
    ({ area, recorded }) => recorded && !tariffs.areas.some((each) => each.id === area && isStarterSampleArea(each)),
  );
  const homeFolders = areas.length === 0 && workspace.storage.folder ? (desk.platform.userFolders?.homes ?? []) : [];
  const needsSetup = !hasRecordedRealArea && (areas.length === 0 || areas.some(({ sample }) => !sample));
  const setupSteps = needsSetup && (areas.length === 0 || hasPermission(workspace, "edit-areas")) && (
    <FirstTimeSetupSteps
      areas={await addClosureLabelsToAreas(workspace, areas)}
      company={tariffs.companyFile}
      today={today}
      isHosted={workspace.people !== undefined}
      projects={await findProjectsInHomeFolders(homeFolders)}
    />
  );
  if (setupSteps && areas.length === 0) {
    // The starter sample's own tasks would only distract from the set-up.
    const faults = tasks.filter(({ code }) =>
      ["fix-tariff", "push-tariffs", "restore", "finish-deployment"].includes(code),
    );
    return {
      title: "はじめの準備",
      content: [<TaskPanels key="tasks" status={{ ...status, tasks: faults }} />, setupSteps],
      showsTasks: true,
    };
  }

  const progressProps = {
    progress: calculatePublishingProgress(status),
    status,
    needsBundle: await needsNewSiteBundle(workspace.storage),
  };
  const tariffsByArea = new Map(status.inputs.tariffs.areas.map((area) => [area.id, area]));
  const rows = status.areas.map(
    (area): AreaMonthSummaryRow => ({
      area,
      summary: area.listMonthSummaries()[0],
      state: formatAreaStatusLabel(area, site, tariffsByArea.get(area.area)),
    }),
  );
  const uncheckedSummaries = rows.flatMap(({ summary }) => (summary?.awaitsStatistics ? summary : []));
  const content = (
    <>
      {setupSteps}
      <AlertBoxes
        kind="caution"
        messages={keepTruthy(status.draft, listAreasWithoutIssuer(tariffs).length > 0 && MISSING_NOTICE_ISSUER_MESSAGE)}
      />
      <AreasPublishingProgressSteps {...progressProps} />
      {tasks.length > 0 ? (
        <>
          <h2>次にすること</h2>
          <TaskPanels status={status} />
          <ApprovalSheetPanel status={status} />
          <PendingBundleAndBackupPanel {...progressProps} />
        </>
      ) : (
        <TitledPanel title="次にすること" kind="next">
          <NextBundleOrBackupStep {...progressProps} />
          <HandEnteredFiguresWarning summaries={uncheckedSummaries} name="published" />
        </TitledPanel>
      )}
      <AlertBoxes kind="caution" messages={[...cautions, ...status.failedDeploymentChecks]} />
      <h2>区域ごとの状況</h2>
      <AreaMonthSummaryTable caption="区域ごとの状況" rows={rows} />
      <MessagesWithRemedyButtons messages={listStatusNotes(status, tasks)} boxClass="note" />
      <p class="note">{describeNewestStatistics(status.newest).ja}</p>
      {hasRecordedRealArea && status.lastBackup && <p class="note">{formatLastBackupNote(status.lastBackup, today)}</p>}
    </>
  );
  return {
    title: setupSteps ? "はじめの準備" : "今月の作業",
    content,
    shownWarnings: keepTruthy(...cautions, status.draft, ...tasks.flatMap(({ details }) => details)),
    showsTasks: true,
  };
}

/** Summarises an area's status in a few Japanese words, such as "awaiting approval" or "published". */
function formatAreaStatusLabel(
  { area, withdrawn, held, ready, openProblems, overdue, recorded, gaps }: AreaStatus,
  { ahead, behind }: SiteLedgerComparison,
  tariff: Area | undefined,
): string {
  if (ahead.has(area)) return "停止中";
  const unpublishedLabel = behind.has(area) && "サイトに未反映";
  if (withdrawn) return keepTruthy("掲載終了", unpublishedLabel).join("・");
  const states = keepTruthy(
    held.length > 0 && formatHeldMonthsStatusLabel(held),
    ready.length > 0 && "掲載できます",
    unpublishedLabel,
    openProblems.differing.length > 0 && "掲載済みと相違",
    overdue && "遅れ",
  );
  const publishFrom = tariff?.publishFrom;
  const waitingLabel = publishFrom && gaps.length === 0 ? `${formatMeterMonth(publishFrom)}から掲載` : "原料価格待ち";
  const state = states.join("・") || (recorded ? "掲載済み" : waitingLabel);
  return keepTruthy(state, tariff && formatSupplyEnd(tariff)).join("・");
}
