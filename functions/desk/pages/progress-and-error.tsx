import { type Message } from "../../core/localization.ts";
import { getFormAction } from "../actions/actions.ts";
import { LinkButton } from "../components/layout.tsx";
import { AlertBoxes, MessagesWithRemedyButtons } from "../components/messages.tsx";
import { type DeskPage } from "../desk.ts";
import { type FormJob } from "../jobs.ts";

export function renderJobProgressPage({ action, progressMessages }: FormJob): DeskPage {
  const content = (
    <>
      <p role="status">しばらくお待ちください。終わると、自動で次の画面に進みます。</p>
      <progress aria-label="作業中" />
      <MessagesWithRemedyButtons messages={progressMessages} />
    </>
  );
  return { title: getFormAction(action).title, content };
}

/** Takes the place of a plan that has been applied, when Back or a reload opens its page again. */
export function renderChangeAlreadyAppliedPage(): DeskPage {
  const content = (
    <>
      <p class="box done">
        この画面で確認した内容は、すでに反映しました。今の状況は、「今月の作業」の画面で確かめられます。
      </p>
      <div class="row">
        <LinkButton href="/" label="今月の作業を開く" primary />
        <LinkButton href="/history" label="履歴で確かめる" />
      </div>
    </>
  );
  return { title: "この操作は、済んでいます", content };
}

export function renderDeskErrorPage(reason: Message): DeskPage {
  const content = (
    <>
      <AlertBoxes kind="fault" messages={[reason]} />
      <LinkButton href="/" label="今月の作業に戻る" />
    </>
  );
  return { title: "この画面は表示できません", content };
}
