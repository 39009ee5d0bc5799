import { type Amount, formatDecimal, sumAmounts, toDecimal } from "../../core/decimal.ts";
import { type CalculationStepResult, type CalculationSteps } from "../../pricing/calculation-steps.ts";
import { applyRounding } from "../../pricing/rounding.ts";
import { type TimeOfDayContractRules } from "../../pricing/terms.ts";
import {
  CONTRACT_LENGTH_MONTHS,
  type ContractReviewContext,
  listPeakSeasonMonthlyVolumes,
  resolveContractedVolumes,
} from "./contract.ts";

/** One of the conditions that a customer must meet to have the contract (clause 4), and whether it is met. */
export interface ContractEligibilityCondition {
  clause: string;
  name: string;
  /**
   * The contract's value, which has to reach `atLeast`. Null for a yes-or-no condition, or if there is no value to
   * compare.
   */
  figure: Amount | null;
  atLeast: Amount | null;
  passed: boolean;
}

/**
 * Calculates the load factor (年間負荷率) in whole per cent: the mean monthly volume as a share of the mean volume of
 * the peak months. Returns undefined if the peak months have no volume to divide by.
 */
export function calculateLoadFactor(
  stepName: string,
  monthly: Amount[],
  peak: Amount[],
  calculation: CalculationSteps,
): CalculationStepResult | undefined {
  const annual = sumAmounts(monthly);
  const peakSeason = sumAmounts(peak);
  if (peakSeason.isZero()) return undefined;
  return calculation.add({
    name: stepName,
    formula: `(annual ÷ ${CONTRACT_LENGTH_MONTHS}) ÷ (peakSeason ÷ peakMonths) × 100`,
    operands: { annual: formatDecimal(annual), peakSeason: formatDecimal(peakSeason), peakMonths: String(peak.length) },
    value: annual.times(peak.length * 100).div(peakSeason.times(CONTRACT_LENGTH_MONTHS)),
    rounding: "truncate 1",
  });
}

export function calculateMinimumAnnualVolume(rules: TimeOfDayContractRules, maxHourly: Amount): Amount {
  return formatDecimal(applyRounding(toDecimal(maxHourly).times(rules.minMultiple), "truncate 1"));
}

/** Checks the contracted volumes against each of the seven conditions of clause 4. */
export function checkContractEligibility(context: ContractReviewContext): ContractEligibilityCondition[] {
  const { contract, rules, calculation } = context;
  const { monthly, takeOrPay, acceptsCurtailment = true } = contract.contracted;
  const { maxHourly } = resolveContractedVolumes(context);
  const annual = sumAmounts(monthly);
  const monthlyMean = calculation.add({
    name: "monthlyMean",
    formula: `annual ÷ ${CONTRACT_LENGTH_MONTHS}`,
    operands: { annual: formatDecimal(annual) },
    value: annual.div(CONTRACT_LENGTH_MONTHS),
  });
  const peak = listPeakSeasonMonthlyVolumes(context, monthly);
  const loadFactor = calculateLoadFactor("contractedLoadFactor", monthly, peak, calculation);
  const checkMinimum = (
    clause: string,
    name: string,
    figure: Amount | undefined,
    atLeast: Amount,
  ): ContractEligibilityCondition => {
    const passed = figure === undefined || toDecimal(figure).gte(atLeast);
    return { clause, name, figure: figure ?? null, atLeast, passed };
  };
  return [
    // This condition always passes, because a plan that the area does not offer has already been refused.
    { clause: "4(1)", name: "offeredInTheArea", figure: null, atLeast: null, passed: true },
    checkMinimum("4(2)", "maxHourly", maxHourly, rules.minMaxHourly),
    checkMinimum("4(3)", "annual", formatDecimal(annual), calculateMinimumAnnualVolume(rules, maxHourly)),
    checkMinimum("4(4)", "monthlyMean", monthlyMean.text, rules.minMonthlyMean),
    checkMinimum("4(5)", "takeOrPay", takeOrPay, formatDecimal(annual.times(rules.minTakeOrPay))),
    checkMinimum("4(6)", "loadFactor", loadFactor?.text, formatDecimal(toDecimal(rules.minLoadFactor).times(100))),
    { clause: "4(7)", name: "acceptsCurtailment", figure: null, atLeast: null, passed: acceptsCurtailment },
  ];
}
