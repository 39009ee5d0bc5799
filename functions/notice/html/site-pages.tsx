import type { Listing } from "../catalogue.ts";
import { meterMonthText } from "../japanese.ts";
import { issuerOf } from "../view/view.ts";
import { page } from "./page.tsx";

export function indexPage(areas: readonly Listing[]): string {
  const title = "ガス料金のお知らせ";
  return page(
    { title, root: "", noindex: areas.every(({ sample }) => sample) },
    <>
      <h1>{title}</h1>
      <p class="lead">
        {areas.length > 0
          ? "毎月の単位料金を、供給区域ごとにお知らせします。ご利用の区域をお選びください。"
          : "掲載中のお知らせはありません。"}
      </p>
      <ul class="areas">
        {areas.map((area) => (
          <li key={area.area}>
            <a href={`${area.area}/index.html`}>{issuerOf(area)}</a>
            <span>
              {area.sample && <strong class="tag">見本</strong>}
              {area.revision > 1 && <strong class="tag">{area.amendment ?? "訂正"}</strong>}
              {meterMonthText(area.month)}
            </span>
          </li>
        ))}
      </ul>
      {areas.some(({ sample }) => sample) && (
        <p class="note">※「見本」の区域は計算の見本であり、ガス事業者が発行したお知らせではありません。</p>
      )}
      <p class="note source">
        <a href="embedding.html">料金表をホームページに掲載する方法（ご担当者向け）</a>
      </p>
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
