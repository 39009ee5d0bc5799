import { BYTES_PER_MEGABYTE, type InputFile } from "../../input/file.ts";
import { getFormAction } from "../actions/actions.ts";
import { type FormJob, hasJobEnded } from "../jobs.ts";
import { type FormJobRunner, type TemporaryFileKey, type TemporaryFileStore } from "../platform.ts";

// Keeps a laptop desk's files and jobs in its memory, until the desk stops or needs the room.

const MAX_STORED_FILE_BYTES = 100 * BYTES_PER_MEGABYTE;
/** This many of the newest files stay whatever their size, such as a large backup whose plan is on the screen. */
const MIN_STORED_FILES = 4;
const MAX_STORED_JOBS = 500;

export class InMemoryFileStore implements TemporaryFileStore {
  /** The files, oldest first. */
  private readonly files = new Map<TemporaryFileKey, InputFile>();

  async save(key: TemporaryFileKey, file: InputFile): Promise<void> {
    this.files.delete(key);
    this.files.set(key, file);
    let totalBytes = 0;
    for (const [age, [eachKey, { bytes }]] of [...this.files].reverse().entries()) {
      totalBytes += bytes.length;
      if (totalBytes > MAX_STORED_FILE_BYTES && age >= MIN_STORED_FILES) this.files.delete(eachKey);
    }
  }

  async find(key: TemporaryFileKey): Promise<InputFile | undefined> {
    return this.files.get(key);
  }
}

export class InProcessJobRunner implements FormJobRunner {
  /** The jobs by id, oldest first. */
  private readonly jobs = new Map<string, FormJob>();
  private readonly perform: (job: FormJob) => Promise<void>;
  private lastWritingJob: Promise<void> = Promise.resolve();

  constructor(perform: (job: FormJob) => Promise<void>) {
    this.perform = perform;
  }

  async start(job: FormJob): Promise<void> {
    if (this.jobs.has(job.id)) return;
    for (const { id } of [...this.jobs.values()].filter(hasJobEnded).slice(0, -MAX_STORED_JOBS)) this.jobs.delete(id);
    this.jobs.set(job.id, job);
    if (getFormAction(job.action).readsOnly) void this.perform(job);
    else this.lastWritingJob = this.lastWritingJob.then(() => this.perform(job));
  }

  async find(id: string): Promise<FormJob | undefined> {
    return this.jobs.get(id);
  }

  async save(job: FormJob): Promise<void> {
    this.jobs.delete(job.id);
    this.jobs.set(job.id, job);
  }

  findJobThatBlocksPages(): FormJob | undefined {
    return [...this.jobs.values()].find((job) => !hasJobEnded(job) && !getFormAction(job.action).readsOnly);
  }
}
