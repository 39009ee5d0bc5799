import {
  describeMonthRanges,
  formatJapaneseMonth,
  listMonthsInRange,
  type Month,
  type MonthRange,
} from "../../../core/calendar.ts";
import { formatAtLeastTwoDecimals, formatDecimal, toDecimal } from "../../../core/decimal.ts";
import { type LocalizedText } from "../../../core/localization.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoteUserText } from "../../../input/fault.ts";
import { type Terms } from "../../../pricing/terms.ts";
import { type DatedAmount } from "../../dated-amounts.ts";
import { DEDUCTION_SHEET_FIELDS } from "../fields/extra-sheet-fields.ts";
import { isSameNumberOrName, NONE_CELL_VALUE } from "../fields/sheet-field.ts";
import { type ParsedSheetArea } from "../read/parsed-rows.ts";
import { type SheetApplyContext } from "./context.ts";

// Applies the sheet of deductions (yen off each m³) and reliefs (yen off each bill) to a version. Both are labelled
// lists of amounts by month, and the same code handles both.

type MonthlyAmountLists = Terms["deductions"];
export type DeductionOrReliefKey = DatedAmount["key"];

/**
 * Lists the label under which the sheet shows each deduction or relief. A repeated label gets a number, such as ［2］.
 */
export function listUniqueDeductionLabels(lists: MonthlyAmountLists): string[] {
  return lists.map(({ label }, index) => {
    const earlierSameLabelCount = lists
      .slice(0, index)
      .filter((other) => isSameNumberOrName(other.label, label)).length;
    return earlierSameLabelCount > 0 ? `${label}［${earlierSameLabelCount + 1}］` : label;
  });
}

/**
 * Returns a version's deductions or reliefs after applying the area's rows. If the area has any row, the rows replace
 * all amounts from `amountsFrom` on, so deleting a row removes its amounts. Earlier months are kept.
 */
export function applyDeductionRows(
  kind: DeductionOrReliefKey,
  rows: ParsedSheetArea["deductionRows"],
  existing: MonthlyAmountLists,
  { reductionsFrom: from, requireValue, warn }: SheetApplyContext,
): MonthlyAmountLists {
  if (rows.length === 0) return existing;
  const keepEarlierMonths = (amounts: Record<Month, string>): Record<Month, string> =>
    Object.fromEntries(Object.entries(amounts).filter(([month]) => month < from));
  const lists = listUniqueDeductionLabels(existing).map((key, index) => ({
    key,
    label: existing[index]?.label ?? key,
    amounts: keepEarlierMonths(existing[index]?.amounts ?? {}),
  }));
  const tooEarly: Month[] = [];
  for (const row of rows) {
    requireValue(row.deductions ?? row.reliefs, DEDUCTION_SHEET_FIELDS.deductions.title, "");
    const entered = row[kind];
    if (entered === undefined || entered === NONE_CELL_VALUE) continue;
    const key = requireValue(row.label, DEDUCTION_SHEET_FIELDS.label.title, "");
    const range: MonthRange | null = JSON.parse(requireValue(row.months, DEDUCTION_SHEET_FIELDS.months.title, "null"));
    const list = lists.find((each) => isSameNumberOrName(each.key, key)) ?? {
      key,
      label: key.replace(/［\d+］$/, ""),
      amounts: {},
    };
    if (!lists.includes(list)) lists.push(list);
    const amount =
      kind === "deductions" ? formatAtLeastTwoDecimals(toDecimal(entered)) : formatDecimal(toDecimal(entered));
    for (const month of range ? listMonthsInRange(range) : []) {
      if (month >= from && month in list.amounts) throw new Refusal(describeDuplicateDeductionMonth(key, month));
      if (month >= from) list.amounts[month] = amount;
      else if (!isSameNumberOrName(list.amounts[month] ?? "", amount)) tooEarly.push(month);
    }
  }
  if (tooEarly.length > 0) warn(describeSkippedEarlyDeductions(tooEarly, from));
  return lists
    .filter(({ amounts }) => Object.keys(amounts).length > 0)
    .map(({ label, amounts }) => ({ label, amounts }));
}

function describeDuplicateDeductionMonth(label: string, month: Month): LocalizedText {
  return {
    en: `${quoteUserText(label).en} has two rows for ${month}. Keep one.`,
    ja: `${quoteUserText(label).ja}の${formatJapaneseMonth(month)}検針分が、2つの行に書かれています。1つにしてください。`,
  };
}

function describeSkippedEarlyDeductions(months: readonly Month[], from: Month): LocalizedText {
  const { en, ja } = describeMonthRanges(months);
  return {
    en: `the deduction or relief for ${en} was left out, because the import applies only from ${from}.`,
    ja: `${ja}検針分の値引きは、${formatJapaneseMonth(from)}検針分より前のため、取り込んでいません。`,
  };
}
