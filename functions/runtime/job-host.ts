import { type Message } from "../core/language.ts";

/** What a job needs of the place that it runs in: a terminal, or a Lambda. */
export interface JobHost {
  progress(message: Message): void;
  warn(message: Message): void;
  /** True once the job should begin nothing more. */
  outOfTime(): boolean;
}

/** Enough to keep the processor busy while requests are under way. More only holds more in memory. */
export const AREAS_AT_ONCE = 4;

/** For work whose progress and warnings no one is waiting for. */
export const SILENT_HOST: JobHost = { progress() {}, warn() {}, outOfTime: () => false };
