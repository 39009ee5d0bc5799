import { keepUntranslated } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { BYTES_PER_MEGABYTE } from "../../input/file.ts";
import { requirePermission } from "../../operations/permissions.ts";
import { type JobRuntimeEnvironment } from "../../runtime/job-host.ts";
import { type Desk, type DeskFormAction } from "../desk.ts";
import { FormSubmission, toFormSubmissionError } from "../form-submission.ts";
import { addJobToHistory } from "../job-history.ts";
import { type FormJob } from "../jobs.ts";
import { APPLY_CHANGE_FORM_ACTION } from "./apply.ts";
import { BACKUP_FORM_ACTIONS } from "./backups.ts";
import { DOWNLOAD_ACTIONS } from "./downloads.ts";
import { FIGURE_IMPORT_FORM_ACTIONS } from "./figures.ts";
import { PUBLISHING_FORM_ACTIONS } from "./publishing.ts";
import { TARIFF_FORM_ACTIONS } from "./tariffs.ts";

/**
 * Every action that a form of the desk can post. The key is the last part of the route `/do/<name>`. `apply` makes
 * every change that has a plan. The others lead to a plan, fetch the statistics, or look after files.
 */
export const DESK_FORM_ACTIONS = {
  apply: APPLY_CHANGE_FORM_ACTION,
  ...PUBLISHING_FORM_ACTIONS,
  ...FIGURE_IMPORT_FORM_ACTIONS,
  ...TARIFF_FORM_ACTIONS,
  ...BACKUP_FORM_ACTIONS,
};
export type FormActionName = keyof typeof DESK_FORM_ACTIONS;

const ACTIONS_BY_NAME = new Map<string, DeskFormAction>(Object.entries({ ...DESK_FORM_ACTIONS, ...DOWNLOAD_ACTIONS }));
const DEFAULT_MAX_UPLOAD_BYTES = 20 * BYTES_PER_MEGABYTE;
const MAX_PROGRESS_MESSAGES_KEPT = 8;

export function getFormAction(name: string): DeskFormAction {
  const action = ACTIONS_BY_NAME.get(name);
  if (!action) throw new Refusal(keepUntranslated("この操作はありません。画面を開き直してください。"));
  return action;
}

export function getUploadLimit({ platform }: Desk, actionName: string): number {
  return Math.min(getFormAction(actionName).maxBytes ?? DEFAULT_MAX_UPLOAD_BYTES, platform.maxRequestBytes);
}

/** Does a job's work. It writes the progress into `job` as it goes, and at the end the result or the error. */
export async function performFormJob(desk: Desk, job: FormJob, isOutOfTime: () => boolean): Promise<void> {
  const host: JobRuntimeEnvironment = {
    reportProgress(message) {
      job.progressMessages = [...job.progressMessages, message].slice(-MAX_PROGRESS_MESSAGES_KEPT);
    },
    warn: (message) => void job.warnings.push(message),
    isOutOfTime,
  };
  const outcome = await runFormAction(desk, job, host);
  const endedJob = { ...job, ...outcome, endedAt: desk.readClock() };
  // The history has to be complete before a page can see that the job has ended. Its failure does not undo the work.
  await addJobToHistory(desk.platform.jobs, endedJob, ACTIONS_BY_NAME.get(job.action)?.readsOnly).catch(
    (error: unknown) => desk.platform.logError?.(error),
  );
  Object.assign(job, endedJob);
}

async function runFormAction(
  desk: Desk,
  job: FormJob,
  host: JobRuntimeEnvironment,
): Promise<Pick<FormJob, "result" | "error">> {
  try {
    const action = getFormAction(job.action);
    const form = new FormSubmission(job.enteredValues, job.uploadIds);
    const workspace = desk.createWorkspace(job.owner, host);
    // A deployment may have taken the person's role away while the job waited.
    requirePermission(workspace, action.permission);
    const result = await action.perform(form, workspace, desk);
    if (form.getText("by")) await desk.platform.rememberTypedName?.(form.getText("by"));
    return { result };
  } catch (error) {
    if (!(error instanceof Refusal)) desk.platform.logError?.(error);
    return { error: toFormSubmissionError(error) };
  }
}
