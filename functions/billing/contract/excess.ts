import { countElapsedMonths, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { type Amount, formatDecimal, toDecimal, ZERO } from "../../core/decimal.ts";
import { applyRounding } from "../../pricing/rounding.ts";
import { type TimeOfDayContractRules } from "../../pricing/terms.ts";
import {
  type Contract,
  type ContractReviewContext,
  isPeakMonth,
  requirePricePlanWithContractRules,
  resolveContractedVolumes,
} from "./contract.ts";

/** The two contracted volumes that a customer is charged for exceeding. */
export type ExcessVolumeKind = "maxHourly" | "daytime";

/**
 * What one month adds to the settlement for exceeding a contracted volume, beyond what earlier months already charged.
 */
export interface MonthlyExcessVolumeCharge {
  kind: ExcessVolumeKind;
  month: Month;
  amount: Amount;
}

/**
 * Gives the number of months that an excess is charged for. If the contract ended early and not by the customer's
 * choice, only the months that it ran count (clause 13).
 */
function countMonthsChargedForExcessVolume({ firstMonth, end }: Contract, rules: TimeOfDayContractRules): Amount {
  return end && end.cause !== "customer"
    ? String(countElapsedMonths(firstMonth, getMonthOfDay(end.date)) + 1)
    : rules.excessMonths;
}

/**
 * Calculates what the customer owes for exceeding the contracted hourly maximum (clause 10(4)) or daytime volume
 * (clause 10(5)) in peak months. The instalments add up to the settlement.
 */
export function calculateExcessVolumeCharges(
  kind: ExcessVolumeKind,
  context: ContractReviewContext,
): MonthlyExcessVolumeCharge[] {
  const { contract, rules, tariff, calculation } = context;
  const contracted = resolveContractedVolumes(context)[kind];
  const { excessTolerance: tolerance, excessMultiplier: multiplier } = rules;
  const allowed = toDecimal(contracted).times(tolerance);
  const months = countMonthsChargedForExcessVolume(contract, rules);
  const instalments: MonthlyExcessVolumeCharge[] = [];
  let chargedSoFar = ZERO;
  const actualsInMonthOrder = Object.entries(contract.actual?.[kind] ?? {}).sort(([a], [b]) => a.localeCompare(b));
  for (const [month, actual] of actualsInMonthOrder) {
    // The allowed volume is rounded up to decide whether there is an excess, but the amount is calculated from the
    // unrounded volume.
    if (!isPeakMonth(rules, month) || toDecimal(actual).lte(applyRounding(allowed, "up 1"))) continue;
    const rate = requirePricePlanWithContractRules(tariff, month, contract.plan).contractCharges[kind];
    const { value } = calculation.add({
      name: `${kind} ${month}`,
      formula: "(actual − contracted × tolerance) × rate × multiplier × months",
      operands: { actual, contracted, tolerance, rate, multiplier, months },
      value: toDecimal(actual).minus(allowed).times(rate).times(multiplier).times(months),
      rounding: "truncate 1",
    });
    if (value.lte(chargedSoFar)) continue;
    instalments.push({ kind, month, amount: formatDecimal(value.minus(chargedSoFar)) });
    chargedSoFar = value;
  }
  return instalments;
}
