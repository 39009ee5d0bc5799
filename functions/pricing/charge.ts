import type { Decimal } from "../core/decimal.ts";
import { type Amount, constant, exact, ONE } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { taxFactorOf } from "./adjustment.ts";
import type { PricedPlan, PricedTier } from "./priced-month.ts";
import type { Tax, Tier } from "./terms.ts";
import { type Result, Working } from "./working.ts";

export function planIn<P extends { id: string }>(plans: readonly P[], id: string): P {
  const plan = plans.find((candidate) => candidate.id === id);
  if (plan) return plan;
  const known = plans.map((candidate) => candidate.id).join(", ");
  throw new Refusal({
    en: `There is no plan "${id}". ${known ? `Use one of: ${known}.` : "This tariff has no price table."}`,
    ja: `「${id}」というプランはありません。${known ? `次の中から選んでください：${known}` : "この区域には料金表がありません。"}`,
  });
}

/** The one tier that a usage falls in. `upTo` is inclusive. */
export function tierFor<T extends Tier>(plan: { id: string; tiers: T[] }, usage: Decimal): T {
  const tier = plan.tiers.find(({ upTo }) => upTo === undefined || usage.lte(constant(upTo)));
  if (!tier)
    throw new Refusal({
      en: `No tier of the plan "${plan.id}" reaches ${usage} m³. Leave its last tier open.`,
      ja: `プラン「${plan.id}」には、${usage}m³に当てはまる料金表がありません。最後の料金表には上限（upTo）を書かないでください。`,
    });
  return tier;
}

/** A sum in the table's own terms, with tax or before it, that is yet to be truncated to the yen. */
export interface ChargeSum {
  formula: string;
  operands: Record<string, Amount>;
  value: Decimal;
}

export interface Charge {
  /** In the table's own terms: with tax, or before it. */
  subtotal: Result;
  /** What the customer pays. */
  total: Result;
  /** Known here only where the table is before tax. */
  addedTax?: Result;
}

export function usageSum(tier: PricedTier, basicCharge: Result, usage: Amount): ChargeSum {
  const [name, price] =
    tier.unitPriceBeforeTax === undefined
      ? ["unitPrice", tier.unitPrice]
      : ["unitPriceBeforeTax", tier.unitPriceBeforeTax];
  return {
    formula: `basicCharge + ${name} × usage`,
    operands: { basicCharge: basicCharge.text, [name]: price, usage },
    value: basicCharge.value.plus(constant(price).times(usage)),
  };
}

export function chargeOf(name: "charge" | "lateCharge", sum: ChargeSum, tax: Tax, working: Working): Charge {
  if (tax.prices === "included") {
    const total = working.add({ name, ...sum, rounding: "truncate 1" });
    return { subtotal: total, total };
  }
  const [subtotalName, taxName] = [`${name}BeforeTax`, taxNameOf(name)];
  const subtotal = working.add({ name: subtotalName, ...sum, rounding: "truncate 1" });
  const addedTax = working.add({
    name: taxName,
    formula: `${subtotalName} × taxRate`,
    operands: { [subtotalName]: subtotal.text, taxRate: tax.rate },
    value: subtotal.value.times(tax.rate),
    rounding: "truncate 1",
  });
  const total = working.add({
    name,
    formula: `${subtotalName} + ${taxName}`,
    operands: { [subtotalName]: subtotal.text, [taxName]: addedTax.text },
    value: subtotal.value.plus(addedTax.value),
  });
  return { subtotal, total, addedTax };
}

function taxNameOf(charge: "charge" | "lateCharge"): string {
  return charge === "charge" ? "tax" : "lateTax";
}

/** The consumption tax that a charge holds. */
export function taxIn(name: "charge" | "lateCharge", charge: Charge, tax: Tax, working: Working): Result {
  return (
    charge.addedTax ??
    working.add({
      name: taxNameOf(name),
      formula: `${name} × taxRate ÷ taxFactor`,
      operands: { [name]: charge.total.text, taxRate: tax.rate, taxFactor: taxFactorOf(tax.rate).text },
      value: charge.total.value.times(tax.rate).div(ONE.plus(tax.rate)),
      rounding: "truncate 1",
    })
  );
}

/** False for a contract plan, whose bill also needs the contracted volumes. */
export function billsByUsageAlone(plan: PricedPlan): boolean {
  return !plan.contractCharges;
}

/** What a whole ordinary month costs on a plan that bills by usage alone. */
export function monthlyCharge(plan: PricedPlan, tax: Tax, usage: Amount, working: Working = new Working()): Result {
  const tier = tierFor(plan, exact(usage));
  const basicCharge = { value: constant(tier.basicCharge), text: tier.basicCharge };
  return chargeOf("charge", usageSum(tier, basicCharge, usage), tax, working).total;
}
