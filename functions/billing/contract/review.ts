import { type Amount, exact, highest, plain, sum } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Step } from "../../pricing/priced-month.ts";
import { type ContractVolumes } from "../../pricing/terms.ts";
import { Working } from "../../pricing/working.ts";
import { type Condition, conditionsOf } from "./conditions.ts";
import {
  type Contract,
  type ContractTariff,
  contractedVolumes,
  contractPlanIn,
  MONTHS_IN_A_CONTRACT,
} from "./contract.ts";
import { type ExcessKind, excessOf, type Instalment } from "./excess.ts";
import { shortfallsOf } from "./shortfalls.ts";
import { terminationOf } from "./termination.ts";

/** The five of clause 10, each by itself. The first three are null until a whole year has run. */
export interface Settlements {
  multiplier: Amount | null;
  loadFactor: Amount | null;
  takeOrPay: Amount | null;
  maxHourly: Amount;
  daytime: Amount;
}

export interface ContractReview {
  eligible: boolean;
  conditions: Condition[];
  contracted: ContractVolumes;
  meanPrice: Amount | null;
  settlements: Settlements | null;
  instalments: Instalment[];
  termination: Amount | null;
  /** The highest of (1), (2) and (5), with (3), (4) and the termination charge. */
  total: Amount | null;
  /** The total less what was charged already. Below zero it is a refund. */
  due: Amount | null;
  assumptions: string[];
  steps: Step[];
}

const MEAN_PRICE = {
  en: "The mean price uses each month's published unit price. The terms say only 各月の料金.",
  ja: "平均単価には、各月に掲載した単位料金を使っています。約款には「各月の料金」とだけ書かれています。",
};
const WAIVERS = {
  en: "No shortfall is waived as unavoidable, and each is charged in full. The terms leave both to the retailer.",
  ja: "未達分は、やむを得ない事情による免除をせず、全額を計算しています。約款では、免除や減額は事業者の判断によります。",
};
const CURTAILMENT = {
  en: "The customer accepts emergency curtailment. Say otherwise with contracted.acceptsCurtailment.",
  ja: "お客さまは緊急調整に応じるものとしています。応じない場合は、contracted.acceptsCurtailment を false にしてください。",
};

/** A review gives its assumptions in English. */
export const CONTRACT_ASSUMPTIONS: readonly Words[] = [MEAN_PRICE, WAIVERS, CURTAILMENT];

export function reviewContract(contract: Contract, tariff: ContractTariff): ContractReview {
  const { contracted, actual, charged, end } = contract;
  if (contracted.monthly.length !== MONTHS_IN_A_CONTRACT) {
    throw new Refusal({
      en: `contracted.monthly has ${contracted.monthly.length} volumes. Give ${MONTHS_IN_A_CONTRACT}.`,
      ja: `契約月別使用量（contracted.monthly）が${contracted.monthly.length}か月分あります。${MONTHS_IN_A_CONTRACT}か月分を書いてください。`,
    });
  }
  const working = new Working();
  const rules = contractPlanIn(tariff, contract.firstMonth, contract.plan).contract;
  const review = { contract, rules, tariff, working };
  const conditions = conditionsOf(review);
  const shortfalls = actual?.monthly.length === MONTHS_IN_A_CONTRACT ? shortfallsOf(review, actual.monthly) : undefined;
  const instalments = [...excessOf("maxHourly", review), ...excessOf("daytime", review)];
  const excess = (kind: ExcessKind): Amount =>
    plain(sum(instalments.filter((each) => each.kind === kind).map(({ amount }) => amount)));
  const settlements: Settlements = {
    multiplier: shortfalls?.multiplier ?? null,
    loadFactor: shortfalls?.loadFactor ?? null,
    takeOrPay: shortfalls?.takeOrPay ?? null,
    maxHourly: excess("maxHourly"),
    daytime: excess("daytime"),
  };
  const termination = terminationOf(review);
  const total = actual || end ? totalOf(settlements, termination, working) : null;

  const paid = sum(present(charged?.maxHourly, charged?.daytime));
  const assumed = present(
    shortfalls && MEAN_PRICE,
    shortfalls && WAIVERS,
    contracted.acceptsCurtailment === undefined && CURTAILMENT,
  );
  return {
    eligible: conditions.every(({ passed }) => passed),
    conditions,
    contracted: contractedVolumes(review),
    meanPrice: shortfalls?.meanPrice ?? null,
    settlements: actual ? settlements : null,
    instalments,
    termination,
    total,
    due: total && plain(exact(total).minus(paid)),
    assumptions: assumed.map(({ en }) => en),
    steps: working.steps,
  };
}

function totalOf(settlements: Settlements, termination: Amount | null, working: Working): Amount {
  const { multiplier, loadFactor, takeOrPay, maxHourly, daytime } = settlements;
  const highestOfThree = plain(highest([multiplier ?? "0", loadFactor ?? "0", daytime]));
  const operands = {
    highestOfThree,
    takeOrPay: takeOrPay ?? "0",
    maxHourly,
    ...(termination !== null && { termination }),
  };
  const formula = Object.keys(operands).join(" + ");
  return working.add({ name: "total", formula, operands, value: sum(Object.values(operands)) }).text;
}
