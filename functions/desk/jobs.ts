import { randomUUID } from "node:crypto";
import { type Task } from "../adjust/tasks/task.ts";
import { type Message } from "../core/localization.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { type FormSubmissionError, toFormSubmissionError } from "./form-submission.ts";

// Runs submitted forms as background jobs, one at a time, and holds their results for the next page to show.

/** What a form's action returns: what to tell the clerk, and where to send her next. */
export interface FormActionResult {
  /** The page to redirect to. The default is the page that sent the form. */
  to?: string;
  /** Tells the clerk what was recorded or saved. */
  message?: string | Message;
  /** What a person has to do, now that a change has been made. */
  tasks?: readonly Task[];
  /** The address of a file that the browser should download next. */
  download?: string;
  /** Problems that did not stop the whole action, such as one area that could not be published. */
  failures?: readonly Message[];
}

/** What a job remembers of the submission that started it, so that the form can be shown again if it is refused. */
export interface FormJobRequest {
  /** The heading of the progress page. */
  title: string;
  /** Identifies the form that was sent, among the forms of its page. */
  formId: string;
  /** The address of the page that the form was on. */
  pageUrl: string;
  /** The submitted values, by field name. */
  enteredValues: ReadonlyMap<string, string>;
}

/**
 * The work that one submitted form started. It collects the operation's progress and warnings, and then its result or
 * error.
 */
export class FormJob implements JobHost {
  readonly id: string = randomUUID();
  readonly request: FormJobRequest;
  readonly progressMessages: Message[] = [];
  readonly warnings: Message[] = [];
  readonly finished: Promise<void>;
  result?: FormActionResult;
  error?: FormSubmissionError;
  private hasDownloaded = false;

  constructor(request: FormJobRequest, previousJob: Promise<void>, work: (host: JobHost) => Promise<FormActionResult>) {
    this.request = request;
    this.finished = previousJob.then(() => this.runAndStoreOutcome(work));
  }

  private async runAndStoreOutcome(work: (host: JobHost) => Promise<FormActionResult>): Promise<void> {
    try {
      this.result = await work(this);
    } catch (error) {
      this.error = toFormSubmissionError(error);
    }
  }

  /** The address to send the browser to once the job has ended. Undefined while the job is queued or running. */
  get redirectUrl(): string | undefined {
    if (!this.result && !this.error) return undefined;
    const address = new URL(this.result?.to ?? this.request.pageUrl, "http://desk");
    address.searchParams.set("done", this.id);
    return `${address.pathname.replace(/^\/+/, "/")}${address.search}${this.error ? "#fault" : ""}`;
  }

  /**
   * Returns the address of the job's download on the first call only, so that going back to the page does not save a
   * second copy.
   */
  takeDownloadUrlOnce(): string | undefined {
    const download = this.hasDownloaded ? undefined : this.result?.download;
    this.hasDownloaded = true;
    return download;
  }

  reportProgress(message: Message): void {
    this.progressMessages.push(message);
  }

  warn(message: Message): void {
    this.warnings.push(message);
  }

  isOutOfTime(): boolean {
    return false;
  }
}

/** A map that drops its oldest entries so as to hold at most `maxSize` of them. */
export class SizeLimitedMap<T> extends Map<string, T> {
  private readonly maxSize: number;

  constructor(maxSize: number) {
    super();
    this.maxSize = maxSize;
  }

  override set(key: string, value: T): this {
    for (const oldKey of [...this.keys()].slice(0, 1 - this.maxSize)) this.delete(oldKey);
    return super.set(key, value);
  }
}

const MAX_STORED_JOBS = 200;

/** Runs one job at a time. A repeated submission, such as a double click, joins the job that the first one started. */
export class FormJobQueue {
  private readonly jobsBySubmission = new SizeLimitedMap<FormJob>(MAX_STORED_JOBS);
  private lastJobFinished: Promise<void> = Promise.resolve();

  enqueueOnce(
    submissionId: string,
    request: FormJobRequest,
    work: (host: JobHost) => Promise<FormActionResult>,
  ): FormJob {
    const existing = this.jobsBySubmission.get(submissionId);
    if (existing) return existing;
    const job = new FormJob(request, this.lastJobFinished, work);
    this.jobsBySubmission.set(submissionId, job);
    this.lastJobFinished = job.finished;
    return job;
  }

  findJobById(id: string | undefined): FormJob | undefined {
    return [...this.jobsBySubmission.values()].find((job) => job.id === id);
  }

  /** The oldest job that has not ended, if there is one. */
  get runningJob(): FormJob | undefined {
    return [...this.jobsBySubmission.values()].find(({ redirectUrl }) => !redirectUrl);
  }
}
