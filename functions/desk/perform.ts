import { describeRemedy, joinSentences, keepUntranslated, type Message } from "../core/localization.ts";
import { findUnpublishedChanges } from "../operations/status/delivery-status.ts";
import { type HashedStateSubject, readStateHashes } from "../operations/status/state-hashes.ts";
import { withReadOnlyStorage } from "../operations/storage/storage.ts";
import { type Workspace } from "../operations/workspace.ts";
import { type FormSubmission, StaleFormRefusal } from "./form-submission.ts";
import { type FormActionResult } from "./jobs.ts";
import { type DeskFormAction, type DeskSession } from "./session.ts";

// Every form's work goes through here: it is held to what its page showed, and its report to what came of it.

const CHANGED_DATA_LABELS_JA: Record<HashedStateSubject, string> = {
  company: "会社情報",
  tariffs: "料金表",
  figures: "取り込んだ値",
  notices: "掲載の状況",
  copies: "控えの保存先",
};

const SITE_NOT_UPDATED_MESSAGE = joinSentences(
  keepUntranslated(
    "サイトを更新できていません。お客さま向けのページは、一部または全部が前のままです。原因を解消してください。その後、",
  ),
  describeRemedy("run"),
);

export async function performFormAction(
  action: DeskFormAction,
  form: FormSubmission,
  workspace: Workspace,
  desk: DeskSession,
): Promise<FormActionResult> {
  await assertFormIsNotStale(action, form, workspace);
  const done = await action.perform(form, workspace, desk);
  await desk.saveOperatorName();
  const { message, onTheSite, failures = [] } = done;
  if (!onTheSite) return done;
  const { isSiteBehind } = await withReadOnlyStorage(workspace, findUnpublishedChanges);
  if (isSiteBehind) return { ...done, failures: [...failures, SITE_NOT_UPDATED_MESSAGE] };
  if (!onTheSite.successMessage) return done;
  return { ...done, message: joinSentences(wrapStringAsMessage(message), keepUntranslated(onTheSite.successMessage)) };
}

export function wrapStringAsMessage(message: FormActionResult["message"]): Message | undefined {
  return typeof message === "string" ? keepUntranslated(message) : message;
}

async function assertFormIsNotStale(
  { dependsOn }: DeskFormAction,
  form: FormSubmission,
  workspace: Workspace,
): Promise<void> {
  if (dependsOn.length === 0) return;
  const stamps = await readStateHashes(workspace);
  const changed = dependsOn.filter((subject) => form.getText(`seen:${subject}`) !== stamps[subject]);
  if (changed.length === 0) return;
  const what = changed.map((subject) => CHANGED_DATA_LABELS_JA[subject]).join("と");
  throw new StaleFormRefusal(
    keepUntranslated(
      `この画面を開いた後に、${what}が変わりました。そのため、まだ何も変更していません。今の内容を表示しましたので、確かめてから、もう一度押してください。`,
    ),
  );
}
