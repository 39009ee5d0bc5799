import { present } from "../../core/lists.ts";
import { amendmentOf } from "../view/occasion.ts";
import { type NoticeView } from "../view/view.ts";
import { NoticeHeader, Sections } from "./blocks.tsx";
import { Calculator } from "./calculator.tsx";
import { DataLinks, Links, page } from "./page.tsx";

export function monthPage(view: NoticeView): string {
  const { prices, revision } = view.record;
  const earlier = Array.from({ length: revision - 1 }, (_, index): [string, string] => [
    `${amendmentOf(view.record)}前の第${index + 1}版（PDF）`,
    `r${index + 1}/notice.pdf`,
  ]);
  const has = (id: string): boolean => view.sections.some((section) => section.id === id);
  // What most readers came for lies a long way down on a phone.
  const shortcuts = present<[string, string]>(
    has("prices") && ["料金表", "#prices"],
    has("quick") && ["早見表", "#quick"],
    ...earlier,
    ["PDF", "notice.pdf"],
    ["Excel", "notice.xlsx"],
  );
  return page(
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
        <Links label="このお知らせの内容とファイル" kind="buttons" links={shortcuts} />
      </NoticeHeader>
      <Sections sections={view.sections} />
      <Calculator embedded={[prices]} months={[prices.month]} />
      <p class="note">{view.source}</p>
      <DataLinks links={Object.entries({ CSV: "notice.csv", JSON: "notice.json" })} />
    </>,
  );
}
