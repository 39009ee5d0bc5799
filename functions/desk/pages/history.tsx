import { type VNode } from "preact";
import { present } from "../../core/lists.ts";
import { NOTHING } from "../../notice/view/blocks.ts";
import { type HistoryEvent, readHistory } from "../../operations/status/history.ts";
import { type Page, type Visit } from "../desk.ts";
import { momentText } from "../figures.ts";
import { LinkButton, List } from "../parts/layout.tsx";

const KINDS: Record<HistoryEvent["kind"], string> = {
  fetch: "統計の取得",
  import: "取り込み",
  retraction: "取り消し",
  approval: "承認",
  correction: "訂正・変更",
  withdrawal: "掲載終了",
  return: "掲載再開",
  tariffs: "設定の変更",
  found: "設定の記録",
};

const EVENTS_A_PAGE = 30;
const LINES_SHOWN = 200;
const FOUND =
  "この画面を通さずに置かれたか、書き換えられた内容です。日時と担当者は、genchoがそれを見つけたときのものです。";

function Details({ details = [], subject }: HistoryEvent): VNode {
  const lines = details.flatMap((file) => present(details.length > 1 && `【${file.subject}】`, ...file.lines));
  const left = lines.length - LINES_SHOWN;
  return (
    <>
      {subject.ja}
      {lines.length > 0 && (
        <details open={lines.length <= 4}>
          <summary>内容</summary>
          <p class="said">{present(...lines.slice(0, LINES_SHOWN), left > 0 && `ほか${left}行`).join("\n")}</p>
        </details>
      )}
    </>
  );
}

export async function historyPage({ workspace, parameters }: Visit): Promise<Page> {
  const page = Math.max(0, Number.parseInt(parameters.page ?? "", 10) || 0);
  const { events, hasOlder } = await readHistory(workspace, page * EVENTS_A_PAGE, EVENTS_A_PAGE);
  const rows = events.map((event) => [
    momentText(event.at),
    event.by ?? NOTHING,
    KINDS[event.kind],
    <Details key="details" {...event} />,
    event.reason || NOTHING,
  ]);
  const content =
    rows.length > 0 ? (
      <div class="history">
        <List caption="履歴" columns={["日時", "担当者", "操作", "対象", "理由"]} rows={rows} />
        {events.some(({ kind }) => kind === "found") && <p class="note">{`「${KINDS.found}」は、${FOUND}`}</p>}
        <div class="row">
          {page > 0 && <LinkButton href={`/history?page=${page - 1}`} label="新しい履歴" />}
          {hasOlder && <LinkButton href={`/history?page=${page + 1}`} label="古い履歴" />}
        </div>
      </div>
    ) : (
      <p>取り込みや承認をすると、ここに記録されます。</p>
    );
  return { title: "履歴", content };
}
