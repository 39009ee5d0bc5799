import { type VNode } from "preact";
import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { ChangeForm } from "./change-form.tsx";
import { HiddenOriginalValueField, InputField, MonthSelectField } from "./forms.tsx";
import { DeskTable, TitledPanel } from "./layout.tsx";

interface MonthlyRemarkPanelProps {
  /** The saved remarks, by meter month. */
  remarks: Readonly<Record<Month, string>>;
  /** The month whose remark the form starts with. */
  month: Month;
  currentMonth: Month;
}

/**
 * Lists the sentences that are added to each month's notices, with the form that edits one. The desk's script reads
 * `data-remarks`, to show the saved text of whichever month is chosen.
 */
export function MonthlyRemarkPanel({ remarks, month, currentMonth }: MonthlyRemarkPanelProps): VNode {
  const rows = Object.entries(remarks)
    .sort(([a], [b]) => b.localeCompare(a))
    .map(([each, text]) => [
      <a key="edit" href={`/tariffs?remark=${each}#remark`}>
        {formatJapaneseMonth(each)}
      </a>,
      text,
    ]);
  return (
    <TitledPanel id="remark" title="お知らせに添える一言">
      {rows.length > 0 && <DeskTable caption="登録済みの一言" columns={["検針月", "一言"]} rows={rows} />}
      <div data-remarks={JSON.stringify(remarks)}>
        <ChangeForm request={{ kind: "edit-company" }} name="remark" permission="edit-settings" button="一言を保存する">
          <MonthSelectField label="載せる月" value={month} span={[currentMonth, 12, 6]} />
          <HiddenOriginalValueField name="shownRemark" value={remarks[month] ?? ""} />
          <InputField
            name="remark"
            label="一言"
            value={remarks[month]}
            hint="その月の全区域のお知らせに載ります。空欄で保存すると消えます。"
          />
        </ChangeForm>
      </div>
    </TitledPanel>
  );
}
