import { type Message, remedy, sentences, verbatim } from "../core/language.ts";
import { arrearsIn } from "../operations/status/handover.ts";
import { readStamps, type Subject } from "../operations/status/stamps.ts";
import { lookAt } from "../operations/stores/stores.ts";
import { type Workspace } from "../operations/workspace.ts";
import { type Action, type Desk } from "./desk.ts";
import { type Done } from "./jobs.ts";
import { StaleForm, type Submission } from "./submission.ts";

// Every form's work goes through here: it is held to what its page showed, and its report to what came of it.

const SUBJECT_NAMES: Record<Subject, string> = {
  company: "会社情報",
  tariffs: "料金表",
  figures: "取り込んだ値",
  notices: "掲載の状況",
  copies: "控えの保存先",
};

const SITE_IS_BEHIND = sentences(
  verbatim(
    "サイトを更新できていません。お客さま向けのページは、一部または全部が前のままです。原因を解消してください。その後、",
  ),
  remedy("run"),
);

export async function perform(action: Action, form: Submission, workspace: Workspace, desk: Desk): Promise<Done> {
  await refuseStale(action, form, workspace);
  const done = await action.perform(form, workspace, desk);
  await desk.rememberOperator();
  const { message, onTheSite, failures = [] } = done;
  if (!onTheSite) return done;
  const { isSiteBehind } = await lookAt(workspace, arrearsIn);
  if (isSiteBehind) return { ...done, failures: [...failures, SITE_IS_BEHIND] };
  if (!onTheSite.says) return done;
  return { ...done, message: sentences(asMessage(message), verbatim(onTheSite.says)) };
}

export function asMessage(message: Done["message"]): Message | undefined {
  return typeof message === "string" ? verbatim(message) : message;
}

async function refuseStale({ restsOn }: Action, form: Submission, workspace: Workspace): Promise<void> {
  if (restsOn.length === 0) return;
  const stamps = await readStamps(workspace);
  const changed = restsOn.filter((subject) => form.text(`seen:${subject}`) !== stamps[subject]);
  if (changed.length === 0) return;
  const what = changed.map((subject) => SUBJECT_NAMES[subject]).join("と");
  throw new StaleForm(
    verbatim(
      `この画面を開いた後に、${what}が変わりました。そのため、まだ何も変更していません。今の内容を表示しましたので、確かめてから、もう一度押してください。`,
    ),
  );
}
