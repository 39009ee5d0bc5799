import { sayIn } from "../core/command-voice.ts";
import { labelled, type Message, onLines, type Words, worded } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { type Place } from "../core/remedy.ts";

/** Something wrong at a place in a user's file. */
export interface Fault extends Place {
  message: Message;
}

/** A fault as the package's API gives it. */
export interface EnglishFault extends Omit<Fault, "message"> {
  message: string;
}

export function inEnglish(fault: Fault): EnglishFault {
  return { ...fault, message: sayIn("en")(fault.message) };
}

export function describeFault({ file, line, message }: Fault): Message {
  return (voice) => {
    const words = worded(message, voice);
    const place = voice.place({ file, line });
    // In Japanese, a table's message begins with its row already.
    const { ja } = words.ja.includes(`${line}行目`) ? voice.place({ file }) : place;
    return labelled({ ...place, ja }, words);
  };
}

/** More than these would hide the first. */
export const MOST_FAULTS_OF_A_TABLE = 50;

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

export function refuseFile(file: string, message: Message): FileRefusal {
  return new FileRefusal({ file, message });
}

/** A user's text inside a message: on one line, and not so long that it hides the advice. */
export function quoted(text: string, longest = 60): Words {
  const short = text.length > longest ? `${text.slice(0, longest)}…` : text;
  return { en: JSON.stringify(short), ja: `「${short.replace(/\p{Cc}/gu, " ")}」` };
}
