import { describeMonthRanges, formatJapaneseMonth, type Month } from "../core/calendar.ts";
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
import { describeAreaName } from "../pricing/price-month.ts";
import { toLocalizedFuelName } from "../pricing/terms.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { describeMissingFigures } from "../statistics/price-lookup/missing-figures.ts";
import { type Area } from "../tariff/area.ts";
import { type UnrecordedMonthsAssessment } from "./assess-months.ts";
import {
  GAP_URGENCY_LEVELS,
  type PublicationGap,
  type PublicationGapUrgency,
  type PublicationObstacle,
} from "./gaps.ts";
import { describeAreaMonths } from "./grouped-messages.ts";
import { type MonthWaitingReason } from "./waiting-reasons.ts";

// Builds the messages about gaps: the months that an area should have by now, or soon, and that customers cannot see.

const GAP_URGENCY_HEADINGS: Record<PublicationGapUrgency, LocalizedText> = {
  overdue: { en: "Overdue", ja: "掲載が遅れています" },
  current: { en: "The current month is not published", ja: "今月分が掲載されていません" },
  skipped: { en: "Skipped in the last year", ja: "この1年で掲載が抜けている月" },
  waiting: { en: "Waiting", ja: "準備待ち" },
  history: { en: "Not published, from over a year ago", ja: "1年以上前の未掲載の月" },
};

const GAP_OBSTACLE_MESSAGES: Record<Exclude<PublicationObstacle, MonthWaitingReason>["kind"], Message> = {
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

const INHERITED_REVISED_FIGURES_MESSAGE = {
  en: "It builds on months that were published from revised statistics. Better figures are known now, so correct those months first.",
  ja: "参考値として掲載した月をもとに計算するため、掲載できません。正しい値は取り込み済みですので、先に、参考値の月を訂正してください。",
};

/** Says why the given months are not published, and what to do about it. */
export function describePublicationObstacle(
  obstacle: PublicationObstacle,
  months: readonly Month[],
  fuelPrices: FuelPriceLookup,
): Message {
  if (!("fuels" in obstacle)) return GAP_OBSTACLE_MESSAGES[obstacle.kind];
  const { restartFrom, monthsToCorrect } = obstacle;
  if (monthsToCorrect) {
    const remedy = describeRemedy({ kind: "review-correction", ...monthsToCorrect, causes: [] });
    return joinSentences(INHERITED_REVISED_FIGURES_MESSAGE, remedy);
  }
  return joinSentences(
    describeUnusableEarlierMonths(obstacle.earlierMonths.filter((month) => !months.includes(month))),
    describeAwaitedFigures(obstacle, months, fuelPrices),
    restartFrom && describeMovingBaseWorkaround(restartFrom),
  );
}

function describeAwaitedFigures(
  reason: MonthWaitingReason,
  months: readonly Month[],
  fuelPrices: FuelPriceLookup,
): Message {
  const monthsText = describeMonthRanges(months);
  switch (reason.kind) {
    case "lacking":
    case "code-change":
      return describeMissingFigures(fuelPrices, reason.needs, months);
    case "year-check": {
      const problem = {
        en: `Meter month ${monthsText.en} waits for a check of e-Stat's statistics file for ${reason.year}.`,
        ja: `${monthsText.ja}検針分の計算には、${reason.year}年の貿易統計の最新版が必要です。`,
      };
      return joinSentences(problem, describeRemedy("fetch-year"));
    }
    case "release-file": {
      const problem = {
        en: `Meter month ${monthsText.en} waits for e-Stat's whole file (統計品別表) for ${reason.month}. What was imported holds only some months of that release, which may have revised the others.`,
        ja: `${monthsText.ja}検針分の計算には、e-Statの${formatJapaneseMonth(reason.month)}分の統計品別表（輸入）が必要です。取り込んだファイルには一部の月しかなく、同じ日に改訂された前の月の数値が分かりません。`,
      };
      return joinSentences(problem, describeRemedy("fetch-year"));
    }
    case "revised": {
      const fuels = joinMessages(reason.fuels.map(toLocalizedFuelName), { en: " and ", ja: "・" });
      const problem = {
        en: `Meter month ${monthsText.en} has only revised statistics for ${fuels.en}.`,
        ja: `${monthsText.ja}検針分の${fuels.ja}は、後日改訂された貿易統計しかありません。`,
      };
      const by = reason.needs.every(({ kind }) => kind === "average") ? "averages" : "release";
      return joinSentences(problem, describeRemedy({ kind: "replace-revised", by }));
    }
  }
}

function describeUnusableEarlierMonths(months: readonly Month[]): LocalizedText | undefined {
  if (months.length === 0) return undefined;
  const { en, ja } = describeMonthRanges(months);
  return {
    en: `It is priced from the averages of meter month ${en}, for which there are no usable figures.`,
    ja: `計算には${ja}検針分の平均価格を使いますが、使える値がありません。`,
  };
}

function describeMovingBaseWorkaround(from: Month): Message {
  const offer = {
    en: `The moving base needs no earlier month if you add a version from ${from}, with the base price and the unit prices as they stand before that month's review.`,
    ja: `${formatJapaneseMonth(from)}検針分からの料金として、その直前の基準平均原料価格と、それまでの調整額を含めた基準単位料金を登録すれば、過去の値は要りません。`,
  };
  const how = { en: "Add it to the area's file.", ja: "区域ファイルの versions に書き足してください。" };
  return joinSentences(offer, describeRemedy({ kind: "mend-tariff", how }));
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
export function groupPublicationGapsByObstacle(
  gaps: readonly PublicationGap[],
  fuelPrices: FuelPriceLookup,
): PublicationGapGroup[] {
  const urgentFirst = gaps.toSorted(
    (a, b) => GAP_URGENCY_LEVELS.indexOf(a.urgency) - GAP_URGENCY_LEVELS.indexOf(b.urgency),
  );
  const groups = groupByKey(urgentFirst, ({ obstacle }) =>
    JSON.stringify({ ...obstacle, needs: undefined, earlierMonths: undefined }),
  );
  return [...groups].map(([cause, group]) => {
    const reasons = group.flatMap((gap) => ("needs" in gap.obstacle ? gap.obstacle : []));
    const obstacle = {
      ...group[0].obstacle,
      needs: reasons.flatMap(({ needs }) => needs),
      earlierMonths: reasons.flatMap(({ earlierMonths }) => earlierMonths),
    };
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
