import { ESTAT_LISTING_PATH } from "../../statistics/downloading/estat-pages.ts";
import { ESTAT_ORIGIN } from "../../statistics/downloading/estat-route.ts";
import { ActionForm, FileUploadField, SPREADSHEET_FILE_EXTENSIONS } from "../components/forms.tsx";
import { NEW_TAB_LINK_ATTRIBUTES, TitledPanel } from "../components/layout.tsx";
import { type DeskPage } from "../desk.ts";

/**
 * Renders the instructions for downloading the trade statistics in a browser and importing them. It is for offices
 * whose network lets a browser reach e-Stat but blocks gencho.
 */
export async function renderStatisticsDownloadGuidePage(): Promise<DeskPage> {
  const content = (
    <TitledPanel title="手順">
      <ol>
        <li>
          <a href={ESTAT_ORIGIN + ESTAT_LISTING_PATH} {...NEW_TAB_LINK_ATTRIBUTES} rel="noreferrer">
            e-Stat（政府統計）の貿易統計のページ
          </a>
          を開き、いちばん新しい年の、いちばん新しい月を押します。
        </li>
        <li>「統計品別表（輸入…）」の「CSV」を押して、保存します。Excelで開き直す必要はありません。</li>
        <li>同じ行の「公開（更新）日」をメモしておきます。</li>
        <li>保存したファイルを下で選びます。次の画面の「統計の公表日」に、メモした日付を入力して取り込みます。</li>
      </ol>
      <p class="note">
        4月と5月の検針分は、前の年の月も平均に入ります。前の年の12月のページの表も、同じように取り込んでください。
      </p>
      <ActionForm action="choose-figures" primary button="ファイルの内容を確認する">
        <FileUploadField name="file" label="ダウンロードしたファイル" accept={SPREADSHEET_FILE_EXTENSIONS} />
      </ActionForm>
    </TitledPanel>
  );
  return { title: "貿易統計をブラウザーでダウンロードする", content };
}
