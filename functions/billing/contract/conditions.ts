import { type Amount, exact, plain, sum } from "../../core/decimal.ts";
import { round } from "../../pricing/rounding.ts";
import { type ContractRules } from "../../pricing/terms.ts";
import { type Result, type Working } from "../../pricing/working.ts";
import { contractedVolumes, MONTHS_IN_A_CONTRACT, peakVolumes, type UnderReview } from "./contract.ts";

/** One condition of clause 4. */
export interface Condition {
  clause: string;
  name: string;
  figure: Amount | null;
  atLeast: Amount | null;
  passed: boolean;
}

/** 年間負荷率, in whole per cent. Undefined where the peak season has no volume to divide by. */
export function loadFactorOf(name: string, monthly: Amount[], peak: Amount[], working: Working): Result | undefined {
  const annual = sum(monthly);
  const peakSeason = sum(peak);
  if (peakSeason.isZero()) return undefined;
  return working.add({
    name,
    formula: `(annual ÷ ${MONTHS_IN_A_CONTRACT}) ÷ (peakSeason ÷ peakMonths) × 100`,
    operands: { annual: plain(annual), peakSeason: plain(peakSeason), peakMonths: String(peak.length) },
    value: annual.times(peak.length * 100).div(peakSeason.times(MONTHS_IN_A_CONTRACT)),
    rounding: "truncate 1",
  });
}

export function leastAnnualVolume(rules: ContractRules, maxHourly: Amount): Amount {
  return plain(round(exact(maxHourly).times(rules.minMultiple), "truncate 1"));
}

export function conditionsOf(review: UnderReview): Condition[] {
  const { contract, rules, working } = review;
  const { monthly, takeOrPay, acceptsCurtailment = true } = contract.contracted;
  const { maxHourly } = contractedVolumes(review);
  const annual = sum(monthly);
  const monthlyMean = working.add({
    name: "monthlyMean",
    formula: `annual ÷ ${MONTHS_IN_A_CONTRACT}`,
    operands: { annual: plain(annual) },
    value: annual.div(MONTHS_IN_A_CONTRACT),
  });
  const loadFactor = loadFactorOf("contractedLoadFactor", monthly, peakVolumes(review, monthly), working);
  const least = (clause: string, name: string, figure: Amount | undefined, atLeast: Amount): Condition => {
    const passed = figure === undefined || exact(figure).gte(atLeast);
    return { clause, name, figure: figure ?? null, atLeast, passed };
  };
  return [
    // A plan that the area does not offer is refused before this.
    { clause: "4(1)", name: "offeredInTheArea", figure: null, atLeast: null, passed: true },
    least("4(2)", "maxHourly", maxHourly, rules.minMaxHourly),
    least("4(3)", "annual", plain(annual), leastAnnualVolume(rules, maxHourly)),
    least("4(4)", "monthlyMean", monthlyMean.text, rules.minMonthlyMean),
    least("4(5)", "takeOrPay", takeOrPay, plain(annual.times(rules.minTakeOrPay))),
    least("4(6)", "loadFactor", loadFactor?.text, plain(exact(rules.minLoadFactor).times(100))),
    { clause: "4(7)", name: "acceptsCurtailment", figure: null, atLeast: null, passed: acceptsCurtailment },
  ];
}
