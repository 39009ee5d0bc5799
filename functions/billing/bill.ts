import { type Month } from "../core/calendar.ts";
import { type Amount, type Decimal, ONE, toDecimal } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { type CalculationStepResult, CalculationSteps, toCalculationStepResult } from "../pricing/calculation-steps.ts";
import {
  type ChargeTotals,
  calculateIncludedTax,
  calculateItemisedCharge,
  calculateTotalWithTax,
} from "../pricing/charge.ts";
import { type AppliedDiscountOrRelief, requireDiscountsByIdOrName } from "../pricing/discounts.ts";
import { findTierOrBlockForUsage, requirePricePlanById } from "../pricing/plans.ts";
import { type Figures, type PricedPlan, type PricedTier, type Step } from "../pricing/priced-month-schema.ts";
import { type ConsumptionTaxSettings, type ContractVolumes, getBillLineRounding } from "../pricing/terms.ts";
import {
  type Curtailment,
  calculateContractBasicCharge,
  calculateCurtailedBasicCharge,
  DAYS_PER_BILLING_MONTH,
  type ProratedChargeName,
  prorateMonthlyCharge,
} from "./basic-charge.ts";
import { BILL_REFUSAL_MESSAGES } from "./bill-messages.ts";

/** What `billFor` needs to know about one customer and one billing period. */
export interface BillRequest {
  /** The id of the customer's plan. */
  plan: string;
  /** The gas used in the period, in m³. */
  usage: Amount;
  /**
   * The length in days of a period that is not an ordinary month. The bill is then prorated (appendix 7 of the supply
   * terms, 別表第7).
   */
  days?: number;
  /**
   * The number of days on which the retailer suspended supply (appendix 8, 別表第8). It cannot be combined with `days`.
   */
  suspendedDays?: number;
  /** The customer's contracted volumes. A contract plan requires them, and any other plan refuses them. */
  contracted?: ContractVolumes;
  /**
   * Prorates a contract plan's basic charges by `days`. Without this they are due in full, as when the customer cancels
   * or pauses the contract.
   */
  prorate?: boolean;
  /** An emergency cut in supply during the period. Only for a contract plan, in a period that is not prorated. */
  curtailment?: Curtailment;
  /** The ids or names of the plan's discounts that this customer has. */
  discounts?: readonly string[];
}

/** One customer's bill for one period, in yen, with the calculation steps that lead to it. */
export interface Bill {
  /**
   * The id of the tier that applies. On a plan with blocks, this and `unitPrice` are those of the last block that the
   * usage reaches.
   */
  tier: string;
  basicCharge: Amount;
  equipmentCharge?: Amount;
  unitPrice: Amount;
  /**
   * The usage and charge of each block. Like the basic charge, the amounts include tax only if the price table does.
   */
  blocks?: { id: string; usage: Amount; amount: Amount }[];
  /** The discounts and reliefs that were taken off. */
  allowances?: AppliedDiscountOrRelief[];
  /** The amount due if the bill is paid on time (早収料金), with tax. */
  charge: Amount;
  /** The consumption tax that `charge` includes. */
  tax: Amount;
  /**
   * The amount due after the early-payment period (遅収料金), with tax. Null if the plan has no late-payment charge.
   */
  lateCharge: Amount | null;
  lateTax: Amount | null;
  steps: Step[];
}

/**
 * Calculates one customer's bill from a month's prices, with any proration, contract charges, discounts and reliefs.
 * Throws a `Refusal` if the request is invalid or does not suit the plan.
 */
export function billFor(prices: Pick<Figures, "month" | "tax" | "plans" | "reliefs">, request: BillRequest): Bill {
  const { usage } = request;
  if (!/^\d+(\.\d+)?$/.test(usage)) throw new Refusal(BILL_REFUSAL_MESSAGES.invalidUsage(usage));
  const calculation = new CalculationSteps();
  const plan = requirePricePlanById(prices.plans, request.plan);
  const days = getProratedDays(plan, request);
  const tier = findTierOrBlockForUsage(
    plan,
    days === undefined ? toDecimal(usage) : calculateUsageForTierChoice(plan, usage, days, calculation),
  );
  if (plan.contractCharges && request.curtailment && request.contracted && days !== undefined)
    throw new Refusal(BILL_REFUSAL_MESSAGES.curtailedAndProrated);
  const prorateIfNeeded = (name: ProratedChargeName, monthly: CalculationStepResult): CalculationStepResult =>
    days === undefined ? monthly : prorateMonthlyCharge(name, monthly, days, calculation);
  const monthlyBasicCharge = calculateMonthlyBasicCharge(plan, tier, { ...request, month: prices.month }, calculation);
  const basicCharge = prorateIfNeeded("basicCharge", monthlyBasicCharge);
  const equipmentCharge = plan.equipmentCharge
    ? prorateIfNeeded("equipmentCharge", toCalculationStepResult(plan.equipmentCharge))
    : undefined;
  const discounts = requireDiscountsByIdOrName(plan, request.discounts ?? []);
  const charge = calculateItemisedCharge(
    plan,
    prices,
    { usage, tier, basicCharge, equipmentCharge, discounts },
    calculation,
  );
  const tax = calculateIncludedTax("charge", charge, plan, prices.tax, calculation);
  const lateCharge = calculateLatePaymentCharge(charge, plan, prices.tax, calculation);
  return {
    tier: tier.id,
    basicCharge: charge.basicCharge.text,
    ...(equipmentCharge && { equipmentCharge: equipmentCharge.text }),
    unitPrice: tier.unitPrice,
    ...(plan.blocks && {
      blocks: charge.volumeCharges.map(({ rate: block, usage, amount }) => ({ id: block.id, usage, amount })),
    }),
    ...(charge.allowances.length > 0 && { allowances: charge.allowances }),
    charge: charge.total.text,
    tax: tax.text,
    lateCharge: lateCharge?.total.text ?? null,
    lateTax: lateCharge ? calculateIncludedTax("lateCharge", lateCharge, plan, prices.tax, calculation).text : null,
    steps: calculation.steps,
  };
}

/** Gives the number of days to prorate the fixed charges by, or undefined if they are due for a whole month. */
function getProratedDays(plan: PricedPlan, { days, suspendedDays, prorate }: BillRequest): number | undefined {
  const isIntegerAtLeast = (count: number, minimum: number): boolean => Number.isInteger(count) && count >= minimum;
  if (days !== undefined && !isIntegerAtLeast(days, 1)) throw new Refusal(BILL_REFUSAL_MESSAGES.invalidDays(days));
  if (suspendedDays === undefined) return plan.contractCharges && !prorate ? undefined : days;
  if (!isIntegerAtLeast(suspendedDays, 0)) throw new Refusal(BILL_REFUSAL_MESSAGES.invalidSuspendedDays(suspendedDays));
  if (days !== undefined) throw new Refusal(BILL_REFUSAL_MESSAGES.proratedTwice);
  return DAYS_PER_BILLING_MONTH - Math.min(suspendedDays, DAYS_PER_BILLING_MONTH);
}

/**
 * Scales the usage of a prorated period up or down to a whole month, which is the usage that selects the tier. On a
 * plan with blocks the usage is not scaled, because block limits are never prorated.
 */
function calculateUsageForTierChoice(
  plan: PricedPlan,
  usage: Amount,
  days: number,
  calculation: CalculationSteps,
): Decimal {
  if (days === 0 && !toDecimal(usage).isZero()) throw new Refusal(BILL_REFUSAL_MESSAGES.usageWithoutSupply(usage));
  if (days === 0 || plan.blocks) return toDecimal(usage);
  return calculation.add({
    name: "monthlyUsage",
    formula: `usage × ${DAYS_PER_BILLING_MONTH} ÷ days`,
    operands: { usage, days: String(days) },
    value: toDecimal(usage).times(DAYS_PER_BILLING_MONTH).div(days),
  }).value;
}

/** Calculates the basic charge of a whole month, before any proration. */
function calculateMonthlyBasicCharge(
  plan: PricedPlan,
  tier: PricedTier,
  request: BillRequest & { month: Month },
  calculation: CalculationSteps,
): CalculationStepResult {
  const { contracted, curtailment, month } = request;
  const rates = plan.contractCharges;
  if (!rates && (contracted || curtailment)) throw new Refusal(BILL_REFUSAL_MESSAGES.notAContractPlan(plan.id));
  if (!rates) return toCalculationStepResult(tier.basicCharge);
  if (!contracted) throw new Refusal(BILL_REFUSAL_MESSAGES.missingContractedVolumes(plan.id));
  const chargeInputs = { fixedCharge: tier.basicCharge, rates, contracted };
  return curtailment
    ? calculateCurtailedBasicCharge(chargeInputs, month, curtailment, calculation)
    : calculateContractBasicCharge(chargeInputs, calculation);
}

function calculateLatePaymentCharge(
  { subtotal }: ChargeTotals,
  plan: PricedPlan,
  tax: ConsumptionTaxSettings,
  calculation: CalculationSteps,
): ChargeTotals | undefined {
  const { latePayment } = plan;
  if (latePayment === undefined) return undefined;
  const step = {
    formula: "earlyCharge × (1 + latePayment)",
    operands: { earlyCharge: subtotal.text, latePayment },
    value: subtotal.value.times(ONE.plus(latePayment)),
    rounding: getBillLineRounding(plan, "charge"),
  };
  return calculateTotalWithTax("lateCharge", step, plan, tax, calculation);
}
