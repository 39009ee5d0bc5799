import { daysIn, type Month } from "../core/calendar.ts";
import { type Amount, exact, sum, withSen } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { CONTRACT_VOLUMES, type ContractVolumes } from "../pricing/terms.ts";
import { type Result, type Working } from "../pricing/working.ts";
import { BILL_FAULTS } from "./bill-messages.ts";

/** The days that the terms count as one month. */
export const DAYS_IN_A_MONTH = 30;

/** Supply that the retailer cut back in an emergency. */
export interface Curtailment {
  hours: Amount;
  /** The mean m³ an hour that was given up. */
  volume: Amount;
}

export interface ContractBasis {
  fixedCharge: Amount;
  rates: ContractVolumes;
  contracted: ContractVolumes;
}

/** The fixed, flow, daytime and night-time basic charges of one month. */
export function contractBasicCharge(
  { fixedCharge, rates, contracted }: ContractBasis,
  working: Working,
  name = "contractBasicCharge",
): Result {
  const operands = CONTRACT_VOLUMES.flatMap((volume) => [
    [`${volume}Rate`, rates[volume]],
    [volume, contracted[volume]],
  ]);
  return working.add({
    name,
    formula: ["fixedCharge", ...CONTRACT_VOLUMES.map((volume) => `${volume}Rate × ${volume}`)].join(" + "),
    operands: { fixedCharge, ...Object.fromEntries(operands) },
    value: sum([fixedCharge, ...CONTRACT_VOLUMES.map((volume) => exact(rates[volume]).times(contracted[volume]))]),
    format: withSen,
  });
}

export type ProratedCharge = "basicCharge" | "equipmentCharge";

/** 日割計算. */
export function prorated(name: ProratedCharge, monthly: Result, days: number, working: Working): Result {
  const whole = name === "basicCharge" ? "monthlyBasicCharge" : "monthlyEquipmentCharge";
  return working.add({
    name,
    formula: `${whole} × days ÷ ${DAYS_IN_A_MONTH}`,
    operands: { [whole]: monthly.text, days: String(days) },
    value: monthly.value.times(days).div(DAYS_IN_A_MONTH),
    rounding: "truncate 0.01",
    format: withSen,
  });
}

/**
 * Each basic charge is discounted by the share of the month curtailed, and by the curtailed volume over its own
 * contracted volume. In the three charges by volume that contracted volume cancels out, so one division serves all four.
 */
export function curtailed(basis: ContractBasis, month: Month, curtailment: Curtailment, working: Working): Result {
  const { hours, volume } = curtailment;
  const { fixedCharge, rates, contracted } = basis;
  const { maxHourly } = contracted;
  const monthHours = String(daysIn(month) * 24);
  if (exact(hours).gt(monthHours)) throw new Refusal(BILL_FAULTS.curtailedTooLong(hours, monthHours, month));
  if (exact(volume).gt(maxHourly) || exact(maxHourly).isZero())
    throw new Refusal(BILL_FAULTS.curtailedTooMuch(volume, maxHourly));

  const monthly = contractBasicCharge(basis, working);
  const charged = CONTRACT_VOLUMES.filter((name) => exact(contracted[name]).gt(0));
  const chargedRates = Object.fromEntries(charged.map((name) => [`${name}Rate`, rates[name]]));
  const perHour = sum(Object.values(chargedRates)).times(maxHourly).plus(fixedCharge);
  const discount = working.add({
    name: "curtailmentDiscount",
    formula: `(${["fixedCharge ÷ maxHourly", ...Object.keys(chargedRates)].join(" + ")}) × volume × hours ÷ monthHours`,
    operands: { fixedCharge, maxHourly, ...chargedRates, volume, hours, monthHours },
    value: perHour.times(volume).times(hours).div(exact(monthHours).times(maxHourly)),
    // The terms name no rounding. Upward leaves the basic charge truncated to 0.01, as a prorated one is.
    rounding: "up 0.01",
    format: withSen,
  });
  return working.add({
    name: "basicCharge",
    formula: "contractBasicCharge − curtailmentDiscount",
    operands: { contractBasicCharge: monthly.text, curtailmentDiscount: discount.text },
    value: monthly.value.minus(discount.value),
    format: withSen,
  });
}
