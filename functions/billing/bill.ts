import { type Month } from "../core/calendar.ts";
import { type Amount, type Decimal, exact, ONE } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { type Charge, chargeFor, taxed, taxIn } from "../pricing/charge.ts";
import { type Allowance, discountsNamed } from "../pricing/discounts.ts";
import { planIn, rateFor } from "../pricing/plans.ts";
import { type Figures, type PricedPlan, type PricedTier, type Step } from "../pricing/priced-month.ts";
import { billRoundingOf, type ContractVolumes, type Tax } from "../pricing/terms.ts";
import { type Result, resultOf, Working } from "../pricing/working.ts";
import {
  type Curtailment,
  contractBasicCharge,
  curtailed,
  DAYS_IN_A_MONTH,
  type ProratedCharge,
  prorated,
} from "./basic-charge.ts";
import { BILL_FAULTS } from "./bill-messages.ts";

export interface BillRequest {
  plan: string;
  usage: Amount;
  /** The length of a period that is not an ordinary month (別表第7). */
  days?: number;
  /** The days on which the retailer suspended supply (別表第8). */
  suspendedDays?: number;
  contracted?: ContractVolumes;
  /** A contract plan's short period is charged in full, as on the customer's own cancellation or pause, unless this is set. */
  prorate?: boolean;
  curtailment?: Curtailment;
  /** The ids of the plan's discounts that this customer has. */
  discounts?: readonly string[];
}

export interface Bill {
  /** With blocks, this and `unitPrice` are those of the last block that the usage reaches. */
  tier: string;
  basicCharge: Amount;
  equipmentCharge?: Amount;
  unitPrice: Amount;
  /** These, like the basic charge, are with tax or before it as the table is. */
  blocks?: { id: string; usage: Amount; amount: Amount }[];
  allowances?: Allowance[];
  /** 早収料金, with tax. */
  charge: Amount;
  tax: Amount;
  /** 遅収料金, with tax. Null where the plan has none. */
  lateCharge: Amount | null;
  lateTax: Amount | null;
  steps: Step[];
}

export function billFor(prices: Pick<Figures, "month" | "tax" | "plans" | "reliefs">, request: BillRequest): Bill {
  const { usage } = request;
  if (!/^\d+(\.\d+)?$/.test(usage)) throw new Refusal(BILL_FAULTS.usage(usage));
  const working = new Working();
  const plan = planIn(prices.plans, request.plan);
  const days = daysCharged(plan, request);
  const tier = rateFor(plan, days === undefined ? exact(usage) : usageThatDecides(plan, usage, days, working));
  if (plan.contractCharges && request.curtailment && request.contracted && days !== undefined)
    throw new Refusal(BILL_FAULTS.curtailedAndProrated);
  const forThePeriod = (name: ProratedCharge, monthly: Result): Result =>
    days === undefined ? monthly : prorated(name, monthly, days, working);
  const monthly = basicChargeOf(plan, tier, { ...request, month: prices.month }, working);
  const basicCharge = forThePeriod("basicCharge", monthly);
  const equipmentCharge = plan.equipmentCharge
    ? forThePeriod("equipmentCharge", resultOf(plan.equipmentCharge))
    : undefined;
  const discounts = discountsNamed(plan, request.discounts ?? []);
  const charge = chargeFor(plan, prices, { usage, tier, basicCharge, equipmentCharge, discounts }, working);
  const tax = taxIn("charge", charge, plan, prices.tax, working);
  const late = lateChargeOf(charge, plan, prices.tax, working);
  return {
    tier: tier.id,
    basicCharge: charge.basicCharge.text,
    ...(equipmentCharge && { equipmentCharge: equipmentCharge.text }),
    unitPrice: tier.unitPrice,
    ...(plan.blocks && {
      blocks: charge.volumeCharges.map(({ rate, usage, amount }) => ({ id: rate.id, usage, amount })),
    }),
    ...(charge.allowances.length > 0 && { allowances: charge.allowances }),
    charge: charge.total.text,
    tax: tax.text,
    lateCharge: late?.total.text ?? null,
    lateTax: late ? taxIn("lateCharge", late, plan, prices.tax, working).text : null,
    steps: working.steps,
  };
}

/** Undefined for a whole month's charges. */
function daysCharged(plan: PricedPlan, { days, suspendedDays, prorate }: BillRequest): number | undefined {
  const isCount = (count: number, least: number): boolean => Number.isInteger(count) && count >= least;
  if (days !== undefined && !isCount(days, 1)) throw new Refusal(BILL_FAULTS.days(days));
  if (suspendedDays === undefined) return plan.contractCharges && !prorate ? undefined : days;
  if (!isCount(suspendedDays, 0)) throw new Refusal(BILL_FAULTS.suspendedDays(suspendedDays));
  if (days !== undefined) throw new Refusal(BILL_FAULTS.proratedTwice);
  return DAYS_IN_A_MONTH - Math.min(suspendedDays, DAYS_IN_A_MONTH);
}

/** A tier is chosen by what the usage would be over a whole month. Blocks keep their limits. */
function usageThatDecides(plan: PricedPlan, usage: Amount, days: number, working: Working): Decimal {
  if (days === 0 && !exact(usage).isZero()) throw new Refusal(BILL_FAULTS.usageWithoutSupply(usage));
  if (days === 0 || plan.blocks) return exact(usage);
  return working.add({
    name: "monthlyUsage",
    formula: `usage × ${DAYS_IN_A_MONTH} ÷ days`,
    operands: { usage, days: String(days) },
    value: exact(usage).times(DAYS_IN_A_MONTH).div(days),
  }).value;
}

/** Of a whole month. */
function basicChargeOf(
  plan: PricedPlan,
  tier: PricedTier,
  request: BillRequest & { month: Month },
  working: Working,
): Result {
  const { contracted, curtailment, month } = request;
  const rates = plan.contractCharges;
  if (!rates && (contracted || curtailment)) throw new Refusal(BILL_FAULTS.noContract(plan.id));
  if (!rates) return resultOf(tier.basicCharge);
  if (!contracted) throw new Refusal(BILL_FAULTS.needsVolumes(plan.id));
  const basis = { fixedCharge: tier.basicCharge, rates, contracted };
  return curtailment ? curtailed(basis, month, curtailment, working) : contractBasicCharge(basis, working);
}

function lateChargeOf({ subtotal }: Charge, plan: PricedPlan, tax: Tax, working: Working): Charge | undefined {
  const { latePayment } = plan;
  if (latePayment === undefined) return undefined;
  const line = {
    formula: "earlyCharge × (1 + latePayment)",
    operands: { earlyCharge: subtotal.text, latePayment },
    value: subtotal.value.times(ONE.plus(latePayment)),
    rounding: billRoundingOf(plan, "charge"),
  };
  return taxed("lateCharge", line, plan, tax, working);
}
