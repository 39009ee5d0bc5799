import { type VNode } from "preact";
import { EMPTY_CELL_DASH } from "../../notice/view/document.ts";
import { type HistoryEvent, readPageOfLedgerEvents } from "../../operations/status/history.ts";
import { ChangeSummaryLines } from "../components/change-summary.tsx";
import { DeskTable, LinkButton } from "../components/layout.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { formatDayOrTimestamp } from "../formatting.ts";
import { buildChangePlanPageUrl } from "../plan-address.ts";

const HISTORY_EVENT_LABELS_JA: Record<HistoryEvent["kind"], string> = {
  fetch: "統計の取得",
  import: "取り込み",
  retraction: "取り消し",
  publishing: "掲載",
  approval: "承認",
  "send-back": "差し戻し",
  "ask-again": "承認の再依頼",
  standing: "金額の据え置き",
  restore: "控えから復元",
  correction: "訂正・変更",
  withdrawal: "掲載終了",
  return: "掲載再開",
  tariffs: "設定の変更",
  found: "設定の記録",
};

const HISTORY_EVENTS_PER_PAGE = 30;
/**
 * Explains a "found" event: a file was added or edited outside the desk, so its time and author are those of the
 * command that noticed it.
 */
const EDITED_OUTSIDE_DESK_NOTE =
  "この画面を通さずに置かれたか、書き換えられた内容です。日時と担当者は、genchoがそれを見つけたときのものです。";

export async function renderHistoryPage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  const page = Math.max(0, Number.parseInt(parameters.page ?? "", 10) || 0);
  const { events, hasOlder } = await readPageOfLedgerEvents(
    workspace,
    page * HISTORY_EVENTS_PER_PAGE,
    HISTORY_EVENTS_PER_PAGE,
  );
  const rows = events.map((event) => [
    formatDayOrTimestamp(event.at),
    event.by || EMPTY_CELL_DASH,
    HISTORY_EVENT_LABELS_JA[event.kind],
    <HistoryEventDetails key="details" {...event} />,
    event.reason || EMPTY_CELL_DASH,
  ]);
  const content =
    rows.length > 0 ? (
      <div class="history">
        <DeskTable caption="履歴" columns={["日時", "担当者", "操作", "対象", "理由"]} rows={rows} />
        {events.some(({ kind }) => kind === "found") && (
          <p class="note">{`「${HISTORY_EVENT_LABELS_JA.found}」は、${EDITED_OUTSIDE_DESK_NOTE}`}</p>
        )}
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

function HistoryEventDetails({
  details = [],
  subject,
  doubts = [],
  wereDoubtsConfirmed,
  revertibleChange,
}: HistoryEvent): VNode {
  return (
    <>
      <span class="said">{subject.ja}</span>
      {doubts.length > 0 && (
        <details open>
          <summary>{wereDoubtsConfirmed ? "確認した点" : "注意として表示した点"}</summary>
          <p class="said">{doubts.map(({ ja }) => ja).join("\n")}</p>
        </details>
      )}
      <ChangeSummaryLines summaries={details} />
      {revertibleChange && (
        <p>
          <a href={buildChangePlanPageUrl({ kind: "revert-tariffs", change: revertibleChange })}>この変更の前に戻す</a>
        </p>
      )}
    </>
  );
}
