import { type Month } from "../../core/calendar.ts";
import { distinct, present } from "../../core/lists.ts";
import { type Company } from "../../tariff/company.ts";
import { type Listing } from "../catalogue.ts";
import { downloadNameOf } from "../download-name.ts";
import { meterMonthText } from "../japanese.ts";
import { type Paper } from "../view/blocks.ts";
import { contactSection } from "../view/company.ts";
import { issuerOf } from "../view/view.ts";
import { Letterhead, NoticeHeader, Sections } from "./blocks.tsx";
import { Links, type PageOptions, page } from "./page.tsx";

const TABLES_LINKED = 2;
const MOST_WITHOUT_SEARCH = 10;

export function indexPage(areas: readonly Listing[], tables: readonly Month[], company: Company): string {
  const title = "ガス料金のお知らせ";
  const retailers = distinct(areas.map((area) => area.retailer));
  const retailer = company.name ?? (retailers.length === 1 ? retailers[0] : undefined);
  const isLong = areas.length > MOST_WITHOUT_SEARCH;
  return page(
    {
      title: present(title, retailer).join("｜"),
      root: "",
      noindex: areas.every(({ sample }) => sample),
      scripts: isLong ? ["pages.js"] : [],
    },
    <>
      {(retailer ?? company.logo) && <Letterhead paper={{ company, retailer, issued: "" }} root="" />}
      <h1>{title}</h1>
      <p class="lead">
        {areas.length > 0
          ? "毎月の単位料金を、供給区域ごとにお知らせします。ご利用の区域をお選びください。"
          : "掲載中のお知らせはありません。"}
      </p>
      <Links
        label="全区域の料金一覧"
        kind="buttons"
        links={tables
          .slice(-TABLES_LINKED)
          .map((month) => [`${meterMonthText(month)}の料金一覧`, `_all/${month}/index.html`])}
      />
      {isLong && (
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
            <a href={`${area.area}/index.html`}>{area.retailer === retailer ? area.name : issuerOf(area)}</a>
            <span>
              {area.sample && <strong class="tag">見本</strong>}
              {area.endedWith && <strong class="tag">終了</strong>}
              {area.revision > 1 && <strong class="tag">{area.amendment ?? "訂正"}</strong>}
              {meterMonthText(area.month)}
            </span>
          </li>
        ))}
      </ul>
      {areas.some(({ sample }) => sample) && (
        <p class="note">※「見本」の区域は計算の見本であり、ガス事業者が発行したお知らせではありません。</p>
      )}
      <Sections sections={contactSection({ ...company, name: undefined })} />
      <p class="note source">
        <a href="embedding.html">料金表をホームページに掲載する方法（ご担当者向け）</a>
      </p>
    </>,
  );
}

export function allAreasPage(paper: Paper, month: Month): string {
  const title = present(paper.title, paper.issuer).join("｜");
  const saved = (label: string, name: string): [string, string, string?] => [
    label,
    name,
    downloadNameOf(`_all/${month}/${name}`),
  ];
  const files: [string, string, string?][] = [
    ["PDF", "prices.pdf"],
    saved("Excel", "prices.xlsx"),
    saved("CSV", "prices.csv"),
  ];
  const trail: PageOptions["trail"] = [["供給区域の一覧", "../../index.html"]];
  return page(
    { title, root: "../../", noindex: paper.marks.length > 0, trail, wide: true },
    <>
      <NoticeHeader view={paper} root="../../">
        <Links label="この一覧のファイル" kind="buttons" links={files} />
      </NoticeHeader>
      <Sections sections={paper.sections} />
    </>,
  );
}

export function withdrawnPage(paper: Paper, root: string): string {
  return page(
    { title: paper.title, root, noindex: true, trail: [["供給区域の一覧", `${root}index.html`]] },
    <>
      <NoticeHeader view={paper} root={root} />
      <Sections sections={paper.sections} />
    </>,
  );
}

/** Served in place of any missing address, at any depth, so its links alone cannot be relative. */
export function notFoundPage(): string {
  const title = "ページが見つかりません";
  return page(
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
