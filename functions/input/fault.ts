import { Refusal } from "../pricing/refusal.ts";

/** Something wrong at a place in a user's file. */
export interface Fault {
  file: string;
  line?: number;
  message: string;
}

export function describeFault({ file, line, message }: Fault): string {
  return `${file}${line === undefined ? "" : `:${line}`}: ${message}`;
}

/** Refuses a file, and keeps its faults apart for callers that list them. */
export class FileRefusal extends Refusal {
  readonly faults: readonly Fault[];

  constructor(...faults: Fault[]) {
    super(faults.map(describeFault).join("\n"));
    this.faults = faults;
  }
}

/** A user's text inside a message: on one line, and not so long that it hides the advice. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
