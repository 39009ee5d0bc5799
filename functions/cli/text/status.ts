import type { HeldMonth } from "../../adjust/assess.ts";
import { describeDisagreement } from "../../adjust/holds.ts";
import { releaseAdvice } from "../../adjust/messages.ts";
import type { AreaStatus, DifferingMonth } from "../../adjust/status.ts";
import { describeMonths, type Month } from "../../pricing/calendar.ts";
import type { Imports } from "../../pricing/priced-month.ts";
import type { Disagreement } from "../../statistics/entries.ts";
import { lines, paragraphs, table } from "./layout.ts";
import { differencesText } from "./prices.ts";

/** Of an area's differing months, so many are shown figure by figure. --json has them all. */
const DIFFERENCES_SHOWN = 3;

export function statusText(
  newest: Imports | undefined,
  disagreements: readonly Disagreement[],
  areas: AreaStatus[],
  place: string,
): string {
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
      ...disagreements.map(describeDisagreement),
    ),
    table([["Area", "Published", "Ready", "Held", "Differing", "Overdue"], ...rows], ""),
    ...areas.flatMap((area) => details(area, place)),
  );
}

function details({ area, recorded, published, held, differing, overdue }: AreaStatus, place: string): string[] {
  const unshown = differing.slice(DIFFERENCES_SHOWN).map(({ month }) => month);
  return [
    ...(overdue ? [`${area} ${overdue.month} is overdue. ${overdue.reason}`] : []),
    ...(recorded !== published
      ? [`${area} ${recorded} is recorded but not yet on the site. Use "gencho run${place}".`]
      : []),
    ...held.map((month) => heldText(month, place)),
    ...differing.slice(0, DIFFERENCES_SHOWN).map((month) => differingText(area, month, place)),
    ...(unshown.length > 0
      ? [`${area} also differs in ${describeMonths(unshown)}. "correct --dry-run" or --json shows the figures.`]
      : []),
  ];
}

function heldText(held: HeldMonth, place: string): string {
  const net = held.priced && `Net adjustment: ${held.priced.prices.netAdjustment} yen per m³.`;
  const body = lines(...held.holds.map(({ detail }) => detail), net, releaseAdvice(held, place));
  return `${held.area} ${held.month} is held (fingerprint ${held.fingerprint})\n${body.replace(/^/gm, "  ")}`;
}

function differingText(area: string, { month, differences, refusal }: DifferingMonth, place: string): string {
  if (refusal) return `${area} ${month} is recorded, but today's tariffs cannot price it. ${refusal}`;
  return lines(
    `${area} ${month} differs from what today's tariffs and averages give`,
    differencesText(differences),
    `  To publish today's figures: gencho correct ${area} --month ${month} --reason TEXT${place}`,
  );
}
