import { type AreaPricer } from "../../adjust/area-pricer.ts";
import { type Bill, billFor } from "../../billing/bill.ts";
import { type Month } from "../../core/calendar.ts";
import { type Amount, subtractAmounts, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinSentences } from "../../core/localization.ts";
import { catchRefusal, InputFieldRefusal, Refusal } from "../../core/refusal.ts";
import { isAreaWithdrawn } from "../../ledger/area-index.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { type BillChangeCause, splitBillChangeByCause } from "../../pricing/changes/breakdown.ts";
import { requireDiscountsByIdOrName } from "../../pricing/discounts.ts";
import { findMatchingPlanInOtherMonth } from "../../pricing/plans.ts";
import { type Figures, type PricedPlan } from "../../pricing/priced-month-schema.ts";
import { type ContractVolumes, type PlanDiscount } from "../../pricing/terms.ts";
import { createComparisonFigureSource } from "../../statistics/price-lookup/price-with-current-figures.ts";
import { getAreaEndMonth } from "../../tariff/area.ts";
import { type Workspace } from "../workspace.ts";
import {
  getMonthPricesForBilling,
  type MonthPricesForBilling,
  openSingleAreaPricer,
  warnOfHeldMonths,
  warnOfStalePrices,
} from "./area-pricers.ts";
import { resolveContractVolumes } from "./bill.ts";

// Answers a customer's call: what the bill is, and why it differs from another month's bill.

/** A customer's usage in one meter month. */
export interface MeterReading {
  month: Month;
  usage: Amount;
  /** The number of days in the period. Given only where the bill is prorated. */
  days?: number;
}

export interface CustomerBillEnquiry extends MeterReading, Partial<ContractVolumes> {
  plan: string;
  /** The names of the discounts that the customer gets. */
  discounts: readonly string[];
  /** The reading of the month to compare with. */
  other?: MeterReading;
}

export interface BillForMeterReading extends MeterReading {
  /** The month's prices and version that the bill was calculated from. */
  billed: MonthPricesForBilling;
  plan: PricedPlan;
  bill: Bill;
}

/** The share of the difference between two bills that comes from one cause. */
export interface BillDifferencePart {
  cause: "usage" | "days" | BillChangeCause;
  amount: Amount;
}

export interface BillExplanation {
  /** One or two bills, with the earlier month first. */
  bills: BillForMeterReading[];
  /** The causes of the change from the first bill to the second. Their amounts add up to the difference exactly. */
  parts: BillDifferencePart[];
}

/**
 * Calculates a customer's bill, and splits its difference from another month's bill into causes. If the other month
 * cannot be billed, it is left out with a warning.
 */
export async function explainCustomerBill(
  workspace: Workspace,
  area: string,
  enquiry: CustomerBillEnquiry,
): Promise<BillExplanation> {
  const { month, other } = enquiry;
  const months = keepTruthy(month, other?.month);
  const pricer = await openSingleAreaPricer(workspace, area, months);
  const endMonth = getAreaEndMonth(pricer.area);
  if (endMonth && month > endMonth)
    throw new InputFieldRefusal("month", {
      en: `Supply ended with ${endMonth}.`,
      ja: `この区域の供給は、${formatMeterMonth(endMonth)}までです。`,
    });
  const billed = getMonthPricesForBilling(pricer, month);
  const plan = billed.prices.plans.find(({ id }) => id === enquiry.plan);
  if (!plan)
    throw new InputFieldRefusal("plan", {
      en: `${month} has no such plan.`,
      ja: `${formatMeterMonth(month)}には、この契約種別がありません。`,
    });
  const discounts = resolveCustomerDiscounts(pricer, billed.prices, plan, enquiry);
  const calculateReadingBill = (
    figures: Figures,
    { usage, days }: MeterReading,
  ): Omit<BillForMeterReading, "billed"> => {
    const matchingPlan = findMatchingPlanInOtherMonth(plan, billed.prices, figures);
    if (!matchingPlan) throw new Refusal({ en: "It has no such plan.", ja: "その月には、この契約種別がありません。" });
    const offered = matchingPlan.discounts?.filter((each) =>
      discounts.some(({ id, name }) => id === each.id || name === each.name),
    );
    const contracted = matchingPlan.contractCharges && resolveContractVolumes(matchingPlan, figures.month, enquiry);
    const request = {
      plan: matchingPlan.id,
      usage,
      days,
      prorate: true,
      contracted,
      discounts: offered?.map(({ id }) => id),
    };
    return { month: figures.month, usage, days, plan: matchingPlan, bill: billFor(figures, request) };
  };
  const requestedBill = { ...calculateReadingBill(billed.prices, enquiry), billed };
  await warnOfUnreliableBills(workspace, pricer, months);
  if (!other) return { bills: [requestedBill], parts: [] };

  const otherBill = catchRefusal((): BillForMeterReading => {
    const otherPrices = getMonthPricesForBilling(pricer, other.month);
    return { ...calculateReadingBill(otherPrices.prices, other), billed: otherPrices };
  });
  if (otherBill instanceof Refusal) {
    const problem = {
      en: `${other.month} cannot be compared.`,
      ja: `${formatMeterMonth(other.month)}とは、比べられません。`,
    };
    workspace.host.warn(joinSentences(problem, otherBill.reason));
    return { bills: [requestedBill], parts: [] };
  }
  const isOtherLater = other.month > month;
  const first = isOtherLater ? requestedBill : otherBill;
  const second = isOtherLater ? otherBill : requestedBill;
  const tryCalculateCharge = (figures: Figures, reading: MeterReading): Amount | undefined => {
    const result = catchRefusal(() => calculateReadingBill(figures, reading));
    return result instanceof Refusal ? undefined : result.bill.charge;
  };
  const chargeWithNewUsage = calculateReadingBill(first.billed.prices, { ...first, usage: second.usage }).bill.charge;
  const chargeWithNewUsageAndDays = calculateReadingBill(first.billed.prices, second).bill.charge;
  const comparisonFigures = createComparisonFigureSource(pricer.inputs, second.billed.prices);
  const parts: BillDifferencePart[] = [
    { cause: "usage", amount: subtractAmounts(chargeWithNewUsage, first.bill.charge) },
    { cause: "days", amount: subtractAmounts(chargeWithNewUsageAndDays, chargeWithNewUsage) },
    ...splitBillChangeByCause(first.billed, second.billed, comparisonFigures, (figures) =>
      tryCalculateCharge(figures, second),
    ),
  ];
  return { bills: [first, second], parts: parts.filter(({ amount }) => !toDecimal(amount).isZero()) };
}

/**
 * Looks up the customer's discounts in the plans of both months. A discount that only the other month offers still
 * applies there, since its end may be why the bills differ.
 */
function resolveCustomerDiscounts(
  pricer: AreaPricer,
  prices: Figures,
  plan: PricedPlan,
  { other, discounts: chosen }: CustomerBillEnquiry,
): PlanDiscount[] {
  const otherPlan =
    other &&
    catchRefusal(() =>
      findMatchingPlanInOtherMonth(plan, prices, getMonthPricesForBilling(pricer, other.month).prices),
    );
  const otherDiscounts = otherPlan instanceof Refusal ? [] : (otherPlan?.discounts ?? []);
  return requireDiscountsByIdOrName({ ...plan, discounts: [...(plan.discounts ?? []), ...otherDiscounts] }, chosen);
}

/**
 * Warns of what the clerk should know before quoting these bills: the area is withdrawn, a month's price is stale, or
 * a month is held.
 */
async function warnOfUnreliableBills(
  workspace: Workspace,
  pricer: AreaPricer,
  months: readonly Month[],
): Promise<void> {
  const withdrawn = { en: "The area is withdrawn from the site.", ja: "この区域は、掲載を終了しています。" };
  if (isAreaWithdrawn(pricer.index)) workspace.host.warn(withdrawn);
  await warnOfStalePrices(workspace, pricer, months);
  warnOfHeldMonths(workspace, [pricer], months);
}
