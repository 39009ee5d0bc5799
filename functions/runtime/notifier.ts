import { messageOf } from "../pricing/refusal.ts";

const MOST_ENTRIES = 20;

export interface Message {
  /** SNS takes one line of under 100 characters, so no text of a user's goes here. */
  subject: string;
  entries: string[];
}

export interface Notifier {
  send(subject: string, body: string): Promise<void>;
}

/** Sends a short message, if there is anything to say. A failure comes back as text, and stops no publishing. */
export async function tell(notifier: Notifier | undefined, { subject, entries }: Message): Promise<string[]> {
  if (!notifier || entries.length === 0) return [];
  const more =
    entries.length > MOST_ENTRIES
      ? [`…and ${entries.length - MOST_ENTRIES} more. "gencho status" lists them all.`]
      : [];
  try {
    await notifier.send(subject, [...entries.slice(0, MOST_ENTRIES), ...more].join("\n\n"));
    return [];
  } catch (error) {
    return [`The message "${subject}" could not be sent (${messageOf(error)}). "gencho status" shows what it held.`];
  }
}
