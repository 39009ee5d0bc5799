import { type VNode } from "preact";
import { type Month } from "../../core/calendar.ts";
import { byName } from "../../core/names.ts";
import { type Area } from "../../tariff/area.ts";
import { FileInput, Form, MonthSelect, Select, TABLE_FILES } from "./forms.tsx";
import { LinkButton } from "./layout.tsx";

/** `areas` are those that the company has so far. */
export function SheetForm({ areas, from, primary }: { areas: readonly Area[]; from: Month; primary?: boolean }): VNode {
  const isFirst = areas.length === 0;
  return (
    <>
      <p>
        {isFirst
          ? "ひな形をExcelで開き、記入例にならって、約款の料金表1つにつき1行ずつ入力して保存します。使わない列は、空欄のままにします。お手元の一覧表も、見出しが同じようであれば、そのまま使えます。"
          : "今の料金表をExcelで開き、変わる数字だけを書き換えて保存します。区域や契約種別を増やすときは、行を足します。割引や季節別の料金など、今の表にない項目を加えるときは、「すべての列がある表」を使います。"}
      </p>
      <div class="row">
        <LinkButton href="/files/areas.xlsx" label={isFirst ? "ひな形をダウンロード" : "今の料金表をダウンロード"} />
        {!isFirst && <LinkButton href="/files/areas.xlsx?all=yes" label="すべての列がある表をダウンロード" />}
      </div>
      <Form action="choose-sheet" button="内容を確認する" primary={primary}>
        <FileInput name="file" label="保存した一覧表" accept={TABLE_FILES} />
        <MonthSelect
          name="from"
          label="適用を始める検針月"
          hint={isFirst ? "すでに公表した月から始めると、次の手順で計算結果を確かめられます。" : undefined}
          value={from}
          span={[from, 24, 12]}
        />
        {!isFirst && (
          <Select
            name="like"
            label="追加する区域の、表にない設定"
            choices={[
              ["", "引き継がない"],
              ...areas.toSorted(byName).map(({ id, name }) => [id, `${name}と同じにする`] as const),
            ]}
          />
        )}
      </Form>
    </>
  );
}
