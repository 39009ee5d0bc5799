import { describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { isMonthCorrectable } from "../../adjust/reprice.ts";
import { listStatusNotes } from "../../adjust/tasks/list-tasks.ts";
import { describeTasksBesideFailures } from "../../adjust/tasks/task.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { describeMonthRanges, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinLines, joinParagraphs, type LocalizedText, type Message } from "../../core/localization.ts";
import { describeNewestStatistics, type WorkspaceStatus } from "../../operations/status/status.ts";
import { describeSourceDisagreement } from "../../statistics/ledger-entries/disagreement-messages.ts";
import { describeRepricedMonthDifferences } from "./prices.ts";
import { buildTerminalTable } from "./tables.ts";

/** How many of the months that differ from today's calculation are shown figure by figure. --json gives all of them. */
const MAX_DIFFERING_MONTHS_SHOWN = 3;

const STATUS_TABLE_HEADINGS: LocalizedText[] = [
  { en: "Name", ja: "区域" },
  { en: "Area", ja: "区域コード" },
  { en: "Published", ja: "掲載済み" },
  { en: "Ready", ja: "掲載できる月" },
  { en: "Held", ja: "承認待ち・保留" },
  { en: "Differing", ja: "今の計算と相違" },
  { en: "Overdue", ja: "遅れ" },
];

/** Describes months for a table cell: names one or two, counts three or more, and gives "-" for none. */
export function describeMonthsBriefly(months: readonly Month[]): LocalizedText | string {
  if (months.length > 2) return { en: `${months.length} months`, ja: `${months.length}か月分` };
  return months.length > 0 ? describeMonthRanges(months) : "-";
}

/** Describes the status, leaving out of its tasks whatever `alreadyShown` has said. */
export function describeAreaStatusesAndTasks(status: WorkspaceStatus, alreadyShown: readonly Message[]): Message {
  const { today, newest, areas, tasks, cautions, inputs } = status;
  const rows = areas
    .toSorted(compareByAreaName)
    .map(({ area, name, withdrawn, published, ready, held, differing, overdue }) => [
      withdrawn ? { en: `${name} (withdrawn)`, ja: `${name}（掲載終了）` } : name,
      area,
      describeMonthsBriefly(keepTruthy(published)),
      describeMonthsBriefly(ready),
      describeMonthsBriefly(held.map(({ month }) => month)),
      describeMonthsBriefly(differing.map(({ month }) => month)),
      describeMonthsBriefly(keepTruthy(overdue?.month)),
    ]);
  const differingMonthsShown = areas
    .flatMap(({ openProblems, plans }) => openProblems.differing.map((month) => ({ ...month, plans })))
    .filter(isMonthCorrectable)
    .sort((a, b) => b.month.localeCompare(a.month))
    .slice(0, MAX_DIFFERING_MONTHS_SHOWN);
  return joinParagraphs(
    joinLines(describeNewestStatistics(newest), ...inputs.fuelPrices.disagreements.map(describeSourceDisagreement)),
    buildTerminalTable([STATUS_TABLE_HEADINGS, ...rows], ""),
    tasks.length > 0
      ? { en: "To do, in this order:", ja: "次にすること（上から順に）" }
      : { en: "There is nothing to do.", ja: "今、することはありません。" },
    ...describeTasksBesideFailures(tasks, alreadyShown, today),
    ...differingMonthsShown.map((month) =>
      joinLines(describeAreaMonths([month]), describeRepricedMonthDifferences(month, month.plans)),
    ),
    ...cautions,
    ...listStatusNotes(status, tasks),
  );
}
