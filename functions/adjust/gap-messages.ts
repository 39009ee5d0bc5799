import { type Month } from "../core/calendar.ts";
import { labelled, onLines, type Words } from "../core/language.ts";
import { groupBy } from "../core/lists.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { describeWait, type Wait } from "./assess.ts";
import { type Gap, isLate, type Obstacle, URGENCIES, type Urgency } from "./gaps.ts";
import { describeAreaMonths, headed } from "./grouping.ts";

const HEADINGS: Record<Urgency, Words> = {
  overdue: { en: "Overdue", ja: "掲載が遅れています" },
  current: { en: "The current month is not published", ja: "今月分が掲載されていません" },
  skipped: { en: "Skipped in the last year", ja: "この1年で掲載が抜けている月" },
  waiting: { en: "Waiting", ja: "準備待ち" },
  history: { en: "Not published, from over a year ago", ja: "1年以上前の未掲載の月" },
};

const OBSTACLES: Record<Exclude<Obstacle, Wait>["kind"], Words> = {
  held: { en: "It is held.", ja: "保留になっています。" },
  ready: {
    en: 'It is ready, and "gencho run" publishes it.',
    ja: "掲載できる状態です。「gencho run」で掲載されます。",
  },
  refused: {
    en: 'The tariff cannot price it. "gencho calc" for that month says why.',
    ja: "今の区域ファイルでは計算できません。その月の「gencho calc」で理由を確認できます。",
  },
  broken: {
    en: 'The area\'s file has a fault. See "gencho check".',
    ja: "区域ファイルに誤りがあります。「gencho check」で確認してください。",
  },
  unpublished: {
    en: 'It is recorded, but not on the site. Use "gencho run".',
    ja: "台帳には記録済みですが、サイトに載っていません。「gencho run」を実行してください。",
  },
  "no-file": {
    en: "The area has records, but no file in the tariff folder. Put the file back. If supply has ended, withdraw the area with gencho withdraw.",
    ja: "掲載したことのある区域ですが、区域ファイルが見つかりません。ファイルを元に戻してください。供給を終えた場合は、その区域の掲載を終了してください（gencho withdraw）。",
  },
};

export function describeObstacle(obstacle: Obstacle, months: readonly Month[], book: FuelBook): Words {
  return "fuels" in obstacle ? describeWait(obstacle, months, book) : OBSTACLES[obstacle.kind];
}

export interface GapNote {
  /** False where months only wait their turn. */
  isWarning: boolean;
  words: Words;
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

function describeByObstacle(gaps: readonly Gap[], book: FuelBook): GapNote[] {
  const urgentFirst = gaps.toSorted((a, b) => URGENCIES.indexOf(a.urgency) - URGENCIES.indexOf(b.urgency));
  return [...groupBy(urgentFirst, ({ obstacle }) => JSON.stringify({ ...obstacle, needs: undefined })).values()].map(
    (group) => {
      const needs = group.flatMap((gap) => ("needs" in gap.obstacle ? gap.obstacle.needs : []));
      const obstacle = { ...group[0].obstacle, needs };
      const headings = [...groupBy(group, ({ urgency }) => urgency)].map(([urgency, months]) =>
        labelled(HEADINGS[urgency], describeAreaMonths(months)),
      );
      const months = group.map(({ month }) => month);
      return {
        isWarning: group.some(isLate) || obstacle.kind === "no-file",
        words: headed(onLines(...headings), [describeObstacle(obstacle, months, book)]),
      };
    },
  );
}
