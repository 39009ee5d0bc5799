import { type Message } from "../core/localization.ts";

/**
 * What the adjust and publish jobs need from the place that they run in, such as a terminal or a Lambda: somewhere to
 * report, and a deadline.
 */
export interface JobRuntimeEnvironment {
  reportProgress(message: Message): void;
  warn(message: Message): void;
  /** Tells whether the deadline is so near that the job should start no more work. */
  isOutOfTime(): boolean;
}

/**
 * How many areas are processed at once. This keeps the processor busy while requests are in flight, and more would only
 * use more memory.
 */
export const MAX_CONCURRENT_AREAS = 4;

/** A host with no deadline that discards progress and warnings, for work that nobody is watching. */
export const SILENT_JOB_RUNTIME: JobRuntimeEnvironment = { reportProgress() {}, warn() {}, isOutOfTime: () => false };
