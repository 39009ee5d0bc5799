import { createCommandLineTranslator } from "../core/command-line-formatter.ts";
import { joinLines, type LocalizedText, type Message, prefixWithLocation } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { type FileLocation } from "../core/remedy.ts";

/** A problem in a user's file, with the file's name and the line. */
export interface Fault extends FileLocation {
  message: Message;
}

/** A fault in the form that the package's API exposes, with its message as plain English text. */
export interface EnglishFault extends Omit<Fault, "message"> {
  message: string;
}

export function toEnglishFault(fault: Fault): EnglishFault {
  return { ...fault, message: createCommandLineTranslator("en")(fault.message) };
}

/** Builds the message for a fault, prefixed with the file and line where it was found. */
export function describeFault({ file, line, message }: Fault): Message {
  return prefixWithLocation({ file, line }, message);
}

/** Only this many faults of one table are reported, because more would bury the first. */
export const MAX_FAULTS_PER_TABLE = 50;

/**
 * The error that gencho throws when a user's file cannot be accepted. Its message lists every fault, one to a line. The
 * faults are also available separately, for callers that list them in their own way.
 */
export class FileRefusal extends Refusal {
  /** The faults with bilingual messages, for gencho's own front ends. */
  readonly found: readonly Fault[];
  /** The same faults with English messages, for programs that use the API. */
  readonly faults: readonly EnglishFault[];

  constructor(...found: Fault[]) {
    super(joinLines(...found.map(describeFault)));
    this.found = found;
    this.faults = found.map(toEnglishFault);
  }
}

/** Creates the error to throw for a problem with a whole file, as opposed to one of its lines. */
export function createFileRefusal(file: string, message: Message): FileRefusal {
  return new FileRefusal({ file, message });
}

/**
 * Puts a user's text in quotation marks for a message. The text is kept to one line, and shortened so that it does not
 * hide the advice.
 */
export function quoteUserText(text: string, maxLength = 60): LocalizedText {
  const shortened = text.length > maxLength ? `${text.slice(0, maxLength)}…` : text;
  return { en: JSON.stringify(shortened), ja: `「${shortened.replace(/\p{Cc}/gu, " ")}」` };
}
