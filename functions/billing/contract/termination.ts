import { countElapsedMonths, getMonthOfDay } from "../../core/calendar.ts";
import { type Amount, findHighestAmount, formatDecimal, ZERO } from "../../core/decimal.ts";
import { type CalculationStepResult } from "../../pricing/calculation-steps.ts";
import { findTierForUsage } from "../../pricing/plans.ts";
import { type ContractVolumes, getPriceTableForMonth } from "../../pricing/terms.ts";
import { calculateContractBasicCharge } from "../basic-charge.ts";
import {
  CONTRACT_LENGTH_MONTHS,
  type ContractReviewContext,
  requirePricePlanWithContractRules,
  resolveContractedVolumes,
} from "./contract.ts";

/**
 * Calculates the charge for ending a contract early (clause 14): the basic charges of the remaining months, less those
 * of any new contract. It is 0 unless the customer chose to end the contract, and null if the contract did not end
 * early.
 */
export function calculateTerminationCharge(context: ContractReviewContext): Amount | null {
  const { contract, tariff, calculation } = context;
  const { end } = contract;
  if (!end) return null;
  if (end.cause !== "customer") return "0";
  const month = getMonthOfDay(end.date);
  const calculatePlanBasicCharge = (name: string, id: string, contracted: ContractVolumes): CalculationStepResult => {
    const plan = requirePricePlanWithContractRules(tariff, month, id);
    const fixedCharge = findTierForUsage({ id, ...getPriceTableForMonth(plan, month) }, ZERO).basicCharge;
    return calculateContractBasicCharge({ fixedCharge, rates: plan.contractCharges, contracted }, calculation, name);
  };
  const oldCharge = calculatePlanBasicCharge("oldBasicCharge", contract.plan, resolveContractedVolumes(context));
  const newCharge =
    end.newContract &&
    calculatePlanBasicCharge("newBasicCharge", end.newContract.plan ?? contract.plan, end.newContract);
  const remainingMonths = CONTRACT_LENGTH_MONTHS - 1 - countElapsedMonths(contract.firstMonth, month);
  const { value } = calculation.add({
    name: "termination",
    formula: `${newCharge ? "(oldBasicCharge − newBasicCharge)" : "oldBasicCharge"} × remainingMonths`,
    operands: {
      oldBasicCharge: oldCharge.text,
      ...(newCharge && { newBasicCharge: newCharge.text }),
      remainingMonths: String(remainingMonths),
    },
    value: oldCharge.value.minus(newCharge?.value ?? ZERO).times(remainingMonths),
    rounding: "truncate 1",
  });
  return formatDecimal(findHighestAmount([value, ZERO]));
}
