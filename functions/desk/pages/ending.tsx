import { addMonths, monthOf, monthsBetween, monthText } from "../../core/calendar.ts";
import { verbatim } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { newestMonthIn } from "../../ledger/area-index.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { editableFolders } from "../../operations/project/editing.ts";
import { describeRemoval } from "../../operations/site/withdraw.ts";
import { readStatus } from "../../operations/status/status.ts";
import { lookAt } from "../../operations/stores/stores.ts";
import { endOf } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { type Page, type Visit } from "../desk.ts";
import { Checkbox, Form, Input, MonthSelect } from "../parts/forms.tsx";
import { LinkButton, Panel } from "../parts/layout.tsx";
import { Boxes } from "../parts/said.tsx";

// The two ways in which an area stops: its supply ends, or all its notices are withdrawn.

const MONTHS_AHEAD = 24;

export async function endPage({ workspace, parameters }: Visit): Promise<Page> {
  const [area] = (await loadTariffs(await editableFolders(workspace), { only: parameters.id })).areas;
  if (!area) throw new Refusal(verbatim("この区域は見つかりません。"));
  const published = await lookAt(workspace, async ({ ledger }) => newestMonthIn(await ledger.index(area.id)));
  const earliest = published ?? area.versions[0]?.from ?? monthOf(workspace.today);
  const ends = endOf(area);
  const coming = area.versions.filter(({ from }) => from > earliest).map(({ from }) => monthText(from));
  const ahead = MONTHS_AHEAD + Math.max(0, monthsBetween(earliest, monthOf(workspace.today)));
  const content = (
    <>
      <p>
        最後の検針月の後は、計算も掲載もしません。それまでのお知らせは残り、区域のページに、終了のご案内が載ります。
      </p>
      {coming.length > 0 && (
        <p class="box caution">{`${coming.join("、")}検針分からの料金が登録されています。それより前に終了すると、その料金は削除されます。`}</p>
      )}
      <Form action="end" hidden={{ area: area.id }} primary signed button="この月で供給を終了する">
        <MonthSelect label="最後の検針月" value={ends ?? earliest} span={[earliest, 0, ahead]} />
      </Form>
      {ends && (
        <Panel title="供給を続ける場合">
          <p>{`${meterMonthText(addMonths(ends, 1))}から、同じ料金で計算と掲載を続けます。`}</p>
          <Form action="end" name="undo" hidden={{ area: area.id, undo: "yes" }} signed button="供給の終了を取り消す" />
        </Panel>
      )}
      <LinkButton href={`/areas/${area.id}`} label="やめる" />
    </>
  );
  return { title: `${area.name}の供給を終了する`, content };
}

export async function withdrawalPage({ workspace, parameters: { id = "" } }: Visit): Promise<Page> {
  const { areas, lost } = await readStatus(workspace, { mayBeEmpty: true, area: id });
  const [area] = areas;
  if (!area && !lost.has(id)) throw new Refusal(verbatim("この区域は見つかりません。"));
  const name = area?.name ?? "この区域";
  const content = (
    <>
      <Boxes kind="caution" items={[describeRemoval(name, area?.months ?? [])]} />
      <Form action="withdraw" hidden={{ area: id }} signed button="掲載を終了する">
        <Input name="reason" label="終了する理由" hint="履歴に残ります。サイトには載りません。後から再開できます。" />
        <Checkbox name="checked" label="過去のお知らせも、お客さまから見えなくなることを確かめました" />
      </Form>
      <LinkButton href={`/areas/${id}`} label="やめる" />
    </>
  );
  return { title: `${name}の掲載を終了する`, content };
}
