import { getMonthOfDay } from "../../core/calendar.ts";
import { listCorrectedTariffKeys, type MonthRecord } from "../../ledger/record.ts";
import { isOnlySubsidyIncrease } from "../../pricing/month-comparison.ts";

// The wording that depends on when and why a notice was issued: its tense, and whether a new revision is a correction
// that needs an apology.

function wasRecordedAfterMeterMonth({ recordedOn, prices }: MonthRecord): boolean {
  return getMonthOfDay(recordedOn) > prices.month;
}

export function wasFirstIssuedAfterMeterMonth(record: MonthRecord): boolean {
  return record.revision === 1 && wasRecordedAfterMeterMonth(record);
}

/** The Japanese sentence endings that differ between the present and the past tense. */
export interface JapaneseVerbEndings {
  is: string;
  becomes: string;
  doing: string;
  includes: string;
  unchanged: string;
  varies: string;
}

const PRESENT_TENSE_ENDINGS: JapaneseVerbEndings = {
  is: "です",
  becomes: "となります",
  doing: "しています",
  includes: "含みます",
  unchanged: "変わりません",
  varies: "異なります",
};
const PAST_TENSE_ENDINGS: JapaneseVerbEndings = {
  is: "でした",
  becomes: "となりました",
  doing: "しました",
  includes: "含んでいます",
  unchanged: "変わりませんでした",
  varies: "異なりました",
};

/** Chooses the past tense for a record that was made after its meter month had ended, and otherwise the present. */
export function chooseVerbEndings(record: MonthRecord): JapaneseVerbEndings {
  return wasRecordedAfterMeterMonth(record) ? PAST_TENSE_ENDINGS : PRESENT_TENSE_ENDINGS;
}

/** What a notice calls a later revision: a "correction" (訂正) or a "change" (変更). */
export const CORRECTED_NOTICE_LABELS = ["訂正", "変更"] as const;
export type CorrectedNoticeLabel = (typeof CORRECTED_NOTICE_LABELS)[number];

/**
 * Chooses what a notice calls its revision. It is a "change" (変更) if the cause is a subsidy that the government
 * announced late, which is nobody's mistake, and otherwise a "correction" (訂正). Undefined for a first revision.
 */
export function chooseCorrectedNoticeLabel(
  record: Pick<MonthRecord, "correction" | "terms" | "prices">,
): CorrectedNoticeLabel | undefined {
  const { correction, prices } = record;
  if (!correction) return undefined;
  return isOnlySubsidyIncrease(correction.replaces, prices, listCorrectedTariffKeys(record)) ? "変更" : "訂正";
}
