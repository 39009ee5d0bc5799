import { describeAreaMonths } from "../../adjust/grouping.ts";
import { isCorrectable } from "../../adjust/reprice.ts";
import { describeMonths, type Month } from "../../core/calendar.ts";
import { type Message, onLines, paragraphs, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { describeNewest, type Status } from "../../operations/status/status.ts";
import { describeDisagreement } from "../../statistics/disagreement.ts";
import { table } from "./layout.ts";
import { differencesText } from "./prices.ts";

/** So many differing months are shown figure by figure. --json has them all. */
const DIFFERENCES_SHOWN = 3;

const HEADER: Words[] = [
  { en: "Name", ja: "区域" },
  { en: "Area", ja: "区域コード" },
  { en: "Published", ja: "掲載済み" },
  { en: "Ready", ja: "掲載できる月" },
  { en: "Held", ja: "承認待ち・保留" },
  { en: "Differing", ja: "今の計算と相違" },
  { en: "Overdue", ja: "遅れ" },
];

export function monthsInBrief(months: readonly Month[]): Words | string {
  if (months.length > 2) return { en: `${months.length} months`, ja: `${months.length}か月分` };
  return months.length > 0 ? describeMonths(months) : "-";
}

export function statusText({ newest, disagreements, areas, notes }: Status): Message {
  const rows = areas
    .toSorted(byName)
    .map(({ area, name, withdrawn, published, ready, held, differing, overdue }) => [
      withdrawn ? { en: `${name} (withdrawn)`, ja: `${name}（掲載終了）` } : name,
      area,
      monthsInBrief(present(published)),
      monthsInBrief(ready),
      monthsInBrief(held.map(({ month }) => month)),
      monthsInBrief(differing.map(({ month }) => month)),
      monthsInBrief(present(overdue?.month)),
    ]);
  const shown = areas
    .flatMap(({ differing, plans }) => differing.map((month) => ({ ...month, plans })))
    .filter(isCorrectable)
    .sort((a, b) => b.month.localeCompare(a.month))
    .slice(0, DIFFERENCES_SHOWN);
  return paragraphs(
    onLines(describeNewest(newest), ...disagreements.map(describeDisagreement)),
    table([HEADER, ...rows], ""),
    ...notes,
    ...shown.map((month) => onLines(describeAreaMonths([month]), differencesText(month, month.plans))),
  );
}
