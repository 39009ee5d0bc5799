import {
  describeRemedy,
  joinParagraphs,
  joinSentences,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../core/localization.ts";
import { describeError } from "../core/refusal.ts";

const MAX_EMAIL_ENTRIES = 20;

export interface NotificationEmail {
  /** SNS accepts only one line of under 100 characters as a subject, so no text from a user may go here. */
  subject: LocalizedText;
  entries: Message[];
}

export interface EmailNotifier {
  send(subject: LocalizedText, body: Message): Promise<void>;
}

/**
 * Sends an e-mail with its first `MAX_EMAIL_ENTRIES` entries, or nothing if it has none. A failure to send is returned
 * as a message and not thrown, so that it cannot stop publishing.
 */
export async function sendNotificationEmail(
  notifier: EmailNotifier | undefined,
  { subject, entries }: NotificationEmail,
): Promise<Message[]> {
  if (!notifier || entries.length === 0) return [];
  const statusRemedy = describeRemedy("status");
  const omittedCount = entries.length - MAX_EMAIL_ENTRIES;
  const omittedNote =
    omittedCount > 0 &&
    joinSentences({ en: `…and ${omittedCount} more.`, ja: `ほかに${omittedCount}件あります。` }, statusRemedy);
  try {
    await notifier.send(subject, joinParagraphs(...entries.slice(0, MAX_EMAIL_ENTRIES), omittedNote));
    return [];
  } catch (error) {
    const problem = {
      en: `The message "${subject.en}" could not be sent`,
      ja: `メール「${subject.ja}」を送れませんでした`,
    };
    return [joinSentences(prefixWithLabel(problem, describeError(error)), statusRemedy)];
  }
}
