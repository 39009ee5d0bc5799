import { type ComponentChildren, type VNode } from "preact";
import { addMonths, type Month } from "../../core/calendar.ts";
import { remedy, sentences, verbatim } from "../../core/language.ts";
import { groupBy, present } from "../../core/lists.ts";
import { snippetFor } from "../../notice/html/embed-pages.tsx";
import { meterMonthText } from "../../notice/japanese.ts";
import { readShelf, type Slip } from "../../operations/site/shelf.ts";
import { ALL_AREAS } from "../../publish/all-areas.ts";
import { type Page, type Visit } from "../desk.ts";
import { Form } from "../parts/forms.tsx";
import { LinkButton, List, NEW_TAB, Panel } from "../parts/layout.tsx";
import { Boxes } from "../parts/said.tsx";
import { BackupPanel } from "./restore.tsx";

const MONTHS_LISTED = 6;
const BUNDLES_LISTED = 12;
const TABLE_LINKS = {
  "index.html": "画面で見る",
  "prices.pdf": "PDF",
  "prices.xlsx": "Excel",
  "prices.csv": "CSV（料金システム用）",
};

const MAY_BE_OLD = sentences(
  verbatim("サイトに反映できていない内容があります。料金一覧が古いおそれがあるため、反映するまでは保存できません。"),
  remedy("run"),
);

export async function downloadsPage({ workspace }: Visit): Promise<Page> {
  const { months, hostedAt, siteUrl, bundles, slips, isSiteBehind } = await readShelf(workspace);
  if (months.length === 0)
    return {
      title: "印刷・ダウンロード",
      content: <p>まだ掲載したお知らせがありません。「今月の作業」の画面から始めてください。</p>,
    };
  const site = hostedAt ?? "/site/";
  const link = (href: string, words: string): VNode => (
    <a key={href} href={href} {...NEW_TAB}>
      {words}
    </a>
  );
  const tablesOf = (month: Month): ComponentChildren =>
    Object.entries(TABLE_LINKS).flatMap(([name, words]) => [link(`${site}${ALL_AREAS}/${month}/${name}`, words), "　"]);
  const rows = months
    .slice(0, MONTHS_LISTED)
    .map((month) => [
      meterMonthText(month),
      link(`/files/notices.pdf?month=${month}`, "全区域のお知らせ（PDF）"),
      isSiteBehind ? "サイトの更新待ち" : tablesOf(month),
    ]);
  const content = (
    <>
      <Boxes kind="fault" items={present(isSiteBehind && MAY_BE_OLD)} />
      <Panel title="お知らせと料金一覧">
        <List caption="月ごとのファイル" columns={["検針月", "掲示・配布用", "全区域の料金一覧"]} rows={rows} />
        <LinkButton href={`${site}index.html`} newTab label="お客さま向けのサイトを見る" />
      </Panel>
      {slips.map((slip) => (
        <SlipLines key={slip.month} {...slip} />
      ))}
      {!hostedAt && (
        <Panel title="ホームページ掲載用ファイル">
          <p>
            掲載や訂正のたびに保存して、ホームページのご担当者に渡します。番号の順に、すべてアップロードしてもらってください。
          </p>
          <div class="row">
            <Form action="bundle" button="前回から変わった分を保存する" />
            <Form action="bundle" name="all" hidden={{ all: "yes" }} button="サイト全体を保存する" />
          </div>
          <ul>
            {bundles.slice(0, BUNDLES_LISTED).map((name) => (
              <li key={name}>
                <a href={`/files/bundles/${name}`}>{bundleText(name)}</a>
              </li>
            ))}
          </ul>
        </Panel>
      )}
      <Panel title="ホームページに貼り付けるコード">
        {siteUrl ? (
          <label>
            一度貼り付ければ、料金表は毎月自動で替わります。
            <textarea readOnly rows={4} value={snippetFor(siteUrl)} />
          </label>
        ) : (
          <p>先に、「料金表」の画面の会社情報で、お知らせの公開先アドレスを入力してください。</p>
        )}
        <LinkButton href={`${site}embedding.html`} newTab label="区域や表示の形を選んでコードを作る" />
      </Panel>
      <BackupPanel />
    </>
  );
  return { title: "印刷・ダウンロード", content };
}

function SlipLines({ month, lines }: Slip): VNode | null {
  if (lines.length === 0) return null;
  const title = `${meterMonthText(addMonths(month, -1))}の検針票に載せる文`;
  const rows = [...groupBy(lines, ({ line }) => line)].map(([line, areas]) => [
    areas.map(({ name }) => name).join("、"),
    line,
  ]);
  return (
    <Panel title={title}>
      <p>{`${meterMonthText(month)}の調整額を、前もってお知らせする文です。その月のCSVの最後の列にも入っています。`}</p>
      <List caption={title} columns={["区域名", "文"]} rows={rows} />
    </Panel>
  );
}

function bundleText(name: string): string {
  return `${Number.parseInt(name, 10)}回目${name.includes("all") ? "（サイト全体）" : ""}：${name}`;
}
