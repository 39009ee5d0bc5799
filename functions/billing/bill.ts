import { type Amount, type Decimal, exact, ONE } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { type Charge, chargeFor, taxed, taxIn } from "../pricing/charge.ts";
import { type Allowance, discountsNamed } from "../pricing/discounts.ts";
import { planIn, rateFor } from "../pricing/plans.ts";
import { type Figures, type PricedPlan, type PricedTier } from "../pricing/priced-month.ts";
import { billRoundingOf, type ContractVolumes, type Tax } from "../pricing/terms.ts";
import { type Result, resultOf, type Step, Working } from "../pricing/working.ts";
import { type Curtailment, contractBasicCharge, curtailed, DAYS_IN_A_MONTH, prorated } from "./basic-charge.ts";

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
  if (!/^\d+(\.\d+)?$/.test(usage))
    throw new Refusal({
      en: `The usage is ${usage}. Give a number of m³, 0 or more.`,
      ja: `使用量が「${usage}」になっています。0以上の数（m³）を指定してください。`,
    });
  const working = new Working();
  const plan = planIn(prices.plans, request.plan);
  const days = daysCharged(plan, request);
  const tier = rateFor(plan, days === undefined ? exact(usage) : usageThatDecides(plan, usage, days, working));
  const basicCharge = basicChargeOf(plan, tier, prices.month, request, days, working);
  const equipmentCharge = equipmentChargeOf(plan, days, working);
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
  const isCount = (count: number | undefined, least: number): boolean =>
    count === undefined || (Number.isInteger(count) && count >= least);
  if (!isCount(days, 1))
    throw new Refusal({
      en: `days is ${days}. Give a whole number above 0.`,
      ja: `日数が「${days}」になっています。1以上の整数を指定してください。`,
    });
  if (!isCount(suspendedDays, 0))
    throw new Refusal({
      en: `suspendedDays is ${suspendedDays}. Give a whole number, 0 or more.`,
      ja: `供給中止の日数が「${suspendedDays}」になっています。0以上の整数を指定してください。`,
    });
  if (suspendedDays === undefined) return plan.contractCharges && !prorate ? undefined : days;
  if (days !== undefined)
    throw new Refusal({
      en: "A period is prorated by its days or by its suspended days. Give one of the two.",
      ja: "日割計算には、日数と供給中止の日数のどちらか一方だけを指定してください。",
    });
  return DAYS_IN_A_MONTH - Math.min(suspendedDays, DAYS_IN_A_MONTH);
}

/** A tier is chosen by what the usage would be over a whole month. Blocks keep their limits. */
function usageThatDecides(plan: PricedPlan, usage: Amount, days: number, working: Working): Decimal {
  if (days === 0) {
    if (exact(usage).isZero()) return exact(usage);
    throw new Refusal({
      en: `Supply was suspended for the whole month, so a usage of ${usage} m³ cannot be billed. Check the usage and the suspended days.`,
      ja: `1か月間ずっと供給を中止していたため、使用量${usage}m³の料金は計算できません。使用量と供給中止の日数を確認してください。`,
    });
  }
  if (plan.blocks) return exact(usage);
  return working.add({
    name: "monthlyUsage",
    formula: `usage × ${DAYS_IN_A_MONTH} ÷ days`,
    operands: { usage, days: String(days) },
    value: exact(usage).times(DAYS_IN_A_MONTH).div(days),
  }).value;
}

function basicChargeOf(
  plan: PricedPlan,
  tier: PricedTier,
  month: string,
  request: BillRequest,
  days: number | undefined,
  working: Working,
): Result {
  const { contracted, curtailment } = request;
  const rates = plan.contractCharges;
  if (!rates) {
    if (contracted || curtailment)
      throw new Refusal({
        en: `The plan "${plan.id}" has no contract charges. Leave out the contracted volumes and curtailment.`,
        ja: `プラン「${plan.id}」には、契約使用量に応じた基本料金がありません。契約使用量と緊急調整の指定を外してください。`,
      });
    const monthly = { value: exact(tier.basicCharge), text: tier.basicCharge };
    return days === undefined ? monthly : prorated(monthly, days, working);
  }
  if (!contracted)
    throw new Refusal({
      en: `The plan "${plan.id}" needs the contracted volumes: maxHourly, daytime and nighttime.`,
      ja: `プラン「${plan.id}」の計算には、契約最大使用量、契約昼間使用量、契約夜間使用量が必要です。`,
    });
  const basis = { fixedCharge: tier.basicCharge, rates, contracted };
  const monthly = contractBasicCharge(basis, working);
  if (days === undefined) return curtailment ? curtailed(monthly, basis, month, curtailment, working) : monthly;
  if (curtailment)
    throw new Refusal({
      en: "The terms give no rule for curtailment in a prorated period. Bill the two apart.",
      ja: "日割計算をする期間の緊急調整は、約款に定めがありません。分けて計算してください。",
    });
  return prorated(monthly, days, working);
}

function equipmentChargeOf(
  { equipmentCharge }: PricedPlan,
  days: number | undefined,
  working: Working,
): Result | undefined {
  if (equipmentCharge === undefined) return undefined;
  return days === undefined
    ? resultOf(equipmentCharge)
    : prorated(resultOf(equipmentCharge), days, working, "equipmentCharge");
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
