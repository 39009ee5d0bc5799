import { type Amount, formatAtLeastTwoDecimals, toCachedDecimal, ZERO } from "../core/decimal.ts";
import {
  addRationals,
  divideRationalByAmount,
  formatIfFraction,
  multiplyRationals,
  type Rational,
  subtractRationals,
} from "../core/rational.ts";
import { type FuelCostAdjustment } from "./adjustment.ts";
import { type CalculationStepResult, type CalculationSteps } from "./calculation-steps.ts";
import { type PricedTier } from "./priced-month-schema.ts";
import { getTaxFactor } from "./tax.ts";
import { getAdjustmentFormula, getFormulaStepRounding, type Terms, type Tier } from "./terms.ts";

/**
 * The amounts that are taken off each m³, with tax, each with its operand name: `deduction1`, `deduction2`…, `subsidy`.
 */
export type UnitPriceReductions = [name: string, amount: Amount][];

export interface UnitPriceCalculator {
  netAdjustment: CalculationStepResult<Rational>;
  priceTier(tier: Tier, planAndTier: { plan: string; tier: string }): PricedTier;
}

/** Calculates the month's net adjustment once, and returns it with a function that applies it to any tier. */
export function createUnitPriceCalculator(
  terms: Terms,
  adjustment: FuelCostAdjustment | undefined,
  reductions: UnitPriceReductions,
  calculation: CalculationSteps,
): UnitPriceCalculator {
  const netAdjustment = calculateNetAdjustment("adjustment", terms, adjustment, reductions, calculation);
  const rounding = getFormulaStepRounding(terms, "unitPrice");

  if (terms.tax.prices === "included") {
    const priceTier: UnitPriceCalculator["priceTier"] = (tier, planAndTier) => {
      const unitPrice = calculation.add({
        name: "unitPrice",
        formula: "baseUnitPrice + netAdjustment",
        operands: { baseUnitPrice: tier.baseUnitPrice, netAdjustment: netAdjustment.text },
        value: addRationals(netAdjustment.value, toCachedDecimal(tier.baseUnitPrice)),
        rounding,
        format: formatAtLeastTwoDecimals,
        ...planAndTier,
      });
      return buildPricedTier(tier, unitPrice);
    };
    return { netAdjustment, priceTier };
  }

  const taxFactor = getTaxFactor(terms.tax.rate);
  const netBeforeTax = calculateNetAdjustment(
    "adjustmentBeforeTax",
    terms,
    adjustment,
    removeTaxFromReductions(reductions, taxFactor, calculation),
    calculation,
  );
  const priceTier: UnitPriceCalculator["priceTier"] = (tier, planAndTier) => {
    const beforeTax = calculation.add({
      name: "unitPriceBeforeTax",
      formula: "baseUnitPrice + netAdjustmentBeforeTax",
      operands: { baseUnitPrice: tier.baseUnitPrice, netAdjustmentBeforeTax: netBeforeTax.text },
      value: addRationals(netBeforeTax.value, toCachedDecimal(tier.baseUnitPrice)),
      rounding: getFormulaStepRounding(terms, "unitPriceBeforeTax"),
      format: formatAtLeastTwoDecimals,
      ...planAndTier,
    });
    const unitPrice = calculation.add({
      name: "unitPrice",
      formula: "unitPriceBeforeTax × taxFactor",
      operands: { unitPriceBeforeTax: beforeTax.text, taxFactor: taxFactor.text },
      value: multiplyRationals(beforeTax.value, taxFactor.value),
      rounding,
      format: formatAtLeastTwoDecimals,
      ...planAndTier,
    });
    return { ...buildPricedTier(tier, unitPrice, beforeTax), unitPriceBeforeTax: beforeTax.text };
  };
  return { netAdjustment, priceTier };
}

/** `billed` is the price that bills multiply by the usage, which is the one before tax if the table excludes tax. */
function buildPricedTier(row: Tier, unitPrice: CalculationStepResult<Rational>, billed = unitPrice): PricedTier {
  const { id, upTo, basicCharge, baseUnitPrice } = row;
  const tier: PricedTier = { id, upTo, basicCharge, baseUnitPrice, unitPrice: unitPrice.text };
  const billedAt = formatIfFraction(billed.value);
  return billedAt ? { ...tier, billedAt } : tier;
}

/**
 * Converts each reduction to its amount before tax. Each is rounded up separately, so that the customer never gets less
 * than was promised.
 */
function removeTaxFromReductions(
  reductions: UnitPriceReductions,
  taxFactor: CalculationStepResult,
  calculation: CalculationSteps,
): UnitPriceReductions {
  return reductions.map(([name, amount]) => {
    const beforeTax = calculation.add({
      name: `${name}BeforeTax`,
      formula: `${name} ÷ taxFactor`,
      operands: { [name]: amount, taxFactor: taxFactor.text },
      value: toCachedDecimal(amount).div(taxFactor.value),
      rounding: "up 0.01",
      format: formatAtLeastTwoDecimals,
    });
    return [`${name}BeforeTax`, beforeTax.text];
  });
}

/** Calculates the adjustment per m³ less the deductions and the subsidy, either with tax or before it. */
function calculateNetAdjustment(
  adjustmentName: "adjustment" | "adjustmentBeforeTax",
  terms: Terms,
  adjustment: FuelCostAdjustment | undefined,
  reductions: UnitPriceReductions,
  calculation: CalculationSteps,
): CalculationStepResult<Rational> {
  const perVolume = getAdjustmentFormula(terms)?.perVolume ?? "1";
  const operands: Record<string, Amount> = {};
  const grossAdjustment = adjustment?.[adjustmentName];
  let formula = grossAdjustment ? adjustmentName : "0";
  let value = grossAdjustment?.value ?? ZERO;
  if (grossAdjustment) operands[adjustmentName] = grossAdjustment.text;
  if (perVolume !== "1") {
    operands.perVolume = perVolume;
    formula += " ÷ perVolume";
    value = divideRationalByAmount(value, perVolume);
  }
  for (const [name, amount] of reductions) {
    operands[name] = amount;
    formula += ` − ${name}`;
    value = subtractRationals(value, toCachedDecimal(amount));
  }
  const name = adjustmentName === "adjustment" ? "netAdjustment" : "netAdjustmentBeforeTax";
  return calculation.add({ name, formula, operands, value, format: formatAtLeastTwoDecimals });
}
