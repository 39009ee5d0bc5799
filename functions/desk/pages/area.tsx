import { type VNode } from "preact";
import { describeObstacle } from "../../adjust/gap-messages.ts";
import { isInDoubt } from "../../adjust/holds/hold.ts";
import { monthText } from "../../core/calendar.ts";
import { verbatim } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { Marks, Sections } from "../../notice/html/blocks.tsx";
import { Links } from "../../notice/html/page.tsx";
import { meterMonthText } from "../../notice/japanese.ts";
import { type Loss } from "../../operations/status/all-areas.ts";
import { readAreaMonth } from "../../operations/status/status.ts";
import { endOf } from "../../tariff/area.ts";
import { type Page, type Visit } from "../desk.ts";
import { partsText } from "../figures.ts";
import { Form } from "../parts/forms.tsx";
import { ApprovalForm, Doubts, TypedFigures } from "../parts/holds.tsx";
import { LinkButton, Panel } from "../parts/layout.tsx";
import { Boxes, Said } from "../parts/said.tsx";
import { correctionAddress } from "../voice.ts";

const MONTHS_OFFERED = 12;

export async function areaMonthPage({ workspace, parameters }: Visit): Promise<Page> {
  const wanted = parseMonth(parameters.month ?? "");
  const { status, months, month, view } = await readAreaMonth(workspace, parameters.id ?? "", wanted);
  const [area] = status.areas;
  const lost = status.lost.get(parameters.id ?? "");
  if (lost && (lost.isOfATurn || !area))
    return { title: area?.name ?? "台帳にない区域", content: <Lost area={parameters.id ?? ""} loss={lost} /> };
  if (!area) throw new Refusal(verbatim("この区域は見つかりません。"));
  const hidden = { area: area.area };
  if (area.withdrawn) {
    const content = [
      <p key="state">この区域は、掲載を終了しています。</p>,
      <Form key="form" action="reinstate" hidden={hidden} signed button="掲載を再開する" />,
    ];
    return { title: area.name, content };
  }

  const tariff = status.tariffs.areas.find(({ id }) => id === area.area);
  const ends = tariff && endOf(tariff);
  const held = area.held.find((each) => each.month === month);
  const differing = area.differing.find((each) => each.month === month);
  const obstacle = view ? undefined : area.gaps.find((gap) => gap.month === month)?.obstacle;
  const refusal = area.refused.find((each) => each.month === month)?.reason;
  const whyNone = refusal ?? (obstacle && describeObstacle(obstacle, [month], status.inputs.book));
  const content = (
    <>
      <Boxes kind="fault" items={present(lost?.why)} />
      <Links
        label="検針月"
        kind="buttons"
        links={months.slice(-MONTHS_OFFERED).map((each) => [monthText(each), `/areas/${area.area}/${each}`])}
      />
      {held && (
        <Panel
          title={isInDoubt(held) ? "要確認：掲載を止めています" : "承認待ち"}
          kind={isInDoubt(held) ? "doubt" : "next"}
        >
          {isInDoubt(held) ? <Doubts months={[held]} /> : <p>下の下書きを確認して、承認してください。</p>}
          {held.breakdown && <p>{`ガス料金：${partsText(held.breakdown)}`}</p>}
          <TypedFigures glances={area.glances().filter((each) => each.month === month)} name="held" />
          <p class="note">{`確認番号 ${held.fingerprint}（この画面を開いた後に金額が変わると、承認されません）`}</p>
          <ApprovalForm months={[held]} primary />
        </Panel>
      )}
      {differing && (
        <Panel title="掲載済みの金額と、今の計算が違います" kind="doubt">
          {differing.refusal ? (
            <Said messages={[differing.refusal]} />
          ) : (
            <LinkButton href={correctionAddress({ ...hidden, months: month })} primary label="訂正の内容を確認する" />
          )}
        </Panel>
      )}
      {view ? (
        <article class="panel">
          <h2>{view.title}</h2>
          <Marks marks={view.marks} />
          <p>{view.lead}</p>
          <LinkButton
            href={`/files/notices.pdf?${new URLSearchParams({ ...hidden, month, draft: "yes" })}`}
            newTab
            label="PDFで見る"
          />
          <Sections sections={view.sections.filter(({ id }) => id !== "quick")} nested />
        </article>
      ) : (
        <Boxes kind="caution" items={[whyNone ?? verbatim("この月のお知らせはありません。")]} />
      )}
      <Panel title="この区域をやめるとき">
        <p>
          {ends
            ? `この区域は、${meterMonthText(ends)}で供給を終了します。`
            : "供給を終えるときは、最後の検針月を決めます。それまでのお知らせは、そのまま残ります。"}
        </p>
        <div class="row">
          {tariff && <LinkButton href={`/end/${area.area}`} label={ends ? "供給の終了を変更する" : "供給を終了する"} />}
          <a href={`/withdraw/${area.area}`}>過去の分も含めて、掲載を終了する</a>
        </div>
      </Panel>
    </>
  );
  return { title: `${area.name}　${meterMonthText(month)}`, content, shows: status.notes };
}

/** The site has more of the area than the ledger, so only a person can say how it is to stand. */
function Lost({ area, loss: { why, isOfATurn } }: { area: string; loss: Loss }): VNode {
  return (
    <>
      <Boxes kind="fault" items={[why]} />
      <Panel title="この区域を、掲載終了にする">
        <LinkButton href={`/withdraw/${area}`} label="掲載終了の内容を確認する" />
      </Panel>
      {isOfATurn && (
        <Panel title="この区域を、掲載中にする">
          <Form action="reinstate" hidden={{ area }} signed button="掲載を再開する" />
        </Panel>
      )}
    </>
  );
}
