/** What a job needs of the place that it runs in: a terminal, or a Lambda. */
export interface Host {
  progress(message: string): void;
  warn(message: string): void;
  /** True once the job should begin nothing more. */
  outOfTime(): boolean;
}

/** How many areas are worked on at once. */
export const AREAS_AT_ONCE = 8;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
