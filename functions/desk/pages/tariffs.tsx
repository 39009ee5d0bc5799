import { type VNode } from "preact";
import { someOf } from "../../adjust/grouping.ts";
import { addMonths, monthOf, monthText } from "../../core/calendar.ts";
import { describeFault } from "../../input/fault.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { describeEffect } from "../../operations/areas/effect.ts";
import { type AreaChange, importAreas } from "../../operations/areas/import-areas.ts";
import { isStarterArea } from "../../operations/project/start.ts";
import { progressOf } from "../../operations/status/next-step.ts";
import { readStatus } from "../../operations/status/status.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { type Page, type Visit } from "../desk.ts";
import { CompanyForm } from "../parts/company-form.tsx";
import { Form, Input, MonthSelect } from "../parts/forms.tsx";
import { LinkButton, List, Panel, Remarks } from "../parts/layout.tsx";
import { Boxes } from "../parts/said.tsx";
import { SheetForm } from "../parts/sheet-form.tsx";
import { NEEDS_DEPLOYMENT } from "../voice.ts";

export async function tariffsPage({ workspace }: Visit): Promise<Page> {
  const status = await readStatus(workspace, { mayBeEmpty: true });
  const tariffs = status.needsDeployment ? await loadTariffs(workspace.folders) : status.tariffs;
  const company = tariffs.companyFile;
  const now = monthOf(status.today);
  const published = status.areas
    .flatMap(({ recorded }) => recorded ?? [])
    .sort()
    .at(-1);
  const areas = tariffs.areas.filter((area) => !isStarterArea(area));
  const remarks = Object.entries(company.settings.remarks ?? {}).sort();
  const remarkRows = remarks.reverse().map(([month, text]) => [monthText(month), text]);
  const content = (
    <>
      {status.needsDeployment && (
        <p class="box caution">{`この画面の内容は下書きで、AWSのものと異なります。${NEEDS_DEPLOYMENT}`}</p>
      )}
      <Boxes kind="fault" items={faultsIn(tariffs).map(describeFault)} />
      {tariffs.warnings.length > 0 && (
        <details class="panel">
          <summary>{`設定についての注意が${tariffs.warnings.length}件あります（分からないものは、システムのご担当者へ）`}</summary>
          <Boxes kind="caution" items={someOf(tariffs.warnings.map(describeFault))} />
        </details>
      )}
      <Panel title="区域ごとの料金表">
        <SheetForm areas={areas} from={published ? addMonths(published, 1) : now} />
      </Panel>
      <Panel title="お知らせに添える一言">
        {remarks.length > 0 && <List caption="登録済みの一言" columns={["検針月", "一言"]} rows={remarkRows} />}
        <Form action="remark" signed button="一言を保存する">
          <MonthSelect label="載せる月" value={progressOf(status).month} span={[now, 12, 6]} />
          <Input name="remark" label="一言" hint="その月の全区域のお知らせに載ります。空欄で保存すると消えます。" />
        </Form>
      </Panel>
      <Panel title="会社情報">
        <p>お知らせに載る会社名や連絡先です。変えても、訂正にはなりません。</p>
        <CompanyForm file={company} />
      </Panel>
    </>
  );
  return { title: "料金表", content };
}

export async function sheetPreviewPage({ workspace, desk, parameters }: Visit): Promise<Page> {
  const { file, request } = desk.sheet(parameters.upload);
  const preview = await importAreas(workspace, file, { ...request, dryRun: true });
  const { areas, absent, remarks, warnings, fingerprint } = preview;
  const added = areas.filter(({ status }) => status === "added");
  const changed = areas.filter(({ status }) => status === "changed");
  const others = absent.filter((area) => !isStarterArea({ ...area, sample: true }));
  const hidden = { upload: parameters.upload, fingerprint };
  const unchanged = areas.length - added.length - changed.length;
  const when = request.mend
    ? "登録済みの料金の誤りを直します。掲載済みの月は、続けて訂正してください。"
    : `${meterMonthText(request.from)}から適用します。`;
  const content = (
    <>
      <Panel title={`追加${added.length}区域・変更${changed.length}区域・変更なし${unchanged}区域`} kind="next">
        {added.length + changed.length > 0 ? (
          <>
            <p>{`「${file.name}」の内容は、下のとおりです。${when}`}</p>
            <Form action="apply-sheet" hidden={hidden} primary signed button="この内容で反映する" />
          </>
        ) : (
          <p>今の料金表と同じですので、反映するものはありません。書き換えた後に保存したか、確かめてください。</p>
        )}
        <LinkButton href="/tariffs" label="やめる" />
      </Panel>
      <Boxes kind="caution" items={warnings.map(describeFault)} />
      <Remarks remarks={remarks} />
      {others.length > 0 && (
        <p class="box caution">{`表にない区域は、そのままにします：${others.map(({ name }) => name).join("、")}`}</p>
      )}
      {[...changed, ...added].map((change) => (
        <AreaChanges key={change.area} change={change} />
      ))}
    </>
  );
  return { title: "料金表の変更の確認", content };
}

function AreaChanges({ change: { area, name, status, changes, household } }: { change: AreaChange }): VNode {
  const isNew = status === "added";
  const rows = changes.map(({ item, before, after }) => (isNew ? [item, after] : [item, before, after]));
  return (
    <details class="panel" open={!isNew}>
      <summary>
        {`${isNew ? "追加" : "変更"}：${name}（${area}）`}
        {household && <span class="note">{describeEffect(household).ja}</span>}
      </summary>
      <List caption={name} columns={isNew ? ["項目", "内容"] : ["項目", "旧", "新"]} rows={rows} />
    </details>
  );
}
