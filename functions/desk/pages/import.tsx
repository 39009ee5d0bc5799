import { type VNode } from "preact";
import { addMonths, dayText, monthOf, monthsIn, monthText } from "../../core/calendar.ts";
import { exact, percentChange } from "../../core/decimal.ts";
import { distinctWords, listed } from "../../core/language.ts";
import { distinctBy } from "../../core/lists.ts";
import { MOST_SHOWN, type NewFigure } from "../../intake/new-figures.ts";
import { numberText } from "../../notice/japanese.ts";
import { NOTHING } from "../../notice/view/blocks.ts";
import { previewImport } from "../../operations/figures/import.ts";
import { progressOf } from "../../operations/status/next-step.ts";
import { describeNewest, readStatus } from "../../operations/status/status.ts";
import { describeNeed, fuelsOf } from "../../pricing/formula/needs.ts";
import { FUEL_NAMES, FUELS } from "../../pricing/terms.ts";
import { countFigures, type SubsidyRow } from "../../statistics/contents.ts";
import { describeEntered, type EnteredFigure, enteredFigures } from "../../statistics/entered.ts";
import { unlikelySubsidy } from "../../tariff/national.ts";
import { declaredSeries } from "../../tariff/series.ts";
import { type Page, type Visit } from "../desk.ts";
import {
  averageMonthsText,
  bothMonthsText,
  FileInput,
  Form,
  Input,
  MonthSelect,
  Select,
  TABLE_FILES,
} from "../parts/forms.tsx";
import { LinkButton, List, Panel, Remarks } from "../parts/layout.tsx";
import { Boxes } from "../parts/said.tsx";
import { ConfirmWords } from "../parts/words.tsx";

/** The government announces three months at a time, and the month after them has none. */
const SUBSIDY_ROWS = 4;

export async function importPage({ workspace }: Visit): Promise<Page> {
  const status = await readStatus(workspace, { mayBeEmpty: true });
  const { month } = progressOf(status);
  const now = monthOf(status.today);
  const used = new Set(
    status.tariffs.areas.flatMap(({ versions }) => versions.slice(-2).flatMap((terms) => fuelsOf(terms, terms.from))),
  );
  const fuels = FUELS.filter((fuel) => used.has(fuel) || (used.size === 0 && fuel !== "lpgTotal"));
  const series = distinctBy(declaredSeries(status.folders), ({ name }) => name);
  const awaited = status.areas
    .flatMap(({ gaps }) => gaps)
    .flatMap((gap) => (gap.month <= month && "needs" in gap.obstacle ? gap.obstacle.needs : []))
    .filter(({ kind }) => kind === "series");
  const [unsubsidised = month] = status.areas
    .flatMap(({ held }) => held)
    .flatMap((held) => (held.holds.some(({ cause }) => cause.startsWith("subsidy")) ? held.month : []))
    .sort();
  const content = (
    <>
      <Panel title="貿易統計">
        <p>{`${describeNewest(status.newest).ja}。取得すると、計算できるようになった月を続けて計算します。承認が不要な区域は、そのまま掲載されます。`}</p>
        <Form action="fetch" button="貿易統計を取得する" />
        <p>
          <a href="/import/by-hand">取得できないときは、ブラウザーでダウンロードする</a>
        </p>
      </Panel>
      <Panel title="ファイルから取り込む">
        <p>
          平均価格、国の支援額、CPや為替の表、e-Statや税関のファイルを選びます。読み取った内容を確認してから取り込みます。
        </p>
        <Form action="choose-figures" button="ファイルの内容を確認する">
          <FileInput name="file" label="ExcelかCSVのファイル" accept={TABLE_FILES} />
        </Form>
      </Panel>
      <Panel title="原料の平均価格を入力する">
        <p>卸元などから受け取った3か月平均の価格です。貿易統計からの計算より優先します。</p>
        <Form action="type-averages" button="平均価格を確認する">
          <MonthSelect label="平均価格を適用する月" value={month} span={[now, 24, 2]} words={averageMonthsText} />
          {fuels.map((fuel) => (
            <Input key={fuel} name={`value:${fuel}`} label={`${FUEL_NAMES[fuel]}（円/トン）`} type="number" />
          ))}
        </Form>
      </Panel>
      {series.length > 0 && (
        <Panel id="series" title="CPや為替などを入力する">
          {awaited.length > 0 && <p>{`足りない値：${listed(distinctWords(awaited.map(describeNeed))).ja}`}</p>}
          <Form action="type-series" button="入力した値を確認する">
            <MonthSelect
              label="何月の値か"
              value={awaited[0]?.window.to ?? now}
              span={[now, 36, 2]}
              words={monthText}
            />
            {series.map(({ name, label, unit }) => (
              <Input key={name} name={`value:${name}`} label={unit ? `${label}（${unit}）` : label} type="number" />
            ))}
          </Form>
        </Panel>
      )}
      <Panel id="subsidy" title="国の支援額を入力する">
        <p>国の発表は「使用分」の月で書かれています。支援がない月は、0と入力します。空欄の月は、変えません。</p>
        <Form action="type-subsidy" button="支援額を確認する">
          {monthsIn({ from: unsubsidised, to: addMonths(unsubsidised, SUBSIDY_ROWS - 1) }).map((each, index) => {
            const row = index === 0 ? "" : `#${index + 1}`;
            return (
              <div key={each} class="row">
                <MonthSelect
                  name={`month${row}`}
                  label={`対象の月（${index + 1}つ目）`}
                  value={each}
                  span={[now, 24, 12]}
                  words={bothMonthsText}
                />
                <Input name={`value:支援単価${row}`} label={`${index + 1}つ目の支援単価（円/m³）`} type="number" />
              </div>
            );
          })}
        </Form>
      </Panel>
      <RetractionPanel figures={enteredFigures(status.inputs.book.entries)} />
    </>
  );
  return { title: "取り込み", content };
}

/** The newest import stands first, since a slip is mostly noticed at once. Nothing is chosen beforehand. */
function RetractionPanel({ figures }: { figures: readonly EnteredFigure[] }): VNode | null {
  if (figures.length === 0) return null;
  const thatCount = new Map(figures.map((figure) => [describeEntered(figure).en, figure]));
  const choices = [...thatCount.values()]
    .sort((a, b) => b.release.sequence - a.release.sequence || b.month.localeCompare(a.month))
    .map((figure): [string, string] => {
      const { name, month, value, release } = figure;
      const words = `${describeEntered(figure).ja}：${numberText(value)}（${dayText(release.receivedOn)}に入力）`;
      return [`${name} ${month} ${value}`, words];
    });
  return (
    <Panel id="entered" title="入力した値を取り消す">
      <p>予測で入力した値や、月を間違えた値を取り消します。掲載済みの金額は変わりません。</p>
      <Form action="retract" signed button="この値を取り消す">
        <Select name="figure" label="取り消す値" choices={[["", "選んでください"], ...choices]} />
      </Form>
    </Panel>
  );
}

export async function importPreviewPage({ workspace, desk, parameters }: Visit): Promise<Page> {
  const { file, contents, figures, replaces } = await previewImport(workspace, desk.upload(parameters.upload).file);
  const { imports, subsidies, remarks } = contents;
  const rows = [...figures.slice(-MOST_SHOWN).map(figureRow), ...subsidies.map(subsidyRow)];
  const columns = ["月", "項目", "値", "前月の値", "前月比"];
  const content = (
    <>
      <p>{`「${file.name}」から、${countFigures(contents)}件の値を読み取りました。まだ取り込んでいません。`}</p>
      {rows.length > 0 && <List caption="読み取った値" columns={columns} rows={rows} figures={[2, 3, 4]} />}
      {rows.length < countFigures(contents) && (
        <p class="note">すでに台帳にある値と、古い月の値は、表示を省いています。</p>
      )}
      <Boxes kind="caution" items={subsidies.flatMap(({ yenPerM3 }) => unlikelySubsidy(yenPerM3) ?? [])} />
      {replaces.length > 0 && (
        <p class="box caution">{`入力済みの値があります。${listed(replaces).ja}置き換えます。月の選び間違いがないか、確かめてください。`}</p>
      )}
      <Remarks remarks={remarks} />
      <Form action="import" hidden={{ upload: parameters.upload }} primary signed button="この内容で取り込む">
        <ConfirmWords remarks={remarks} />
        {imports.length > 0 && (
          <Input name="released" label="統計の公表日" hint="今日公表されたものであれば、空欄のままにします。" short />
        )}
      </Form>
      <LinkButton href="/import" label="やめる" />
    </>
  );
  return { title: "取り込む内容の確認", content };
}

function figureRow(figure: NewFigure): string[] {
  const { kind, month, price, previous } = figure;
  const name = kind === "series" ? figure.label : `${FUEL_NAMES[figure.fuel]}（円/トン）`;
  const when = { average: averageMonthsText(month), imports: `${monthText(month)}の輸入`, series: monthText(month) };
  const change = previous && exact(previous).gt(0) ? percentChange(previous, price).replace("-", "△") : NOTHING;
  return [when[kind], name, numberText(price), previous ? numberText(previous) : NOTHING, change];
}

function subsidyRow({ meterMonth, yenPerM3 }: SubsidyRow): string[] {
  return [bothMonthsText(meterMonth), "国の支援（円/m³）", numberText(yenPerM3), NOTHING, NOTHING];
}
