import { addMonths, type Day, type Month, monthNumberOf, monthsIn, monthText } from "../../core/calendar.ts";
import { type Amount, type Decimal, exact, highest, plain } from "../../core/decimal.ts";
import { Refusal } from "../../core/refusal.ts";
import { planIn } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month.ts";
import { round } from "../../pricing/rounding.ts";
import { type ContractRules, type ContractVolumes, type Plan, type Terms } from "../../pricing/terms.ts";
import { type Working } from "../../pricing/working.ts";

export const MONTHS_IN_A_CONTRACT = 12;

/** A year of a time-of-day contract. docs/billing.md explains each field. */
export interface Contract {
  plan: string;
  firstMonth: Month;
  contracted: {
    maxHourly: Amount;
    daytime: Amount;
    nighttime?: Amount;
    takeOrPay: Amount;
    monthly: Amount[];
    acceptsCurtailment?: boolean;
  };
  actual?: { monthly: Amount[]; maxHourly?: Record<Month, Amount>; daytime?: Record<Month, Amount> };
  /** Excess settlements that the customer has been charged already. */
  charged?: { maxHourly?: Amount; daytime?: Amount };
  end?: {
    date: Day;
    cause: "customer" | "unavoidable" | "retailer";
    newContract?: ContractVolumes & { plan?: string };
  };
}

/** Asked only for what a result needs, so that a contract that has not begun can be checked with no fuel prices. */
export interface ContractTariff {
  termsIn(month: Month): Terms;
  pricesIn(month: Month): Figures;
}

/** A contract, with all that its clauses are worked out from. */
export interface UnderReview {
  contract: Contract;
  rules: ContractRules;
  tariff: ContractTariff;
  working: Working;
}

export type ContractPlan = Plan & Required<Pick<Plan, "contract" | "contractCharges">>;

export function contractPlanIn(tariff: ContractTariff, month: Month, id: string): ContractPlan {
  const terms = tariff.termsIn(month);
  const plan = planIn(terms.plans, id);
  const { contract, contractCharges } = plan;
  if (!contract || !contractCharges)
    throw new Refusal({
      en: `The plan "${id}" has no contract rules in ${month}. Name a plan that has, or add them to the tariff.`,
      ja: `契約種別「${id}」には、${monthText(month)}の時点で契約の条件（contract）がありません。条件のある契約種別を指定するか、区域ファイルに書き足してください。`,
    });
  if (terms.tax.prices === "excluded")
    throw new Refusal({
      en: `Settlements are defined for tables with tax, and "${id}" is before tax in ${month}.`,
      ja: `精算額を計算できるのは税込の料金表だけです。契約種別「${id}」の${monthText(month)}の料金表は税抜です。`,
    });
  return { ...plan, contract, contractCharges };
}

export function contractMonths({ firstMonth }: Pick<Contract, "firstMonth">): Month[] {
  return monthsIn({ from: firstMonth, to: addMonths(firstMonth, MONTHS_IN_A_CONTRACT - 1) });
}

export function isPeak(rules: ContractRules, month: Month): boolean {
  return rules.peakMonths.includes(monthNumberOf(month));
}

export function peakVolumes({ contract, rules }: UnderReview, monthly: Amount[]): Amount[] {
  return monthly.filter((_, index) => isPeak(rules, addMonths(contract.firstMonth, index)));
}

/** The hourly maximum counts in whole m³ (3(1)). Night-time is the busiest peak month less daytime (3(11)). */
export function contractedVolumes(review: UnderReview): ContractVolumes {
  const { maxHourly, daytime, nighttime, monthly } = review.contract.contracted;
  const busiest: Decimal = highest(peakVolumes(review, monthly));
  if (busiest.lt(daytime)) {
    throw new Refusal({
      en: `contracted.daytime (${daytime}) exceeds the busiest peak month of contracted.monthly (${busiest}). Correct one of them.`,
      ja: `契約昼間使用量（contracted.daytime）の${daytime}m³が、最大需要期で最も多い月の契約使用量（${busiest}m³）を超えています。どちらかを直してください。`,
    });
  }
  return {
    maxHourly: plain(round(exact(maxHourly), "truncate 1")),
    daytime,
    nighttime: nighttime ?? plain(busiest.minus(daytime)),
  };
}
