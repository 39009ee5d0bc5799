import { type ComponentChildren, type VNode } from "preact";
import { formatJapaneseDay, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { keepUntranslated, type Message, removeDuplicateMessages } from "../../core/localization.ts";
import { type ColumnInterpretation, listColumnInterpretationLines } from "../../input/tables/report/column-readings.ts";
import { isRemarkAboutUnknownWords, type TableReadingWarning } from "../../input/tables/report/remarks.ts";
import { renderHtmlDocument } from "../../notice/html/page-layout.tsx";
import { TextWithUnbrokenFigures } from "../../notice/html/unbroken-text.tsx";
import { type Permission } from "../../operations/permissions.ts";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { buildJobDownloadUrl, type FormJob } from "../jobs.ts";
import { AlertBoxes, MessagesWithRemedyButtons } from "./messages.tsx";
import { PageRequestContext } from "./page-request-context.ts";
import { IfPermitted } from "./permissions.tsx";

// The frame around every page of the desk, and the panels, tables and links that the pages are built from.

const DESK_MENU_LABELS_BY_PATH = {
  "/": "今月の作業",
  "/import": "取り込み",
  "/tariffs": "料金表",
  "/trial": "試算",
  "/downloads": "印刷・ダウンロード",
  "/history": "履歴",
  "/restore": "控え",
};

export function renderDeskPageHtml(
  { title, content, shownWarnings = [], showsTasks }: DeskPage,
  pageRequest: PageRequest,
): string {
  const { currentUrl, workspace, job, unconfirmedJob } = pageRequest;
  const signedInAs = workspace.people && workspace.person;
  // A plan belongs under the menu of the form that led to it.
  const menuUrl = unconfirmedJob?.enteredValues.back ?? currentUrl;
  const currentMenuPath = Object.keys(DESK_MENU_LABELS_BY_PATH).findLast((path) => menuUrl.startsWith(path));
  return renderHtmlDocument(
    `${title}｜gencho`,
    { stylesheet: "/desk.css", scripts: ["/desk.js"] },
    <body>
      <header class="bar">
        <nav aria-label="メニュー">
          {Object.entries(DESK_MENU_LABELS_BY_PATH).map(([path, label]) => (
            <a key={path} href={path} aria-current={path === currentMenuPath ? "page" : undefined}>
              {label}
            </a>
          ))}
        </nav>
        <div class="note account">
          {`${formatJapaneseDay(workspace.today)}・${signedInAs ?? workspace.storage.name}`}
          {signedInAs && <SignOutForm />}
        </div>
      </header>
      <main>
        <h1>{title}</h1>
        <PageRequestContext.Provider value={pageRequest}>
          {job && <LastJobResultMessages job={job} shownWarnings={shownWarnings} />}
          {!showsTasks && <TaskReminder headings={job?.result?.taskHeadings} />}
          {content}
        </PageRequestContext.Provider>
      </main>
    </body>,
  );
}

export function SignOutForm(): VNode {
  return (
    <form method="post" action="/sign-out">
      <button type="submit">サインアウト</button>
    </form>
  );
}

/**
 * Shows the result, errors and warnings of the job that led to this page. An error in a visible field is shown
 * beside that field, so here it gets only a general message. `shownWarnings` are on the page already, and are not
 * repeated.
 */
function LastJobResultMessages({ job, shownWarnings }: { job: FormJob; shownWarnings: readonly Message[] }): VNode {
  const { result, error, warnings, enteredValues } = job;
  const pageWarnings = removeDuplicateMessages(shownWarnings);
  const otherWarnings = removeDuplicateMessages([...pageWarnings, ...warnings]).slice(pageWarnings.length);
  const text = result?.message;
  const message = typeof text === "string" ? text && keepUntranslated(text) : text;
  const isErrorShownAtField = error?.field !== undefined && !enteredValues.hidden?.split(" ").includes(error.field);
  const checkInputMessage = keepUntranslated("入力の内容を確認してください。まだ何も変更していません。");
  return (
    <>
      <MessagesWithRemedyButtons
        messages={keepTruthy(message)}
        boxClass={result?.failures?.length ? "box" : "box done"}
        role="status"
      />
      {result?.download && (
        <div
          data-reload-when={
            result.download.receipt && !job.isDownloadSent ? `${buildJobDownloadUrl(job)}/sent` : undefined
          }
        >
          <LinkButton href={buildJobDownloadUrl(job)} label="保存が始まらないときは、ここを押す" />
        </div>
      )}
      {isErrorShownAtField && (
        <MessagesWithRemedyButtons messages={[checkInputMessage]} boxClass="box fault" role="alert" />
      )}
      {error && !isErrorShownAtField && (
        <MessagesWithRemedyButtons messages={[error.reason]} id="fault" boxClass="box fault" role="alert" />
      )}
      <AlertBoxes kind="fault" messages={result?.failures ?? []} />
      <AlertBoxes kind="caution" messages={otherWarnings} />
    </>
  );
}

/** Names what is left to do, with a link to the first page, where it can be done. */
export function TaskReminder({ headings = [] }: { headings?: readonly string[] }): VNode | null {
  if (headings.length === 0) return null;
  return (
    <div class="box">
      <p class="said">{["次にすること", ...headings.map((heading) => `・${heading}`)].join("\n")}</p>
      <LinkButton href="/" label="今月の作業を開く" />
    </div>
  );
}

interface TitledPanelProps {
  title: string;
  id?: string;
  /** Highlights the panel as the next thing to do, or as a doubt. */
  kind?: "next" | "doubt";
  children: ComponentChildren;
}

export function TitledPanel({ title, id, kind, children }: TitledPanelProps): VNode {
  return (
    <section id={id} class={keepTruthy("panel", kind).join(" ")}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

interface DeskTableProps {
  caption: string;
  columns: string[];
  /** The first cell of each row is its header. */
  rows: ComponentChildren[][];
  /** The indexes of the columns that hold numbers, counting the header column as 0. */
  numericColumns?: number[];
}

export function DeskTable({ caption, columns, rows, numericColumns = [] }: DeskTableProps): VNode {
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
            <th scope="row">{renderCellContent(first)}</th>
            {cells.map((cell, index) => (
              <td
                key={index}
                data-column={columns[index + 1]}
                class={numericColumns.includes(index + 1) ? undefined : "prose"}
              >
                {renderCellContent(cell)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function renderCellContent(cell: ComponentChildren): ComponentChildren {
  return typeof cell === "string" ? <TextWithUnbrokenFigures>{cell}</TextWithUnbrokenFigures> : cell;
}

interface LinkButtonProps {
  href: string;
  primary?: boolean;
  newTab?: boolean;
  label: string;
  /** What the linked page is for, if only some people may do that. */
  permission?: Permission;
}

export function LinkButton({ href, primary, newTab, label, permission }: LinkButtonProps): VNode {
  return (
    <IfPermitted permission={permission} label={label}>
      <a class={primary ? "button primary" : "button"} href={href} {...(newTab && NEW_TAB_LINK_ATTRIBUTES)}>
        {label}
      </a>
    </IfPermitted>
  );
}

export const NEW_TAB_LINK_ATTRIBUTES = { target: "_blank", rel: "noopener" };

export function renderAreaPageLink({ area, name, month }: { area: string; name: string; month?: Month }): VNode {
  return <a href={`/areas/${area}${month ? `/${month}` : ""}`}>{name}</a>;
}

/**
 * Shows the remarks about an uploaded table: first the words that the clerk has to check, then what was left out or
 * converted.
 */
export function ImportRemarkWarnings({ remarks }: { remarks: readonly TableReadingWarning[] }): VNode {
  const otherRemarks = remarks.filter((remark) => !isRemarkAboutUnknownWords(remark));
  const wordRemarks = remarks.filter(isRemarkAboutUnknownWords);
  return (
    <>
      {wordRemarks.length > 0 && <h2>確かめていただきたい言葉</h2>}
      <AlertBoxes kind="caution" messages={wordRemarks.map(({ message }) => message)} />
      {otherRemarks.length > 0 && <h2>読み込まなかった箇所と、読み替えた箇所</h2>}
      <AlertBoxes kind="caution" messages={otherRemarks.map(({ message }) => message)} />
    </>
  );
}

/** Says how each column of an uploaded table was read, so that the clerk can catch a word that gencho passed over. */
export function ColumnInterpretationList({ columns }: { columns: readonly ColumnInterpretation[] }): VNode | null {
  const lines = listColumnInterpretationLines(columns).map(({ ja }) => ja);
  if (lines.length === 0) return null;
  return (
    <section id="columns">
      <h2>表の各項目の読み方</h2>
      <p>税込・税抜や単位が思っていたものと違うときは、表の見出しに書き足して、ファイルを選び直してください。</p>
      <ul>
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </section>
  );
}
