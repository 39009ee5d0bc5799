import { type ComponentChildren } from "preact";
import { renderHtmlDocument } from "../../notice/html/page-layout.tsx";
import { LinkButton, SignOutForm } from "../components/layout.tsx";

// The pages that a visitor sees without being let in. They show nothing of the company.

export function renderSignedOutHtml(): string {
  return renderPageWithoutMenu("サインアウトしました", <LinkButton href="/" label="もう一度サインインする" primary />);
}

export function renderSignInFailedHtml(returnTo: string): string {
  return renderPageWithoutMenu(
    "サインインできませんでした",
    <>
      <p>途中で時間が空いたか、別のブラウザーに切り替わった可能性があります。もう一度お試しください。</p>
      <LinkButton href={returnTo} label="もう一度サインインする" primary />
    </>,
  );
}

export function renderUnregisteredUserHtml(userName: string): string {
  return renderPageWithoutMenu(
    "この画面は使えません",
    <>
      <p>{`${userName} は、genchoの利用者として登録されていません。システムのご担当者に確認してください。`}</p>
      <SignOutForm />
    </>,
  );
}

function renderPageWithoutMenu(title: string, content: ComponentChildren): string {
  return renderHtmlDocument(
    `${title}｜gencho`,
    { stylesheet: "/desk.css", noindex: true },
    <body>
      <main>
        <h1>{title}</h1>
        {content}
      </main>
    </body>,
  );
}
