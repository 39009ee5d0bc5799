import { type Words } from "../../core/language.ts";
import { type Page } from "../desk.ts";
import { type Job } from "../jobs.ts";
import { Boxes, LinkButton } from "../parts/layout.tsx";
import { deskText } from "../wording.ts";

const LINES_SHOWN = 8;

export function workPage({ request, lines }: Job): Page {
  const content = (
    <>
      <p role="status">しばらくお待ちください。終わると、自動で次の画面に進みます。</p>
      <progress aria-label="作業中" />
      <ul>
        {lines.slice(-LINES_SHOWN).map((line, index) => (
          <li key={index}>{deskText(line)}</li>
        ))}
      </ul>
    </>
  );
  return { title: request.title, content };
}

export function faultPage(words: Words): Page {
  const content = (
    <>
      <Boxes kind="fault" items={[words]} />
      <LinkButton href="/">今月の作業に戻る</LinkButton>
    </>
  );
  return { title: "この画面は表示できません", content };
}
