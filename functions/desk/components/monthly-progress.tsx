import { type ComponentChildren, type VNode } from "preact";
import { formatMonthRangeArgument } from "../../adjust/grouped-messages.ts";
import { addMonths, describeMonthRanges, formatJapaneseMonth, type Month, windowOf } from "../../core/calendar.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { type DeliveryStatus } from "../../operations/status/delivery-status.ts";
import { type DifferingMonthGroup, type MonthlyPublishingProgress } from "../../operations/status/next-step.ts";
import { type WorkspaceStatus } from "../../operations/status/status.ts";
import { buildCorrectionPageUrl } from "../message-formatter.ts";
import { ActionForm } from "./forms.tsx";
import { LinkButton, TitledPanel } from "./layout.tsx";

// The home page's components that show how far this month's work has come, and the one thing to do next.

interface MonthlyProgressProps {
  progress: MonthlyPublishingProgress;
  status: WorkspaceStatus;
  deliveryStatus: DeliveryStatus;
}

/**
 * Shows how many areas have passed each stage (fuel prices, pricing, approval, publishing), and then the site bundle
 * and the backup.
 */
export function MonthlyProgressStages(props: MonthlyProgressProps): VNode {
  const { month, counts } = props.progress;
  const { areas, supplied, priced, held, published } = counts;
  const stages = { 原料価格: supplied, 計算: priced, "確認・承認": Math.max(0, priced - held), 掲載: published };
  return (
    <>
      <h2>{formatMeterMonth(month)}</h2>
      <ol class="stages">
        {Object.entries(stages).map(([name, count]) => (
          <li key={name} class={areas > 0 && count === areas ? "done" : undefined}>
            <strong>{name}</strong>
            {formatStageProgress(count, areas)}
          </li>
        ))}
        {Object.entries(getBundleAndBackupTasks(props)).map(([name, isPending]) => {
          const isDone = published > 0 && !isPending && !props.deliveryStatus.isSiteBehind;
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

/**
 * Returns the two tasks that follow publishing on a laptop, the site bundle and the backup, by their Japanese labels. A
 * value is true while the task is still to do. A stack needs neither task.
 */
function getBundleAndBackupTasks({
  status: { lastBackup },
  deliveryStatus,
}: MonthlyProgressProps): Record<string, boolean> {
  return lastBackup ? { 掲載用ファイル: deliveryStatus.needsBundle, 控え: !lastBackup.isCurrent } : {};
}

function formatStageProgress(count: number, areaCount: number): string {
  if (areaCount === 0) return "対象なし";
  if (count === areaCount) return "済み";
  return count === 0 ? "まだ" : `${count}／${areaCount}区域`;
}

type NextStepPrompt = { instruction: string; controls?: ComponentChildren };

export function NextStepInstructions(props: MonthlyProgressProps): VNode {
  const { instruction, controls } = buildNextStepPrompt(props);
  return (
    <>
      <p>{instruction}</p>
      <div class="row">{controls}</div>
    </>
  );
}

const SAVE_BUNDLE_BUTTON_LABEL = "ホームページ掲載用ファイルを保存する";

/**
 * Offers the site bundle and the backup while the next step is about something else. An area that is waiting must not
 * keep the other areas' prices from the web host, or out of a backup.
 */
export function PendingBundleAndBackupPanel({
  progress: { next },
  status,
  deliveryStatus,
}: MonthlyProgressProps): VNode | null {
  const isCoveredByNextSteps = ["run", "approve", "bundle", "backup"].includes(next);
  const needsBackup = status.lastBackup?.isCurrent === false && status.areas.some(({ recorded }) => recorded);
  if (isCoveredByNextSteps || !(deliveryStatus.needsBundle || needsBackup)) return null;
  return (
    <TitledPanel title="ほかに残っていること">
      <div class="row">
        {deliveryStatus.needsBundle && <ActionForm action="bundle" button={SAVE_BUNDLE_BUTTON_LABEL} />}
        {needsBackup && <ActionForm action="backup" button="控えを保存する" />}
      </div>
    </TitledPanel>
  );
}

/** Links to the approval sheet that the manager signs, alone and together with the draft notices. */
function ApprovalSheetLinks({ month }: { month: Month }): VNode {
  const draftsUrl = `/files/notices.pdf?month=${month}&draft=yes`;
  return (
    <>
      <LinkButton href={`${draftsUrl}&only=sheet`} label="決裁書（PDF）" newTab />
      <LinkButton href={draftsUrl} label="決裁書と、お知らせの下書き（PDF）" newTab />
    </>
  );
}

/** Builds the instruction and the buttons for the step that the clerk should take next. */
function buildNextStepPrompt({
  progress: { month, next, differences, counts },
  status,
}: MonthlyProgressProps): NextStepPrompt {
  const [differing] = differences;
  const printButton = (
    <LinkButton href={`/files/notices.pdf?month=${month}`} label="お知らせを印刷する（PDF）" newTab />
  );
  switch (next) {
    // The site shows something that the ledger lacks, as after restoring an old backup.
    case "lost":
      return {
        instruction: "台帳がサイトより古いため、止めている区域があります。上に表示された内容を確認してください。",
      };
    case "run": {
      const ready = status.areas.flatMap((area) => area.ready);
      const readyMessage = `${describeMonthRanges(ready).ja}検針分の${ready.length}件を掲載できます。金額は、下の表のとおりです。`;
      return {
        instruction: ready.length > 0 ? readyMessage : "サイトに反映できていない内容があります。",
        controls: (
          <>
            <ActionForm action="run" button="計算して掲載する" primary />
            {ready.includes(month) && <ApprovalSheetLinks month={month} />}
          </>
        ),
      };
    }
    case "approve":
      return {
        instruction: "金額を確認して、承認してください。区域名を押すと、計算の過程と下書きを見られます。",
        controls: <ApprovalSheetLinks month={month} />,
      };
    case "doubts":
      return {
        instruction: "誤りかもしれない数値があるため、掲載を止めています。",
        controls: (
          <>
            <LinkButton href="#doubts" label="理由を見る" primary />
            {counts.priced > 0 && <ApprovalSheetLinks month={month} />}
          </>
        ),
      };
    case "correct":
      return {
        instruction: "掲載済みの金額が、今の計算と違っています。",
        controls: differing && (
          <LinkButton href={buildCorrectionUrlForGroup(differing)} label="訂正の内容を確認する" primary />
        ),
      };
    // A tariff file has a fault, which is for the engineer to fix.
    case "mend":
      return {
        instruction: "料金表の設定に誤りがあります。上に表示された内容を、システムのご担当者に伝えてください。",
      };
    // The commodity codes have changed, so gencho needs an update.
    case "update": {
      const isAnyAreaWaiting = status.areas.some(({ gaps }) =>
        gaps.some(({ obstacle }) => obstacle.kind === "lacking"),
      );
      return {
        instruction:
          "貿易統計の品目コードが変わったため、計算できない区域があります。下に表示された内容を確認してください。",
        controls: isAnyAreaWaiting && <ActionForm action="fetch" button="貿易統計を取得する" />,
      };
    }
    case "fetch":
      return {
        instruction: `${formatMeterMonth(month)}は、${formatJapaneseMonth(windowOf(month).to)}の貿易統計（${formatJapaneseMonth(addMonths(month, -2))}の末ごろに公表）を待っています。`,
        controls: (
          <>
            <ActionForm action="fetch" button="貿易統計を取得する" primary />
            <LinkButton href="/import" label="平均価格を入力する" />
          </>
        ),
      };
    case "series":
      return {
        instruction: `${formatMeterMonth(month)}の計算に必要な値（CPや為替など）が、そろっていません。`,
        controls: <LinkButton href="/import#series" label="値を入力する" primary />,
      };
    case "bundle":
      return {
        instruction:
          "ホームページは、まだ新しい内容になっていません。掲載用ファイルを保存して、ホームページのご担当者に渡してください。",
        controls: (
          <>
            <ActionForm action="bundle" button={SAVE_BUNDLE_BUTTON_LABEL} primary />
            {counts.published > 0 && printButton}
          </>
        ),
      };
    case "backup":
      return {
        instruction: "最後に、控えを保存してください。",
        controls: (
          <>
            <ActionForm action="backup" button="控えを保存する" primary />
            {counts.published > 0 && printButton}
          </>
        ),
      };
    case "none":
      return {
        instruction: `${formatMeterMonth(month)}の作業は終わっています。次は、${formatJapaneseMonth(addMonths(month, -1))}の末ごろです。`,
        controls: printButton,
      };
  }
}

export function buildCorrectionUrlForGroup({ causes, months }: DifferingMonthGroup): string {
  return buildCorrectionPageUrl({ months: formatMonthRangeArgument(months), causes });
}
