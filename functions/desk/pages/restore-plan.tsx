import { compareByAreaName } from "../../core/area-order.ts";
import { formatJapaneseDay, formatJapaneseMonth } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { EMPTY_CELL_DASH } from "../../notice/view/document.ts";
import { TARIFF_FOLDER_OUTDATED_WARNING } from "../../operations/backups/restore.ts";
import { type ChangeRequestOfKind } from "../../operations/changes/change-request.ts";
import { type ChangePlanOfKind } from "../../operations/changes/plan-and-apply.ts";
import { CancelChangePlanLink, ChangeForm, ChangePlanWarningsAndPrices } from "../components/change-form.tsx";
import { SelectField } from "../components/forms.tsx";
import { DeskTable } from "../components/layout.tsx";
import { type DeskPage } from "../desk.ts";

/** Renders what a chosen backup holds and what restoring it would replace, with the form that restores it. */
export function renderBackupRestorePreviewPage(
  request: ChangeRequestOfKind<"restore">,
  plan: ChangePlanOfKind<"restore">,
): DeskPage {
  const { project } = request;
  const { fileName, backup, savedOn, tariffs, tariffChoice } = plan.details;
  const backupDay = project ? backup.lastDay : (savedOn ?? backup.lastDay);
  const rows = backup.areas
    .toSorted(compareByAreaName)
    .map(({ name, newest, withdrawn }) => [
      name,
      newest ? formatJapaneseMonth(newest) : EMPTY_CELL_DASH,
      withdrawn ? "掲載終了" : EMPTY_CELL_DASH,
    ]);
  const content = (
    <>
      <h2>
        {keepTruthy(backup.company, backupDay ? `${formatJapaneseDay(backupDay)}の控え` : "記録のない控え").join("　")}
      </h2>
      <p>{`「${fileName}」には、${rows.length}区域、${backup.records}件のお知らせが入っています。まだ何も戻していません。`}</p>
      {project && <p>引き継ぐと、以前のフォルダーでは作業できなくなります。以前の黒い画面は、先に閉じてください。</p>}
      <DeskTable caption="控えに入っている区域" columns={["区域名", "掲載済みの最新の検針月", "備考"]} rows={rows} />
      <ChangePlanWarningsAndPrices plan={plan} />
      <ChangeForm request={request} plan={plan} primary button={project ? "この内容を引き継ぐ" : "この控えから戻す"}>
        {tariffChoice && (
          <SelectField
            name="tariffs"
            label="料金表と会社情報"
            hint={`控えと内容が異なるもの：${tariffChoice.differingTitles.join("、")}。${tariffChoice.isFolderOutdated ? TARIFF_FOLDER_OUTDATED_WARNING.ja : ""}`}
            value={tariffs.status === "written" ? "backup" : "present"}
            choices={[
              ["present", "今のものを使う"],
              ["backup", "控えのものに戻す（今のものは、別の場所に残します）"],
            ]}
          />
        )}
      </ChangeForm>
      <CancelChangePlanLink otherwise="/restore" />
    </>
  );
  return { title: project ? "引き継ぐ内容の確認" : "控えの内容の確認", content };
}
