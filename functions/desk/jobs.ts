import { randomUUID } from "node:crypto";
import { type Message } from "../core/language.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { type FormFault, faultOf } from "./submission.ts";

/** What came of a piece of work. */
export interface Done {
  /** The page to go on to. Default: the one that sent the form. */
  to?: string;
  /** What was recorded or saved. */
  message?: string | Message;
  /** For work that is meant to reach the site, which is then checked. `says` is added once it has. */
  onTheSite?: { says?: string };
  /** The address of a file that the browser then saves. */
  download?: string;
  failures?: readonly Message[];
}

export interface JobRequest {
  title: string;
  /** The form that was sent, and the page that it stood on. */
  form: string;
  back: string;
  typed: ReadonlyMap<string, string>;
}

/** One form's work. It hears the operation's progress and warnings. */
export class Job implements JobHost {
  readonly id: string = randomUUID();
  readonly request: JobRequest;
  readonly lines: Message[] = [];
  readonly warnings: Message[] = [];
  readonly ended: Promise<void>;
  done?: Done;
  private hasDownloaded = false;
  fault?: FormFault;

  constructor(request: JobRequest, after: Promise<void>, work: (host: JobHost) => Promise<Done>) {
    this.request = request;
    this.ended = after.then(() => this.perform(work));
  }

  private async perform(work: (host: JobHost) => Promise<Done>): Promise<void> {
    try {
      this.done = await work(this);
    } catch (error) {
      this.fault = faultOf(error);
    }
  }

  /** Undefined while it is under way. */
  get destination(): string | undefined {
    if (!this.done && !this.fault) return undefined;
    const address = new URL(this.done?.to ?? this.request.back, "http://desk");
    address.searchParams.set("done", this.id);
    return `${address.pathname.replace(/^\/+/, "/")}${address.search}${this.fault ? "#fault" : ""}`;
  }

  /** Given once, so that going back to the page saves no second copy. */
  takeDownload(): string | undefined {
    const download = this.hasDownloaded ? undefined : this.done?.download;
    this.hasDownloaded = true;
    return download;
  }

  progress(message: Message): void {
    this.lines.push(message);
  }

  warn(message: Message): void {
    this.warnings.push(message);
  }

  outOfTime(): boolean {
    return false;
  }
}

/** Keeps the latest few of something, by key. */
export class Recent<T> extends Map<string, T> {
  private readonly most: number;

  constructor(most: number) {
    super();
    this.most = most;
  }

  override set(key: string, value: T): this {
    for (const old of [...this.keys()].slice(0, 1 - this.most)) this.delete(old);
    return super.set(key, value);
  }
}

const JOBS_KEPT = 200;

/** Does one piece of work at a time, and each submission once. */
export class Jobs {
  private readonly byIdentity = new Recent<Job>(JOBS_KEPT);
  private last: Promise<void> = Promise.resolve();

  start(identity: string, request: JobRequest, work: (host: JobHost) => Promise<Done>): Job {
    const known = this.byIdentity.get(identity);
    if (known) return known;
    const job = new Job(request, this.last, work);
    this.byIdentity.set(identity, job);
    this.last = job.ended;
    return job;
  }

  get(id: string | undefined): Job | undefined {
    return [...this.byIdentity.values()].find((job) => job.id === id);
  }

  get running(): Job | undefined {
    return [...this.byIdentity.values()].find(({ destination }) => !destination);
  }
}
