import { type VNode } from "preact";
import { someOf } from "../../adjust/grouping.ts";
import { addMonths, type Month, monthOf, monthText } from "../../core/calendar.ts";
import { sentences, verbatim } from "../../core/language.ts";
import { distinct, present } from "../../core/lists.ts";
import { NO_MEMORY, type Recall } from "../../core/memory.ts";
import { byName } from "../../core/names.ts";
import { Refusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { describeFault } from "../../input/fault.ts";
import { drawBlock } from "../../notice/html/blocks.tsx";
import { meterMonthText } from "../../notice/japanese.ts";
import { spanText, versionSections } from "../../notice/view/tariff.ts";
import { editableFolders } from "../../operations/project/editing.ts";
import { isStarterArea } from "../../operations/project/start.ts";
import { progressOf } from "../../operations/status/next-step.ts";
import { readStatus } from "../../operations/status/status.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type Area } from "../../tariff/area.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { type Page, type Visit } from "../desk.ts";
import { CompanyForm } from "../parts/company-form.tsx";
import { FileInput, Form, Input, MonthSelect, TABLE_FILES } from "../parts/forms.tsx";
import { LinkButton, List, Panel } from "../parts/layout.tsx";
import { Boxes } from "../parts/said.tsx";
import { SheetForm } from "../parts/sheet-form.tsx";

const SHOWS_THE_DRAFT = verbatim("この画面の内容は、AWSのものと異なります。");

export async function tariffsPage({ workspace }: Visit): Promise<Page> {
  const status = await readStatus(workspace, { mayBeEmpty: true });
  const tariffs = status.draft ? await loadTariffs(workspace.folders) : status.tariffs;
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
      <Boxes kind="caution" items={present(status.draft && sentences(SHOWS_THE_DRAFT, status.draft))} />
      <Boxes kind="fault" items={faultsIn(tariffs).map(describeFault)} />
      {tariffs.warnings.length > 0 && (
        <details class="panel">
          <summary>{`設定についての注意が${tariffs.warnings.length}件あります（分からないものは、システムのご担当者へ）`}</summary>
          <Boxes kind="caution" items={someOf(tariffs.warnings.map(describeFault))} />
        </details>
      )}
      <Panel title="料金を改定する、区域を増やす">
        <SheetForm areas={areas} from={published ? addMonths(published, 1) : now} />
      </Panel>
      {areas.length > 0 && (
        <>
          <Panel title="登録済みの料金の誤りを直す">
            <p>誤りのある期間を選んでください。</p>
            <div class="row">
              {periodsOf(areas).map(({ from, words }) => (
                <LinkButton key={from} href={`/tariffs/mend/${from}`} label={words} />
              ))}
            </div>
          </Panel>
          <h2>登録されている料金</h2>
          {areas.toSorted(byName).map((area) => (
            <Versions
              key={area.id}
              area={area}
              isOpen={areas.length <= AREAS_UNFOLDED}
              memory={workspace.folders.memory ?? NO_MEMORY}
            />
          ))}
        </>
      )}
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

const AREAS_UNFOLDED = 3;

function Versions({ area, isOpen, memory }: { area: Area; isOpen: boolean; memory: Recall }): VNode {
  const sections = memory.recall(`versions of ${area.id}`, [area.versions], () => versionSections(area.versions));
  return (
    <details class="panel tariff" open={isOpen}>
      <summary>{areaWords(area).ja}</summary>
      {sections.map(({ heading, blocks }) => (
        <div key={heading}>
          <h3>{heading}</h3>
          {blocks.map(drawBlock)}
        </div>
      ))}
    </details>
  );
}

/** The spans in which no area's version changes. */
function periodsOf(areas: readonly Area[]): { from: Month; words: string }[] {
  const starts = distinct(areas.flatMap(({ versions }) => versions.map(({ from }) => from))).sort();
  return starts.map((from, index) => {
    const next = starts[index + 1];
    return { from, words: spanText(from, next && addMonths(next, -1)) };
  });
}

export async function mendPage({ workspace, parameters }: Visit): Promise<Page> {
  const month = parseMonth(parameters.month ?? "");
  if (!month) throw new Refusal(verbatim("直す期間が分かりません。「料金表」の画面から、選び直してください。"));
  const { areas } = await loadTariffs(await editableFolders(workspace));
  const period = periodsOf(areas).findLast(({ from }) => from <= month)?.words ?? meterMonthText(month);
  const content = (
    <Panel title={`${period}の料金`}>
      <p>
        この期間の料金表をExcelで開き、誤っている数字だけを直して保存します。掲載済みの月は、この後で続けて訂正します。
      </p>
      <div class="row">
        <LinkButton href={`/files/areas.xlsx?month=${month}`} label="この期間の料金表をダウンロード" />
        <LinkButton href={`/files/areas.xlsx?month=${month}&all=yes`} label="すべての列がある表をダウンロード" />
      </div>
      <Form action="choose-sheet" hidden={{ purpose: "mend", from: month }} primary button="内容を確認する">
        <FileInput name="file" label="直した一覧表" accept={TABLE_FILES} />
      </Form>
    </Panel>
  );
  return { title: "登録済みの料金の誤りを直す", content };
}
