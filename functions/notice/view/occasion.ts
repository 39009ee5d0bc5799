import { monthOf } from "../../core/calendar.ts";
import { editsIn, type MonthRecord } from "../../ledger/record.ts";
import { isLateSubsidy } from "../../pricing/comparison.ts";

// When and why a notice was issued decide its tense, and whether it apologises.

/** True for a record that was made after its meter month had ended. */
function isRetrospective({ recordedOn, prices }: MonthRecord): boolean {
  return monthOf(recordedOn) > prices.month;
}

export function wasComputedLater(record: MonthRecord): boolean {
  return record.revision === 1 && isRetrospective(record);
}

/** The sentence endings that depend on the tense. */
export interface Tense {
  is: string;
  becomes: string;
  doing: string;
  includes: string;
  unchanged: string;
  varies: string;
}

const PRESENT: Tense = {
  is: "です",
  becomes: "となります",
  doing: "しています",
  includes: "含みます",
  unchanged: "変わりません",
  varies: "異なります",
};
const PAST: Tense = {
  is: "でした",
  becomes: "となりました",
  doing: "しました",
  includes: "含んでいます",
  unchanged: "変わりませんでした",
  varies: "異なりました",
};

export function tenseOf(record: MonthRecord): Tense {
  return isRetrospective(record) ? PAST : PRESENT;
}

export const AMENDMENTS = ["訂正", "変更"] as const;
export type Amendment = (typeof AMENDMENTS)[number];

/** What a later revision is called. A subsidy that the government announced late is nobody's mistake. */
export function amendmentOf(record: Pick<MonthRecord, "correction" | "terms" | "prices">): Amendment | undefined {
  const { correction, prices } = record;
  if (!correction) return undefined;
  return isLateSubsidy(correction.replaces, prices, editsIn(record)) ? "変更" : "訂正";
}
