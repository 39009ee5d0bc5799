import { type Month, monthOf, monthsBetween } from "../../core/calendar.ts";
import { type Amount, exact, plain, ZERO } from "../../core/decimal.ts";
import { round } from "../../pricing/rounding.ts";
import { type ContractRules } from "../../pricing/terms.ts";
import { type Contract, contractedVolumes, contractPlanIn, isPeak, type UnderReview } from "./contract.ts";

export type ExcessKind = "maxHourly" | "daytime";

/** What one month adds to an excess settlement, after credit for the earlier months. */
export interface Instalment {
  kind: ExcessKind;
  month: Month;
  amount: Amount;
}

/** Clause 13: an end that is not the customer's own doing cuts the months charged to those that were run. */
function monthsCharged({ firstMonth, end }: Contract, rules: ContractRules): Amount {
  return end && end.cause !== "customer"
    ? String(monthsBetween(firstMonth, monthOf(end.date)) + 1)
    : rules.excessMonths;
}

/** Clauses 10(4) and 10(5). The instalments add up to the settlement. */
export function excessOf(kind: ExcessKind, review: UnderReview): Instalment[] {
  const { contract, rules, tariff, working } = review;
  const contracted = contractedVolumes(review)[kind];
  const { excessTolerance: tolerance, excessMultiplier: multiplier } = rules;
  const allowed = exact(contracted).times(tolerance);
  const months = monthsCharged(contract, rules);
  const instalments: Instalment[] = [];
  let charged = ZERO;
  for (const [month, actual] of Object.entries(contract.actual?.[kind] ?? {}).sort(([a], [b]) => a.localeCompare(b))) {
    // The threshold is rounded up, but the formula starts from the unrounded volume.
    if (!isPeak(rules, month) || exact(actual).lte(round(allowed, "up 1"))) continue;
    const rate = contractPlanIn(tariff, month, contract.plan).contractCharges[kind];
    const { value } = working.add({
      name: `${kind} ${month}`,
      formula: "(actual − contracted × tolerance) × rate × multiplier × months",
      operands: { actual, contracted, tolerance, rate, multiplier, months },
      value: exact(actual).minus(allowed).times(rate).times(multiplier).times(months),
      rounding: "truncate 1",
    });
    if (value.lte(charged)) continue;
    instalments.push({ kind, month, amount: plain(value.minus(charged)) });
    charged = value;
  }
  return instalments;
}
