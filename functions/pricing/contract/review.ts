import { type Amount, exact, highest, plain, sum } from "../decimal.ts";
import { Refusal } from "../refusal.ts";
import type { ContractVolumes } from "../terms.ts";
import { type Step, Working } from "../working.ts";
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

const MEAN_PRICE = "The mean price uses each month's published unit price. The terms say only 各月の料金.";
const WAIVERS =
  "No shortfall is waived as unavoidable, and each is charged in full. The terms leave both to the retailer.";
const CURTAILMENT = "The customer accepts emergency curtailment. Say otherwise with contracted.acceptsCurtailment.";

export function reviewContract(contract: Contract, tariff: ContractTariff): ContractReview {
  const { contracted, actual, charged, end } = contract;
  if (contracted.monthly.length !== MONTHS_IN_A_CONTRACT) {
    throw new Refusal(`contracted.monthly has ${contracted.monthly.length} volumes. Give ${MONTHS_IN_A_CONTRACT}.`);
  }
  const working = new Working();
  const rules = contractPlanIn(tariff, contract.firstMonth, contract.plan).contract;
  const conditions = conditionsOf(contract, rules, working);
  const shortfalls =
    actual?.monthly.length === MONTHS_IN_A_CONTRACT
      ? shortfallsOf(contract, actual.monthly, rules, tariff, working)
      : undefined;
  const instalments = (["maxHourly", "daytime"] as const).flatMap((kind) =>
    excessOf(kind, contract, rules, tariff, working),
  );
  const excess = (kind: ExcessKind): Amount =>
    plain(sum(instalments.filter((each) => each.kind === kind).map(({ amount }) => amount)));
  const settlements: Settlements = {
    multiplier: shortfalls?.multiplier ?? null,
    loadFactor: shortfalls?.loadFactor ?? null,
    takeOrPay: shortfalls?.takeOrPay ?? null,
    maxHourly: excess("maxHourly"),
    daytime: excess("daytime"),
  };
  const termination = terminationOf(contract, rules, tariff, working);
  const total = actual || end ? totalOf(settlements, termination, working) : null;

  return {
    eligible: conditions.every(({ passed }) => passed),
    conditions,
    contracted: contractedVolumes(contract, rules),
    meanPrice: shortfalls?.meanPrice ?? null,
    settlements: actual ? settlements : null,
    instalments,
    termination,
    total,
    due:
      total &&
      plain(
        exact(total)
          .minus(charged?.maxHourly ?? 0)
          .minus(charged?.daytime ?? 0),
      ),
    assumptions: [
      ...(shortfalls ? [MEAN_PRICE, WAIVERS] : []),
      ...(contracted.acceptsCurtailment === undefined ? [CURTAILMENT] : []),
    ],
    steps: working.steps,
  };
}

function totalOf(
  { multiplier, loadFactor, takeOrPay, maxHourly, daytime }: Settlements,
  termination: Amount | null,
  working: Working,
): Amount {
  const highestOfThree = plain(highest([multiplier ?? "0", loadFactor ?? "0", daytime]));
  const operands = {
    highestOfThree,
    takeOrPay: takeOrPay ?? "0",
    maxHourly,
    ...(termination !== null && { termination }),
  };
  return working.add({
    name: "total",
    formula: Object.keys(operands).join(" + "),
    operands,
    value: sum(Object.values(operands)),
  }).text;
}
