import { NOTHING } from "../../notice/view/blocks.ts";
import { type HistoryEvent, readHistory } from "../../operations/status/history.ts";
import { type Page, type Visit } from "../desk.ts";
import { momentText } from "../figures.ts";
import { List } from "../parts/layout.tsx";

const KINDS: Record<HistoryEvent["kind"], string> = {
  fetch: "統計の取得",
  import: "取り込み",
  retraction: "取り消し",
  approval: "承認",
  correction: "訂正・変更",
  withdrawal: "掲載終了",
  return: "掲載再開",
};

export async function historyPage({ workspace }: Visit): Promise<Page> {
  const rows = (await readHistory(workspace)).map(({ at, by, kind, subject, reason }) => [
    momentText(at),
    by ?? NOTHING,
    KINDS[kind],
    subject.ja,
    reason || NOTHING,
  ]);
  const content =
    rows.length > 0 ? (
      <div class="history">
        <List caption="履歴" columns={["日時", "担当者", "操作", "対象", "理由"]} rows={rows} />
      </div>
    ) : (
      <p>取り込みや承認をすると、ここに記録されます。</p>
    );
  return { title: "履歴", content };
}
