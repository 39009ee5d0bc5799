import { type ComponentChildren, type VNode } from "preact";
import { dayText, type Month } from "../../core/calendar.ts";
import { distinctWords, type Message, verbatim } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { quotesWords, type Remark } from "../../input/tables/account.ts";
import { documentOf } from "../../notice/html/page.tsx";
import { type Page, type Visit } from "../desk.ts";
import { type Job } from "../jobs.ts";
import { asMessage } from "../perform.ts";
import { Boxes, Said, VisitContext } from "./said.tsx";

const MENU = {
  "/": "今月の作業",
  "/import": "取り込み",
  "/tariffs": "料金表",
  "/trial": "試算",
  "/downloads": "印刷・ダウンロード",
  "/history": "履歴",
  "/restore": "控え",
};

export function drawPage({ title, content, shows = [] }: Page, visit: Visit): string {
  const { here, workspace, job } = visit;
  const section = Object.keys(MENU).findLast((path) => here.startsWith(path));
  return documentOf(
    `${title}｜gencho`,
    { stylesheet: "/desk.css" },
    <body>
      <header class="bar">
        <nav aria-label="メニュー">
          {Object.entries(MENU).map(([path, words]) => (
            <a key={path} href={path} aria-current={path === section ? "page" : undefined}>
              {words}
            </a>
          ))}
        </nav>
        <span class="note">{`${dayText(workspace.today)}・${workspace.storage.name}`}</span>
      </header>
      <main>
        <h1>{title}</h1>
        <VisitContext.Provider value={visit}>
          {job && <Report job={job} shown={shows} />}
          {content}
        </VisitContext.Provider>
      </main>
    </body>,
  );
}

/** How the last work went. A fault of one field stands beside that field. */
function Report({ job: { done, fault, warnings, request }, shown }: { job: Job; shown: readonly Message[] }): VNode {
  const onThePage = distinctWords(shown);
  const others = distinctWords([...onThePage, ...warnings]).slice(onThePage.length);
  const message = asMessage(done?.message || undefined);
  const isBesideAField = fault?.field !== undefined && !request.typed.get("hidden")?.split(" ").includes(fault.field);
  const ofAField = verbatim("入力の内容を確認してください。まだ何も変更していません。");
  return (
    <>
      <Said messages={present(message)} kind={done?.failures?.length ? "box" : "box done"} role="status" />
      {done?.download && <LinkButton href={done.download} label="保存が始まらないときは、ここを押す" />}
      {isBesideAField && <Said messages={[ofAField]} kind="box fault" role="alert" />}
      {fault && !isBesideAField && <Said messages={[fault.reason]} id="fault" kind="box fault" role="alert" />}
      <Boxes kind="fault" items={done?.failures ?? []} />
      <Boxes kind="caution" items={others} />
    </>
  );
}

interface PanelProps {
  title: string;
  id?: string;
  kind?: "next" | "doubt";
  children: ComponentChildren;
}

export function Panel({ title, id, kind, children }: PanelProps): VNode {
  return (
    <section id={id} class={present("panel", kind).join(" ")}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

interface ListProps {
  caption: string;
  columns: string[];
  /** The first cell of each row is its header. */
  rows: ComponentChildren[][];
  /** The columns that hold figures. */
  figures?: number[];
}

export function List({ caption, columns, rows, figures = [] }: ListProps): VNode {
  return (
    <table>
      <caption class="unseen">{caption}</caption>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([first, ...cells], row) => (
          <tr key={row}>
            <th scope="row">{first}</th>
            {cells.map((cell, index) => (
              <td key={index} class={figures.includes(index + 1) ? undefined : "prose"}>
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface LinkProps {
  href: string;
  primary?: boolean;
  newTab?: boolean;
  label: string;
}

export function LinkButton({ href, primary, newTab, label }: LinkProps): VNode {
  return (
    <a class={primary ? "button primary" : "button"} href={href} {...(newTab && NEW_TAB)}>
      {label}
    </a>
  );
}

export const NEW_TAB = { target: "_blank", rel: "noopener" };

export function areaLink({ area, name, month }: { area: string; name: string; month?: Month }): VNode {
  return <a href={`/areas/${area}${month ? `/${month}` : ""}`}>{name}</a>;
}

export function Remarks({ remarks }: { remarks: readonly Remark[] }): VNode {
  const others = remarks.filter((remark) => !quotesWords(remark));
  const words = remarks.filter(quotesWords);
  return (
    <>
      {words.length > 0 && <h2>確かめていただきたい言葉</h2>}
      <Boxes kind="caution" items={words.map(({ message }) => message)} />
      {others.length > 0 && <h2>読み込まなかった箇所と、読み替えた箇所</h2>}
      <Boxes kind="caution" items={others.map(({ message }) => message)} />
    </>
  );
}
