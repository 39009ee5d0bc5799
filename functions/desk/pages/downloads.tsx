import { type ComponentChildren, type VNode } from "preact";
import { type AreaStatus } from "../../adjust/status/area-status.ts";
import { addMonths, type Month } from "../../core/calendar.ts";
import { groupByKey, keepTruthy } from "../../core/lists.ts";
import { describeRemedy, joinSentences, keepUntranslated, summariseNames } from "../../core/localization.ts";
import { renderWidgetSnippet } from "../../notice/html/embed-pages.tsx";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { type MeterSlipTexts, readAvailableDownloads } from "../../operations/site/downloads.ts";
import { ALL_AREAS_FOLDER } from "../../publish/all-areas-lists.ts";
import { ActionForm } from "../components/forms.tsx";
import { formatHeldMonthsStatusLabel } from "../components/holds.tsx";
import { DeskTable, LinkButton, NEW_TAB_LINK_ATTRIBUTES, TaskReminder, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { SaveBackupPanel } from "./backups.tsx";

const MAX_DOWNLOAD_MONTHS_LISTED = 6;
const MAX_SITE_BUNDLES_LISTED = 12;
const COMPLETE_PRINTOUT_LABELS = { notices: "全区域のお知らせ（PDF）", sheets: "全区域の調整額表（PDF）" };
const PARTIAL_PRINTOUT_LABELS = {
  notices: "掲載済みの区域のお知らせ（PDF）",
  sheets: "掲載済みの区域の調整額表（PDF）",
};
const ALL_AREAS_LIST_LINK_LABELS = {
  "index.html": "画面で見る",
  "prices.pdf": "PDF",
  "prices.xlsx": "Excel",
  "prices.csv": "CSV（料金システム用）",
  "prices.json": "JSON（料金システム用）",
};

const SITE_OUT_OF_DATE_MESSAGE = joinSentences(
  keepUntranslated(
    "サイトに反映できていない内容があります。料金一覧が古いおそれがあるため、反映するまでは保存できません。",
  ),
  describeRemedy("run"),
);

/**
 * Renders the page that offers the notices, the adjustment sheets, the all-areas lists, the site bundles, the widget's
 * embed code and a backup.
 */
export async function renderDownloadsPage({ workspace }: PageRequest): Promise<DeskPage> {
  const { months, hostedAt, siteUrl, bundles, slips, isSiteBehind, priceTasks, listUnpublishedAreas } =
    await readAvailableDownloads(workspace);
  if (months.length === 0)
    return {
      title: "印刷・ダウンロード",
      content: <p>まだ掲載したお知らせがありません。「今月の作業」の画面から始めてください。</p>,
    };
  const siteBaseUrl = hostedAt ?? "/site/";
  const renderNewTabLink = (href: string, label: string): VNode => (
    <a key={href} href={href} {...NEW_TAB_LINK_ATTRIBUTES}>
      {label}
    </a>
  );
  const renderPrintoutLinks = (month: Month): ComponentChildren => {
    const labels = listUnpublishedAreas(month).length > 0 ? PARTIAL_PRINTOUT_LABELS : COMPLETE_PRINTOUT_LABELS;
    return (
      <>
        {renderNewTabLink(`/files/notices.pdf?month=${month}`, labels.notices)}
        {"　"}
        {renderNewTabLink(`/files/notices.pdf?month=${month}&only=adjustment`, labels.sheets)}
      </>
    );
  };
  const renderAllAreasListLinks = (month: Month): ComponentChildren =>
    Object.entries(ALL_AREAS_LIST_LINK_LABELS).flatMap(([name, label]) => [
      renderNewTabLink(`${siteBaseUrl}${ALL_AREAS_FOLDER}/${month}/${name}`, label),
      "　",
    ]);
  const listedMonths = months.slice(0, MAX_DOWNLOAD_MONTHS_LISTED);
  const rows = listedMonths.map((month) => [
    formatMeterMonth(month),
    renderPrintoutLinks(month),
    isSiteBehind ? "サイトの更新待ち" : renderAllAreasListLinks(month),
  ]);
  const content = (
    <>
      <AlertBoxes kind="fault" messages={keepTruthy(isSiteBehind && SITE_OUT_OF_DATE_MESSAGE)} />
      <TaskReminder headings={priceTasks.map(({ heading }) => heading.ja)} />
      <TitledPanel title="お知らせと料金一覧">
        {listedMonths.map((month) => (
          <LeftOutAreasWarning
            key={month}
            subject={`${formatMeterMonth(month)}のPDF、料金一覧、CSV`}
            month={month}
            areas={listUnpublishedAreas(month)}
          />
        ))}
        <DeskTable caption="月ごとのファイル" columns={["検針月", "掲示・配布用", "全区域の料金一覧"]} rows={rows} />
        <LinkButton href={`${siteBaseUrl}index.html`} newTab label="お客さま向けのサイトを見る" />
      </TitledPanel>
      {slips.map((slip) => (
        <MeterSlipTextPanel key={slip.month} {...slip} leftOut={listUnpublishedAreas(slip.month)} />
      ))}
      {!hostedAt && (
        <TitledPanel title="ホームページ掲載用ファイル">
          <p>
            掲載や訂正のたびに保存して、ホームページのご担当者に渡します。番号の順に、すべてアップロードしてもらってください。
          </p>
          <div class="row">
            <ActionForm action="bundle" button="前回から変わった分を保存する" />
            <ActionForm action="bundle" name="all" hidden={{ all: "yes" }} button="サイト全体を保存する" />
          </div>
          <ul>
            {bundles.slice(0, MAX_SITE_BUNDLES_LISTED).map((name) => (
              <li key={name}>
                <a href={`/files/bundles/${name}`}>{formatSiteBundleLabel(name)}</a>
              </li>
            ))}
          </ul>
        </TitledPanel>
      )}
      <TitledPanel title="ホームページに貼り付けるコード">
        {siteUrl ? (
          <label>
            一度貼り付ければ、料金表は毎月自動で替わります。
            <textarea readOnly rows={4} value={renderWidgetSnippet(siteUrl)} />
          </label>
        ) : (
          <p>先に、「料金表」の画面の会社情報で、お知らせの公開先アドレスを入力してください。</p>
        )}
        <LinkButton href={`${siteBaseUrl}embedding.html`} newTab label="区域や表示の形を選んでコードを作る" />
      </TitledPanel>
      <SaveBackupPanel />
    </>
  );
  return { title: "印刷・ダウンロード", content };
}

interface LeftOutAreasProps {
  /** What the areas are left out of. */
  subject: string;
  month: Month;
  areas: readonly AreaStatus[];
}

/** Names the areas that a month's files or lines lack, and says which of them are held. */
function LeftOutAreasWarning({ subject, month, areas }: LeftOutAreasProps): VNode | null {
  if (areas.length === 0) return null;
  const names = areas.map(({ name, held }) => {
    const heldMonths = held.filter((each) => each.month === month);
    return heldMonths.length > 0 ? `${name}（${formatHeldMonthsStatusLabel(heldMonths)}）` : name;
  });
  return (
    <p class="box caution">{`${subject}には、まだ掲載していない${areas.length}区域が入っていません：${summariseNames(names).ja}`}</p>
  );
}

/**
 * Shows the sentences that announce a month's adjustment in advance, for printing on the previous month's meter slips
 * (検針票).
 */
function MeterSlipTextPanel({
  month,
  lines,
  leftOut,
}: MeterSlipTexts & { leftOut: readonly AreaStatus[] }): VNode | null {
  if (lines.length === 0) return null;
  const title = `${formatMeterMonth(addMonths(month, -1))}の検針票に載せる文`;
  const rows = [...groupByKey(lines, ({ line }) => line)].map(([line, areas]) => [
    areas.map(({ name }) => name).join("、"),
    line,
  ]);
  return (
    <TitledPanel title={title}>
      <p>{`${formatMeterMonth(month)}の調整額を、前もってお知らせする文です。その月のCSVの最後の列にも入っています。`}</p>
      <LeftOutAreasWarning subject="下の表" month={month} areas={leftOut} />
      <DeskTable caption={title} columns={["区域名", "文"]} rows={rows} />
    </TitledPanel>
  );
}

/**
 * Labels a site bundle with its serial number, which its file name begins with, and says if it holds the whole site.
 */
function formatSiteBundleLabel(name: string): string {
  return `${Number.parseInt(name, 10)}回目${name.includes("all") ? "（サイト全体）" : ""}：${name}`;
}
