import {
  describeRemedy,
  joinParagraphs,
  joinSentences,
  type LocalizedText,
  type Message,
  prefixWithLabel,
  removeDuplicateMessages,
} from "../core/localization.ts";
import { describeError } from "../core/refusal.ts";
import { type DeskSettings } from "./desk-settings.ts";
import { type Person } from "./people.ts";

const MAX_ITEMS_LISTED_PER_EMAIL = 20;

export interface NotificationEmail {
  /** SNS accepts only one line of under 100 characters as a subject, so no text from a user may go here. */
  subject: LocalizedText;
  entries: Message[];
}

/** Somebody who reads gencho's e-mails, in their own language and wording. */
export interface EmailRecipient {
  /** Absent for the subscribers of the stack's first topic, who get every message, with its commands. */
  person?: Person;
  send(subject: LocalizedText, body: Message): Promise<void>;
}

/** A person's subscription that delivers nothing, because it was never confirmed or has been cancelled. */
export interface InactiveSubscription {
  email: string;
  /** "people" is the topic of the tasks and of the published months. */
  topic: "people" | "alarms";
  /** The command that makes AWS ask the person for confirmation again. */
  subscribeCommand: string;
}

export interface EmailNotifier {
  readers: readonly EmailRecipient[];
  /** Present on a stack with a hosted desk. */
  desk?: Pick<DeskSettings, "url" | "people"> & { findInactiveSubscriptions(): Promise<InactiveSubscription[]> };
}

/**
 * Sends each reader the e-mail that `composeEmail` gives for that reader, unless it has no entries. A failure to send
 * is returned as a message and not thrown, so that it cannot stop publishing.
 */
export async function sendNotificationEmails(
  { readers }: EmailNotifier,
  composeEmail: (reader: EmailRecipient) => NotificationEmail | undefined,
): Promise<Message[]> {
  const failures = await Promise.all(readers.map((reader) => sendEmailToRecipient(reader, composeEmail(reader))));
  return removeDuplicateMessages(failures.flat());
}

async function sendEmailToRecipient(reader: EmailRecipient, email: NotificationEmail | undefined): Promise<Message[]> {
  if (!email || email.entries.length === 0) return [];
  const { subject, entries } = email;
  const statusRemedy = describeRemedy("status");
  const omittedCount = entries.length - MAX_ITEMS_LISTED_PER_EMAIL;
  const omittedNote =
    omittedCount > 0 &&
    joinSentences({ en: `…and ${omittedCount} more.`, ja: `ほかに${omittedCount}件あります。` }, statusRemedy);
  try {
    await reader.send(subject, joinParagraphs(...entries.slice(0, MAX_ITEMS_LISTED_PER_EMAIL), omittedNote));
    return [];
  } catch (error) {
    const problem = {
      en: `The message "${subject.en}" could not be sent`,
      ja: `メール「${subject.ja}」を送れませんでした`,
    };
    return [joinSentences(prefixWithLabel(problem, describeError(error)), statusRemedy)];
  }
}
