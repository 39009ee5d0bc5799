import { type ComponentChildren, type VNode } from "preact";
import { rangeOf } from "../../adjust/grouping.ts";
import { addMonths, describeMonths, monthText, windowOf } from "../../core/calendar.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { type DifferenceGroup, type Progress } from "../../operations/status/next-step.ts";
import { type Status } from "../../operations/status/status.ts";
import { correctionAddress } from "../voice.ts";
import { Form } from "./forms.tsx";
import { LinkButton } from "./layout.tsx";

// Where the month stands, and the one thing to do next.

export function correctionOf({ causes, months }: DifferenceGroup): string {
  return correctionAddress({ months: rangeOf(months), causes });
}

export function Stages({ progress: { month, counts } }: { progress: Progress }): VNode {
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
      </ol>
    </>
  );
}

function howFar(count: number, areas: number): string {
  if (areas === 0) return "対象なし";
  if (count === areas) return "済み";
  return count === 0 ? "まだ" : `${areas}区域のうち${count}区域`;
}

interface NextProps {
  progress: Progress;
  status: Status;
  needsBundle: boolean;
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

function stepOf({ progress: { month, next, differences }, status, needsBundle }: NextProps): NextUp {
  const [differing] = differences;
  const notices = `/files/notices.pdf?month=${month}`;
  const handouts = [
    <LinkButton key="print" href={notices} label="お知らせを印刷する（PDF）" newTab />,
    needsBundle && <Form key="zip" action="bundle" button="ホームページ用のzipを作る" />,
  ];
  switch (next) {
    case "lost":
      return { words: "台帳がサイトより古いため、止めている区域があります。上に表示された内容を確認してください。" };
    case "run": {
      const ready = status.areas.flatMap((area) => area.ready);
      const canGoOut = `${describeMonths(ready).ja}検針分の${ready.length}件を掲載できます。金額は、下の表のとおりです。`;
      return {
        words: ready.length > 0 ? canGoOut : "サイトに載っていないお知らせがあります。",
        controls: <Form action="run" button="計算して掲載する" primary />,
      };
    }
    case "approve":
      return {
        words: "金額を確認して、承認してください。区域名を押すと、計算の過程と下書きを見られます。",
        controls: <LinkButton href={`${notices}&draft=yes`} label="回覧用の下書き（PDF）" newTab />,
      };
    case "doubts":
      return {
        words: "誤りかもしれない数値があるため、掲載を止めています。",
        controls: <LinkButton href="#doubts" label="理由を見る" primary />,
      };
    case "correct":
      return {
        words: "掲載済みの金額が、今の計算と違っています。",
        controls: differing && <LinkButton href={correctionOf(differing)} label="訂正の内容を確認する" primary />,
      };
    case "mend":
      return { words: "料金表の設定に誤りがあります。上に表示された内容を、システムのご担当者に伝えてください。" };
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
    case "backup":
      return {
        words: `${meterMonthText(month)}の掲載は済んでいます。最後に、控えを保存してください。`,
        controls: [...handouts, <Form key="backup" action="backup" button="控えを保存する" primary />],
      };
    case "none":
      return {
        words: `${meterMonthText(month)}の作業は終わっています。次は、${monthText(addMonths(month, -1))}の末ごろです。`,
        controls: handouts,
      };
  }
}
