import {
  addMonths,
  type Day,
  formatJapaneseMonth,
  getMonthNumber,
  listMonthsInRange,
  type Month,
} from "../../core/calendar.ts";
import { type Amount, type Decimal, findHighestAmount, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { Refusal } from "../../core/refusal.ts";
import { type CalculationSteps } from "../../pricing/calculation-steps.ts";
import { requirePricePlanById } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { applyRounding } from "../../pricing/rounding.ts";
import { type ContractVolumes, type Plan, type Terms, type TimeOfDayContractRules } from "../../pricing/terms.ts";

export const CONTRACT_LENGTH_MONTHS = 12;

/**
 * One year of a large customer's time-of-day contract: what was agreed, and what was really used. Volumes are in m³.
 * docs/billing.md explains each field. Clause numbers in this folder refer to the retailer's contract (時間帯別B契約)
 * that the rules were taken from.
 */
export interface Contract {
  plan: string;
  firstMonth: Month;
  /**
   * The agreed volumes. `monthly` has twelve, and `takeOrPay` is the yearly volume that must be taken or else paid for.
   */
  contracted: {
    maxHourly: Amount;
    daytime: Amount;
    nighttime?: Amount;
    takeOrPay: Amount;
    monthly: Amount[];
    acceptsCurtailment?: boolean;
  };
  /** What the customer really used, up to the end of the contract. Without it, there are no settlements. */
  actual?: { monthly: Amount[]; maxHourly?: Record<Month, Amount>; daytime?: Record<Month, Amount> };
  /** The excess settlements that the customer has already been charged, in yen. */
  charged?: { maxHourly?: Amount; daytime?: Amount };
  /** Set if the contract ended early, with any contract that replaces it. */
  end?: {
    date: Day;
    cause: "customer" | "unavoidable" | "retailer";
    newContract?: ContractVolumes & { plan?: string };
  };
}

/**
 * Gives a contract review the tariff of each month. Each method is called only when a result needs it, so a contract
 * that has not begun can be checked without fuel prices.
 */
export interface ContractTariff {
  /** Gives the version of the tariff that applies in a meter month. */
  termsIn(month: Month): Terms;
  /** Gives the prices of a meter month. */
  pricesIn(month: Month): Figures;
}

/** A contract, with everything that is needed to calculate its clauses. */
export interface ContractReviewContext {
  contract: Contract;
  rules: TimeOfDayContractRules;
  tariff: ContractTariff;
  calculation: CalculationSteps;
}

export type PlanWithContractRules = Plan & Required<Pick<Plan, "contract" | "contractCharges">>;

/**
 * Gets a plan from the version that applies in a month. Refuses a plan with no contract rules, and a price table that
 * excludes tax.
 */
export function requirePricePlanWithContractRules(
  tariff: ContractTariff,
  month: Month,
  id: string,
): PlanWithContractRules {
  const terms = tariff.termsIn(month);
  const plan = requirePricePlanById(terms.plans, id);
  const { contract, contractCharges } = plan;
  if (!contract || !contractCharges)
    throw new Refusal({
      en: `The plan "${id}" has no contract rules in ${month}. Choose another plan, or add the rules to the tariff.`,
      ja: `契約種別「${id}」には、${formatJapaneseMonth(month)}の時点で契約の条件（contract）がありません。条件のある契約種別を指定するか、区域ファイルに書き足してください。`,
    });
  if (terms.tax.prices === "excluded")
    throw new Refusal({
      en: `Settlements need a price table that includes tax, but the plan "${id}" is priced before tax in ${month}.`,
      ja: `精算額を計算できるのは税込の料金表だけです。契約種別「${id}」の${formatJapaneseMonth(month)}の料金表は税抜です。`,
    });
  return { ...plan, contract, contractCharges };
}

export function listContractMonths({ firstMonth }: Pick<Contract, "firstMonth">): Month[] {
  return listMonthsInRange({ from: firstMonth, to: addMonths(firstMonth, CONTRACT_LENGTH_MONTHS - 1) });
}

export function isPeakMonth(rules: TimeOfDayContractRules, month: Month): boolean {
  return rules.peakMonths.includes(getMonthNumber(month));
}

export function listPeakSeasonMonthlyVolumes({ contract, rules }: ContractReviewContext, monthly: Amount[]): Amount[] {
  return monthly.filter((_, index) => isPeakMonth(rules, addMonths(contract.firstMonth, index)));
}

/**
 * Gives the three contracted volumes as they are charged. The hourly maximum is truncated to whole m³ (clause 3(1)).
 * Night-time defaults to the busiest peak month's volume less daytime (clause 3(11)).
 */
export function resolveContractedVolumes(context: ContractReviewContext): ContractVolumes {
  const { maxHourly, daytime, nighttime, monthly } = context.contract.contracted;
  const busiest: Decimal = findHighestAmount(listPeakSeasonMonthlyVolumes(context, monthly));
  if (busiest.lt(daytime)) {
    throw new Refusal({
      en: `contracted.daytime (${daytime}) exceeds the busiest peak month of contracted.monthly (${busiest}). Correct one of them.`,
      ja: `契約昼間使用量（contracted.daytime）の${daytime}m³が、最大需要期で最も多い月の契約使用量（${busiest}m³）を超えています。どちらかを直してください。`,
    });
  }
  return {
    maxHourly: formatDecimal(applyRounding(toDecimal(maxHourly), "truncate 1")),
    daytime,
    nighttime: nighttime ?? formatDecimal(busiest.minus(daytime)),
  };
}
