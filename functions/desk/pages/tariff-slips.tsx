import { type VNode } from "preact";
import { compareByAreaName } from "../../core/area-order.ts";
import { addMonths, countElapsedMonths, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { groupByKey, listDistinct } from "../../core/lists.ts";
import { keepUntranslated } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { getAreaIndexOrEmpty, listRecordedMonths } from "../../ledger/area-index.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { formatTariffVersionPeriod } from "../../notice/view/tariff-versions.ts";
import { listReschedulableTariffVersions } from "../../operations/areas/month-limits.ts";
import { loadEditableTariffSource, withReadOnlyStorage } from "../../operations/storage/storage.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type Area } from "../../tariff/area.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { type AreaWithClosureLabel, addClosureLabelsToAreas } from "../area-labels.ts";
import {
  ActionForm,
  FileUploadField,
  MonthSelectField,
  ReadOnlyQueryForm,
  SelectField,
  SPREADSHEET_FILE_EXTENSIONS,
} from "../components/forms.tsx";
import { LinkButton, TitledPanel } from "../components/layout.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { buildChangePlanPageUrl } from "../plan-address.ts";

// The pages on which the clerk puts a slip right: wrong figures, a forgotten tariff change, a wrong first month, and an
// area that should not exist. Each only gathers a request, and leads to its plan.

const MAX_MONTHS_BACK = 120;
const MAX_MONTHS_AHEAD = 24;

/**
 * Splits time into the periods during which no area starts a new version. Gives each period's first month and label.
 */
export function listUnchangedTariffPeriods(areas: readonly Area[]): { from: Month; label: string }[] {
  const starts = listDistinct(areas.flatMap(({ versions }) => versions.map(({ from }) => from))).sort();
  return starts.map((from, index) => {
    const next = starts[index + 1];
    return { from, label: formatTariffVersionPeriod(from, next && addMonths(next, -1)) };
  });
}

export async function renderMendTariffPage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  const month = parseMonth(parameters.month ?? "");
  if (!month) throw new Refusal(keepUntranslated("直す期間が分かりません。「料金表」の画面から、選び直してください。"));
  const { areas } = await loadTariffs(await loadEditableTariffSource(workspace));
  const period =
    listUnchangedTariffPeriods(areas).findLast(({ from }) => from <= month)?.label ?? formatMeterMonth(month);
  const content = (
    <TitledPanel title={`${period}の料金`}>
      <p>
        この期間の料金表をExcelで開き、誤っている数字や名前だけを直して保存します。掲載済みの月は、この後で続けて訂正できます。
      </p>
      <AreaSheetForMonthForm month={month} purpose="mend" fileLabel="直した一覧表" />
    </TitledPanel>
  );
  return { title: "登録済みの料金の誤りを直す", content };
}

/** Asks for the month of the forgotten change first, because the sheet to edit is the one of that month. */
export async function renderBackdateTariffChangePage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  const month = parseMonth(parameters.month ?? "");
  const currentMonth = getMonthOfDay(workspace.today);
  const content = (
    <>
      <p>
        掲載済みの月からの改定や、登録済みの改定より前の改定を、後から入れます。それより前の月と、後の改定は変わりません。掲載済みの月は、この後で続けて訂正します。
      </p>
      {month ? (
        <TitledPanel title={`${formatMeterMonth(month)}からの改定`}>
          <p>この月の料金表をExcelで開き、改定で変わった数字だけを書き換えて保存します。</p>
          <AreaSheetForMonthForm month={month} purpose="backdate" fileLabel="改定後の一覧表" />
          <LinkButton href="/tariffs/forgotten" label="月を選び直す" />
        </TitledPanel>
      ) : (
        <ReadOnlyQueryForm to="/tariffs/forgotten" primary button="この月で進む">
          <MonthSelectField
            label="改定後の料金になる最初の検針月"
            value={currentMonth}
            span={[currentMonth, MAX_MONTHS_BACK, MAX_MONTHS_AHEAD]}
          />
        </ReadOnlyQueryForm>
      )}
      <LinkButton href="/tariffs" label="やめる" />
    </>
  );
  return { title: "改定を入れ忘れていた", content };
}

/** Lets the clerk download the sheet of the versions that are in force in a month, and upload her edited copy. */
function AreaSheetForMonthForm({
  month,
  purpose,
  fileLabel,
}: {
  month: Month;
  purpose: "mend" | "backdate";
  fileLabel: string;
}): VNode {
  return (
    <>
      <div class="row">
        <LinkButton href={`/files/areas.xlsx?month=${month}`} label="この期間の料金表をダウンロード" />
        <LinkButton href={`/files/areas.xlsx?month=${month}&all=yes`} label="すべての列がある表をダウンロード" />
      </div>
      <ActionForm action="choose-sheet" hidden={{ purpose, from: month }} primary button="内容を確認する">
        <FileUploadField name="file" label={fileLabel} accept={SPREADSHEET_FILE_EXTENSIONS} />
      </ActionForm>
    </>
  );
}

/** Offers each month in which versions begin, newest first, with a form that moves those versions. */
export async function renderMoveTariffStartMonthPage({ workspace }: PageRequest): Promise<DeskPage> {
  const versions = (await listAreasWithPublishedMonths(workspace)).flatMap(({ area, months }) =>
    listReschedulableTariffVersions(area.versions, months, true).map(({ from }) => ({ area, from })),
  );
  const groups = [...groupByKey(versions, ({ from }) => from)].sort(([a], [b]) => b.localeCompare(a));
  const currentMonth = getMonthOfDay(workspace.today);
  const content = (
    <>
      <p>
        {groups.length > 0
          ? "料金の金額はそのままで、適用を始める月だけを変えます。掲載済みの月の料金が変わる場合は、この後で続けて訂正します。"
          : "月を変更できる料金はありません。掲載を始めた区域の、最初の料金の月は変えられません。"}
      </p>
      {groups.map(([movedFrom, group]) => (
        <TitledPanel key={movedFrom} title={`${formatMeterMonth(movedFrom)}からの料金`}>
          <ActionForm
            action="choose-move"
            name={movedFrom}
            hidden={{ movedFrom }}
            button="内容を確認する"
            purpose="月の変更"
          >
            <SelectField
              name="area"
              label="月を変える区域"
              choices={[
                ...(group.length > 1 ? [["", `この月から始まる${group.length}区域すべて`] as const] : []),
                ...group.map(({ area }) => [area.id, area.name + area.mark] as const),
              ]}
            />
            <MonthSelectField
              name="from"
              label="正しい最初の検針月"
              value={movedFrom}
              span={[
                movedFrom,
                MAX_MONTHS_AHEAD,
                MAX_MONTHS_AHEAD + Math.max(0, countElapsedMonths(movedFrom, currentMonth)),
              ]}
            />
          </ActionForm>
        </TitledPanel>
      ))}
      <LinkButton href="/tariffs" label="やめる" />
    </>
  );
  return { title: "改定が始まる月を間違えた", content };
}

export async function renderRemoveAreaPage({ workspace }: PageRequest): Promise<DeskPage> {
  const unpublished = (await listAreasWithPublishedMonths(workspace)).filter(({ months }) => months.length === 0);
  const content = (
    <>
      <p>
        {unpublished.length > 0 ? "削除する区域を選んでください。" : "削除できる区域はありません。"}
        削除できるのは、一度も掲載していない区域だけです。掲載したことのある区域は、「今月の作業」の画面で区域名を押し、供給か掲載を終了します。
      </p>
      <div class="row">
        {unpublished.map(({ area }) => (
          <LinkButton
            key={area.id}
            href={buildChangePlanPageUrl({ kind: "remove-area", area: area.id })}
            label={describeAreaName(area).ja + area.mark}
          />
        ))}
      </div>
      <LinkButton href="/tariffs" label="やめる" />
    </>
  );
  return { title: "区域を間違えて登録した", content };
}

async function listAreasWithPublishedMonths(
  workspace: Workspace,
): Promise<{ area: AreaWithClosureLabel; months: Month[] }[]> {
  const { areas } = await loadTariffs(await loadEditableTariffSource(workspace), { mayBeEmpty: true });
  const indexes = await withReadOnlyStorage(workspace, ({ ledger }) => ledger.readSettledAreaIndexes());
  return (await addClosureLabelsToAreas(workspace, areas))
    .toSorted(compareByAreaName)
    .map((area) => ({ area, months: listRecordedMonths(getAreaIndexOrEmpty(indexes, area.id)) }));
}
