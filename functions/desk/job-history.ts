import { calculateDataFingerprint } from "../input/file.ts";
import { type FormJob, hasJobLedToChangePlan, wasSentFromChangePlanPage } from "./jobs.ts";
import { type FormJobRunner } from "./platform.ts";

// Lets a page that is opened again, by Back or a reload, find out what has happened since it was first shown.
//
// An attempt is one try at a change: a form, the plan that it leads to, and the confirmation. Its id travels in the
// address of each of those pages. The job store keeps one copy of a job for each attempt: the form's job until the plan
// is applied, and then the job that applied it. It also keeps a copy of each person's last change.

function buildFormAttemptJobKey(attemptId: string): string {
  return `attempt-${attemptId}`;
}

function buildOwnersLastChangeJobKey(owner = ""): string {
  return `last-change-${calculateDataFingerprint(owner)}`;
}

/** Tells whether a job has done its work, as opposed to being refused or leading to a plan. */
export function wasJobCarriedOut(job: FormJob): boolean {
  return job.result !== undefined && !hasJobLedToChangePlan(job);
}

/** Saves the copies of a job that has ended. `readsOnly` is true if its action never changes anything. */
export async function addJobToHistory(jobs: FormJobRunner, job: FormJob, readsOnly = false): Promise<void> {
  const { attempt } = job.enteredValues;
  const isChange = wasJobCarriedOut(job) && !readsOnly;
  if (attempt && (isChange || !wasSentFromChangePlanPage(job)))
    await jobs.save({ ...job, id: buildFormAttemptJobKey(attempt) });
  if (isChange) await jobs.save({ ...job, id: buildOwnersLastChangeJobKey(job.owner) });
}

export function findJobByFormAttemptId(jobs: FormJobRunner, attemptId: string): Promise<FormJob | undefined> {
  return jobs.find(buildFormAttemptJobKey(attemptId));
}

/** Tells whether a job's owner has made another change since it ended, after which its messages may be untrue. */
export async function isJobOutdated(jobs: FormJobRunner, { owner, endedAt }: FormJob): Promise<boolean> {
  const lastChange = await jobs.find(buildOwnersLastChangeJobKey(owner));
  return lastChange?.submittedAt !== undefined && endedAt !== undefined && lastChange.submittedAt > endedAt;
}
