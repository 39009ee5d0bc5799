import { calculateDataFingerprint } from "../input/file.ts";
import { type FormJob, hasLedToPlan, wasSentFromPlanPage } from "./jobs.ts";
import { type FormJobRunner } from "./platform.ts";

// Lets a page that is opened again, by Back or a reload, find out what has happened since it was first shown.
//
// An attempt is one try at a change: a form, the plan that it leads to, and the confirmation. Its id travels in the
// address of each of those pages. The job store keeps one copy of a job for each attempt: the form's job until the plan
// is applied, and then the job that applied it. It also keeps a copy of each person's last change.

function buildAttemptKey(attemptId: string): string {
  return `attempt-${attemptId}`;
}

function buildLastChangeKey(owner = ""): string {
  return `last-change-${calculateDataFingerprint(owner)}`;
}

/** Tells whether a job has done its work, as opposed to being refused or leading to a plan. */
export function wasJobCarriedOut(job: FormJob): boolean {
  return job.result !== undefined && !hasLedToPlan(job);
}

/** Saves the copies of a job that has ended. `readsOnly` is true if its action never changes anything. */
export async function addJobToHistory(jobs: FormJobRunner, job: FormJob, readsOnly = false): Promise<void> {
  const { attempt } = job.enteredValues;
  const isChange = wasJobCarriedOut(job) && !readsOnly;
  if (attempt && (isChange || !wasSentFromPlanPage(job))) await jobs.save({ ...job, id: buildAttemptKey(attempt) });
  if (isChange) await jobs.save({ ...job, id: buildLastChangeKey(job.owner) });
}

export function findJobOfAttempt(jobs: FormJobRunner, attemptId: string): Promise<FormJob | undefined> {
  return jobs.find(buildAttemptKey(attemptId));
}

/** Tells whether a job's owner has made another change since it ended, after which its messages may be untrue. */
export async function isJobOutdated(jobs: FormJobRunner, { owner, endedAt }: FormJob): Promise<boolean> {
  const lastChange = await jobs.find(buildLastChangeKey(owner));
  return lastChange?.submittedAt !== undefined && endedAt !== undefined && lastChange.submittedAt > endedAt;
}
