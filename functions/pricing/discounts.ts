import { type Amount, formatDecimal, sumAmounts, toDecimal } from "../core/decimal.ts";
import { joinWithCommas } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { type CalculationStepInput, type CalculationStepResult, type CalculationSteps } from "./calculation-steps.ts";
import { type PricedPlan } from "./priced-month-schema.ts";
import { DEFAULT_DISCOUNT_ROUNDING, type PlanDiscount } from "./terms.ts";

/** An amount that was taken off one bill. A discount has an `id`, and a relief has none. */
export interface AppliedDiscountOrRelief {
  id?: string;
  label: string;
  amount: Amount;
}

/** Gets the plan's discounts that `chosen` names, each once and in the tariff's order. Refuses an unknown one. */
export function requireDiscountsByIdOrName(
  { id, name, discounts = [] }: PricedPlan,
  chosen: readonly string[],
): PlanDiscount[] {
  const found = chosen.map((text) => {
    const discount = discounts.find((each) => each.id === text) ?? discounts.find((each) => each.name === text);
    if (discount) return discount;
    const choices = joinWithCommas(discounts.map((each) => ({ en: each.id, ja: `${each.name}（${each.id}）` })));
    throw new Refusal({
      en: `The plan "${id}" has no discount "${text}". ${choices.en ? `Use one of: ${choices.en}.` : "Leave it out."}`,
      ja: `「${name}」に、「${text}」という割引はありません。${choices.ja ? `次の中から選んでください：${choices.ja}` : "指定を外してください。"}`,
    });
  });
  return discounts.filter((discount) => found.includes(discount));
}

/**
 * Calculates what each discount and then each relief takes off a charge, stopping when the charge reaches 0. Every
 * percentage is taken of the same original charge, and none applies at a usage of 0.
 */
export function applyDiscountsAndReliefs(
  charge: CalculationStepResult,
  usage: Amount,
  discounts: readonly PlanDiscount[],
  reliefs: readonly AppliedDiscountOrRelief[],
  calculation: CalculationSteps,
): AppliedDiscountOrRelief[] {
  const fullDiscounts = discounts.map((discount): AppliedDiscountOrRelief => {
    const { id, name: label, amount } = discount;
    return {
      id,
      label,
      amount: amount ?? (toDecimal(usage).isZero() ? "0" : calculatePercentageDiscount(charge, discount, calculation)),
    };
  });
  let remaining = charge.value;
  return [...fullDiscounts, ...reliefs].map((allowance) => {
    const taken = remaining.lt(allowance.amount) ? remaining : toDecimal(allowance.amount);
    remaining = remaining.minus(taken);
    return { ...allowance, amount: formatDecimal(taken) };
  });
}

function calculatePercentageDiscount(
  charge: CalculationStepResult,
  { name, rate = "0", max, rounding }: PlanDiscount,
  calculation: CalculationSteps,
): Amount {
  const share = calculation.add({
    name: "discount",
    caption: { label: name, unit: "円" },
    formula: "chargeBeforeDiscounts × discountRate",
    operands: { chargeBeforeDiscounts: charge.text, discountRate: rate },
    value: charge.value.times(rate),
    rounding: rounding ?? DEFAULT_DISCOUNT_ROUNDING,
  });
  return max !== undefined && share.value.gt(max) ? max : share.text;
}

/** Builds the calculation step that subtracts the discounts and reliefs from the charge. */
export function buildChargeAfterDiscountsStep(
  charge: CalculationStepResult,
  allowances: readonly AppliedDiscountOrRelief[],
): Omit<CalculationStepInput, "name"> {
  const named = allowances.map((allowance, index) => ({ ...allowance, operand: `allowance${index + 1}` }));
  return {
    formula: ["chargeBeforeDiscounts", ...named.map(({ operand }) => operand)].join(" − "),
    operands: {
      chargeBeforeDiscounts: charge.text,
      ...Object.fromEntries(named.map(({ operand, amount }) => [operand, amount])),
    },
    captions: Object.fromEntries(named.map(({ operand, label }) => [operand, { label, unit: "円" }])),
    value: charge.value.minus(sumAmounts(allowances.map(({ amount }) => amount))),
  };
}
