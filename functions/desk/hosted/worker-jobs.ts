import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { describeRemedy, joinSentences, keepUntranslated } from "../../core/localization.ts";
import { getFormAction } from "../actions/actions.ts";
import { type FormJob, formJobSchema, hasJobEnded } from "../jobs.ts";
import { type FormJobRunner } from "../platform.ts";
import { type DeskBucket } from "./bucket.ts";

// Runs the hosted desk's jobs in the worker, a Lambda that may take longer than a request. The worker saves its job
// every second. A job that has not been saved for a minute counts as failed, and so a worker that dies blocks nobody.

const HEARTBEAT_INTERVAL_MS = 1000;
const WORKER_HEARTBEAT_TIMEOUT_MS = 60_000;
const LOCK_POLL_INTERVAL_MS = 300;
const LOCK_KEY = "lock.json";

const storedJobSchema = z.object({ job: formJobSchema, savedAt: z.number(), hasStarted: z.boolean() });

/** The lock names the last job that may write. It is free as soon as that job has ended, and so is never released. */
const lockSchema = z.object({ jobId: z.string() });

const WORKER_DIED_MESSAGE = joinSentences(
  keepUntranslated(
    "作業が途中で止まりました。途中まで反映されていることがあります。残っていれば、もう一度お試しください。",
  ),
  describeRemedy("status"),
);

const WAITING_FOR_LOCK_MESSAGE = keepUntranslated("ほかの作業が終わるのを待っています。");

export interface WorkerJobRunnerOptions {
  bucket: DeskBucket;
  now(): Date;
  /** Invokes the worker asynchronously. */
  invokeWorker(jobId: string): Promise<void>;
}

export class WorkerJobRunner implements FormJobRunner {
  private readonly options: WorkerJobRunnerOptions;

  constructor(options: WorkerJobRunnerOptions) {
    this.options = options;
  }

  async start(job: FormJob): Promise<void> {
    const { bucket, invokeWorker } = this.options;
    await bucket.writeJsonIfUnchanged(buildJobKey(job.id), { value: this.toStoredJob(job, false), version: undefined });
    // A repeated form invokes the worker again, in case the first request died here. Only one worker claims the job.
    await invokeWorker(job.id);
  }

  async find(id: string): Promise<FormJob | undefined> {
    const { value } = await this.options.bucket.readJson(buildJobKey(id), storedJobSchema);
    return value && this.failJobIfSilent(value);
  }

  save(job: FormJob): Promise<void> {
    return this.options.bucket.writeJson(buildJobKey(job.id), this.toStoredJob(job, true));
  }

  /**
   * Runs a job in the worker. It does nothing if another invocation has the job, or if the job was reported as failed.
   */
  async runInWorker(id: string, perform: (job: FormJob) => Promise<void>): Promise<void> {
    const job = await this.claimJob(id);
    if (!job) return;
    const work = this.waitForLock(job).then(() => perform(job));
    const isWorkDone = work.then(() => true);
    // A heartbeat that fails must not stop the work. If they keep failing, the job is reported as failed.
    while (!(await Promise.race([isWorkDone, sleep(HEARTBEAT_INTERVAL_MS, false)])))
      await this.save(job).catch(() => undefined);
    await this.save(job);
  }

  private async claimJob(id: string): Promise<FormJob | undefined> {
    const { bucket } = this.options;
    const { value, version } = await bucket.readJson(buildJobKey(id), storedJobSchema);
    if (!value || value.hasStarted || hasJobEnded(this.failJobIfSilent(value))) return undefined;
    const claimed = { value: this.toStoredJob(value.job, true), version };
    return (await bucket.writeJsonIfUnchanged(buildJobKey(id), claimed)) ? value.job : undefined;
  }

  private async waitForLock(job: FormJob): Promise<void> {
    if (getFormAction(job.action).readsOnly) return;
    while (!(await this.tryToTakeLock(job.id))) {
      job.progressMessages = [WAITING_FOR_LOCK_MESSAGE];
      await sleep(LOCK_POLL_INTERVAL_MS);
    }
    job.progressMessages = [];
  }

  private async tryToTakeLock(jobId: string): Promise<boolean> {
    const { bucket } = this.options;
    const { value: lock, version } = await bucket.readJson(LOCK_KEY, lockSchema);
    if (lock?.jobId === jobId) return true;
    const holder = lock && (await this.find(lock.jobId));
    return (!holder || hasJobEnded(holder)) && bucket.writeJsonIfUnchanged(LOCK_KEY, { value: { jobId }, version });
  }

  private toStoredJob(job: FormJob, hasStarted: boolean): z.infer<typeof storedJobSchema> {
    return { job, savedAt: this.options.now().getTime(), hasStarted };
  }

  private failJobIfSilent({ job, savedAt }: z.infer<typeof storedJobSchema>): FormJob {
    const isSilent = Math.abs(this.options.now().getTime() - savedAt) > WORKER_HEARTBEAT_TIMEOUT_MS;
    return isSilent && !hasJobEnded(job) ? { ...job, error: { reason: WORKER_DIED_MESSAGE } } : job;
  }
}

/** The id may come from an address, so it is encoded, and cannot name another kind of object. */
function buildJobKey(id: string): string {
  return `jobs/${encodeURIComponent(id)}.json`;
}
