import { type Amount, constant, withSen, ZERO } from "../core/decimal.ts";
import { endlessForm, minus, over, plus, type Rational, times } from "../core/rational.ts";
import { type Adjustment } from "./adjustment.ts";
import { type PricedTier } from "./priced-month.ts";
import { taxFactorOf } from "./tax.ts";
import { formulaOf, roundingOf, type Terms, type Tier } from "./terms.ts";
import { type Result, type Working } from "./working.ts";

/** What comes off each m³, with tax, by operand name: `deduction1`, `deduction2`…, `subsidy`. */
export type Reductions = [name: string, amount: Amount][];

export interface UnitPricing {
  netAdjustment: Result<Rational>;
  priceTier(tier: Tier, place: { plan: string; tier: string }): PricedTier;
}

/** Works out once what moves every unit price this month, and then prices any tier from it. */
export function unitPricing(
  terms: Terms,
  adjustment: Adjustment | undefined,
  reductions: Reductions,
  working: Working,
): UnitPricing {
  const netAdjustment = netOf("adjustment", terms, adjustment, reductions, working);
  const rounding = roundingOf(terms, "unitPrice");

  if (terms.tax.prices === "included") {
    const priceTier: UnitPricing["priceTier"] = (tier, place) => {
      const unitPrice = working.add({
        name: "unitPrice",
        formula: "baseUnitPrice + netAdjustment",
        operands: { baseUnitPrice: tier.baseUnitPrice, netAdjustment: netAdjustment.text },
        value: plus(netAdjustment.value, constant(tier.baseUnitPrice)),
        rounding,
        format: withSen,
        ...place,
      });
      return pricedTier(tier, unitPrice);
    };
    return { netAdjustment, priceTier };
  }

  const taxFactor = taxFactorOf(terms.tax.rate);
  const net = netOf("adjustmentBeforeTax", terms, adjustment, withoutTax(reductions, taxFactor, working), working);
  const priceTier: UnitPricing["priceTier"] = (tier, place) => {
    const beforeTax = working.add({
      name: "unitPriceBeforeTax",
      formula: "baseUnitPrice + netAdjustmentBeforeTax",
      operands: { baseUnitPrice: tier.baseUnitPrice, netAdjustmentBeforeTax: net.text },
      value: plus(net.value, constant(tier.baseUnitPrice)),
      rounding: roundingOf(terms, "unitPriceBeforeTax"),
      format: withSen,
      ...place,
    });
    const unitPrice = working.add({
      name: "unitPrice",
      formula: "unitPriceBeforeTax × taxFactor",
      operands: { unitPriceBeforeTax: beforeTax.text, taxFactor: taxFactor.text },
      value: times(beforeTax.value, taxFactor.value),
      rounding,
      format: withSen,
      ...place,
    });
    return { ...pricedTier(tier, unitPrice, beforeTax), unitPriceBeforeTax: beforeTax.text };
  };
  return { netAdjustment, priceTier };
}

function pricedTier(row: Tier, unitPrice: Result<Rational>, billed = unitPrice): PricedTier {
  const { id, upTo, basicCharge, baseUnitPrice } = row;
  const tier: PricedTier = { id, upTo, basicCharge, baseUnitPrice, unitPrice: unitPrice.text };
  const billedAt = endlessForm(billed.value);
  return billedAt ? { ...tier, billedAt } : tier;
}

/** Each is rounded up by itself, so that the customer never gets less than was promised. */
function withoutTax(reductions: Reductions, taxFactor: Result, working: Working): Reductions {
  return reductions.map(([name, amount]) => {
    const beforeTax = working.add({
      name: `${name}BeforeTax`,
      formula: `${name} ÷ taxFactor`,
      operands: { [name]: amount, taxFactor: taxFactor.text },
      value: constant(amount).div(taxFactor.value),
      rounding: "up 0.01",
      format: withSen,
    });
    return [`${name}BeforeTax`, beforeTax.text];
  });
}

function netOf(
  start: "adjustment" | "adjustmentBeforeTax",
  terms: Terms,
  adjustment: Adjustment | undefined,
  reductions: Reductions,
  working: Working,
): Result<Rational> {
  const perVolume = formulaOf(terms)?.perVolume ?? "1";
  const operands: Record<string, Amount> = {};
  const first = adjustment?.[start];
  let formula = first ? start : "0";
  let value = first?.value ?? ZERO;
  if (first) operands[start] = first.text;
  if (perVolume !== "1") {
    operands.perVolume = perVolume;
    formula += " ÷ perVolume";
    value = over(value, perVolume);
  }
  for (const [name, amount] of reductions) {
    operands[name] = amount;
    formula += ` − ${name}`;
    value = minus(value, constant(amount));
  }
  const name = start === "adjustment" ? "netAdjustment" : "netAdjustmentBeforeTax";
  return working.add({ name, formula, operands, value, format: withSen });
}
