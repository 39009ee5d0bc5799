import {
  type Amount,
  type Decimal,
  exceedsRelativeTolerance,
  formatAtLeastTwoDecimals,
  formatDecimal,
  ONE,
  toDecimal,
} from "../../core/decimal.ts";
import { keepTruthy, listDistinct, listDistinctByKey } from "../../core/lists.ts";
import { CalculationSteps } from "../calculation-steps.ts";
import { calculateMonthlyCharge } from "../charge.ts";
import {
  findMatchingPlanInOtherMonth,
  formatPricePlanTitle,
  listTiersOrBlocks,
  requirePricePlanById,
} from "../plans.ts";
import { type Figures, type PricedPlan } from "../priced-month-schema.ts";
import { getTaxFactor } from "../tax.ts";
import {
  CONTRACT_VOLUME_KEYS,
  type ConsumptionTaxSettings,
  type ContractVolumes,
  type PlanDiscount,
} from "../terms.ts";
import { pickExampleCustomer } from "./breakdown.ts";

// Finds the bills that change by more than some share between two sets of prices, across every plan. A run uses
// this to decide whether to hold a month for approval.

/**
 * An amount before and after a change of prices. It is either the bill at one usage, or a rate that decides the largest
 * bills: the last unit price, or a contract charge.
 */
export type BillChange = { plan: string; before: Amount; after: Amount } & (
  | { of: "bill"; usage: Amount; discount?: string; isLate?: true }
  | { of: "unitPrice" | keyof ContractVolumes }
);

/**
 * Usages that are compared as well as the tier limits. They are familiar to a reader, and a discount may reach its
 * maximum at one of them.
 */
const TYPICAL_USAGES_M3 = ["10", "30", "100"];

/**
 * Finds every bill or rate that changes by more than `limit`, which is a share such as "0.1". Reliefs are left out,
 * because they can take a small bill down to 0.
 */
export function findBillChangesOverLimit(
  limit: Amount,
  before: Figures,
  after: Figures,
  meterUnit: Amount,
): BillChange[] {
  return listBillChanges(before, after, meterUnit).filter((change) =>
    exceedsRelativeTolerance(change.before, change.after, limit),
  );
}

/** Lists every bill and rate that is compared between two sets of prices, including those that stay the same. */
export function listBillChanges(before: Figures, after: Figures, meterUnit: Amount): BillChange[] {
  return after.plans.flatMap((plan) => listPricePlanBillChanges(plan, before, after, meterUnit));
}

/** Two relative changes that are at most this far apart tell the reader the same thing. */
const SIMILAR_CHANGE_TOLERANCE = "0.05";

/**
 * Picks the few changes to show a person. The first is the typical bill: the standard household's, or else the one that
 * changed most. Then comes each plan's change that is least like the typical one, so that an intended tariff change
 * cannot hide a typo elsewhere.
 */
export function pickRepresentativeBillChanges(changes: readonly BillChange[], figures: Figures): BillChange[] {
  const largestFirst = changes.toSorted((a, b) =>
    calculateRelativeChange(b).abs().cmp(calculateRelativeChange(a).abs()),
  );
  const bills = largestFirst
    .filter((change) => change.of === "bill")
    .filter((change) => !change.discount && !change.isLate);
  const example = pickExampleCustomer(figures);
  const examplePlanTitle = example && formatPricePlanTitle(requirePricePlanById(figures.plans, example.plan));
  const household = bills.find(({ plan, usage }) => plan === examplePlanTitle && usage === example?.usage);
  const typical = household ?? bills[0] ?? largestFirst[0];
  if (!typical) return [];
  const measureDistance = (change: BillChange): Decimal =>
    calculateRelativeChange(change).minus(calculateRelativeChange(typical)).abs();
  const outliers = changes
    .filter((change) => measureDistance(change).gt(SIMILAR_CHANGE_TOLERANCE))
    .sort((a, b) => measureDistance(b).cmp(measureDistance(a)));
  return [typical, ...listDistinctByKey(outliers, ({ plan }) => plan)];
}

/** Calculates a change as a share of the earlier amount. If that amount was 0, the change is divided by one yen. */
function calculateRelativeChange({ before, after }: BillChange): Decimal {
  return toDecimal(after)
    .minus(before)
    .div(toDecimal(before).isZero() ? ONE : before);
}

/**
 * Compares one plan's bills on each side of every tier limit, and its rates. A bill is linear between limits, so the
 * largest change is at one of those points.
 */
function listPricePlanBillChanges(plan: PricedPlan, before: Figures, after: Figures, meterUnit: Amount): BillChange[] {
  const oldPlan = findMatchingPlanInOtherMonth(plan, after, before);
  if (!oldPlan) return [];
  const limits = [...listTiersOrBlocks(oldPlan), ...listTiersOrBlocks(plan)].flatMap(({ upTo }) => upTo ?? []);
  const justAbove = limits.map((upTo) => formatDecimal(toDecimal(upTo).plus(meterUnit)));
  const usages = listDistinct(keepTruthy(after.household?.usage, "0", ...limits, ...justAbove, ...TYPICAL_USAGES_M3));
  const bills = usages.flatMap((usage) =>
    compareBillsAtUsage({ plan: oldPlan, tax: before.tax }, { plan, tax: after.tax }, usage),
  );
  return [...bills, ...comparePricePlanRates(oldPlan, plan, before.tax, after.tax)];
}

interface PricePlanWithTax {
  plan: PricedPlan;
  tax: ConsumptionTaxSettings;
}

/**
 * Compares the plain bill at one usage, the bill with each discount that both plans have, and the late-payment bill if
 * its surcharge changed.
 */
function compareBillsAtUsage(old: PricePlanWithTax, current: PricePlanWithTax, usage: Amount): BillChange[] {
  const calculateBill = ({ plan, tax }: PricePlanWithTax, ...discounts: PlanDiscount[]): Amount =>
    calculateMonthlyCharge(plan, { tax }, usage, new CalculationSteps(), discounts).text;
  const addLateSurcharge = (bill: Amount, { plan }: PricePlanWithTax): Amount =>
    formatDecimal(
      toDecimal(bill)
        .times(ONE.plus(plan.latePayment ?? "0"))
        .floor(),
    );
  const bill = {
    of: "bill",
    plan: formatPricePlanTitle(current.plan),
    usage,
    before: calculateBill(old),
    after: calculateBill(current),
  } as const;
  const discounted = (current.plan.discounts ?? []).flatMap((discount) => {
    const oldDiscount = old.plan.discounts?.find(({ id, name }) => id === discount.id || name === discount.name);
    return oldDiscount
      ? {
          ...bill,
          discount: discount.name,
          before: calculateBill(old, oldDiscount),
          after: calculateBill(current, discount),
        }
      : [];
  });
  if (old.plan.latePayment === current.plan.latePayment) return [bill, ...discounted];
  return [
    bill,
    ...discounted,
    { ...bill, isLate: true, before: addLateSurcharge(bill.before, old), after: addLateSurcharge(bill.after, current) },
  ];
}

/** Compares a plan's last unit price and its contract charges, all with tax. */
function comparePricePlanRates(
  old: PricedPlan,
  current: PricedPlan,
  oldTax: ConsumptionTaxSettings,
  tax: ConsumptionTaxSettings,
): BillChange[] {
  const includeTax = (amount: Amount | undefined, { rate, prices }: ConsumptionTaxSettings): Amount =>
    formatAtLeastTwoDecimals(toDecimal(amount ?? "0").times(prices === "included" ? ONE : getTaxFactor(rate).value));
  const getLastUnitPrice = (plan: PricedPlan): Amount => listTiersOrBlocks(plan).at(-1)?.unitPrice ?? "0";
  const contractChargeChanges = CONTRACT_VOLUME_KEYS.map((of) => ({
    of,
    plan: formatPricePlanTitle(current),
    before: includeTax(old.contractCharges?.[of], oldTax),
    after: includeTax(current.contractCharges?.[of], tax),
  }));
  return [
    {
      of: "unitPrice",
      plan: formatPricePlanTitle(current),
      before: getLastUnitPrice(old),
      after: getLastUnitPrice(current),
    },
    ...contractChargeChanges,
  ];
}
