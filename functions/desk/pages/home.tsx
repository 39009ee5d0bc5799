import { type ComponentChildren, type VNode } from "preact";
import { type HeldMonth } from "../../adjust/assess.ts";
import { describeCauses } from "../../adjust/causes.ts";
import { type AreaAndMonth, describeAreaMonths, rangeOf } from "../../adjust/grouping.ts";
import { isInDoubt } from "../../adjust/holds/hold.ts";
import { addMonths, describeMonths, monthText, windowOf } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { describeFault } from "../../input/fault.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { isStarterArea } from "../../operations/project/start.ts";
import { type AreaStatus, type Glance } from "../../operations/status/area-status.ts";
import { type DifferenceGroup, type NextStep, type Progress, progressOf } from "../../operations/status/next-step.ts";
import { describeNewest, readStatus, type Status } from "../../operations/status/status.ts";
import { loadCompany } from "../../tariff/company.ts";
import { type Page, type Visit } from "../desk.ts";
import { Form } from "../parts/forms.tsx";
import { ApprovalForm, Doubts, GlanceList, TypedFigures } from "../parts/holds.tsx";
import { Boxes, LinkButton, Panel } from "../parts/layout.tsx";
import { deskText, NEEDS_DEPLOYMENT } from "../wording.ts";
import { Setup } from "./setup.tsx";

export async function homePage({ workspace }: Visit): Promise<Page> {
  const status = await readStatus(workspace, false, { mayBeEmpty: true });
  const { tariffs, today, errors, reminders, notes } = status;
  const areas = tariffs.areas.filter((area) => !isStarterArea(area));
  const faults = <Boxes kind="fault" items={errors.map(describeFault)} />;
  const hasBegun = status.areas.some(
    ({ area, recorded }) => recorded && !tariffs.areas.some((each) => each.id === area && isStarterArea(each)),
  );
  const setup = !hasBegun && (areas.length === 0 || areas.some(({ sample }) => !sample)) && (
    <Setup areas={areas} company={loadCompany(workspace.folders.own)} today={today} />
  );
  if (setup && areas.length === 0) return { title: "はじめの準備", content: [faults, setup] };

  const progress = progressOf(status);
  const byId = new Map(status.areas.map((area) => [area.area, area]));
  const rowsOf = (
    months: readonly HeldMonth[],
  ): { area: AreaStatus; glance: Pick<Glance, "month"> & Partial<Glance> }[] =>
    months.flatMap(({ area: id, month }) =>
      present(byId.get(id)).map((area) => ({
        area,
        glance: area.glances.find((each) => each.month === month) ?? { month },
      })),
    );
  const glancesOf = (months: readonly Pick<AreaAndMonth, "area" | "month">[]): Glance[] =>
    months.flatMap(({ area, month }) => byId.get(area)?.glances.filter((each) => each.month === month) ?? []);
  const unheld = status.areas.flatMap(({ glances, held, ready }) =>
    glances.filter(({ month, awaitsStatistics }) => ready.includes(month) || (awaitsStatistics && held.length === 0)),
  );
  const routine = progress.holds.find(({ doubts }) => doubts.length === 0);
  const content = (
    <>
      {faults}
      {setup}
      <Stages progress={progress} />
      <Panel title="次にすること" kind="next">
        <Next progress={progress} status={status} isLocal={"data" in workspace.place} />
        {["run", "none"].includes(progress.next) && <TypedFigures glances={unheld} name="unheld" />}
        {routine && progress.next === "approve" && (
          <>
            <TypedFigures glances={glancesOf(routine.months)} name="routine" />
            <GlanceList caption="承認を待っている料金" rows={rowsOf(routine.months)} />
            <ApprovalForm months={routine.months} primary />
          </>
        )}
      </Panel>
      {progress.holds
        .filter(({ doubts }) => doubts.length > 0)
        .map(({ doubts, months }, index) => (
          <Panel
            key={doubts.join()}
            id={index === 0 ? "doubts" : undefined}
            title={`要確認：${describeCauses(doubts).ja}`}
            kind="doubt"
          >
            <Doubts months={months} />
            <TypedFigures glances={glancesOf(months)} name={doubts.join()} />
            <GlanceList caption={describeCauses(doubts).ja} rows={rowsOf(months)} />
            <ApprovalForm months={months} name={doubts.join()} />
          </Panel>
        ))}
      {progress.differences.map((group) => (
        <Panel
          key={group.causes.join()}
          title={`掲載済みの金額と違います：${describeCauses(group.causes).ja}`}
          kind="doubt"
        >
          <p>{`${describeAreaMonths(group.months).ja}は、今の設定で計算すると金額が変わります。`}</p>
          <LinkButton href={correctionAddress(group)}>前後の金額を見る</LinkButton>
        </Panel>
      ))}
      <Boxes kind="caution" items={reminders} />
      <h2>区域ごとの状況</h2>
      <GlanceList
        caption="区域ごとの状況"
        rows={status.areas.map((area) => ({ area, glance: area.glances[0], state: stateOf(area) }))}
      />
      <p class="note">{deskText(describeNewest(status.newest))}</p>
    </>
  );
  return { title: setup ? "はじめの準備" : "今月の作業", content, shows: notes };
}

function correctionAddress({ causes, months }: DifferenceGroup): string {
  return `/correct?${new URLSearchParams({ months: rangeOf(months), causes: causes.join() })}`;
}

function stateOf({ withdrawn, held, ready, differing, overdue, recorded, published }: AreaStatus): string {
  if (withdrawn) return "掲載終了";
  const states = present(
    held.length > 0 && (held.some(isInDoubt) ? "要確認" : "承認待ち"),
    (ready.length > 0 || recorded !== published) && "掲載できます",
    differing.length > 0 && "掲載済みと相違",
    overdue && "遅れ",
  );
  return states.join("・") || (recorded ? "掲載済み" : "原料価格待ち");
}

function Stages({ progress: { month, counts } }: { progress: Progress }): VNode {
  const { areas, supplied, priced, held, published } = counts;
  const stages: [name: string, count: number][] = [
    ["原料価格", supplied],
    ["計算", priced],
    ["確認・承認", Math.max(0, priced - held)],
    ["掲載", published],
  ];
  return (
    <>
      <h2>{meterMonthText(month)}</h2>
      <ol class="stages">
        {stages.map(([name, count]) => (
          <li key={name} class={areas > 0 && count === areas ? "done" : undefined}>
            <strong>{name}</strong>
            {count === areas
              ? areas > 0
                ? "済み"
                : "対象なし"
              : count === 0
                ? "まだ"
                : `${areas}区域のうち${count}区域`}
          </li>
        ))}
      </ol>
    </>
  );
}

function Next({ progress, status, isLocal }: { progress: Progress; status: Status; isLocal: boolean }): VNode {
  const { month, next, differences } = progress;
  const ready = status.areas.flatMap(({ area, name, ready }) => ready.map((each) => ({ area, name, month: each })));
  const upload = isLocal && <Form action="bundle" button="ホームページ用のzipを作る" />;
  const steps: Record<NextStep, [words: string, ComponentChildren?]> = {
    deploy: [`このパソコンの料金表や会社情報が、AWSのものと異なります。${NEEDS_DEPLOYMENT}`],
    run: [
      ready.length > 0
        ? `${describeMonths(ready.map((each) => each.month)).ja}検針分の${ready.length}件を掲載できます。金額は、下の表のとおりです。`
        : "サイトに載っていないお知らせがあります。",
      <Form key="run" action="run" button="計算して掲載する" primary />,
    ],
    approve: [
      "金額を確認して、承認してください。区域名を押すと、計算の過程と下書きを見られます。",
      <LinkButton key="draft" href={`/files/notices.pdf?month=${month}&draft=yes`} newTab>
        回覧用の下書き（PDF）
      </LinkButton>,
    ],
    doubts: [
      "誤りかもしれない数値があるため、掲載を止めています。",
      <LinkButton key="doubts" href="#doubts" primary>
        理由を見る
      </LinkButton>,
    ],
    correct: [
      "掲載済みの金額が、今の計算と違っています。",
      differences[0] && (
        <LinkButton key="correct" href={correctionAddress(differences[0])} primary>
          訂正の内容を確認する
        </LinkButton>
      ),
    ],
    mend: ["区域ファイルに誤りがあります。上に表示された内容を、システムのご担当者に伝えてください。"],
    fetch: [
      `${meterMonthText(month)}は、${monthText(windowOf(month).to)}の貿易統計（${monthText(addMonths(month, -2))}の末ごろに公表）を待っています。`,
      <>
        <Form action="fetch" button="貿易統計を取得する" primary />
        <LinkButton href="/import">平均価格を入力する</LinkButton>
      </>,
    ],
    series: [
      `${meterMonthText(month)}の計算に必要な値（CPや為替など）が、そろっていません。`,
      <LinkButton key="series" href="/import#series" primary>
        値を入力する
      </LinkButton>,
    ],
    none: [
      `${meterMonthText(month)}の作業は終わっています。次は、${monthText(addMonths(month, -1))}の末ごろです。`,
      <>
        <LinkButton href={`/files/notices.pdf?month=${month}`} newTab>
          お知らせを印刷する（PDF）
        </LinkButton>
        {upload}
      </>,
    ],
  };
  const [words, controls] = steps[next];
  return (
    <>
      <p>{words}</p>
      <div class="row">{controls}</div>
    </>
  );
}
