import { joined, verbatim, type Words } from "../core/language.ts";
import { messageOf, wordsOf } from "../core/refusal.ts";

const MOST_ENTRIES = 20;

export interface Message {
  /** SNS takes one line of under 100 characters, so no text of a user's goes here. */
  subject: Words;
  entries: Words[];
}

export interface Notifier {
  send(subject: Words, body: Words): Promise<void>;
}

/** Sends a short message, if there is anything to say. A failure comes back as text, and stops no publishing. */
export async function tell(notifier: Notifier | undefined, { subject, entries }: Message): Promise<Words[]> {
  if (!notifier || entries.length === 0) return [];
  const more =
    entries.length > MOST_ENTRIES
      ? [
          {
            en: `…and ${entries.length - MOST_ENTRIES} more. "gencho status" lists them all.`,
            ja: `ほかに${entries.length - MOST_ENTRIES}件あります。すべて見るには「gencho status」を実行してください。`,
          },
        ]
      : [];
  try {
    await notifier.send(subject, joined([...entries.slice(0, MOST_ENTRIES), ...more], verbatim("\n\n")));
    return [];
  } catch (error) {
    return [
      {
        en: `The message "${subject.en}" could not be sent (${messageOf(error)}). "gencho status" shows what it held.`,
        ja: `メール「${subject.ja}」を送れませんでした（${wordsOf(error).ja}）。内容は「gencho status」で確認できます。`,
      },
    ];
  }
}
