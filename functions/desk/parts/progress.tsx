import { type ComponentChildren, type VNode } from "preact";
import { rangeOf } from "../../adjust/grouping.ts";
import { addMonths, describeMonths, type Month, monthText, windowOf } from "../../core/calendar.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { type Handover } from "../../operations/status/handover.ts";
import { type DifferenceGroup, type Progress } from "../../operations/status/next-step.ts";
import { type Status } from "../../operations/status/status.ts";
import { correctionAddress } from "../voice.ts";
import { Form } from "./forms.tsx";
import { LinkButton, Panel } from "./layout.tsx";

// Where the month stands, and the one thing to do next.

export function correctionOf({ causes, months }: DifferenceGroup): string {
  return correctionAddress({ months: rangeOf(months), causes });
}

interface NextProps {
  progress: Progress;
  status: Status;
  handover: Handover;
}

/** What is left to do on this computer once the site is drawn. A stack needs neither. */
function errandsOf({ status: { lastBackup }, handover }: NextProps): Record<string, boolean> {
  return lastBackup ? { 掲載用ファイル: handover.owesBundle, 控え: !lastBackup.isCurrent } : {};
}

export function Stages(props: NextProps): VNode {
  const { month, counts } = props.progress;
  const { areas, supplied, priced, held, published } = counts;
  const stages = { 原料価格: supplied, 計算: priced, "確認・承認": Math.max(0, priced - held), 掲載: published };
  return (
    <>
      <h2>{meterMonthText(month)}</h2>
      <ol class="stages">
        {Object.entries(stages).map(([name, count]) => (
          <li key={name} class={areas > 0 && count === areas ? "done" : undefined}>
            <strong>{name}</strong>
            {howFar(count, areas)}
          </li>
        ))}
        {Object.entries(errandsOf(props)).map(([name, isOwed]) => {
          const isDone = published > 0 && !isOwed && !props.handover.isSiteBehind;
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

function howFar(count: number, areas: number): string {
  if (areas === 0) return "対象なし";
  if (count === areas) return "済み";
  return count === 0 ? "まだ" : `${count}／${areas}区域`;
}

type NextUp = { words: string; controls?: ComponentChildren };

export function Next(props: NextProps): VNode {
  const { words, controls } = stepOf(props);
  return (
    <>
      <p>{words}</p>
      <div class="row">{controls}</div>
    </>
  );
}

const BUNDLE = "ホームページ掲載用ファイルを保存する";

/** An area that waits must not keep the others' prices from the web host, or from a backup. */
export function Errands({ progress: { next }, status, handover }: NextProps): VNode | null {
  const isUnderWay = ["run", "approve", "bundle", "backup"].includes(next);
  const owesBackup = status.lastBackup?.isCurrent === false && status.areas.some(({ recorded }) => recorded);
  if (isUnderWay || !(handover.owesBundle || owesBackup)) return null;
  return (
    <Panel title="ほかに残っていること">
      <div class="row">
        {handover.owesBundle && <Form action="bundle" button={BUNDLE} />}
        {owesBackup && <Form action="backup" button="控えを保存する" />}
      </div>
    </Panel>
  );
}

function ForTheBoss({ month }: { month: Month }): VNode {
  const drafts = `/files/notices.pdf?month=${month}&draft=yes`;
  return (
    <>
      <LinkButton href={`${drafts}&only=sheet`} label="決裁書（PDF）" newTab />
      <LinkButton href={drafts} label="決裁書と、お知らせの下書き（PDF）" newTab />
    </>
  );
}

function stepOf({ progress: { month, next, differences, counts }, status }: NextProps): NextUp {
  const [differing] = differences;
  const print = <LinkButton href={`/files/notices.pdf?month=${month}`} label="お知らせを印刷する（PDF）" newTab />;
  switch (next) {
    case "lost":
      return { words: "台帳がサイトより古いため、止めている区域があります。上に表示された内容を確認してください。" };
    case "run": {
      const ready = status.areas.flatMap((area) => area.ready);
      const canGoOut = `${describeMonths(ready).ja}検針分の${ready.length}件を掲載できます。金額は、下の表のとおりです。`;
      return {
        words: ready.length > 0 ? canGoOut : "サイトに反映できていない内容があります。",
        controls: (
          <>
            <Form action="run" button="計算して掲載する" primary />
            {ready.includes(month) && <ForTheBoss month={month} />}
          </>
        ),
      };
    }
    case "approve":
      return {
        words: "金額を確認して、承認してください。区域名を押すと、計算の過程と下書きを見られます。",
        controls: <ForTheBoss month={month} />,
      };
    case "doubts":
      return {
        words: "誤りかもしれない数値があるため、掲載を止めています。",
        controls: (
          <>
            <LinkButton href="#doubts" label="理由を見る" primary />
            {counts.priced > 0 && <ForTheBoss month={month} />}
          </>
        ),
      };
    case "correct":
      return {
        words: "掲載済みの金額が、今の計算と違っています。",
        controls: differing && <LinkButton href={correctionOf(differing)} label="訂正の内容を確認する" primary />,
      };
    case "mend":
      return { words: "料金表の設定に誤りがあります。上に表示された内容を、システムのご担当者に伝えてください。" };
    case "update": {
      const othersWait = status.areas.some(({ gaps }) => gaps.some(({ obstacle }) => obstacle.kind === "lacking"));
      return {
        words: "貿易統計の品目コードが変わったため、計算できない区域があります。下に表示された内容を確認してください。",
        controls: othersWait && <Form action="fetch" button="貿易統計を取得する" />,
      };
    }
    case "fetch":
      return {
        words: `${meterMonthText(month)}は、${monthText(windowOf(month).to)}の貿易統計（${monthText(addMonths(month, -2))}の末ごろに公表）を待っています。`,
        controls: (
          <>
            <Form action="fetch" button="貿易統計を取得する" primary />
            <LinkButton href="/import" label="平均価格を入力する" />
          </>
        ),
      };
    case "series":
      return {
        words: `${meterMonthText(month)}の計算に必要な値（CPや為替など）が、そろっていません。`,
        controls: <LinkButton href="/import#series" label="値を入力する" primary />,
      };
    case "bundle":
      return {
        words:
          "ホームページは、まだ新しい内容になっていません。掲載用ファイルを保存して、ホームページのご担当者に渡してください。",
        controls: (
          <>
            <Form action="bundle" button={BUNDLE} primary />
            {counts.published > 0 && print}
          </>
        ),
      };
    case "backup":
      return {
        words: "最後に、控えを保存してください。",
        controls: (
          <>
            <Form action="backup" button="控えを保存する" primary />
            {counts.published > 0 && print}
          </>
        ),
      };
    case "none":
      return {
        words: `${meterMonthText(month)}の作業は終わっています。次は、${monthText(addMonths(month, -1))}の末ごろです。`,
        controls: print,
      };
  }
}
