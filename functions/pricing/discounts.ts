import { type Amount, exact, plain, sum } from "../core/decimal.ts";
import { listed } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { type PricedPlan } from "./priced-month.ts";
import { DEFAULT_DISCOUNT_ROUNDING, type Discount } from "./terms.ts";
import { type Line, type Result, type Working } from "./working.ts";

/** What came off one bill: a discount, with its id, or a relief. */
export interface Allowance {
  id?: string;
  label: string;
  amount: Amount;
}

/** By id or name, each once, in the tariff's order. */
export function discountsNamed({ id, name, discounts = [] }: PricedPlan, chosen: readonly string[]): Discount[] {
  const found = chosen.map((text) => {
    const discount = discounts.find((each) => each.id === text) ?? discounts.find((each) => each.name === text);
    if (discount) return discount;
    const known = listed(discounts.map((each) => ({ en: each.id, ja: `${each.name}（${each.id}）` })));
    throw new Refusal({
      en: `The plan "${id}" has no discount "${text}". ${known.en ? `Use one of: ${known.en}.` : "Leave it out."}`,
      ja: `「${name}」に、「${text}」という割引はありません。${known.ja ? `次の中から選んでください：${known.ja}` : "指定を外してください。"}`,
    });
  });
  return discounts.filter((discount) => found.includes(discount));
}

/** Each rate is of the one sum. All come off in turn, down to 0. */
export function allowancesOn(
  charge: Result,
  usage: Amount,
  discounts: readonly Discount[],
  reliefs: readonly Allowance[],
  working: Working,
): Allowance[] {
  const offered = discounts.map((discount): Allowance => {
    const { id, name: label, amount } = discount;
    return { id, label, amount: amount ?? (exact(usage).isZero() ? "0" : shareOf(charge, discount, working)) };
  });
  let left = charge.value;
  return [...offered, ...reliefs].map((allowance) => {
    const taken = left.lt(allowance.amount) ? left : exact(allowance.amount);
    left = left.minus(taken);
    return { ...allowance, amount: plain(taken) };
  });
}

function shareOf(charge: Result, { name, rate = "0", max, rounding }: Discount, working: Working): Amount {
  const share = working.add({
    name: "discount",
    caption: { label: name, unit: "円" },
    formula: "chargeBeforeDiscounts × discountRate",
    operands: { chargeBeforeDiscounts: charge.text, discountRate: rate },
    value: charge.value.times(rate),
    rounding: rounding ?? DEFAULT_DISCOUNT_ROUNDING,
  });
  return max !== undefined && share.value.gt(max) ? max : share.text;
}

/** The charge less its allowances, as a line of the working. */
export function lessAllowances(charge: Result, allowances: readonly Allowance[]): Omit<Line, "name"> {
  const named = allowances.map((allowance, index) => ({ ...allowance, operand: `allowance${index + 1}` }));
  return {
    formula: ["chargeBeforeDiscounts", ...named.map(({ operand }) => operand)].join(" − "),
    operands: {
      chargeBeforeDiscounts: charge.text,
      ...Object.fromEntries(named.map(({ operand, amount }) => [operand, amount])),
    },
    captions: Object.fromEntries(named.map(({ operand, label }) => [operand, { label, unit: "円" }])),
    value: charge.value.minus(sum(allowances.map(({ amount }) => amount))),
  };
}
