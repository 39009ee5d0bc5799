import { type HeldMonth } from "../../adjust/assess.ts";
import { describeCauses } from "../../adjust/causes.ts";
import { describeAreaMonths, someOf } from "../../adjust/grouping.ts";
import { isInDoubt } from "../../adjust/holds/hold.ts";
import { present } from "../../core/lists.ts";
import { describeFault } from "../../input/fault.ts";
import { isStarterArea } from "../../operations/project/start.ts";
import { projectsUnder } from "../../operations/project/take-over.ts";
import { type AreaStatus, type Glance } from "../../operations/status/area-status.ts";
import { type Handover, readHandover } from "../../operations/status/handover.ts";
import { progressOf } from "../../operations/status/next-step.ts";
import { describeNewest, readStatus } from "../../operations/status/status.ts";
import { type Page, type Visit } from "../desk.ts";
import { lastBackupText } from "../figures.ts";
import { ApprovalForm, Doubts, GlanceList, type GlanceRow, SheetNumbers, TypedFigures } from "../parts/holds.tsx";
import { LinkButton, Panel } from "../parts/layout.tsx";
import { correctionOf, Errands, Next, Stages } from "../parts/progress.tsx";
import { Boxes } from "../parts/said.tsx";
import { Setup } from "./setup.tsx";

export async function homePage({ workspace, desk }: Visit): Promise<Page> {
  const status = await readStatus(workspace, { mayBeEmpty: true });
  const { tariffs, today, errors, reminders, notes } = status;
  const areas = tariffs.areas.filter((area) => !isStarterArea(area));
  const faults = (
    <Boxes
      kind="fault"
      items={[...errors.map(describeFault), ...someOf([...status.lost.values()].map(({ why }) => why))]}
    />
  );
  const hasBegun = status.areas.some(
    ({ area, recorded }) => recorded && !tariffs.areas.some((each) => each.id === area && isStarterArea(each)),
  );
  const homes = areas.length === 0 && workspace.storage.folder ? (desk.options.places?.homes ?? []) : [];
  const setup = !hasBegun && (areas.length === 0 || areas.some(({ sample }) => !sample)) && (
    <Setup areas={areas} company={tariffs.companyFile} today={today} projects={await projectsUnder(homes)} />
  );
  if (setup && areas.length === 0) return { title: "はじめの準備", content: [faults, setup] };

  const handover = await readHandover(workspace);
  const progress = progressOf(status, handover);
  const standing = { progress, status, handover };
  const glances = new Map(status.areas.map((area) => [area.area, { area, all: area.glances() }]));
  const rowsOf = (months: readonly HeldMonth[]): Required<Omit<GlanceRow, "state">>[] =>
    months.flatMap(({ area: id, month }) => {
      const own = glances.get(id);
      return own ? { area: own.area, glance: own.all.find((each) => each.month === month) ?? { month } } : [];
    });
  const glancesOf = (months: readonly HeldMonth[]): Partial<Glance>[] => rowsOf(months).map(({ glance }) => glance);
  const unheld = [...glances.values()].flatMap(({ area: { held, ready }, all }) =>
    all.filter(({ month, awaitsStatistics }) => ready.includes(month) || (awaitsStatistics && held.length === 0)),
  );
  const routine = progress.holds.find(({ doubts }) => doubts.length === 0);

  const content = (
    <>
      {faults}
      {setup}
      <Boxes kind="caution" items={present(status.draft)} />
      <Stages {...standing} />
      <Panel title="次にすること" kind="next">
        <Next {...standing} />
        {["run", "bundle", "backup", "none"].includes(progress.next) && <TypedFigures glances={unheld} name="unheld" />}
        {routine && progress.next === "approve" && (
          <>
            <TypedFigures glances={glancesOf(routine.months)} name="routine" />
            <GlanceList caption="承認待ちの料金" rows={rowsOf(routine.months)} />
            <SheetNumbers months={routine.months} />
            <ApprovalForm months={routine.months} primary />
          </>
        )}
      </Panel>
      <Errands {...standing} />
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
          <LinkButton href={correctionOf(group)} label="前後の金額を見る" />
        </Panel>
      ))}
      <Boxes kind="caution" items={[...reminders, ...progress.stragglers]} />
      <h2>区域ごとの状況</h2>
      <GlanceList
        caption="区域ごとの状況"
        rows={[...glances.values()].map(({ area, all }) => ({
          area,
          glance: all[0],
          state: status.lost.has(area.area) ? "停止中" : stateOf(area, handover),
        }))}
      />
      <p class="note">{describeNewest(status.newest).ja}</p>
      {hasBegun && status.lastBackup && <p class="note">{lastBackupText(status.lastBackup, today)}</p>}
    </>
  );
  return { title: setup ? "はじめの準備" : "今月の作業", content, shows: present(...notes, status.draft) };
}

function stateOf(
  { area, withdrawn, held, ready, differing, overdue, recorded }: AreaStatus,
  { behind }: Handover,
): string {
  const unsent = behind.has(area) && "サイトに未反映";
  if (withdrawn) return present("掲載終了", unsent).join("・");
  const states = present(
    held.length > 0 && (held.some(isInDoubt) ? "要確認" : "承認待ち"),
    ready.length > 0 && "掲載できます",
    unsent,
    differing.length > 0 && "掲載済みと相違",
    overdue && "遅れ",
  );
  return states.join("・") || (recorded ? "掲載済み" : "原料価格待ち");
}
