import { describeDisagreement, describeDisputes } from "../../adjust/disputes.ts";
import { describeGaps } from "../../adjust/gaps.ts";
import { describeHolds } from "../../adjust/messages.ts";
import { describeDiffering } from "../../adjust/reprice.ts";
import type { AreaStatus } from "../../adjust/status.ts";
import { describeMonths, type Month } from "../../pricing/calendar.ts";
import type { FuelBook } from "../../statistics/fuel-book.ts";
import { lines, paragraphs, table } from "./layout.ts";
import { differencesText } from "./prices.ts";

/** So many differing months are shown figure by figure. --json has them all. */
const DIFFERENCES_SHOWN = 3;

export function statusText(book: FuelBook, areas: AreaStatus[], place: string): string {
  const newest = book.newestRelease();
  const differing = areas.flatMap((area) => area.differing).sort((a, b) => b.month.localeCompare(a.month));
  const brief = (months: Month[]): string =>
    months.length > 2 ? `${months.length} months` : describeMonths(months) || "-";
  const rows = areas.map(({ area, published, ready, held, differing, overdue }) => [
    area,
    published ?? "-",
    ...[ready, ...[held, differing].map((list) => list.map(({ month }) => month))].map(brief),
    overdue?.month ?? "-",
  ]);
  const dating = newest?.released
    ? `${newest.stage ? ` ${newest.stage}` : ""}, released ${newest.released}`
    : ", undated";
  return paragraphs(
    lines(
      newest ? `Newest statistics: ${newest.month}${dating}` : "There are no statistics yet.",
      ...book.disagreements.map(describeDisagreement),
    ),
    table([["Area", "Published", "Ready", "Held", "Differing", "Overdue"], ...rows], ""),
    ...describeDisputes(areas.flatMap(({ disputed }) => disputed)),
    ...describeHolds(
      areas.flatMap(({ held }) => held),
      place,
    ),
    ...describeGaps(
      areas.flatMap(({ gaps }) => gaps),
      book,
    ).map(({ text }) => text),
    ...describeDiffering(differing, place),
    ...differing
      .filter(({ differences }) => differences.length > 0)
      .slice(0, DIFFERENCES_SHOWN)
      .map(({ area, month, differences }) => lines(`${area} ${month}`, differencesText(differences))),
  );
}
