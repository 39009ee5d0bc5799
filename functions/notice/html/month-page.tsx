import type { VNode } from "preact";
import { present } from "../../core/lists.ts";
import { amendmentOf } from "../view/occasion.ts";
import type { NoticeView } from "../view/view.ts";
import { NoticeHeader, Sections } from "./blocks.tsx";
import { Calculator } from "./calculator.tsx";
import { Links, page } from "./page.tsx";

export function monthPage(view: NoticeView): string {
  const { prices, revision } = view.record;
  const earlier = Array.from({ length: revision - 1 }, (_, index): [string, string] => [
    `${amendmentOf(view.record)}前の第${index + 1}版（PDF）`,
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
      <NoticeHeader view={view} root="../../">
        <Shortcuts view={view} folder="" more={earlier} />
      </NoticeHeader>
      <Sections sections={view.sections} />
      <Calculator prices={prices} months={[prices.month]} />
      <p class="note source">{view.source}</p>
    </>,
  );
}

interface ShortcutsProps {
  view: NoticeView;
  /** The way to the month's folder. */
  folder: string;
  more: [label: string, href: string][];
}

/** What most readers came for lies a long way down on a phone. */
export function Shortcuts({ view, folder, more }: ShortcutsProps): VNode {
  const has = (id: string): boolean => view.sections.some((section) => section.id === id);
  const links = present<[string, string]>(
    has("prices") && ["料金表", "#prices"],
    has("quick") && ["早見表", `${folder}index.html#quick`],
    ...more,
    ["PDF", `${folder}notice.pdf`],
    ["Excel", `${folder}notice.xlsx`],
    ["CSV", `${folder}notice.csv`],
    ["JSON", `${folder}notice.json`],
  );
  return <Links label="このお知らせの内容とファイル" kind="buttons" links={links} />;
}
