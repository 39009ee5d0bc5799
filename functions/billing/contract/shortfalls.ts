import { monthText } from "../../core/calendar.ts";
import { type Amount, type Decimal, exact, highest, plain, sum, withSen, ZERO } from "../../core/decimal.ts";
import { Refusal } from "../../core/refusal.ts";
import { monthlyCharge } from "../../pricing/charge.ts";
import { planIn, rateFor } from "../../pricing/plans.ts";
import { type Result } from "../../pricing/working.ts";
import { billFor } from "../bill.ts";
import { leastAnnualVolume, loadFactorOf } from "./conditions.ts";
import { contractedVolumes, contractMonths, MONTHS_IN_A_CONTRACT, peakVolumes, type UnderReview } from "./contract.ts";

export interface Shortfalls {
  meanPrice: Amount;
  multiplier: Amount;
  loadFactor: Amount;
  takeOrPay: Amount;
}

/** Clauses 10(1) to 10(3): what a whole year's volume fell short of. */
export function shortfallsOf(review: UnderReview, actual: Amount[]): Shortfalls {
  const { contract, rules, working } = review;
  const { takeOrPay } = contract.contracted;
  const meanPrice = meanPriceOf(review).text;
  const annual = plain(sum(actual));
  // What 10(3) charges for is not charged for again.
  const counted = plain(highest([annual, takeOrPay]));
  const shortfall = (name: string, target: Amount, volume: Amount, times: Amount): Decimal => {
    if (exact(target).lte(volume)) return ZERO;
    const operands = { target, volume, meanPrice, times };
    const value = exact(target).minus(volume).times(meanPrice).times(times);
    const formula = "(target − volume) × meanPrice × times";
    return working.add({ name, formula, operands, value, rounding: "truncate 1" }).value;
  };

  const least = leastAnnualVolume(rules, contractedVolumes(review).maxHourly);
  const byMultiple = shortfall("multiplier", least, counted, rules.shortfallMultiplier);
  const byLoadFactor = shortfall("loadFactor", loadFactorVolume(review, actual), counted, rules.shortfallMultiplier);
  const room = byMultiple.plus(byLoadFactor).isZero() ? ZERO : roomUnderCeiling(review, actual);
  const limited = (amount: Decimal): Amount => plain(amount.gt(room) ? room : amount);
  return {
    meanPrice,
    multiplier: limited(byMultiple),
    loadFactor: limited(byLoadFactor),
    takeOrPay: plain(shortfall("takeOrPay", takeOrPay, annual, "1")),
  };
}

function meanPriceOf({ contract, tariff, working }: UnderReview): Result {
  const { monthly } = contract.contracted;
  const annual = sum(monthly);
  if (annual.isZero())
    throw new Refusal({
      en: "contracted.monthly adds up to 0, so there is no mean price. Give the contracted volumes.",
      ja: "契約月別使用量（contracted.monthly）の合計が0のため、平均単価を計算できません。契約使用量を書いてください。",
    });
  const values = contractMonths(contract).map((month, index) => {
    const volume = monthly[index] ?? "0";
    const { unitPrice } = rateFor(planIn(tariff.pricesIn(month).plans, contract.plan), exact(volume));
    const value = exact(volume).times(unitPrice);
    const operands = { volume, unitPrice };
    return working.add({ name: `contractedValue ${month}`, formula: "volume × unitPrice", operands, value }).value;
  });
  return working.add({
    name: "meanPrice",
    formula: "contractedValue ÷ annual",
    operands: { contractedValue: plain(sum(values)), annual: plain(annual) },
    value: sum(values).div(annual),
    rounding: "half-up 0.01",
    format: withSen,
  });
}

/** The annual volume that would have met the load factor, or 0 where it was met. */
function loadFactorVolume(review: UnderReview, actual: Amount[]): Amount {
  const { rules, working } = review;
  const peak = peakVolumes(review, actual);
  const loadFactor = loadFactorOf("actualLoadFactor", actual, peak, working);
  if (!loadFactor || loadFactor.value.gte(exact(rules.minLoadFactor).times(100))) return "0";
  return working.add({
    name: "loadFactorVolume",
    formula: `peakSeason ÷ peakMonths × minLoadFactor × ${MONTHS_IN_A_CONTRACT}`,
    operands: { peakSeason: plain(sum(peak)), peakMonths: String(peak.length), minLoadFactor: rules.minLoadFactor },
    value: sum(peak).times(rules.minLoadFactor).times(MONTHS_IN_A_CONTRACT).div(peak.length),
  }).text;
}

/** The year's bills and a settlement may not together exceed the general tariff's bills by more than the ratio. */
function roomUnderCeiling(review: UnderReview, actual: Amount[]): Decimal {
  const { contract, rules, tariff, working } = review;
  const { plan: general, ratio } = rules.ceiling;
  const contracted = contractedVolumes(review);
  const bills = contractMonths(contract).map((month, index) => {
    const prices = tariff.pricesIn(month);
    const usage = actual[index] ?? "0";
    const plan = prices.plans.find(({ id }) => id === general);
    if (!plan)
      throw new Refusal({
        en: `The ceiling needs the plan "${general}" in ${month}, and that version has none. Add its table to the tariff.`,
        ja: `精算額の上限の計算には契約種別「${general}」が必要ですが、${monthText(month)}の料金にはありません。区域ファイルにその料金表を書き足してください。`,
      });
    return {
      paid: billFor(prices, { plan: contract.plan, usage, contracted }).charge,
      general: monthlyCharge(plan, { tax: prices.tax }, usage).text,
    };
  });
  const paid = sum(bills.map((bill) => bill.paid));
  const generalBills = sum(bills.map((bill) => bill.general));
  const ceiling = working.add({
    name: "ceiling",
    formula: "generalBills × ratio",
    operands: { generalBills: plain(generalBills), ratio },
    value: generalBills.times(ratio),
    rounding: "truncate 1",
  });
  const operands = { ceiling: ceiling.text, paid: plain(paid) };
  const value = ceiling.value.minus(paid);
  return highest([ZERO, working.add({ name: "roomUnderCeiling", formula: "ceiling − paid", operands, value }).value]);
}
