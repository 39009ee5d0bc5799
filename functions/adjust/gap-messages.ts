import { describeMonthRanges, type Month } from "../core/calendar.ts";
import { groupByKey } from "../core/lists.ts";
import {
  describeRemedy,
  joinLines,
  joinMessages,
  joinSentences,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../core/localization.ts";
import { getMeterMonthOfNeed } from "../pricing/formula/needs.ts";
import { describeAreaName } from "../pricing/price-month.ts";
import { toLocalizedFuelName } from "../pricing/terms.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { describeMissingFigures } from "../statistics/price-lookup/missing-figures.ts";
import { type Area } from "../tariff/area.ts";
import { type UnrecordedMonthsAssessment, type WaitingReason } from "./assess-months.ts";
import {
  GAP_URGENCY_LEVELS,
  type PublicationGap,
  type PublicationGapUrgency,
  type PublicationObstacle,
} from "./gaps.ts";
import { describeAreaMonths } from "./grouped-messages.ts";

// Builds the messages about gaps: the months that an area should have by now, or soon, and that customers cannot see.

const GAP_URGENCY_HEADINGS: Record<PublicationGapUrgency, LocalizedText> = {
  overdue: { en: "Overdue", ja: "掲載が遅れています" },
  current: { en: "The current month is not published", ja: "今月分が掲載されていません" },
  skipped: { en: "Skipped in the last year", ja: "この1年で掲載が抜けている月" },
  waiting: { en: "Waiting", ja: "準備待ち" },
  history: { en: "Not published, from over a year ago", ja: "1年以上前の未掲載の月" },
};

const GAP_OBSTACLE_MESSAGES: Record<Exclude<PublicationObstacle, WaitingReason>["kind"], Message> = {
  held: { en: "It is held.", ja: "保留になっています。" },
  ready: joinSentences({ en: "It is ready.", ja: "掲載できる状態です。" }, describeRemedy("run")),
  refused: joinSentences(
    { en: "The tariff cannot price it.", ja: "今の料金表では計算できません。" },
    describeRemedy("calc"),
  ),
  broken: joinSentences(
    { en: "The area's file has a fault.", ja: "料金表の設定に誤りがあります。" },
    describeRemedy("check"),
  ),
  unpublished: joinSentences(
    { en: "It is recorded, but not on the site.", ja: "台帳には記録済みですが、サイトに載っていません。" },
    describeRemedy("run"),
  ),
  "no-file": joinSentences(
    {
      en: "The area has records, but no file in the tariff folder.",
      ja: "掲載したことのある区域ですが、料金表が見つかりません。",
    },
    describeRemedy("put-back-or-withdraw"),
  ),
};

/** Says why the given months are not published, and what to do about it. */
export function describePublicationObstacle(
  obstacle: PublicationObstacle,
  months: readonly Month[],
  fuelPrices: FuelPriceLookup,
): Message {
  if (!("fuels" in obstacle)) return GAP_OBSTACLE_MESSAGES[obstacle.kind];
  if (obstacle.kind === "lacking" || obstacle.kind === "code-change")
    return describeMissingFigures(fuelPrices, obstacle.needs, months);
  const monthsText = describeMonthRanges(months);
  if (obstacle.kind === "year-check") {
    const problem = {
      en: `Meter month ${monthsText.en} waits for a check of e-Stat's statistics file for ${obstacle.year}.`,
      ja: `${monthsText.ja}検針分の計算には、${obstacle.year}年の貿易統計の最新版が必要です。`,
    };
    return joinSentences(problem, describeRemedy("fetch-year"));
  }
  const fuels = joinMessages(obstacle.fuels.map(toLocalizedFuelName), { en: " and ", ja: "・" });
  const problem = {
    en: `Meter month ${monthsText.en} has only revised statistics for ${fuels.en}.`,
    ja: `${monthsText.ja}検針分の${fuels.ja}は、後日改訂された貿易統計しかありません。`,
  };
  const by = obstacle.needs.every(({ kind }) => kind === "average") ? "averages" : "release";
  // If a tariff is not reviewed every month (`every`), or has a moving base, the missing averages may belong to an
  // earlier month.
  const averageMonths = by === "averages" ? obstacle.needs.map(getMeterMonthOfNeed) : [];
  const averageMonthsText = describeMonthRanges(averageMonths);
  const otherMonthNote = averageMonths.some((month) => !months.includes(month)) && {
    en: `It is priced from the averages of meter month ${averageMonthsText.en}.`,
    ja: `計算に使うのは、${averageMonthsText.ja}検針分の平均価格です。`,
  };
  return joinSentences(problem, otherMonthNote, describeRemedy({ kind: "replace-revised", by }));
}

/** The gaps that have the same obstacle, with the words that state that obstacle once. */
export interface PublicationGapGroup {
  /** Identifies the obstacle, whichever months it blocks. */
  cause: string;
  gaps: [PublicationGap, ...PublicationGap[]];
  heading: LocalizedText;
  explanation: Message;
}

/** Groups gaps by their obstacle, the most urgent first. */
export function groupGapsByObstacle(
  gaps: readonly PublicationGap[],
  fuelPrices: FuelPriceLookup,
): PublicationGapGroup[] {
  const urgentFirst = gaps.toSorted(
    (a, b) => GAP_URGENCY_LEVELS.indexOf(a.urgency) - GAP_URGENCY_LEVELS.indexOf(b.urgency),
  );
  const groups = groupByKey(urgentFirst, ({ obstacle }) => JSON.stringify({ ...obstacle, needs: undefined }));
  return [...groups].map(([cause, group]) => {
    const needs = group.flatMap((gap) => ("needs" in gap.obstacle ? gap.obstacle.needs : []));
    const obstacle = { ...group[0].obstacle, needs };
    const headings = [...groupByKey(group, ({ urgency }) => urgency)].map(([urgency, months]) =>
      prefixWithLabel(GAP_URGENCY_HEADINGS[urgency], describeAreaMonths(months)),
    );
    const months = group.map(({ month }) => month);
    return {
      cause,
      gaps: group,
      heading: joinLines(...headings),
      explanation: describePublicationObstacle(obstacle, months, fuelPrices),
    };
  });
}

/** Says why an area's tariff cannot price some months, by the reason of the oldest. `refused` is newest first. */
export function describeRefusedMonths(
  area: Pick<Area, "id" | "name">,
  refused: UnrecordedMonthsAssessment["refused"],
): Message[] {
  const oldest = refused.at(-1);
  if (!oldest) return [];
  const name = describeAreaName(area);
  const months = describeMonthRanges(refused.map(({ month }) => month));
  const problem = {
    en: `${name.en}: ${months.en} cannot be priced.`,
    ja: `${name.ja}の${months.ja}検針分は計算できません。`,
  };
  return [joinSentences(problem, oldest.reason)];
}
