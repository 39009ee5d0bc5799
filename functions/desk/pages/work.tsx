import { type Message } from "../../core/language.ts";
import { type Page } from "../desk.ts";
import { type Job } from "../jobs.ts";
import { LinkButton } from "../parts/layout.tsx";
import { Boxes, Said } from "../parts/said.tsx";

const LINES_SHOWN = 8;

export function workPage({ request, lines }: Job): Page {
  const content = (
    <>
      <p role="status">しばらくお待ちください。終わると、自動で次の画面に進みます。</p>
      <progress aria-label="作業中" />
      <Said messages={lines.slice(-LINES_SHOWN)} />
    </>
  );
  return { title: request.title, content };
}

export function faultPage(reason: Message): Page {
  const content = (
    <>
      <Boxes kind="fault" items={[reason]} />
      <LinkButton href="/" label="今月の作業に戻る" />
    </>
  );
  return { title: "この画面は表示できません", content };
}
