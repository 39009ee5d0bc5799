import { type VNode } from "preact";
import { compareByAreaName } from "../../core/area-order.ts";
import { addMonths, type Day, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { type AreaWithClosureLabel } from "../area-labels.ts";
import { ActionForm, FileUploadField, MonthSelectField, SelectField, SPREADSHEET_FILE_EXTENSIONS } from "./forms.tsx";
import { LinkButton } from "./layout.tsx";

/** A tariff keeps its true first month, which may lie this many months back. */
const MAX_TARIFF_AGE_MONTHS = 120;

/**
 * Lets the clerk download the area sheet and upload her edited copy. `areas` are the company's existing areas: if there
 * are none, the download is a template.
 */
export function AreaSheetUploadForm({
  areas,
  from,
  today,
  primary,
}: {
  areas: readonly AreaWithClosureLabel[];
  from: Month;
  today: Day;
  primary?: boolean;
}): VNode {
  const isFirstImport = areas.length === 0;
  const comingMonth = addMonths(getMonthOfDay(today), 1);
  return (
    <>
      <p>
        {isFirstImport
          ? "ひな形をExcelで開き、記入例にならって、約款の料金表1つにつき1行ずつ入力して保存します。使わない列は、空欄のままにします。お手元の一覧表も、見出しが同じようであれば、そのまま使えます。"
          : "今の料金表をExcelで開き、変わる数字だけを書き換えて保存します。区域や契約種別を増やすときは、行を足します。割引や季節別の料金など、今の表にない項目を加えるときは、「すべての列がある表」を使います。"}
      </p>
      <div class="row">
        <LinkButton
          href="/files/areas.xlsx"
          label={isFirstImport ? "ひな形をダウンロード" : "今の料金表をダウンロード"}
        />
        {!isFirstImport && <LinkButton href="/files/areas.xlsx?all=yes" label="すべての列がある表をダウンロード" />}
      </div>
      <ActionForm action="choose-sheet" button="内容を確認する" purpose="料金表の変更" primary={primary}>
        <FileUploadField name="file" label="保存した一覧表" accept={SPREADSHEET_FILE_EXTENSIONS} />
        <MonthSelectField
          name="from"
          label="適用を始める検針月"
          hint={
            isFirstImport
              ? "今の約款の料金になった月を選びます。過去の月を選ぶと、次の手順で計算結果を確かめられます。"
              : undefined
          }
          value={from}
          span={[from, MAX_TARIFF_AGE_MONTHS, 12]}
        />
        <MonthSelectField
          name="publishFrom"
          label={isFirstImport ? "掲載を始める検針月" : "追加する区域の、掲載を始める検針月"}
          hint="これより前の月のお知らせは作りません。ふだんは、このままにします。"
          value={comingMonth}
          span={[comingMonth, 24, 12]}
        />
        {!isFirstImport && (
          <SelectField
            name="like"
            label="追加する区域の、表にない設定"
            choices={[
              ["", "引き継がない"],
              ...areas
                .toSorted(compareByAreaName)
                .map(({ id, name, mark }) => [id, `${name}${mark}と同じにする`] as const),
            ]}
          />
        )}
      </ActionForm>
    </>
  );
}
