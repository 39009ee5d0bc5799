import { type VNode } from "preact";
import { type AllAreasPublicationStatus } from "../../adjust/status/company-status.ts";
import {
  addMonths,
  formatJapaneseDay,
  formatJapaneseMonth,
  getMonthOfDay,
  listMonthsInRange,
  type Month,
} from "../../core/calendar.ts";
import { keepTruthy, listDistinct, listDistinctByKey, listGroupsByKey } from "../../core/lists.ts";
import { formatJapaneseNumber } from "../../notice/japanese-format.ts";
import { calculatePublishingProgress } from "../../operations/status/monthly-progress.ts";
import { findFirstMonthLackingAverages, findNeededSeriesMonths } from "../../operations/status/needed-figures.ts";
import { describeNewestStatistics, readWorkspaceStatus } from "../../operations/status/status.ts";
import { listFuelsUsedByFormula } from "../../pricing/formula/needs.ts";
import { FUELS, JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import {
  describeImportedFigure,
  findImportedFigureInForce,
  type ImportedFigureWithRelease,
  listActiveImportedFigures,
} from "../../statistics/ledger-entries/imported-figures.ts";
import { MAX_SUBSIDY_RANGE_MONTHS } from "../../statistics/subsidy-rows.ts";
import { type DeclaredSeries, loadDeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { ChangeForm } from "../components/change-form.tsx";
import {
  ActionForm,
  FileUploadField,
  formatMeterMonthWithWindow,
  formatUsageAndMeterMonth,
  InputField,
  MonthSelectField,
  SelectField,
  SPREADSHEET_FILE_EXTENSIONS,
} from "../components/forms.tsx";
import { TitledPanel } from "../components/layout.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";

/**
 * The subsidy form has four rows: the government announces three months at a time, and the month after them needs a
 * zero.
 */
const SUBSIDY_FORM_ROW_COUNT = 4;

const SUBSIDY_SPAN_CHOICES: [length: string, label: string][] = [
  ["", "その月だけ"],
  ["open", "その月以降ずっと（0円のみ）"],
  ...Array.from({ length: MAX_SUBSIDY_RANGE_MONTHS - 1 }, (_, index): [string, string] => [
    String(index + 2),
    `その月から${index + 2}か月間`,
  ]),
];

/**
 * Renders the page on which the clerk fetches statistics, uploads a file of figures, types figures, or retracts one.
 */
export async function renderImportFiguresPage({ workspace }: PageRequest): Promise<DeskPage> {
  const status = await readWorkspaceStatus(workspace, { mayBeEmpty: true });
  const { month } = calculatePublishingProgress(status);
  const currentMonth = getMonthOfDay(status.today);
  const usedFuels = new Set(
    status.tariffs.areas.flatMap(({ versions }) =>
      versions.slice(-2).flatMap((terms) => listFuelsUsedByFormula(terms, terms.from)),
    ),
  );
  const fuels = FUELS.filter((fuel) => usedFuels.has(fuel) || (usedFuels.size === 0 && fuel !== "lpgTotal"));
  const series = listDistinctByKey(loadDeclaredSeries(status.folders), ({ name }) => name);
  const [firstSubsidyMonth = month] = status.areas
    .flatMap(({ held }) => held)
    .flatMap((held) => (held.holds.some(({ cause }) => cause.startsWith("subsidy")) ? held.month : []))
    .sort();
  const fetchAdvice = workspace.people
    ? "貿易統計は、毎日自動で取得します。急ぐときだけ押してください。"
    : "取得しただけでは、掲載されません。「今月の作業」の画面で金額を確認してから、掲載します。";
  const content = (
    <>
      <TitledPanel title="貿易統計">
        <p>{`${describeNewestStatistics(status.newest).ja}。${fetchAdvice}`}</p>
        <ActionForm action="fetch" button="貿易統計を取得する" />
        <p>
          <a href="/import/by-hand">取得できないときは、ブラウザーでダウンロードする</a>
        </p>
      </TitledPanel>
      <TitledPanel title="ファイルから取り込む">
        <p>
          平均価格、国の支援額、CPや為替の表、e-Statや税関のファイルを選びます。読み取った内容を確認してから取り込みます。
        </p>
        <ActionForm action="choose-figures" button="ファイルの内容を確認する" purpose="ファイルの取り込み">
          <FileUploadField name="file" label="ExcelかCSVのファイル" accept={SPREADSHEET_FILE_EXTENSIONS} />
        </ActionForm>
      </TitledPanel>
      <TitledPanel title="原料の平均価格を入力する">
        <p>卸元などから受け取った3か月平均の価格です。貿易統計からの計算より優先します。</p>
        <ActionForm action="type-averages" button="平均価格を確認する" purpose="平均価格の入力">
          <MonthSelectField
            label="平均価格を適用する月"
            value={findFirstMonthLackingAverages(status)}
            span={[currentMonth, 24, 2]}
            formatLabel={formatMeterMonthWithWindow}
          />
          {fuels.map((fuel) => (
            <InputField
              key={fuel}
              name={`value:${fuel}`}
              label={`${JAPANESE_FUEL_NAMES[fuel]}（円/トン）`}
              type="number"
            />
          ))}
        </ActionForm>
      </TitledPanel>
      {series.length > 0 && <SeriesEntryPanel series={series} status={status} />}
      <TitledPanel id="subsidy" title="国の支援額を入力する">
        <p>国の発表は「使用分」の月で書かれています。支援がない月は、0と入力します。空欄の月は、変えません。</p>
        <p>
          支援のない状態が続くときは、「その月以降ずっと」を選んで0と入力すると、毎月の入力が要らなくなります。後で支援が決まったら、その月の分だけ入力します。
        </p>
        <ActionForm action="type-subsidy" button="支援額を確認する" purpose="支援額の入力">
          {listMonthsInRange({
            from: firstSubsidyMonth,
            to: addMonths(firstSubsidyMonth, SUBSIDY_FORM_ROW_COUNT - 1),
          }).map((each, index) => {
            const rowSuffix = index === 0 ? "" : `#${index + 1}`;
            return (
              <div key={each} class="row">
                <MonthSelectField
                  name={`month${rowSuffix}`}
                  label={`対象の月（${index + 1}つ目）`}
                  value={each}
                  span={[currentMonth, 24, 12]}
                  formatLabel={formatUsageAndMeterMonth}
                />
                <SelectField
                  name={`span${rowSuffix}`}
                  label={`${index + 1}つ目の期間`}
                  choices={SUBSIDY_SPAN_CHOICES}
                />
                <InputField
                  name={`value:支援単価${rowSuffix}`}
                  label={`${index + 1}つ目の支援単価（円/m³）`}
                  type="number"
                />
              </div>
            );
          })}
        </ActionForm>
      </TitledPanel>
      <RetractFigurePanel figures={listActiveImportedFigures(status.inputs.fuelPrices.entries)} />
    </>
  );
  return { title: "取り込み", content };
}

/** The form for CP, exchange rates and other series. Each missing figure has a row, with its own month. */
function SeriesEntryPanel({
  series,
  status,
}: {
  series: readonly DeclaredSeries[];
  status: AllAreasPublicationStatus;
}): VNode {
  const rows = series.flatMap((each) => {
    const { months, isAwaited } = findNeededSeriesMonths(status, each.name);
    return months.map((month, index) => ({
      ...each,
      month,
      isAwaited,
      // A row is named after its figure, so that what was typed cannot come back into the row of another.
      rowSuffix: `#${each.name}-${month}`,
      title: months.length > 1 ? `${index + 1}つ目の${each.label}` : each.label,
    }));
  });
  const missing = rows
    .filter(({ isAwaited }) => isAwaited)
    .map(({ month, label }) => `${formatJapaneseMonth(month)}の${label}`);
  return (
    <TitledPanel id="series" title="CPや為替などを入力する">
      {missing.length > 0 && <p>{`足りない値：${missing.join("、")}`}</p>}
      <p>値ごとに、何月の値かを確かめてください。空欄の値は、変えません。</p>
      <ActionForm action="type-series" button="入力した値を確認する" purpose="値の入力">
        {rows.map(({ name, title, unit, month, rowSuffix }) => (
          <div key={name + month} class="row">
            <MonthSelectField
              name={`month${rowSuffix}`}
              label={`${title}の月`}
              value={month}
              span={[getMonthOfDay(status.inputs.today), 36, 2]}
              formatLabel={formatJapaneseMonth}
            />
            <InputField name={`value:${name}${rowSuffix}`} label={unit ? `${title}（${unit}）` : title} type="number" />
          </div>
        ))}
      </ActionForm>
    </TitledPanel>
  );
}

/**
 * The form that retracts an imported figure. The newest import is listed first, because a typo is usually noticed at
 * once. No figure is preselected.
 */
function RetractFigurePanel({ figures }: { figures: readonly ImportedFigureWithRelease[] }): VNode | null {
  if (figures.length === 0) return null;
  const choices = listGroupsByKey(figures, ({ kind, name }) => `${kind} ${name}`)
    .flatMap(listImportsInForce)
    .sort(({ figure: a }, { figure: b }) => b.release.sequence - a.release.sequence || b.month.localeCompare(a.month))
    .map(({ figure, month }): [string, string] => {
      const { name, value, release } = figure;
      const label = `${describeImportedFigure(figure).ja}：${formatJapaneseNumber(value)}（${formatJapaneseDay(release.receivedOn)}に入力）`;
      return [`${name} ${month} ${value}`, label];
    });
  return (
    <TitledPanel id="entered" title="入力した値を取り消す">
      <p>予測で入力した値や、月を間違えた値を取り消します。掲載済みの金額は変わりません。</p>
      <ChangeForm request={{ kind: "retract" }} button="この値を取り消す">
        <SelectField name="figure" label="取り消す値" choices={[["", "選んでください"], ...choices]} />
      </ChangeForm>
    </TitledPanel>
  );
}

/** Lists those imports of one figure that still count in some month, each with the first such month. */
function listImportsInForce(
  imports: readonly ImportedFigureWithRelease[],
): { figure: ImportedFigureWithRelease; month: Month }[] {
  // An import comes into force either in its own first month, or in the month after another one ends.
  const startMonths = listDistinct(imports.flatMap(({ month, until = month }) => [month, addMonths(until, 1)])).sort();
  const inForce = startMonths.flatMap((month) =>
    keepTruthy(findImportedFigureInForce(imports, month)).map((figure) => ({ figure, month })),
  );
  return listDistinctByKey(inForce, ({ figure }) => figure);
}
