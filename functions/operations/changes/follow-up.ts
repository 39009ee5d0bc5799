import { listAreasInService } from "../../adjust/assess-months.ts";
import { type Task } from "../../adjust/tasks/task.ts";
import { remindPeopleOfTasks } from "../../adjust/tasks/task-reminders.ts";
import { type Message } from "../../core/localization.ts";
import { describeError, ignoreRefusal } from "../../core/refusal.ts";
import { countAreaRecords, getAreaIndexOrEmpty, toAreaLastMonth } from "../../ledger/area-index.ts";
import { BetweenRunsStateStore } from "../../ledger/run-notes.ts";
import { getAreaEndMonth } from "../../tariff/area.ts";
import { publishSite } from "../site/publishing.ts";
import { buildWorkspaceStatus, type WorkspaceStatus } from "../status/status.ts";
import { loadVerifiedTariffs } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { type ChangeKind, type ChangeRequest, isTariffEdit } from "./change-request.ts";

// What follows every applied change: it reaches the site, and the person learns what is left to do.

export interface PublishResultAfterChange {
  filesWritten: number;
  failures: Message[];
  /** What a person has to do now. Absent if a fault, which has been warned of, keeps gencho from finding out. */
  tasks?: Task[];
  /** True where the change should have reached the site, and the site still lacks something. */
  isSiteBehind: boolean;
  /** True where the change only made a draft on this computer, which counts once it is deployed. */
  needsDeployment: boolean;
}

/** These changes alter no page by themselves. */
const CHANGE_KINDS_NOT_SHOWN_ON_SITE: readonly ChangeKind[] = [
  "import",
  "retract",
  "let-stand",
  "send-back",
  "ask-again",
];

/** These changes have done their job even if some area cannot be published. That is a warning, and a task. */
const CHANGE_KINDS_NOT_NEEDING_PUBLISH: readonly ChangeKind[] = [
  "restore",
  "import-areas",
  "remove-area",
  "change-tax",
  "revert-tariffs",
  "push",
];

export function isUndeployedTariffEdit(
  { editableTariffs }: OpenedLedgerSiteAndTariffs,
  request: ChangeRequest,
): boolean {
  return editableTariffs.place === "draft" && isTariffEdit(request);
}

/** Brings a change to the site, and lists what is left to do. On a stack, it mails any task that is new. */
export async function publishAndListTasks(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  request: ChangeRequest,
): Promise<PublishResultAfterChange> {
  const { host } = workspace;
  const isRestore = request.kind === "restore";
  const needsDeployment = isUndeployedTariffEdit(storage, request);
  // A stack's schedule publishes a restored ledger, and a deployment brings a draft.
  const isLeftToStack = needsDeployment || (isRestore && workspace.storage.isDeployed);
  const reachesSite = !isLeftToStack && !CHANGE_KINDS_NOT_SHOWN_ON_SITE.includes(request.kind);
  if (reachesSite && !isRestore) await saveCompanyAndAreaEnds(workspace, storage);
  const hasSite = reachesSite && (await storage.ledger.readAreaIndexes()).size > 0;
  const published = hasSite ? await publishSite(workspace, storage) : { filesWritten: 0, failures: [] };
  const failsWithSite = !CHANGE_KINDS_NOT_NEEDING_PUBLISH.includes(request.kind);
  const failures = failsWithSite ? published.failures : [];
  if (!failsWithSite) for (const failure of published.failures) host.warn(failure);

  // Checking the edited areas again is quick, whereas the note of the last full check lists every area.
  const savesFullCheck = !isTariffEdit(request) || request.kind === "edit-company";
  const status = isLeftToStack
    ? await buildWorkspaceStatus(workspace, storage, { mayBeEmpty: true }).catch(() => undefined)
    : await readWorkspaceStatusAndSendTaskMail(workspace, storage, savesFullCheck);
  return {
    filesWritten: published.filesWritten,
    failures,
    tasks: status?.tasks,
    isSiteBehind: hasSite && status?.site.isSiteBehind === true,
    needsDeployment,
  };
}

/**
 * Reads the status after the ledger has been written to. On a stack, it mails any task that is new. The writing is
 * done, so whatever goes wrong here is only a warning.
 */
export async function readWorkspaceStatusAndSendTaskMail(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  savesFullCheck = true,
): Promise<WorkspaceStatus | undefined> {
  const { host, today } = workspace;
  const { notifier, ledger } = storage;
  let status: WorkspaceStatus | undefined;
  try {
    status = await buildWorkspaceStatus(workspace, storage, { mayBeEmpty: true, savesFullCheck });
    if (!notifier) return status;
    const notes = await BetweenRunsStateStore.read(ledger.table);
    const { failures } = await remindPeopleOfTasks(status.tasks, { notifier, notes, today, now: workspace.now() });
    for (const failure of failures) host.warn(failure);
  } catch (error) {
    host.warn(describeError(error));
  }
  return status;
}

/**
 * Stores what the site takes from the tariff folder besides prices: the company's details, and each area's last month.
 * It prices nothing, so no new month is published as a side effect.
 */
async function saveCompanyAndAreaEnds({ today }: Workspace, storage: OpenedLedgerSiteAndTariffs): Promise<void> {
  const { ledger } = storage;
  const indexes = await ledger.readAreaIndexes();
  const tariffs = indexes.size > 0 && (await ignoreRefusal(loadVerifiedTariffs(storage)));
  if (!tariffs) return;
  await ledger.saveCompany(tariffs.company ?? {});
  for (const area of listAreasInService(tariffs, indexes)) {
    const index = await ledger.recoverPendingRecords(getAreaIndexOrEmpty(indexes, area.id));
    if (countAreaRecords(index) > 0)
      await ledger.saveAreaLastMonth(index, toAreaLastMonth(getAreaEndMonth(area), today));
  }
}
