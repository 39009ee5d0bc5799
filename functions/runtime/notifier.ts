import { labelled, type Message, paragraphs, remedy, sentences, type Words } from "../core/language.ts";
import { reasonOf } from "../core/refusal.ts";

const MOST_ENTRIES = 20;

export interface Mail {
  /** SNS takes one line of under 100 characters, so no text of a user's goes here. */
  subject: Words;
  entries: Message[];
}

export interface Notifier {
  send(subject: Words, body: Message): Promise<void>;
}

/** Sends a short message, if there is anything to say. A failure comes back as text, and stops no publishing. */
export async function tell(notifier: Notifier | undefined, { subject, entries }: Mail): Promise<Message[]> {
  if (!notifier || entries.length === 0) return [];
  const status = remedy("status");
  const left = entries.length - MOST_ENTRIES;
  const more = left > 0 && sentences({ en: `…and ${left} more.`, ja: `ほかに${left}件あります。` }, status);
  try {
    await notifier.send(subject, paragraphs(...entries.slice(0, MOST_ENTRIES), more));
    return [];
  } catch (error) {
    const unsent = {
      en: `The message "${subject.en}" could not be sent`,
      ja: `メール「${subject.ja}」を送れませんでした`,
    };
    return [sentences(labelled(unsent, reasonOf(error)), status)];
  }
}
