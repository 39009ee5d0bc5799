import { formatJapaneseMonth } from "../../core/calendar.ts";
import {
  type Amount,
  type Decimal,
  findHighestAmount,
  formatAtLeastTwoDecimals,
  formatDecimal,
  sumAmounts,
  toDecimal,
  ZERO,
} from "../../core/decimal.ts";
import { Refusal } from "../../core/refusal.ts";
import { type CalculationStepResult } from "../../pricing/calculation-steps.ts";
import { calculateMonthlyCharge } from "../../pricing/charge.ts";
import { findTierOrBlockForUsage, requirePricePlanById } from "../../pricing/plans.ts";
import { billFor } from "../bill.ts";
import { calculateLoadFactor, calculateMinimumAnnualVolume } from "./conditions.ts";
import {
  CONTRACT_LENGTH_MONTHS,
  type ContractReviewContext,
  listContractMonths,
  listPeakSeasonMonthlyVolumes,
  resolveContractedVolumes,
} from "./contract.ts";

export interface ShortfallSettlements {
  meanPrice: Amount;
  multiplier: Amount;
  loadFactor: Amount;
  takeOrPay: Amount;
}

/** Calculates what the customer owes for using too little gas over a whole year (clauses 10(1) to 10(3)). */
export function calculateShortfallSettlements(context: ContractReviewContext, actual: Amount[]): ShortfallSettlements {
  const { contract, rules, calculation } = context;
  const { takeOrPay } = contract.contracted;
  const meanPrice = calculateMeanUnitPrice(context).text;
  const annual = formatDecimal(sumAmounts(actual));
  // The take-or-pay volume replaces a smaller annual volume, so that gas which clause 10(3) charges for is not charged
  // twice.
  const countedVolume = formatDecimal(findHighestAmount([annual, takeOrPay]));
  const calculateShortfall = (name: string, target: Amount, volume: Amount, times: Amount): Decimal => {
    if (toDecimal(target).lte(volume)) return ZERO;
    const operands = { target, volume, meanPrice, times };
    const value = toDecimal(target).minus(volume).times(meanPrice).times(times);
    const formula = "(target − volume) × meanPrice × times";
    return calculation.add({ name, formula, operands, value, rounding: "truncate 1" }).value;
  };

  const minimumVolume = calculateMinimumAnnualVolume(rules, resolveContractedVolumes(context).maxHourly);
  const byMultiple = calculateShortfall("multiplier", minimumVolume, countedVolume, rules.shortfallMultiplier);
  const byLoadFactor = calculateShortfall(
    "loadFactor",
    calculateVolumeToMeetLoadFactor(context, actual),
    countedVolume,
    rules.shortfallMultiplier,
  );
  const limit = byMultiple.plus(byLoadFactor).isZero() ? ZERO : calculateSettlementLimit(context, actual);
  const applyLimit = (amount: Decimal): Amount => formatDecimal(amount.gt(limit) ? limit : amount);
  return {
    meanPrice,
    multiplier: applyLimit(byMultiple),
    loadFactor: applyLimit(byLoadFactor),
    takeOrPay: formatDecimal(calculateShortfall("takeOrPay", takeOrPay, annual, "1")),
  };
}

/** Averages the unit prices of the contract's twelve months, weighted by each month's contracted volume. */
function calculateMeanUnitPrice({ contract, tariff, calculation }: ContractReviewContext): CalculationStepResult {
  const { monthly } = contract.contracted;
  const annual = sumAmounts(monthly);
  if (annual.isZero())
    throw new Refusal({
      en: "contracted.monthly adds up to 0, so there is no mean price. Give the contracted volumes.",
      ja: "契約月別使用量（contracted.monthly）の合計が0のため、平均単価を計算できません。契約使用量を書いてください。",
    });
  const monthlyCosts = listContractMonths(contract).map((month, index) => {
    const volume = monthly[index] ?? "0";
    const { unitPrice } = findTierOrBlockForUsage(
      requirePricePlanById(tariff.pricesIn(month).plans, contract.plan),
      toDecimal(volume),
    );
    const value = toDecimal(volume).times(unitPrice);
    const operands = { volume, unitPrice };
    return calculation.add({ name: `contractedValue ${month}`, formula: "volume × unitPrice", operands, value }).value;
  });
  return calculation.add({
    name: "meanPrice",
    formula: "contractedValue ÷ annual",
    operands: { contractedValue: formatDecimal(sumAmounts(monthlyCosts)), annual: formatDecimal(annual) },
    value: sumAmounts(monthlyCosts).div(annual),
    rounding: "half-up 0.01",
    format: formatAtLeastTwoDecimals,
  });
}

/** Calculates the annual volume that would have met the minimum load factor. Returns 0 if the minimum was met. */
function calculateVolumeToMeetLoadFactor(context: ContractReviewContext, actual: Amount[]): Amount {
  const { rules, calculation } = context;
  const peak = listPeakSeasonMonthlyVolumes(context, actual);
  const loadFactor = calculateLoadFactor("actualLoadFactor", actual, peak, calculation);
  if (!loadFactor || loadFactor.value.gte(toDecimal(rules.minLoadFactor).times(100))) return "0";
  return calculation.add({
    name: "loadFactorVolume",
    formula: `peakSeason ÷ peakMonths × minLoadFactor × ${CONTRACT_LENGTH_MONTHS}`,
    operands: {
      peakSeason: formatDecimal(sumAmounts(peak)),
      peakMonths: String(peak.length),
      minLoadFactor: rules.minLoadFactor,
    },
    value: sumAmounts(peak).times(rules.minLoadFactor).times(CONTRACT_LENGTH_MONTHS).div(peak.length),
  }).text;
}

/**
 * Calculates the most that one shortfall settlement may be. The year's bills plus the settlement may not exceed what
 * the same usage would cost on the plan that `rules.ceiling` names, times the ratio that it gives. Both sides are
 * billed without reliefs, so that a settlement never takes a relief back.
 */
function calculateSettlementLimit(context: ContractReviewContext, actual: Amount[]): Decimal {
  const { contract, rules, tariff, calculation } = context;
  const { plan: generalPlanId, ratio } = rules.ceiling;
  const contracted = resolveContractedVolumes(context);
  const bills = listContractMonths(contract).map((month, index) => {
    const prices = { ...tariff.pricesIn(month), reliefs: [] };
    const usage = actual[index] ?? "0";
    const plan = prices.plans.find(({ id }) => id === generalPlanId);
    if (!plan)
      throw new Refusal({
        en: `The ceiling on settlements needs the plan "${generalPlanId}", which the tariff does not have in ${month}. Add its price table to the tariff.`,
        ja: `精算額の上限の計算には契約種別「${generalPlanId}」が必要ですが、${formatJapaneseMonth(month)}の料金にはありません。区域ファイルにその料金表を書き足してください。`,
      });
    return {
      paid: billFor(prices, { plan: contract.plan, usage, contracted }).charge,
      general: calculateMonthlyCharge(plan, prices, usage).text,
    };
  });
  const paid = sumAmounts(bills.map((bill) => bill.paid));
  const generalBills = sumAmounts(bills.map((bill) => bill.general));
  const ceiling = calculation.add({
    name: "ceiling",
    formula: "generalBills × ratio",
    operands: { generalBills: formatDecimal(generalBills), ratio },
    value: generalBills.times(ratio),
    rounding: "truncate 1",
  });
  const operands = { ceiling: ceiling.text, paid: formatDecimal(paid) };
  const value = ceiling.value.minus(paid);
  const room = calculation.add({ name: "roomUnderCeiling", formula: "ceiling − paid", operands, value });
  return findHighestAmount([ZERO, room.value]);
}
