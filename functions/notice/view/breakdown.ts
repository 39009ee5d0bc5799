import { type MonthRecord } from "../../ledger/record.ts";
import { calculateBillsInBothMonths, JAPANESE_CHANGE_CAUSE_LABELS } from "../../pricing/changes/breakdown.ts";
import { requirePricePlanById } from "../../pricing/plans.ts";
import { formatGasVolume, formatMeterMonth, formatStandardHousehold } from "../japanese-format.ts";
import { createDifferenceCell, createSectionUnlessEmpty, createYenCell, type DocumentSection } from "./document.ts";

/**
 * Builds the section that splits a bill's change from last month into its causes, so that a customer can tell the end
 * of a subsidy from a rise in fuel prices. With only one cause there is no section, because the opening paragraph
 * covers it.
 */
export function buildBreakdownSection({
  breakdown,
  prices,
  comparedWith: { previous },
}: MonthRecord): DocumentSection[] {
  const bills = breakdown && previous && calculateBillsInBothMonths(breakdown, previous, prices);
  if (!bills || breakdown.parts.length < 2) return [];
  const { plan, usage, parts } = breakdown;
  const customer = prices.household
    ? formatStandardHousehold(usage)
    : `${requirePricePlanById(prices.plans, plan).name}（月${formatGasVolume(usage)}ご使用の場合）`;
  const rows = [
    [`${formatMeterMonth(previous.month)}のガス料金`, createYenCell(bills.before)],
    ...parts.map(({ cause, amount }) => [JAPANESE_CHANGE_CAUSE_LABELS[cause], createDifferenceCell("0", amount)]),
    [`${formatMeterMonth(prices.month)}のガス料金`, createYenCell(bills.after)],
  ];
  return createSectionUnlessEmpty("breakdown", "《前月との差の内訳》", {
    kind: "table",
    layout: "figures",
    caption: customer,
    columns: ["項目", "金額"],
    rows,
    emphasis: 1,
  });
}
