import { z } from "zod";
import { type Amount, formatDecimal, formatWithSign, sumAmounts, toDecimal } from "../../core/decimal.ts";
import { joinWithCommas, type LocalizedText } from "../../core/localization.ts";
import { calculateMonthlyCharge } from "../charge.ts";
import { createFigureSourceFromPrices, type FigureSource, priceMonthIfPossible } from "../formula/figure-source.ts";
import { findMatchingPlanInOtherMonth, isBilledByUsageAlone, requirePricePlanById } from "../plans.ts";
import { type PricedMonthWithTariffVersion } from "../price-month.ts";
import { amountSchema, type Figures } from "../priced-month-schema.ts";
import { buildMonthInputSwapsByCause, priceHypotheticalMonth, toHypotheticalMonthInputs } from "./mixed-month.ts";
import { diffPublishedFigures } from "./price-differences.ts";
import { diffTariffVersionFigures } from "./version-differences.ts";

// Explains why a month's bill differs from last month's, by splitting the difference into its causes.

/** The causes of a change in a bill, in the order in which they are applied. "revision" means a tariff change. */
export const BILL_CHANGE_CAUSES = ["fuel", "subsidy", "deductions", "season", "revision"] as const;
export type BillChangeCause = (typeof BILL_CHANGE_CAUSES)[number];

export const billBreakdownSchema = z
  .object({
    plan: z.string(),
    usage: amountSchema,
    parts: z.array(z.object({ cause: z.enum(BILL_CHANGE_CAUSES), amount: amountSchema })),
  })
  .describe("Why this bill differs from last month's, in yen. The parts add up to the difference");
export type BillChangeBreakdown = z.infer<typeof billBreakdownSchema>;

type ExampleCustomer = Pick<BillChangeBreakdown, "plan" | "usage">;

const DEFAULT_EXAMPLE_USAGE_M3 = "10";

/**
 * Splits the change in the example customer's bill into its causes. Returns undefined if the two months have no bill in
 * common. `fallbackSource` supplies figures that only last month's version reads.
 */
export function calculateBillChangeBreakdown(
  previous: PricedMonthWithTariffVersion,
  current: PricedMonthWithTariffVersion,
  fallbackSource: FigureSource,
): BillChangeBreakdown | undefined {
  const example = pickExampleCustomer(current.prices);
  const bills = example && calculateBillsInBothMonths(example, previous.prices, current.prices);
  if (!bills) return undefined;
  const calculateBill = (figures: Figures): Amount | undefined =>
    calculateBillsInBothMonths(example, figures, current.prices)?.before;
  return { ...example, parts: splitBillChangeByCause(previous, current, fallbackSource, calculateBill) };
}

/**
 * Calculates how much each cause changes one customer's bill. Starting from the previous month, it applies one cause at
 * a time, so the parts add up exactly. Parts of 0 are left out.
 */
export function splitBillChangeByCause(
  previous: PricedMonthWithTariffVersion,
  current: PricedMonthWithTariffVersion,
  fallbackSource: FigureSource,
  calculateBill: (figures: Figures) => Amount | undefined,
): BillChangeBreakdown["parts"] {
  const start = adoptMendedTariffIfEquivalent(previous, current);
  const updates = buildMonthInputSwapsByCause(current, start, fallbackSource);
  const parts: BillChangeBreakdown["parts"] = [];
  let mixedMonth = toHypotheticalMonthInputs(start);
  let bill = calculateBill(previous.prices) ?? "0";
  for (const cause of BILL_CHANGE_CAUSES) {
    const next = cause === "revision" ? mixedMonth : updates[cause](mixedMonth);
    const figures = cause === "revision" ? current.prices : priceHypotheticalMonth(next);
    const after = figures && calculateBill(figures);
    // If the old version cannot price this step, the step's effect is counted under the tariff change.
    if (after === undefined) continue;
    const amount = toDecimal(after).minus(bill);
    if (!amount.isZero()) parts.push({ cause, amount: formatDecimal(amount) });
    mixedMonth = next;
    bill = after;
  }
  return parts;
}

/**
 * Gives the previous month the current text of its version, if that version was mended in a way that leaves the
 * previous month's prices as they were. Such an edit must not be reported as a tariff change.
 */
function adoptMendedTariffIfEquivalent(
  previous: PricedMonthWithTariffVersion,
  current: PricedMonthWithTariffVersion,
): PricedMonthWithTariffVersion {
  if (
    previous.terms.from !== current.terms.from ||
    diffTariffVersionFigures(previous.terms, current.terms).length === 0
  )
    return previous;
  const prices = priceMonthIfPossible(
    createFigureSourceFromPrices(previous.prices),
    current.terms,
    previous.prices.month,
  );
  return prices && diffPublishedFigures(previous.prices, prices).length === 0
    ? { ...previous, terms: current.terms }
    : previous;
}

/**
 * Picks the plan and usage whose bill is compared: the standard household, or else 10 m³ on the first plan that bills
 * by usage alone.
 */
export function pickExampleCustomer({ household, plans }: Figures): ExampleCustomer | undefined {
  if (household) return { plan: household.plan, usage: household.usage };
  const plan = plans.find(isBilledByUsageAlone);
  return plan && { plan: plan.id, usage: DEFAULT_EXAMPLE_USAGE_M3 };
}

/**
 * Calculates one customer's bill in each of two months. Returns undefined if the earlier month has no matching plan.
 */
export function calculateBillsInBothMonths(
  example: ExampleCustomer,
  earlier: Figures,
  later: Figures,
): Record<"before" | "after", Amount> | undefined {
  const { usage } = example;
  const plan = requirePricePlanById(later.plans, example.plan);
  const earlierPlan = findMatchingPlanInOtherMonth(plan, later, earlier);
  if (!earlierPlan) return undefined;
  return {
    before: calculateMonthlyCharge(earlierPlan, earlier, usage).text,
    after: calculateMonthlyCharge(plan, later, usage).text,
  };
}

/** Tells whether the previous bill plus the breakdown's parts equals the current bill. */
export function doesBreakdownAddUp(breakdown: BillChangeBreakdown, previous: Figures, current: Figures): boolean {
  const bills = calculateBillsInBothMonths(breakdown, previous, current);
  return (
    bills !== undefined && sumAmounts([bills.before, ...breakdown.parts.map(({ amount }) => amount)]).eq(bills.after)
  );
}

export const JAPANESE_CHANGE_CAUSE_LABELS: Record<BillChangeCause, string> = {
  fuel: "原料価格の変動",
  subsidy: "国の支援の増減",
  deductions: "値引きの増減",
  season: "季節の切り替え",
  revision: "料金の改定など",
};

/** Describes a breakdown in one line, such as "10 m³: +147 yen (fuel +97, revision +50)". */
export function describeBillChangeBreakdown({ usage, parts }: BillChangeBreakdown): LocalizedText {
  if (parts.length === 0) return { en: `${usage} m³: no change`, ja: `月${usage}m³で、前月と同額` };
  const total = formatWithSign(formatDecimal(sumAmounts(parts.map(({ amount }) => amount))));
  const partList = joinWithCommas(
    parts.map(({ cause, amount }) => ({
      en: `${cause} ${formatWithSign(amount)}`,
      ja: `${JAPANESE_CHANGE_CAUSE_LABELS[cause]} ${formatWithSign(amount)}円`,
    })),
  );
  return {
    en: `${usage} m³: ${total} yen (${partList.en})`,
    ja: `月${usage}m³で、前月比 ${total}円（${partList.ja}）`.replaceAll("-", "△"),
  };
}
