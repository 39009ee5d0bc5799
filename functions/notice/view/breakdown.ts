import { type MonthRecord } from "../../ledger/record.ts";
import { billsOf, PART_NAMES } from "../../pricing/changes/breakdown.ts";
import { planIn } from "../../pricing/plans.ts";
import { householdText, meterMonthText, volumeText } from "../japanese.ts";
import { change, type Section, section, yen } from "./blocks.ts";

/** So that a customer can tell the end of a subsidy from a rise in fuel. One part alone is said by the lead. */
export function breakdownSection({ breakdown, prices, comparedWith: { previous } }: MonthRecord): Section[] {
  const bills = breakdown && previous && billsOf(breakdown, previous, prices);
  if (!bills || breakdown.parts.length < 2) return [];
  const { plan, usage, parts } = breakdown;
  const customer = prices.household
    ? householdText(usage)
    : `${planIn(prices.plans, plan).name}（月${volumeText(usage)}ご使用の場合）`;
  const rows = [
    [`${meterMonthText(previous.month)}のガス料金`, yen(bills.before)],
    ...parts.map(({ cause, amount }) => [PART_NAMES[cause], change("0", amount)]),
    [`${meterMonthText(prices.month)}のガス料金`, yen(bills.after)],
  ];
  return section("breakdown", "《前月との差の内訳》", {
    kind: "table",
    layout: "figures",
    caption: customer,
    columns: ["項目", "金額"],
    rows,
    emphasis: 1,
  });
}
