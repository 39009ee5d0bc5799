import { countDaysInMonth, type Month } from "../core/calendar.ts";
import { type Amount, formatAtLeastTwoDecimals, sumAmounts, toDecimal } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { type CalculationStepResult, type CalculationSteps } from "../pricing/calculation-steps.ts";
import { CONTRACT_VOLUME_KEYS, type ContractVolumes } from "../pricing/terms.ts";
import { BILL_REFUSAL_MESSAGES } from "./bill-messages.ts";

/** The number of days that the supply terms count as one month when a charge is prorated. */
export const DAYS_PER_BILLING_MONTH = 30;

/**
 * An emergency cut in a contract customer's supply (緊急調整), which the retailer asked for. It earns a discount on the
 * basic charge.
 */
export interface Curtailment {
  /** How many hours the cut lasted in the month. */
  hours: Amount;
  /** The mean volume that the customer gave up, in m³ an hour. */
  volume: Amount;
}

export interface ContractBasicChargeInputs {
  /** The part of the basic charge that does not depend on the contracted volumes, in yen a month. */
  fixedCharge: Amount;
  /** The yen a month that is charged for each contracted m³. */
  rates: ContractVolumes;
  contracted: ContractVolumes;
}

/**
 * Calculates one month's basic charge on a contract plan: the fixed charge, plus a rate times each contracted volume
 * (hourly maximum, daytime and night-time).
 */
export function calculateContractBasicCharge(
  { fixedCharge, rates, contracted }: ContractBasicChargeInputs,
  calculation: CalculationSteps,
  stepName = "contractBasicCharge",
): CalculationStepResult {
  const operands = CONTRACT_VOLUME_KEYS.flatMap((volume) => [
    [`${volume}Rate`, rates[volume]],
    [volume, contracted[volume]],
  ]);
  return calculation.add({
    name: stepName,
    formula: ["fixedCharge", ...CONTRACT_VOLUME_KEYS.map((volume) => `${volume}Rate × ${volume}`)].join(" + "),
    operands: { fixedCharge, ...Object.fromEntries(operands) },
    value: sumAmounts([
      fixedCharge,
      ...CONTRACT_VOLUME_KEYS.map((volume) => toDecimal(rates[volume]).times(contracted[volume])),
    ]),
    format: formatAtLeastTwoDecimals,
  });
}

export type ProratedChargeName = "basicCharge" | "equipmentCharge";

/** Prorates a monthly charge by days (日割計算), for a period that is not an ordinary month. */
export function prorateMonthlyCharge(
  name: ProratedChargeName,
  monthly: CalculationStepResult,
  days: number,
  calculation: CalculationSteps,
): CalculationStepResult {
  const monthlyOperandName = name === "basicCharge" ? "monthlyBasicCharge" : "monthlyEquipmentCharge";
  return calculation.add({
    name,
    formula: `${monthlyOperandName} × days ÷ ${DAYS_PER_BILLING_MONTH}`,
    operands: { [monthlyOperandName]: monthly.text, days: String(days) },
    value: monthly.value.times(days).div(DAYS_PER_BILLING_MONTH),
    rounding: "truncate 0.01",
    format: formatAtLeastTwoDecimals,
  });
}

/**
 * Calculates a contract plan's basic charge less the discount for an emergency curtailment.
 *
 * Each of the four parts of the basic charge is discounted by (curtailed hours ÷ hours in the month) × (curtailed
 * volume ÷ that part's contracted volume). In the three parts that are charged by volume, the contracted volume cancels
 * out and leaves just the rate.
 */
export function calculateCurtailedBasicCharge(
  inputs: ContractBasicChargeInputs,
  month: Month,
  curtailment: Curtailment,
  calculation: CalculationSteps,
): CalculationStepResult {
  const { hours, volume } = curtailment;
  const { fixedCharge, rates, contracted } = inputs;
  const { maxHourly } = contracted;
  const monthHours = String(countDaysInMonth(month) * 24);
  if (toDecimal(hours).gt(monthHours))
    throw new Refusal(BILL_REFUSAL_MESSAGES.curtailedTooLong(hours, monthHours, month));
  if (toDecimal(volume).gt(maxHourly) || toDecimal(maxHourly).isZero())
    throw new Refusal(BILL_REFUSAL_MESSAGES.curtailedTooMuch(volume, maxHourly));

  const monthly = calculateContractBasicCharge(inputs, calculation);
  const chargedVolumes = CONTRACT_VOLUME_KEYS.filter((name) => toDecimal(contracted[name]).gt(0));
  const chargedRates = Object.fromEntries(chargedVolumes.map((name) => [`${name}Rate`, rates[name]]));
  // This is the formula's bracket times maxHourly, so that the only division comes last and loses no precision.
  const scaledRateSum = sumAmounts(Object.values(chargedRates)).times(maxHourly).plus(fixedCharge);
  const discount = calculation.add({
    name: "curtailmentDiscount",
    formula: `(${["fixedCharge ÷ maxHourly", ...Object.keys(chargedRates)].join(" + ")}) × volume × hours ÷ monthHours`,
    operands: { fixedCharge, maxHourly, ...chargedRates, volume, hours, monthHours },
    value: scaledRateSum.times(volume).times(hours).div(toDecimal(monthHours).times(maxHourly)),
    // The supply terms name no rounding. Rounding the discount up leaves the basic charge truncated to 0.01, like a
    // prorated one.
    rounding: "up 0.01",
    format: formatAtLeastTwoDecimals,
  });
  return calculation.add({
    name: "basicCharge",
    formula: "contractBasicCharge − curtailmentDiscount",
    operands: { contractBasicCharge: monthly.text, curtailmentDiscount: discount.text },
    value: monthly.value.minus(discount.value),
    format: formatAtLeastTwoDecimals,
  });
}
