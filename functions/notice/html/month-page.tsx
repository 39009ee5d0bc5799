import { keepTruthy } from "../../core/lists.ts";
import { chooseCorrectedNoticeLabel } from "../view/issue-wording.ts";
import { type NoticeView } from "../view/notice-view.ts";
import { DocumentSections, NoticeHeader } from "./blocks.tsx";
import { BillCalculatorForm } from "./calculator.tsx";
import { DataDownloadLinks, NavigationLinks, renderSitePage } from "./page-layout.tsx";

export function renderMonthNoticePage(view: NoticeView): string {
  const { prices, revision } = view.record;
  const earlierRevisionLinks = Array.from({ length: revision - 1 }, (_, index): [string, string] => [
    `${chooseCorrectedNoticeLabel(view.record)}前の第${index + 1}版（PDF）`,
    `r${index + 1}/notice.pdf`,
  ]);
  const hasSection = (id: string): boolean => view.sections.some((section) => section.id === id);
  // The tables that most readers want are a long way down on a phone, so the header links to them.
  const shortcuts = keepTruthy<[string, string]>(
    hasSection("prices") && ["料金表", "#prices"],
    hasSection("quick") && ["早見表", "#quick"],
    ...earlierRevisionLinks,
    ["PDF", "notice.pdf"],
    ["掲示・配布用の調整額表（PDF）", "sheet.pdf"],
    ["Excel", "notice.xlsx"],
  );
  return renderSitePage(
    {
      title: `${view.title}｜${view.issuer}`,
      description: view.lead,
      root: "../../",
      noindex: prices.sample,
      trail: [
        ["供給区域の一覧", "../../index.html"],
        [prices.name, "../index.html"],
      ],
      scripts: ["calculator.js"],
    },
    <>
      <NoticeHeader view={view} root="../../">
        <NavigationLinks label="このお知らせの内容とファイル" kind="buttons" links={shortcuts} />
      </NoticeHeader>
      <DocumentSections sections={view.sections} />
      <BillCalculatorForm embedded={[prices]} months={[prices.month]} />
      <p class="note">{view.source}</p>
      <DataDownloadLinks links={Object.entries({ CSV: "notice.csv", JSON: "notice.json" })} />
    </>,
  );
}
