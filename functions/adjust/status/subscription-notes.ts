import { z } from "zod";
import { type BetweenRunsStateStore } from "../../ledger/run-notes.ts";
import { type InactiveSubscription } from "../../runtime/notifier.ts";

// The note in which a run tells later runs, commands and pages which of the desk's people get no e-mail.

const INACTIVE_EMAILS_RUN_NOTE_NAME = "subscriptions";

const inactiveEmailsRunNoteSchema = z.object({
  inactive: z.array(z.object({ email: z.string(), topic: z.enum(["people", "alarms"]), subscribeCommand: z.string() })),
});

export function findSavedInactiveEmailSubscriptions(notes: BetweenRunsStateStore): InactiveSubscription[] {
  return notes.findNote(INACTIVE_EMAILS_RUN_NOTE_NAME, inactiveEmailsRunNoteSchema)?.inactive ?? [];
}

export function saveInactiveEmailSubscriptions(
  notes: BetweenRunsStateStore,
  inactive: readonly InactiveSubscription[],
): Promise<void> {
  return notes.saveNote(INACTIVE_EMAILS_RUN_NOTE_NAME, inactive.length > 0 ? { inactive } : {});
}
