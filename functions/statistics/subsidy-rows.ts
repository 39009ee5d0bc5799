// A row of an imported subsidy table. It names one meter month, a range of months, or every month from one month on.

import { z } from "zod";
import { addMonths, describeMonthRanges, listMonthsInRange, type Month } from "../core/calendar.ts";
import { type Amount, toDecimal } from "../core/decimal.ts";
import { type LocalizedText } from "../core/localization.ts";
import { type ParsedMonthSpan } from "../input/tables/values/month-cells.ts";
import { amountSchema, monthSchema } from "../pricing/priced-month-schema.ts";

/** The fields that extend a row from its first month to further months. A row of one month has neither. */
export const subsidySpanSchema = z.object({
  /** The last meter month of a range. */
  until: monthSchema.optional(),
  /** Marks a standing instruction: the row holds for every later month that no other row names. */
  openEnded: z.literal(true).optional(),
});
export type SubsidySpan = z.infer<typeof subsidySpanSchema>;

/** The national subsidy from `meterMonth` on, as a clerk read it in the government's announcement. */
export const subsidyRowSchema = z.object({
  meterMonth: monthSchema,
  ...subsidySpanSchema.shape,
  yenPerM3: amountSchema,
  source: z.string().optional(),
});
export type SubsidyRow = z.infer<typeof subsidyRowSchema>;

export const MAX_SUBSIDY_RANGE_MONTHS = 12;

/** Says why a row cannot cover so many months. Nobody would notice a subsidy that was taken off after it had ended. */
export function describeInvalidSubsidySpan(
  length: ParsedMonthSpan["length"] | undefined,
  yenPerM3: Amount,
): LocalizedText | undefined {
  if (length === "open" && !toDecimal(yenPerM3).isZero())
    return {
      en: `Only a subsidy of 0 may have no end, or ${yenPerM3} yen would be taken off for ever. Give its last month, as in 2027年8月～2027年9月.`,
      ja: `終わりの月を決めずに登録できるのは、0円だけです。このままでは、${yenPerM3}円の値引きがいつまでも続きます。支援が終わる月も指定してください。`,
    };
  if (typeof length !== "number" || length <= MAX_SUBSIDY_RANGE_MONTHS) return undefined;
  return {
    en: `That is ${length} months, and a range may have at most ${MAX_SUBSIDY_RANGE_MONTHS}. Check the years. For no subsidy until further notice, write 2027年4月以降 with 0.`,
    ja: `期間が${length}か月あります。まとめて登録できるのは${MAX_SUBSIDY_RANGE_MONTHS}か月までです。年が合っているか確認してください。支援のない状態が続く場合は、「2027年4月以降」のように書いて、0と入力します。`,
  };
}

export function toSubsidySpan(firstMonth: Month, length: ParsedMonthSpan["length"] = 1): SubsidySpan {
  if (length === "open") return { openEnded: true };
  return length > 1 ? { until: addMonths(firstMonth, length - 1) } : {};
}

/** Lists the months that a row names. An open-ended row names none, and only fills in for the others. */
export function listMonthsNamedBySubsidyRow({ meterMonth, until = meterMonth, openEnded }: SubsidyRow): Month[] {
  return openEnded ? [] : listMonthsInRange({ from: meterMonth, to: until });
}

/** Gives the amount of each month that a row names. */
export function splitSubsidyRowByMonth(row: SubsidyRow): SubsidyRow[] {
  return listMonthsNamedBySubsidyRow(row).map((meterMonth) => ({ meterMonth, yenPerM3: row.yenPerM3 }));
}

/**
 * Words the months of a row, such as "2027-08 to 2027-09" or "2027-04 and later". `suffix` follows the Japanese
 * month, and says which kind of month it is.
 */
export function describeMonthSpan(from: Month, { until = from, openEnded }: SubsidySpan, suffix = ""): LocalizedText {
  const { en, ja } = describeMonthRanges(listMonthsInRange({ from, to: until }));
  return openEnded ? { en: `${en} and later`, ja: `${ja}${suffix}以降` } : { en, ja: ja + suffix };
}

/** Words the months in which a row's gas is used, which are one month before its meter months. */
export function describeUsageMonthsOfSubsidy({ meterMonth, until, openEnded }: SubsidyRow): LocalizedText {
  return describeMonthSpan(addMonths(meterMonth, -1), { until: until && addMonths(until, -1), openEnded }, "使用分");
}
