import { type VNode } from "preact";
import { addMonths, formatJapaneseMonth } from "../../core/calendar.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { type MonthlyPublishingProgress } from "../../operations/status/monthly-progress.ts";
import { type WorkspaceStatus } from "../../operations/status/status.ts";
import { ActionForm } from "./forms.tsx";
import { LinkButton, TitledPanel } from "./layout.tsx";

// The home page's components that show how far this month's work has come, and the steps that close the month on a
// laptop: the site bundle and the backup. Those steps are not tasks.

interface MonthlyProgressProps {
  progress: MonthlyPublishingProgress;
  status: WorkspaceStatus;
  /** True where the site has changed since the last site bundle. */
  needsBundle: boolean;
}

/**
 * Shows how many areas have passed each stage: fuel prices, pricing, approval and publishing. Then the closing steps.
 */
export function AreasPublishingProgressSteps({
  progress: { month, counts },
  status,
  needsBundle,
}: MonthlyProgressProps): VNode {
  const { areas, supplied, priced, held, published } = counts;
  const stages = { 原料価格: supplied, 計算: priced, "確認・承認": Math.max(0, priced - held), 掲載: published };
  // A stack needs neither closing step.
  const pendingByClosingStep = status.lastBackup
    ? { 掲載用ファイル: needsBundle, 控え: !status.lastBackup.isCurrent }
    : {};
  return (
    <>
      <h2>{formatMeterMonth(month)}</h2>
      <ol class="stages">
        {Object.entries(stages).map(([name, count]) => (
          <li key={name} class={areas > 0 && count === areas ? "done" : undefined}>
            <strong>{name}</strong>
            {formatAreasDoneLabel(count, areas)}
          </li>
        ))}
        {Object.entries(pendingByClosingStep).map(([name, isPending]) => {
          const isDone = published > 0 && !isPending && !status.site.isSiteBehind;
          return (
            <li key={name} class={isDone ? "done" : undefined}>
              <strong>{name}</strong>
              {isDone ? "済み" : "まだ"}
            </li>
          );
        })}
      </ol>
    </>
  );
}

function formatAreasDoneLabel(count: number, areaCount: number): string {
  if (areaCount === 0) return "対象なし";
  if (count === areaCount) return "済み";
  return count === 0 ? "まだ" : `${count}／${areaCount}区域`;
}

const SAVE_BUNDLE_BUTTON_LABEL = "ホームページ掲載用ファイルを保存する";

/**
 * Offers the site bundle and the backup while there are tasks. An area that is waiting must not keep the other areas'
 * prices from the web host, or out of a backup. They are not offered just before a month is published.
 */
export function PendingBundleAndBackupPanel({ status, needsBundle }: MonthlyProgressProps): VNode | null {
  const isAboutToPublish = status.tasks.some(({ code }) => code === "publish" || code === "approve");
  const needsBackup = status.lastBackup?.isCurrent === false && status.areas.some(({ recorded }) => recorded);
  if (isAboutToPublish || !(needsBundle || needsBackup)) return null;
  return (
    <TitledPanel title="ほかに残っていること">
      <div class="row">
        {needsBundle && <ActionForm action="bundle" button={SAVE_BUNDLE_BUTTON_LABEL} />}
        {needsBackup && <ActionForm action="backup" button="控えを保存する" />}
      </div>
    </TitledPanel>
  );
}

/** Shown when there is no task: the next closing step, or else what the month is waiting for. */
export function NextBundleOrBackupStep({
  progress: { month, counts },
  status,
  needsBundle,
}: MonthlyProgressProps): VNode {
  const renderStep = (instruction: string, button?: VNode): VNode => (
    <>
      <p>{instruction}</p>
      <div class="row">
        {button}
        {counts.published > 0 && (
          <LinkButton href={`/files/notices.pdf?month=${month}`} label="お知らせを印刷する（PDF）" newTab />
        )}
      </div>
    </>
  );
  if (needsBundle)
    return renderStep(
      "ホームページは、まだ新しい内容になっていません。掲載用ファイルを保存して、ホームページのご担当者に渡してください。",
      <ActionForm action="bundle" button={SAVE_BUNDLE_BUTTON_LABEL} primary />,
    );
  if (status.lastBackup?.isCurrent === false)
    return renderStep(
      "最後に、控えを保存してください。",
      <ActionForm action="backup" button="控えを保存する" primary />,
    );
  if (counts.supplied < counts.areas)
    return renderStep(`${formatMeterMonth(month)}は、計算に使う値の公表を待っています。今、することはありません。`);
  return renderStep(
    `${formatMeterMonth(month)}の作業は終わっています。次は、${formatJapaneseMonth(addMonths(month, -1))}の末ごろです。`,
  );
}
