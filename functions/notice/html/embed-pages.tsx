import { type VNode } from "preact";
import { type AreaLastMonth } from "../../ledger/area-index.ts";
import { type CompanyProfile } from "../../tariff/company.ts";
import { type SiteIndexEntry } from "../json/site-index.ts";
import { EMBEDDED_SECTION_IDS } from "../json/widget-json.ts";
import { formatRetailerAndArea, type NoticeView } from "../view/notice-view.ts";
import { DocumentSections, NoticeHeader } from "./blocks.tsx";
import { renderSitePage } from "./page-layout.tsx";
import { OutdatedOrEndedBannerSlot } from "./validity-banner.tsx";

/**
 * Renders an area's embed.html, which a retailer shows in an iframe. Its script only keeps it up to date. The
 * page is kept out of search results, because it repeats the area's page.
 */
export function renderIframePage(view: NoticeView, end: AreaLastMonth | undefined): string {
  return renderSitePage(
    { title: `${view.title}｜${view.issuer}`, root: "../", noindex: true },
    <>
      <OutdatedOrEndedBannerSlot newest={view.record.prices.month} end={end} />
      <NoticeHeader view={view} root="../" />
      <DocumentSections sections={view.sections.filter(({ id }) => EMBEDDED_SECTION_IDS.includes(id))} />
      <p>
        <a href="index.html" target="_blank" rel="noopener">
          計算の詳細と過去のお知らせ（新しいタブで開きます）
        </a>
      </p>
    </>,
  );
}

/** The CSS variables with which a retailer can restyle the widget, each with its meaning in Japanese. */
const WIDGET_CSS_VARIABLES: [variable: string, meaning: string][] = [
  ["--gencho-font", "書体"],
  ["--gencho-font-size", "文字の大きさ"],
  ["--gencho-text", "文字の色"],
  ["--gencho-muted", "注記の色"],
  ["--gencho-background", "背景の色"],
  ["--gencho-accent", "リンクと見出しの線の色"],
  ["--gencho-border", "罫線の色"],
  ["--gencho-heading", "見出し行の背景色"],
  ["--gencho-highlight", "今月の欄の背景色"],
];

/**
 * Renders the HTML that a retailer pastes into its own page to show the widget. `site` must end in a slash. With no
 * area, the widget lets the reader choose one.
 */
export function renderWidgetSnippet(site: string, area?: string): string {
  const link = `<a href="${site}${area ? `${area}/` : ""}index.html">ガス料金のお知らせを見る</a>`;
  return `<script src="${site}widget.js" async></script><gencho-prices site="${site}"${area ? ` area="${area}"` : ""}>${link}</gencho-prices>`;
}

/** Renders embedding.html, on which the retailer's webmaster previews the widget's options and copies the snippet. */
export function renderEmbeddingGuidePage(areas: readonly SiteIndexEntry[], { siteUrl }: CompanyProfile): string {
  const title = "料金表をホームページに掲載する";
  // The first area is the one that the page starts on, so an area that has ended comes last.
  const offeredAreas = areas.toSorted((a, b) => Number(a.endedWith !== undefined) - Number(b.endedWith !== undefined));
  const exampleArea = offeredAreas[0]?.area ?? "区域コード";
  const site = siteUrl?.slice(0, -1) ?? "このサイトのアドレス";
  return renderSitePage(
    {
      title,
      root: "",
      noindex: true,
      trail: [["供給区域の一覧", "index.html"]],
      scripts: ["widget.js", "embedding.js"],
    },
    <>
      <h1>{title}</h1>
      <p class="lead">下のコードを一度貼り付けるだけで、料金表は毎月自動で更新されます。</p>
      <form id="choices" class="fields" autocomplete="off" hidden data-site={siteUrl}>
        <label>
          供給区域
          <select name="area">
            {offeredAreas.map((area) => (
              <option key={area.area} value={area.area} data-plans={JSON.stringify(area.plans)}>
                {formatRetailerAndArea(area) + (area.endedWith ? "（終了）" : "")}
              </option>
            ))}
            {areas.length > 1 && <option value="">お客さまに選んでもらう</option>}
          </select>
        </label>
        <label>
          契約種別
          <select name="plan" />
        </label>
        <label>
          表示する月
          <select name="month">
            <option value="">最新の掲載分</option>
            <option value="current">今月の検針分</option>
            <option value="given">指定した月</option>
          </select>
        </label>
        <label>
          指定する月
          <input name="given" type="month" placeholder="2024-11" />
        </label>
        <label>
          表示の形
          <select name="view">
            <option value="">詳しく</option>
            <option value="compact">簡潔に</option>
          </select>
        </label>
      </form>
      <h2>貼り付けるコード</h2>
      <p id="local" class="mark" hidden>
        このコードのアドレスは、このパソコンの中でしか使えません。genchoの会社情報に、公開先のアドレスを登録してください。
      </p>
      <CopyableSnippet name="script" label="通常はこちら" text={renderWidgetSnippet(`${site}/`, exampleArea)} />
      <CopyableSnippet
        name="iframe"
        label="スクリプトを置けないサイト用（最新の掲載分を表示します）"
        text={`<iframe src="${site}/${exampleArea}/embed.html" title="ガス料金のお知らせ" width="100%" height="900"></iframe>`}
      />
      <p id="copied" role="status" />
      <section id="preview" hidden>
        <h2>表示の確認</h2>
        <div />
      </section>
      <h2>色や書体を変える</h2>
      <p>
        掲載先のCSSに <code>{"gencho-prices { --gencho-accent: #006400; }"}</code> のように書きます。
      </p>
      <ul>
        {WIDGET_CSS_VARIABLES.map(([variable, meaning]) => (
          <li key={variable}>
            <code>{variable}</code>：{meaning}
          </li>
        ))}
      </ul>
      <p class="note source">
        ※掲載先でContent-Security-Policyを設定している場合は、script-srcとconnect-srcにこのサイトを加えてください。
      </p>
    </>,
  );
}

function CopyableSnippet({ name, label, text }: { name: string; label: string; text: string }): VNode {
  return (
    <>
      <label>
        {label}
        <textarea id={name} readOnly rows={4} value={text} />
      </label>
      <button type="button" data-copies={name} hidden>
        コピーする
      </button>
    </>
  );
}
