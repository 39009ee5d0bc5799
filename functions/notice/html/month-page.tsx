import type { VNode } from "preact";
import type { NoticeView } from "../view/view.ts";
import { NoticeHeader, Sections } from "./blocks.tsx";
import { Calculator } from "./calculator.tsx";
import { Links, page } from "./page.tsx";

export function monthPage(view: NoticeView): string {
  const { prices, revision } = view.record;
  const earlier = Array.from({ length: revision - 1 }, (_, index): [string, string] => [
    `訂正前の第${index + 1}版（PDF）`,
    `r${index + 1}/notice.pdf`,
  ]);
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
      <NoticeHeader view={view}>
        <Downloads folder="" more={earlier} />
      </NoticeHeader>
      <Sections sections={view.sections} />
      <Calculator prices={prices} months={[prices.month]} />
      <p class="note source">{view.source}</p>
    </>,
  );
}

export function Downloads({ folder, more }: { folder: string; more: [string, string][] }): VNode {
  const links: [string, string][] = [
    ["PDF", `${folder}notice.pdf`],
    ["Excel", `${folder}notice.xlsx`],
    ["CSV", `${folder}notice.csv`],
    ["JSON", `${folder}notice.json`],
  ];
  return <Links label="このお知らせのファイル" kind="buttons" links={[...links, ...more]} />;
}
