import { type Month } from "../../core/calendar.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { ESTAT_API_ATTRIBUTION } from "../../statistics/file-contents.ts";
import { type CompanyProfile } from "../../tariff/company.ts";
import { findDownloadFileName } from "../download-name.ts";
import { formatMeterMonth } from "../japanese-format.ts";
import { type SiteIndexEntry } from "../json/site-index.ts";
import { buildContactSection } from "../view/company.ts";
import { type PrintableDocument } from "../view/document.ts";
import { formatRetailerAndArea } from "../view/notice-view.ts";
import { CompanyLetterhead, DocumentSections, NoticeHeader } from "./blocks.tsx";
import { NavigationLinks, renderSitePage, type SitePageOptions } from "./page-layout.tsx";

// The pages other than an area's notices: the home page, the all-areas list, the page of a withdrawn area and the 404
// page.

/** The home page links to the all-areas lists of this many of the newest months. */
const MAX_ALL_AREAS_LINKS = 2;
const MAX_AREAS_WITHOUT_SEARCH = 10;

export function renderSiteHomePage(
  areas: readonly SiteIndexEntry[],
  allAreasMonths: readonly Month[],
  company: CompanyProfile,
): string {
  const title = "ガス料金のお知らせ";
  const retailers = listDistinct(areas.map((area) => area.retailer));
  const retailer = company.name ?? (retailers.length === 1 ? retailers[0] : undefined);
  const needsSearch = areas.length > MAX_AREAS_WITHOUT_SEARCH;
  return renderSitePage(
    {
      title: keepTruthy(title, retailer).join("｜"),
      root: "",
      noindex: areas.every(({ sample }) => sample),
    },
    <>
      {(retailer ?? company.logo) && <CompanyLetterhead details={{ company, retailer, issueDateText: "" }} root="" />}
      <h1>{title}</h1>
      <p class="lead">
        {areas.length > 0
          ? "毎月の単位料金を、供給区域ごとにお知らせします。ご利用の区域をお選びください。"
          : "掲載中のお知らせはありません。"}
      </p>
      <NavigationLinks
        label="全区域の料金一覧"
        kind="buttons"
        links={allAreasMonths
          .slice(-MAX_ALL_AREAS_LINKS)
          .map((month) => [`${formatMeterMonth(month)}の料金一覧`, `_all/${month}/index.html`])}
      />
      {needsSearch && (
        <search id="search" hidden>
          <label>
            区域の名前で探す
            <input type="search" autocomplete="off" />
          </label>
          <p id="found" class="note" role="status" />
        </search>
      )}
      <ul class="areas">
        {areas.map((area) => (
          <li key={area.area}>
            <a href={`${area.area}/index.html`}>
              {area.retailer === retailer ? area.name : formatRetailerAndArea(area)}
            </a>
            <span>
              {area.sample && <strong class="tag">見本</strong>}
              {area.endedWith && <strong class="tag">終了</strong>}
              {area.revision > 1 && <strong class="tag">{area.amendment ?? "訂正"}</strong>}
              {formatMeterMonth(area.month)}
            </span>
          </li>
        ))}
      </ul>
      {areas.some(({ sample }) => sample) && (
        <p class="note">※「見本」の区域は計算の見本であり、ガス事業者が発行したお知らせではありません。</p>
      )}
      <DocumentSections sections={buildContactSection({ ...company, name: undefined })} />
      <p class="note source">
        <a href="embedding.html">料金表をホームページに掲載する方法（ご担当者向け）</a>
      </p>
      {company.usesEstatApi && <p class="note">{ESTAT_API_ATTRIBUTION}</p>}
    </>,
  );
}

export function renderAllAreasPage(doc: PrintableDocument, month: Month): string {
  const title = keepTruthy(doc.title, doc.issuer).join("｜");
  const buildDownloadLink = (label: string, name: string): [string, string, string?] => [
    label,
    name,
    findDownloadFileName(`_all/${month}/${name}`),
  ];
  const files: [string, string, string?][] = [
    ["PDF", "prices.pdf"],
    buildDownloadLink("Excel", "prices.xlsx"),
    buildDownloadLink("CSV", "prices.csv"),
    buildDownloadLink("JSON", "prices.json"),
  ];
  const trail: SitePageOptions["trail"] = [["供給区域の一覧", "../../index.html"]];
  return renderSitePage(
    { title, root: "../../", noindex: doc.banners.length > 0, trail, wide: true },
    <>
      <NoticeHeader view={doc} root="../../">
        <NavigationLinks label="この一覧のファイル" kind="buttons" links={files} />
      </NoticeHeader>
      <DocumentSections sections={doc.sections} />
    </>,
  );
}

export function renderWithdrawnAreaPage(doc: PrintableDocument, root: string): string {
  return renderSitePage(
    { title: doc.title, root, noindex: true, trail: [["供給区域の一覧", `${root}index.html`]] },
    <>
      <NoticeHeader view={doc} root={root} />
      <DocumentSections sections={doc.sections} />
    </>,
  );
}

/**
 * Renders 404.html. The host serves it for any missing address, at any depth, so it is the only page whose links cannot
 * be relative.
 */
export function renderSiteNotFoundPage(): string {
  const title = "ページが見つかりません";
  return renderSitePage(
    { title, root: "/", noindex: true },
    <>
      <h1>{title}</h1>
      <p class="lead">アドレスが違っているか、その月のお知らせがまだ掲載されていない可能性があります。</p>
      <p>
        <a href="/">供給区域の一覧へ</a>
      </p>
    </>,
  );
}
