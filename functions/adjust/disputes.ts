import { addMonths, type Day, type Month, monthOf } from "../core/calendar.ts";
import { distinctWords, type Message, remedy, sentences } from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { sha256 } from "../input/file.ts";
import { accepts, figuresOfDisagreement } from "../ledger/approval.ts";
import { type AreaIndex, recordedMonths } from "../ledger/area-index.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { inputsOf } from "../pricing/figures.ts";
import { describeDisagreement } from "../statistics/disagreement.ts";
import { type Disagreement } from "../statistics/entries.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { type AreaAndMonth, describeAreaMonths, headed, someOf } from "./grouping.ts";
import { contradictionsOf, disagreementsUnder, sightingsIn } from "./holds/figure-holds.ts";
import { type Hold } from "./holds/hold.ts";
import { describeHold } from "./holds/hold-details.ts";
import { HOLD_ADVICE } from "./holds/hold-messages.ts";

// Published months that have come into doubt since.

/** One whose statistics the two sources have come to disagree on. */
export interface DisputedMonth extends AreaAndMonth {
  disagreements: Disagreement[];
}

/** The recorded months in which a new doubt still matters: last month's bills are still being paid. */
export function monthsOpenToDoubt(index: AreaIndex, today: Day): Month[] {
  return recordedMonths(index).filter((month) => month >= addMonths(monthOf(today), -1));
}

/** Not where a person approved the month knowing of it, nor where announced averages have settled the matter. */
export function disputeOver({ prices, approval }: MonthRecord, book: FuelBook): DisputedMonth[] {
  const { area, name, month } = prices;
  if (inputsOf(prices).every((input) => !input.months || book.read(input)?.basis === "announced")) return [];
  const disagreements = disagreementsUnder(prices, book).filter((each) => !accepts(approval, each));
  return disagreements.length > 0 ? [{ area, name, month, disagreements }] : [];
}

export function describeDisputes(disputed: readonly DisputedMonth[]): Message[] {
  if (disputed.length === 0) return [];
  const months = describeAreaMonths(disputed);
  const heading = {
    en: `Already published from figures that are now in doubt: ${months.en}`,
    ja: `掲載済みの料金のもとになった統計に、疑いが生じています：${months.ja}`,
  };
  return [
    headed(heading, [
      ...distinctWords(disputed.flatMap(({ disagreements }) => disagreements.map(describeDisagreement))),
      sentences(
        { en: "The prices stay as they are.", ja: "掲載した料金はそのままです。" },
        remedy("import-announced"),
        remedy("correct"),
      ),
    ]),
  ];
}

/** The same for as long as the same figures are in dispute. */
export function disputeId(disputed: readonly DisputedMonth[]): string {
  const figures = distinct(disputed.flatMap(({ disagreements }) => disagreements.map(figuresOfDisagreement)));
  return `dispute#${sha256(figures.sort().join()).slice(0, 16)}`;
}

/** One whose average went out before the statistics were in, and which they do not bear out. */
export interface GuessedMonth extends AreaAndMonth {
  holds: Hold[];
}

/** Not where the average has been replaced. */
export function guessBehind(record: MonthRecord, book: FuelBook): GuessedMonth[] {
  const { area, name, month } = record.prices;
  const holds = sightingsIn(record).flatMap((sighting) => contradictionsOf(sighting, book));
  return holds.length > 0 ? [{ area, name, month, holds }] : [];
}

export function describeGuesses(guessed: readonly GuessedMonth[]): Message[] {
  if (guessed.length === 0) return [];
  const months = describeAreaMonths(guessed);
  const heading = {
    en: `Already published from an average that the statistics do not bear out: ${months.en}`,
    ja: `掲載済みの料金のもとになった平均価格が、その後に公表された貿易統計と合いません：${months.ja}`,
  };
  const holds = guessed.flatMap((month) => month.holds);
  const advice = distinct(holds.map(({ cause }) => HOLD_ADVICE[cause]));
  return [headed(heading, [...someOf(holds.map(describeHold)), ...advice])];
}
