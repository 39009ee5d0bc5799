import { onLines, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";

/** Something wrong at a place in a user's file. */
export interface Fault {
  file: string;
  line?: number;
  message: Words;
}

/** A fault as the package's API gives it. */
export interface EnglishFault extends Omit<Fault, "message"> {
  message: string;
}

export function inEnglish(fault: Fault): EnglishFault {
  return { ...fault, message: fault.message.en };
}

export function describeFault({ file, line, message }: Fault): Words {
  // A table's message begins with its row already.
  const row = line === undefined || message.ja.includes(`${line}行目`) ? "" : ` ${line}行目`;
  return { en: `${file}${line === undefined ? "" : `:${line}`}: ${message.en}`, ja: `${file}${row}：${message.ja}` };
}

/** Refuses a file, and keeps its faults apart for callers that list them. */
export class FileRefusal extends Refusal {
  readonly found: readonly Fault[];
  readonly faults: readonly EnglishFault[];

  constructor(...found: Fault[]) {
    super(onLines(...found.map(describeFault)));
    this.found = found;
    this.faults = found.map(inEnglish);
  }
}

/** A user's text inside a message: on one line, and not so long that it hides the advice. */
export function quoted(text: string): Words {
  const short = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return { en: JSON.stringify(short), ja: `「${short.replace(/\p{Cc}/gu, " ")}」` };
}
