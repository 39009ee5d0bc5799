import { describeMonths, type Month } from "../core/calendar.ts";
import { joined, labelled, type Message, onLines, remedy, sentences, type Words } from "../core/language.ts";
import { groupBy, groupsOf } from "../core/lists.ts";
import { meterMonthOf } from "../pricing/formula/needs.ts";
import { fuelWords } from "../pricing/terms.ts";
import { type Mail } from "../runtime/notifier.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { describeLack } from "../statistics/lack.ts";
import { type Wait } from "./assess.ts";
import { type Gap, isLate, needsUpdate, type Obstacle, URGENCIES, type Urgency } from "./gaps.ts";
import { describeAreaMonths, headed } from "./grouping.ts";

const HEADINGS: Record<Urgency, Words> = {
  overdue: { en: "Overdue", ja: "掲載が遅れています" },
  current: { en: "The current month is not published", ja: "今月分が掲載されていません" },
  skipped: { en: "Skipped in the last year", ja: "この1年で掲載が抜けている月" },
  waiting: { en: "Waiting", ja: "準備待ち" },
  history: { en: "Not published, from over a year ago", ja: "1年以上前の未掲載の月" },
};

const OBSTACLES: Record<Exclude<Obstacle, Wait>["kind"], Message> = {
  held: { en: "It is held.", ja: "保留になっています。" },
  ready: sentences({ en: "It is ready.", ja: "掲載できる状態です。" }, remedy("run")),
  refused: sentences({ en: "The tariff cannot price it.", ja: "今の料金表では計算できません。" }, remedy("calc")),
  broken: sentences({ en: "The area's file has a fault.", ja: "料金表の設定に誤りがあります。" }, remedy("check")),
  unpublished: sentences(
    { en: "It is recorded, but not on the site.", ja: "台帳には記録済みですが、サイトに載っていません。" },
    remedy("run"),
  ),
  "no-file": sentences(
    {
      en: "The area has records, but no file in the tariff folder.",
      ja: "掲載したことのある区域ですが、料金表が見つかりません。",
    },
    remedy("put-back-or-withdraw"),
  ),
};

export function describeObstacle(obstacle: Obstacle, months: readonly Month[], book: FuelBook): Message {
  if (!("fuels" in obstacle)) return OBSTACLES[obstacle.kind];
  if (obstacle.kind === "lacking" || obstacle.kind === "code-change") return describeLack(book, obstacle.needs, months);
  const which = describeMonths(months);
  if (obstacle.kind === "year-check") {
    const found = {
      en: `Meter month ${which.en} waits for a check of the file for ${obstacle.year}.`,
      ja: `${which.ja}検針分の計算には、${obstacle.year}年の貿易統計の最新版が必要です。`,
    };
    return sentences(found, remedy("fetch-year"));
  }
  const fuels = joined(obstacle.fuels.map(fuelWords), { en: " and ", ja: "・" });
  const found = {
    en: `Meter month ${which.en} has only revised statistics for ${fuels.en}.`,
    ja: `${which.ja}検針分の${fuels.ja}は、後日改訂された貿易統計しかありません。`,
  };
  const by = obstacle.needs.every(({ kind }) => kind === "average") ? "averages" : "release";
  // Under `every` or a moving base, the averages that are wanted are an earlier month's.
  const wanted = by === "averages" ? obstacle.needs.map(meterMonthOf) : [];
  const own = describeMonths(wanted);
  const ofAnother = wanted.some((month) => !months.includes(month)) && {
    en: `It is priced from the averages of meter month ${own.en}.`,
    ja: `計算に使うのは、${own.ja}検針分の平均価格です。`,
  };
  return sentences(found, ofAnother, remedy({ kind: "replace-revised", by }));
}

export interface GapNote {
  /** False where months only wait their turn. */
  isWarning: boolean;
  words: Message;
}

/** One paragraph for each obstacle. Old months whose fuel prices were never had get one line. */
export function describeGaps(gaps: readonly Gap[], book: FuelBook): GapNote[] {
  const isOld = ({ urgency, obstacle }: Gap): boolean => urgency === "history" && "fuels" in obstacle;
  const notes = describeByObstacle(
    gaps.filter((gap) => !isOld(gap)),
    book,
  );
  if (!gaps.some(isOld)) return notes;
  const old = describeAreaMonths(gaps.filter(isOld));
  const words = {
    en: `Months from over a year ago with no usable fuel prices: ${old.en}`,
    ja: `当時の原料価格がなく、掲載していない1年以上前の月：${old.ja}`,
  };
  return [...notes, { isWarning: false, words }];
}

export function updateMessage(gaps: readonly Gap[], book: FuelBook): Mail {
  return {
    subject: {
      en: "gencho needs updating: a commodity code has changed",
      ja: "【gencho】品目コードの変更のため、更新が必要です",
    },
    entries: describeByObstacle(gaps, book).map(({ words }) => words),
  };
}

function describeByObstacle(gaps: readonly Gap[], book: FuelBook): GapNote[] {
  const urgentFirst = gaps.toSorted((a, b) => URGENCIES.indexOf(a.urgency) - URGENCIES.indexOf(b.urgency));
  return groupsOf(urgentFirst, ({ obstacle }) => JSON.stringify({ ...obstacle, needs: undefined })).map((group) => {
    const needs = group.flatMap((gap) => ("needs" in gap.obstacle ? gap.obstacle.needs : []));
    const obstacle = { ...group[0].obstacle, needs };
    const headings = [...groupBy(group, ({ urgency }) => urgency)].map(([urgency, months]) =>
      labelled(HEADINGS[urgency], describeAreaMonths(months)),
    );
    const months = group.map(({ month }) => month);
    return {
      isWarning: group.some(isLate) || group.some(needsUpdate) || obstacle.kind === "no-file",
      words: headed(onLines(...headings), [describeObstacle(obstacle, months, book)]),
    };
  });
}
