import { describeMonthRanges, type Month } from "../core/calendar.ts";
import { groupByKey, listGroupsByKey } from "../core/lists.ts";
import {
  describeRemedy,
  indentUnderHeading,
  joinLines,
  joinMessages,
  joinSentences,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../core/localization.ts";
import { getMeterMonthOfNeed } from "../pricing/formula/needs.ts";
import { toLocalizedFuelName } from "../pricing/terms.ts";
import { type NotificationEmail } from "../runtime/notifier.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { describeMissingFigures } from "../statistics/price-lookup/missing-figures.ts";
import { type WaitingReason } from "./assess-months.ts";
import {
  GAP_URGENCY_LEVELS,
  isPublicationLate,
  needsSoftwareUpdate,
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

/** A paragraph about the gaps that have the same obstacle. */
export interface GapReportParagraph {
  /** False if nothing is wrong, as when the months are simply not due yet. */
  isWarning: boolean;
  message: Message;
}

/**
 * Describes gaps, with one paragraph for each obstacle. Months from over a year ago that have no usable fuel prices
 * share a single line.
 */
export function describePublicationGaps(
  gaps: readonly PublicationGap[],
  fuelPrices: FuelPriceLookup,
): GapReportParagraph[] {
  const isOldAndMissingFigures = ({ urgency, obstacle }: PublicationGap): boolean =>
    urgency === "history" && "fuels" in obstacle;
  const paragraphs = describeGapsByObstacle(
    gaps.filter((gap) => !isOldAndMissingFigures(gap)),
    fuelPrices,
  );
  if (!gaps.some(isOldAndMissingFigures)) return paragraphs;
  const oldMonths = describeAreaMonths(gaps.filter(isOldAndMissingFigures));
  const message = {
    en: `Months from over a year ago with no usable fuel prices: ${oldMonths.en}`,
    ja: `当時の原料価格がなく、掲載していない1年以上前の月：${oldMonths.ja}`,
  };
  return [...paragraphs, { isWarning: false, message }];
}

/** Builds the notification that gencho itself has to be updated, because customs has changed a commodity code. */
export function buildUpdateNeededEmail(
  gaps: readonly PublicationGap[],
  fuelPrices: FuelPriceLookup,
): NotificationEmail {
  return {
    subject: {
      en: "gencho needs updating: a commodity code has changed",
      ja: "【gencho】品目コードの変更のため、更新が必要です",
    },
    entries: describeGapsByObstacle(gaps, fuelPrices).map(({ message }) => message),
  };
}

function describeGapsByObstacle(gaps: readonly PublicationGap[], fuelPrices: FuelPriceLookup): GapReportParagraph[] {
  const urgentFirst = gaps.toSorted(
    (a, b) => GAP_URGENCY_LEVELS.indexOf(a.urgency) - GAP_URGENCY_LEVELS.indexOf(b.urgency),
  );
  const groups = listGroupsByKey(urgentFirst, ({ obstacle }) => JSON.stringify({ ...obstacle, needs: undefined }));
  return groups.map((group) => {
    const needs = group.flatMap((gap) => ("needs" in gap.obstacle ? gap.obstacle.needs : []));
    const obstacle = { ...group[0].obstacle, needs };
    const headings = [...groupByKey(group, ({ urgency }) => urgency)].map(([urgency, months]) =>
      prefixWithLabel(GAP_URGENCY_HEADINGS[urgency], describeAreaMonths(months)),
    );
    const months = group.map(({ month }) => month);
    return {
      isWarning: group.some(isPublicationLate) || group.some(needsSoftwareUpdate) || obstacle.kind === "no-file",
      message: indentUnderHeading(joinLines(...headings), [describePublicationObstacle(obstacle, months, fuelPrices)]),
    };
  });
}
