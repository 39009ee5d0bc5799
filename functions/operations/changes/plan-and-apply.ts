import { type ChangePlan } from "../../adjust/change-plan.ts";
import { type ApprovableMonth } from "../../adjust/holds/approval-plan.ts";
import { removeDuplicateMessages, stripRemedies } from "../../core/localization.ts";
import { InputFieldRefusal } from "../../core/refusal.ts";
import { type JobRuntimeEnvironment } from "../../runtime/job-host.ts";
import { type TaxChangeDetails } from "../areas/change-tax.ts";
import { type AreaSheetImportDetails } from "../areas/import-areas.ts";
import { type AreaChange } from "../areas/proposed-change.ts";
import { type AreaRemovalDetails } from "../areas/remove-area.ts";
import { type ParsedAreaSheet } from "../areas/requested-areas.ts";
import { prepareRestore, type RestoreDetails } from "../backups/restore.ts";
import { prepareApproval } from "../decisions/approve.ts";
import { type ApprovalOrCorrectionDetails } from "../decisions/approve-or-correct.ts";
import { type PlannedCorrection, prepareCorrection } from "../decisions/correct.ts";
import { type LetPricesStandDetails, prepareToLetPricesStand } from "../decisions/let-stand.ts";
import { preparePublishing } from "../decisions/publish-ready.ts";
import { prepareToSendMonthBackToClerk } from "../decisions/send-back.ts";
import { type ImportDetails, prepareImport, readStatisticsFiles } from "../imports/import.ts";
import { prepareRetraction, type RetractionDetails } from "../imports/retract.ts";
import { requirePermission } from "../permissions.ts";
import { prepareCompanyEdit, readRequestedCompanyChanges } from "../project/company.ts";
import { prepareTariffFolderPush } from "../project/pull-and-push.ts";
import { type FolderReplacementDetails } from "../project/replace-folder.ts";
import { prepareTariffReversal } from "../project/revert-tariffs.ts";
import { prepareAreaWithdrawalOrReinstatement, type WithdrawalDetails } from "../site/withdraw.ts";
import { withOpenStorage } from "../storage/storage.ts";
import {
  type OpenedLedgerSiteAndTariffs,
  requireWritableTariffFolder,
  type StorageAccessOptions,
  type Workspace,
} from "../workspace.ts";
import { type ChangeKind, type ChangeRequest, isTariffEdit } from "./change-request.ts";
import { isUndeployedTariffEdit, type PublishResultAfterChange, publishAndListTasks } from "./follow-up.ts";
import { combineFingerprints, type PreparedChange, StaleChangePlanRefusal } from "./prepared-change.ts";

// The one way in which a person changes anything: a request is planned, and then applied. Each kind of change only
// prepares its plan. What follows every change is done here: the history, the site and the tasks.

/** What the plan of each kind of change shows of itself. */
interface ChangePlanDetailsByKind extends Record<ChangeKind, unknown> {
  approve: ApprovalOrCorrectionDetails<ApprovableMonth>;
  correct: ApprovalOrCorrectionDetails<PlannedCorrection>;
  "let-stand": LetPricesStandDetails;
  import: ImportDetails;
  retract: RetractionDetails;
  "import-areas": AreaSheetImportDetails;
  "end-area": AreaChange;
  "remove-area": AreaRemovalDetails;
  "change-tax": TaxChangeDetails;
  withdraw: WithdrawalDetails;
  reinstate: WithdrawalDetails;
  "revert-tariffs": FolderReplacementDetails;
  push: FolderReplacementDetails;
  restore: RestoreDetails;
}
export type ChangePlanOfKind<Kind extends ChangeKind> = ChangePlan<ChangePlanDetailsByKind[Kind]>;

/** What a person adds to a request in order to apply it. */
export interface ChangeConfirmation {
  /** The fingerprint of the plan that the person saw. A script may give none. */
  fingerprint?: string;
  /** The ids of the doubts that the person confirmed. If absent, nobody was asked, and each doubt is a warning. */
  confirmedDoubts?: readonly string[];
  reason?: string;
}

export interface ChangeResult<Kind extends ChangeKind = ChangeKind> extends PublishResultAfterChange {
  plan: ChangePlanOfKind<Kind>;
}

/** Works out what a request would do, and writes nothing. If a fingerprint is given, it refuses any other plan. */
export async function planChange<Request extends ChangeRequest>(
  workspace: Workspace,
  request: Request,
  fingerprint?: string,
): Promise<ChangePlanOfKind<Request["kind"]>> {
  const prepared = await withPreparedChange(workspace, request, { readsOnly: true }, async (each) => each);
  requireChangePlanFingerprint(prepared, fingerprint);
  // The cast is needed because the compiler cannot see that the request's kind has chosen the plan's.
  return prepared.plan as ChangePlanOfKind<Request["kind"]>;
}

/**
 * Plans a request again, and carries it out. It refuses if the person's roles do not allow the change, or if the plan
 * is not the one that was confirmed.
 */
export async function applyChange<Request extends ChangeRequest>(
  givenWorkspace: Workspace,
  request: Request,
  confirmation: ChangeConfirmation,
): Promise<ChangeResult<Request["kind"]>> {
  requirePermission(givenWorkspace, request.kind);
  const workspace = { ...givenWorkspace, host: dropRepeatedWarnings(givenWorkspace.host) };
  const result = await withPreparedChange(workspace, request, {}, async (prepared, storage) => {
    requirePermission(workspace, prepared.plan.permission ?? request.kind);
    requireChangePlanFingerprint(prepared, confirmation.fingerprint);
    requireDoubtsConfirmed(prepared.plan, confirmation, workspace.host);
    const signature = {
      by: workspace.person ?? "",
      at: workspace.now().toISOString(),
      reason: confirmation.reason ?? "",
    };
    const { details = prepared.plan.details, failures = [] } = (await prepared.write(signature)) ?? {};
    const plan = { ...prepared.plan, details };
    const finish = async (openStorage: OpenedLedgerSiteAndTariffs): Promise<ChangeResult> => {
      if (!plan.changesNothing && !isUndeployedTariffEdit(openStorage, request))
        await openStorage.ledger.appliedChanges.appendChange({
          ...signature,
          kind: request.kind,
          subject: plan.subject,
          fingerprint: plan.fingerprint,
          doubts: plan.doubts.map(({ message }) => stripRemedies(message)),
          wereDoubtsConfirmed: confirmation.confirmedDoubts !== undefined,
        });
      const followUp = await publishAndListTasks(workspace, openStorage, request);
      return { ...followUp, plan, failures: removeDuplicateMessages([...failures, ...followUp.failures]) };
    };
    // An open stack has the tariffs of the moment at which it was opened, so it is opened again after an edit.
    const hasOldTariffs = isTariffEdit(request) && storage?.editableTariffs.place === "ledger";
    // After a restore, the tariff folder may not yet be the one that belongs to the backup.
    return storage && !hasOldTariffs
      ? finish(storage)
      : withOpenStorage(workspace, finish, { skipsTariffFolder: true });
  });
  return result as ChangeResult<Request["kind"]>;
}

/**
 * Prepares a change, and runs `work` while the storage is still open, so that no local run can come between the plan
 * and its writing. Only a restore is prepared with the storage closed, because it replaces the ledger.
 */
async function withPreparedChange<T>(
  workspace: Workspace,
  request: ChangeRequest,
  access: StorageAccessOptions,
  work: (prepared: PreparedChange, storage?: OpenedLedgerSiteAndTariffs) => Promise<T>,
): Promise<T> {
  if (request.kind === "restore") return work(await prepareRestore(workspace, request));
  if (isTariffEdit(request)) requireWritableTariffFolder(workspace);
  const prepare = await loadChangePreparer(workspace, request);
  return withOpenStorage(workspace, async (storage) => work(await prepare(storage), storage), access);
}

/**
 * Reads the files and values that a request brings, and returns the function that prepares its change. Bad input is
 * therefore refused before a ledger is opened or created.
 */
async function loadChangePreparer(
  workspace: Workspace,
  request: Exclude<ChangeRequest, { kind: "restore" }>,
): Promise<(storage: OpenedLedgerSiteAndTariffs) => Promise<PreparedChange>> {
  switch (request.kind) {
    case "publish":
      return (storage) => preparePublishing(workspace, storage);
    case "approve":
      return (storage) => prepareApproval(workspace, storage, request);
    case "send-back":
    case "ask-again":
      return (storage) => prepareToSendMonthBackToClerk(workspace, storage, request);
    case "correct":
      return (storage) => prepareCorrection(workspace, storage, request);
    case "let-stand":
      return (storage) => prepareToLetPricesStand(workspace, storage, request);
    case "import": {
      const files = await readStatisticsFiles(workspace, request.files);
      return (storage) => prepareImport(workspace, storage, files, request);
    }
    case "retract":
      return (storage) => prepareRetraction(workspace, storage, request);
    case "import-areas": {
      // The code that edits areas is loaded on demand, so that other commands start quickly.
      const { prepareAreaSheetImport } = await import("../areas/import-areas.ts");
      const sheet = await readAreaSheetIfGiven(workspace, request.file);
      return (storage) => prepareAreaSheetImport(workspace, storage, sheet, request);
    }
    case "change-tax": {
      const { prepareTaxChange } = await import("../areas/change-tax.ts");
      const sheet = await readAreaSheetIfGiven(workspace, request.file);
      return (storage) => prepareTaxChange(workspace, storage, sheet, request);
    }
    case "remove-area": {
      const { prepareAreaRemoval } = await import("../areas/remove-area.ts");
      return (storage) => prepareAreaRemoval(workspace, storage, request);
    }
    case "end-area": {
      const { prepareAreaEnd } = await import("../areas/end-area.ts");
      return (storage) => prepareAreaEnd(workspace, storage, request);
    }
    case "withdraw":
    case "reinstate":
      return (storage) => prepareAreaWithdrawalOrReinstatement(storage, request);
    case "edit-company": {
      const edits = await readRequestedCompanyChanges(workspace, request);
      return (storage) => prepareCompanyEdit(storage, edits);
    }
    case "revert-tariffs":
      return (storage) => prepareTariffReversal(workspace, storage, request);
    case "push":
      return (storage) => prepareTariffFolderPush(workspace, storage);
  }
}

async function readAreaSheetIfGiven(
  workspace: Workspace,
  file: string | undefined,
): Promise<ParsedAreaSheet | undefined> {
  const { readRequestedAreaSheet } = await import("../areas/requested-areas.ts");
  return file === undefined ? undefined : readRequestedAreaSheet(workspace, file);
}

function requireChangePlanFingerprint(
  { plan, equivalentFingerprints = [] }: PreparedChange,
  fingerprint: string | undefined,
): void {
  if (fingerprint === undefined) return;
  // A script may list the fingerprint of each held month, as `status` gives them.
  const expected = combineFingerprints(fingerprint.split(","));
  if (![plan.fingerprint, ...equivalentFingerprints].includes(expected)) throw new StaleChangePlanRefusal(fingerprint);
}

function requireDoubtsConfirmed(
  plan: ChangePlan,
  { confirmedDoubts }: ChangeConfirmation,
  host: JobRuntimeEnvironment,
): void {
  if (!confirmedDoubts)
    for (const warning of [...plan.warnings, ...plan.doubts.map(({ message }) => message)]) host.warn(warning);
  const unconfirmed = plan.doubts.find(({ id }) => confirmedDoubts?.includes(id) === false);
  if (unconfirmed)
    throw new InputFieldRefusal(unconfirmed.id, {
      en: "Confirm this before the change is made.",
      ja: "内容を確かめてから、チェックを入れてください。",
    });
}

/** Wraps a host so that it gives each warning once, however many steps of a change come across its cause. */
function dropRepeatedWarnings(host: JobRuntimeEnvironment): JobRuntimeEnvironment {
  const given = new Set<string>();
  return {
    reportProgress: (message) => host.reportProgress(message),
    isOutOfTime: () => host.isOutOfTime(),
    warn(message) {
      if (!given.has(JSON.stringify(message))) host.warn(message);
      given.add(JSON.stringify(message));
    },
  };
}
