import { type Amount, ONE, toCachedDecimal, toDecimal } from "../core/decimal.ts";
import { keepTruthy } from "../core/lists.ts";
import {
  addRationals,
  convertRationalToDecimal,
  multiplyRationals,
  type Rational,
  toFraction,
} from "../core/rational.ts";
import {
  type CalculationStepInput,
  type CalculationStepResult,
  CalculationSteps,
  toCalculationStepResult,
} from "./calculation-steps.ts";
import { type AppliedDiscountOrRelief, applyDiscountsAndReliefs, buildChargeAfterDiscountsStep } from "./discounts.ts";
import { findTierOrBlockForUsage, splitUsageIntoSlices, type UsageSlice } from "./plans.ts";
import { type Figures, type PricedPlan, type PricedTier } from "./priced-month-schema.ts";
import { applyRounding } from "./rounding.ts";
import { getTaxFactor } from "./tax.ts";
import { type ConsumptionTaxSettings, getBillLineRounding, type PlanDiscount } from "./terms.ts";

export type MonthlyTaxAndReliefs = Pick<Figures, "tax" | "reliefs">;

type EarlyOrLateChargeName = "charge" | "lateCharge";

/** The sum of some of a charge's lines, with its formula. It includes tax only if the price table does. */
type PartialChargeSum = Pick<CalculationStepInput<Rational>, "formula" | "operands" | "value">;

export interface ChargeTotals {
  /** The charge before any tax is added. It equals `total` if the price table includes tax. */
  subtotal: CalculationStepResult;
  /** What the customer pays. */
  total: CalculationStepResult;
  /** The tax that was added to the subtotal. It is set only if the price table excludes tax. */
  addedTax?: CalculationStepResult;
}

/** One customer's usage, tier, fixed charges and discounts for one billing period. */
export interface BillingPeriodInputs {
  usage: Amount;
  tier: PricedTier;
  basicCharge: CalculationStepResult;
  equipmentCharge?: CalculationStepResult;
  discounts: readonly PlanDiscount[];
}

export interface ItemisedCharge extends ChargeTotals {
  basicCharge: CalculationStepResult;
  /**
   * The volume charges that have a calculation step of their own: each block's, or the tier's if the plan rounds it.
   */
  volumeCharges: (UsageSlice & { amount: Amount })[];
  /** The discounts and reliefs that were taken off. */
  allowances: AppliedDiscountOrRelief[];
}

/**
 * Calculates one period's charge: the fixed charges plus the volume charges, less discounts and reliefs, with tax. Each
 * line is rounded as the plan says.
 */
export function calculateItemisedCharge(
  plan: PricedPlan,
  { tax, reliefs = [] }: MonthlyTaxAndReliefs,
  period: BillingPeriodInputs,
  calculation: CalculationSteps,
): ItemisedCharge {
  const { usage, tier, equipmentCharge, discounts } = period;
  const basicCharge = roundBasicCharge(plan, period.basicCharge, calculation);
  const volumeCharges: ItemisedCharge["volumeCharges"] = [];
  const rounding = getBillLineRounding(plan, "volumeCharge");
  const volumeSums = splitUsageIntoSlices(plan, tier, usage).map((slice, index) => {
    if (!plan.blocks && rounding === "none") return multiplyPriceByUsage(slice);
    const name = `volumeCharge${plan.blocks ? index + 1 : ""}`;
    const result = calculation.add({ name, ...multiplyPriceByUsage(slice), rounding });
    volumeCharges.push({ ...slice, amount: result.text });
    return toSingleLineChargeSum(name, result);
  });
  const fixedSums = keepTruthy(
    toSingleLineChargeSum("basicCharge", basicCharge),
    equipmentCharge && toSingleLineChargeSum("equipmentCharge", equipmentCharge),
  );
  const { formula, operands, value } = [...fixedSums, ...volumeSums].reduce(addPartialChargeSums);
  const step = {
    formula,
    operands,
    value: convertRationalToDecimal(value),
    rounding: getBillLineRounding(plan, "charge"),
  };
  const beforeDiscounts =
    discounts.length + reliefs.length > 0 && calculation.add({ name: "chargeBeforeDiscounts", ...step });
  const allowances = beforeDiscounts
    ? applyDiscountsAndReliefs(beforeDiscounts, usage, discounts, reliefs, calculation)
    : [];
  const charge = calculateTotalWithTax(
    "charge",
    beforeDiscounts ? buildChargeAfterDiscountsStep(beforeDiscounts, allowances) : step,
    plan,
    tax,
    calculation,
  );
  return { ...charge, basicCharge, volumeCharges, allowances };
}

function toSingleLineChargeSum(name: string, { value, text }: CalculationStepResult<Rational>): PartialChargeSum {
  return { formula: name, operands: { [name]: text }, value };
}

function addPartialChargeSums(a: PartialChargeSum, b: PartialChargeSum): PartialChargeSum {
  return {
    formula: `${a.formula} + ${b.formula}`,
    operands: { ...a.operands, ...b.operands },
    value: addRationals(a.value, b.value),
  };
}

/**
 * Multiplies a slice's usage by the price that is billed: the one before tax if there is one, and its exact fraction if
 * the decimals never end.
 */
function multiplyPriceByUsage({
  rate: { unitPrice, unitPriceBeforeTax, billedAt },
  usage,
}: UsageSlice): PartialChargeSum {
  const name = unitPriceBeforeTax === undefined ? "unitPrice" : "unitPriceBeforeTax";
  const price = unitPriceBeforeTax ?? unitPrice;
  const value = multiplyRationals(billedAt ? toFraction(billedAt) : toCachedDecimal(price), toDecimal(usage));
  return { formula: `${name} × usage`, operands: { [name]: price, usage }, value };
}

function roundBasicCharge(
  plan: PricedPlan,
  basicCharge: CalculationStepResult,
  calculation: CalculationSteps,
): CalculationStepResult {
  const { text, value } = basicCharge;
  const rounding = getBillLineRounding(plan, "basicCharge");
  if (applyRounding(value, rounding).eq(value)) return basicCharge;
  return calculation.add({
    name: "basicCharge",
    formula: "basicCharge",
    operands: { basicCharge: text },
    value,
    rounding,
  });
}

/**
 * Turns a charge into what the customer pays. Adds the tax if the price table excludes it, and applies the plan's
 * rounding of the total.
 */
export function calculateTotalWithTax(
  name: EarlyOrLateChargeName,
  step: Omit<CalculationStepInput, "name">,
  plan: PricedPlan,
  tax: ConsumptionTaxSettings,
  calculation: CalculationSteps,
): ChargeTotals {
  const rounding = getBillLineRounding(plan, "total");
  if (tax.prices === "included") {
    const sum = calculation.add({ name, ...step });
    const isAlreadyRounded = applyRounding(sum.value, rounding).eq(sum.value);
    const total = isAlreadyRounded
      ? sum
      : calculation.add({ name, formula: name, operands: { [name]: sum.text }, value: sum.value, rounding });
    return { subtotal: total, total };
  }
  const subtotalName = `${name}BeforeTax`;
  const taxName = getTaxStepName(name);
  const subtotal = calculation.add({ name: subtotalName, ...step });
  const addedTax = calculation.add({
    name: taxName,
    formula: `${subtotalName} × taxRate`,
    operands: { [subtotalName]: subtotal.text, taxRate: tax.rate },
    value: subtotal.value.times(tax.rate),
    rounding: getBillLineRounding(plan, "tax"),
  });
  const total = calculation.add({
    name,
    formula: `${subtotalName} + ${taxName}`,
    operands: { [subtotalName]: subtotal.text, [taxName]: addedTax.text },
    value: subtotal.value.plus(addedTax.value),
    rounding,
  });
  return { subtotal, total, addedTax };
}

function getTaxStepName(charge: EarlyOrLateChargeName): string {
  return charge === "charge" ? "tax" : "lateTax";
}

/**
 * Gives the consumption tax that a charge includes: the tax that was added, or else the share of the total that is tax.
 */
export function calculateIncludedTax(
  name: EarlyOrLateChargeName,
  charge: ChargeTotals,
  plan: PricedPlan,
  tax: ConsumptionTaxSettings,
  calculation: CalculationSteps,
): CalculationStepResult {
  return (
    charge.addedTax ??
    calculation.add({
      name: getTaxStepName(name),
      formula: `${name} × taxRate ÷ taxFactor`,
      operands: { [name]: charge.total.text, taxRate: tax.rate, taxFactor: getTaxFactor(tax.rate).text },
      value: charge.total.value.times(tax.rate).div(ONE.plus(tax.rate)),
      rounding: getBillLineRounding(plan, "tax"),
    })
  );
}

/** Calculates the bill of a whole ordinary month, with tax, on a plan that bills by usage alone. */
export function calculateMonthlyCharge(
  plan: PricedPlan,
  taxAndReliefs: MonthlyTaxAndReliefs,
  usage: Amount,
  calculation: CalculationSteps = new CalculationSteps(),
  discounts: readonly PlanDiscount[] = [],
): CalculationStepResult {
  const tier = findTierOrBlockForUsage(plan, toDecimal(usage));
  const equipmentCharge =
    plan.equipmentCharge === undefined ? undefined : toCalculationStepResult(plan.equipmentCharge);
  const period = { usage, tier, basicCharge: toCalculationStepResult(tier.basicCharge), equipmentCharge, discounts };
  return calculateItemisedCharge(plan, taxAndReliefs, period, calculation).total;
}
