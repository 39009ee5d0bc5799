import { type Message } from "../core/language.ts";
import { type MonthRecord } from "../ledger/record.ts";
import { inputsOf } from "../pricing/figures.ts";
import { type FuelBook } from "../statistics/fuel-book.ts";
import { type AreaAndMonth, describeAreaMonths, headed, someOf } from "./grouping.ts";
import { guessHolds } from "./holds/figure-holds.ts";
import { type Hold } from "./holds/hold.ts";
import { describeHold } from "./holds/hold-details.ts";
import { HOLD_ADVICE } from "./holds/hold-messages.ts";

/** A published month whose average was entered before release day, and which the statistics do not bear out. */
export interface GuessedMonth extends AreaAndMonth {
  holds: Hold[];
}

/** Not where a person approved the month knowing of it, nor where the average has been replaced or confirmed. */
export function guessBehind({ prices, approval }: MonthRecord, book: FuelBook): GuessedMonth[] {
  const { area, name, month } = prices;
  const wasSeen = approval?.holds.some(
    (hold) => typeof hold !== "string" && hold.cause === "premature-average" && hold.own,
  );
  const holds = inputsOf(prices).flatMap((input) => guessHolds(input, book));
  return holds.length > 0 && !wasSeen ? [{ area, name, month, holds }] : [];
}

export function describeGuesses(guessed: readonly GuessedMonth[]): Message[] {
  if (guessed.length === 0) return [];
  const months = describeAreaMonths(guessed);
  const heading = {
    en: `Already published from an average that the statistics do not bear out: ${months.en}`,
    ja: `掲載済みの料金のもとになった平均価格が、その後に公表された貿易統計と合いません：${months.ja}`,
  };
  const details = someOf(guessed.flatMap(({ holds }) => holds.map(describeHold)));
  return [headed(heading, [...details, HOLD_ADVICE["premature-average"]])];
}
