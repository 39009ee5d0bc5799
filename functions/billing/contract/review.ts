import { type Amount, findHighestAmount, formatDecimal, sumAmounts, toDecimal } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { CalculationSteps } from "../../pricing/calculation-steps.ts";
import { type Step } from "../../pricing/priced-month-schema.ts";
import { type ContractVolumes } from "../../pricing/terms.ts";
import { type ContractEligibilityCondition, checkContractEligibility } from "./conditions.ts";
import {
  CONTRACT_LENGTH_MONTHS,
  type Contract,
  type ContractTariff,
  requirePricePlanWithContractRules,
  resolveContractedVolumes,
} from "./contract.ts";
import { calculateExcessVolumeCharges, type ExcessVolumeKind, type MonthlyExcessVolumeCharge } from "./excess.ts";
import { calculateShortfallSettlements } from "./shortfalls.ts";
import { calculateTerminationCharge } from "./termination.ts";

/**
 * The five amounts that a customer may owe under clause 10, in yen, before they are combined. The first three are null
 * until a whole year has run.
 */
export interface ContractSettlements {
  /** (1) For an annual volume below the required multiple of the hourly maximum. */
  multiplier: Amount | null;
  /** (2) For a load factor below the minimum. */
  loadFactor: Amount | null;
  /** (3) For an annual volume below the take-or-pay volume. */
  takeOrPay: Amount | null;
  /** (4) For exceeding the contracted hourly maximum. */
  maxHourly: Amount;
  /** (5) For exceeding the contracted daytime volume. */
  daytime: Amount;
}

/**
 * The result of `reviewContract`: whether the contract meets its plan's conditions, and what the customer owes, in yen.
 */
export interface ContractReview {
  /** True if every one of `conditions` passed. */
  eligible: boolean;
  conditions: ContractEligibilityCondition[];
  contracted: ContractVolumes;
  /** The year's unit prices, averaged by contracted volume. Null until a whole year has run. */
  meanPrice: Amount | null;
  /** Null if the contract gives no actual volumes. */
  settlements: ContractSettlements | null;
  /** The two excess settlements, split by the month in which each part arose. */
  instalments: MonthlyExcessVolumeCharge[];
  /** The charge for ending the contract early. Null if the contract did not end early. */
  termination: Amount | null;
  /**
   * The highest of settlements (1), (2) and (5), plus (3), (4) and the termination charge. Null if the contract has
   * neither actual volumes nor an early end.
   */
  total: Amount | null;
  /** The total less what was already charged. A negative amount is a refund. */
  due: Amount | null;
  /** What gencho assumed where the supply terms or the contract are silent, in English. */
  assumptions: string[];
  steps: Step[];
}

const MEAN_PRICE_ASSUMPTION = {
  en: "The mean price uses each month's published unit price. The terms say only 各月の料金.",
  ja: "平均単価には、各月に掲載した単位料金を使っています。約款には「各月の料金」とだけ書かれています。",
};
const NO_WAIVER_ASSUMPTION = {
  en: "No shortfall is waived as unavoidable, and each is charged in full. The terms leave both to the retailer.",
  ja: "未達分は、やむを得ない事情による免除をせず、全額を計算しています。約款では、免除や減額は事業者の判断によります。",
};
const ACCEPTS_CURTAILMENT_ASSUMPTION = {
  en: "The customer accepts emergency curtailment. Say otherwise with contracted.acceptsCurtailment.",
  ja: "お客さまは緊急調整に応じるものとしています。応じない場合は、contracted.acceptsCurtailment を false にしてください。",
};

/**
 * Every assumption that a review can state, in both languages. A review holds only the English, so a front end looks up
 * the translation here.
 */
export const CONTRACT_REVIEW_ASSUMPTIONS: readonly LocalizedText[] = [
  MEAN_PRICE_ASSUMPTION,
  NO_WAIVER_ASSUMPTION,
  ACCEPTS_CURTAILMENT_ASSUMPTION,
];

/**
 * Checks a year of a time-of-day contract against its plan's conditions. If the contract has actual volumes or ended
 * early, also calculates what the customer owes.
 */
export function reviewContract(contract: Contract, tariff: ContractTariff): ContractReview {
  const { contracted, actual, charged, end } = contract;
  if (contracted.monthly.length !== CONTRACT_LENGTH_MONTHS) {
    throw new Refusal({
      en: `contracted.monthly has ${contracted.monthly.length} volumes. Give ${CONTRACT_LENGTH_MONTHS}.`,
      ja: `契約月別使用量（contracted.monthly）が${contracted.monthly.length}か月分あります。${CONTRACT_LENGTH_MONTHS}か月分を書いてください。`,
    });
  }
  const calculation = new CalculationSteps();
  const rules = requirePricePlanWithContractRules(tariff, contract.firstMonth, contract.plan).contract;
  const context = { contract, rules, tariff, calculation };
  const conditions = checkContractEligibility(context);
  const shortfalls =
    actual?.monthly.length === CONTRACT_LENGTH_MONTHS
      ? calculateShortfallSettlements(context, actual.monthly)
      : undefined;
  const instalments = [
    ...calculateExcessVolumeCharges("maxHourly", context),
    ...calculateExcessVolumeCharges("daytime", context),
  ];
  const sumInstalments = (kind: ExcessVolumeKind): Amount =>
    formatDecimal(sumAmounts(instalments.filter((each) => each.kind === kind).map(({ amount }) => amount)));
  const settlements: ContractSettlements = {
    multiplier: shortfalls?.multiplier ?? null,
    loadFactor: shortfalls?.loadFactor ?? null,
    takeOrPay: shortfalls?.takeOrPay ?? null,
    maxHourly: sumInstalments("maxHourly"),
    daytime: sumInstalments("daytime"),
  };
  const termination = calculateTerminationCharge(context);
  const total = actual || end ? calculateSettlementTotal(settlements, termination, calculation) : null;

  const alreadyCharged = sumAmounts(keepTruthy(charged?.maxHourly, charged?.daytime));
  const assumptions = keepTruthy(
    shortfalls && MEAN_PRICE_ASSUMPTION,
    shortfalls && NO_WAIVER_ASSUMPTION,
    contracted.acceptsCurtailment === undefined && ACCEPTS_CURTAILMENT_ASSUMPTION,
  );
  return {
    eligible: conditions.every(({ passed }) => passed),
    conditions,
    contracted: resolveContractedVolumes(context),
    meanPrice: shortfalls?.meanPrice ?? null,
    settlements: actual ? settlements : null,
    instalments,
    termination,
    total,
    due: total && formatDecimal(toDecimal(total).minus(alreadyCharged)),
    assumptions: assumptions.map(({ en }) => en),
    steps: calculation.steps,
  };
}

function calculateSettlementTotal(
  settlements: ContractSettlements,
  termination: Amount | null,
  calculation: CalculationSteps,
): Amount {
  const { multiplier, loadFactor, takeOrPay, maxHourly, daytime } = settlements;
  const highestOfThree = formatDecimal(findHighestAmount([multiplier ?? "0", loadFactor ?? "0", daytime]));
  const operands = {
    highestOfThree,
    takeOrPay: takeOrPay ?? "0",
    maxHourly,
    ...(termination !== null && { termination }),
  };
  const formula = Object.keys(operands).join(" + ");
  return calculation.add({ name: "total", formula, operands, value: sumAmounts(Object.values(operands)) }).text;
}
