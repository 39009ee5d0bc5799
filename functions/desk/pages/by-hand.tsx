import { ESTAT_ORIGIN, LISTING } from "../../statistics/sources.ts";
import { type Page } from "../desk.ts";
import { FileInput, Form, TABLE_FILES } from "../parts/forms.tsx";
import { NEW_TAB, Panel } from "../parts/layout.tsx";

/** For an office whose network lets a browser out, and not gencho. */
export async function byHandPage(): Promise<Page> {
  const content = (
    <Panel title="手順">
      <ol>
        <li>
          <a href={ESTAT_ORIGIN + LISTING} {...NEW_TAB} rel="noreferrer">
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
      <Form action="choose-figures" primary button="ファイルの内容を確認する">
        <FileInput name="file" label="ダウンロードしたファイル" accept={TABLE_FILES} />
      </Form>
    </Panel>
  );
  return { title: "貿易統計をブラウザーでダウンロードする", content };
}
