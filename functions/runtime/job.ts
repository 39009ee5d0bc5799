/** What a job needs of the place that it runs in: a terminal, or a Lambda. */
export interface Host {
  progress(message: string): void;
  warn(message: string): void;
  /** True once the job should begin nothing more. */
  outOfTime(): boolean;
}

/** Enough to keep the processor busy while requests are under way. More only holds more in memory. */
export const AREAS_AT_ONCE = 4;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
