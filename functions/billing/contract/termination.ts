import { monthOf, monthsBetween } from "../../core/calendar.ts";
import { type Amount, highest, plain, ZERO } from "../../core/decimal.ts";
import { tierFor } from "../../pricing/plans.ts";
import { type ContractVolumes, tableOf } from "../../pricing/terms.ts";
import { type Result } from "../../pricing/working.ts";
import { contractBasicCharge } from "../basic-charge.ts";
import { contractedVolumes, contractPlanIn, MONTHS_IN_A_CONTRACT, type UnderReview } from "./contract.ts";

/** Clause 14: the basic charges of the months that a customer walks away from, less those of a new contract. */
export function terminationOf(review: UnderReview): Amount | null {
  const { contract, tariff, working } = review;
  const { end } = contract;
  if (!end) return null;
  if (end.cause !== "customer") return "0";
  const month = monthOf(end.date);
  const basicCharge = (name: string, id: string, contracted: ContractVolumes): Result => {
    const plan = contractPlanIn(tariff, month, id);
    const fixedCharge = tierFor({ id, ...tableOf(plan, month) }, ZERO).basicCharge;
    return contractBasicCharge({ fixedCharge, rates: plan.contractCharges, contracted }, working, name);
  };
  const old = basicCharge("oldBasicCharge", contract.plan, contractedVolumes(review));
  const next = end.newContract && basicCharge("newBasicCharge", end.newContract.plan ?? contract.plan, end.newContract);
  const remainingMonths = MONTHS_IN_A_CONTRACT - 1 - monthsBetween(contract.firstMonth, month);
  const { value } = working.add({
    name: "termination",
    formula: `${next ? "(oldBasicCharge − newBasicCharge)" : "oldBasicCharge"} × remainingMonths`,
    operands: {
      oldBasicCharge: old.text,
      ...(next && { newBasicCharge: next.text }),
      remainingMonths: String(remainingMonths),
    },
    value: old.value.minus(next?.value ?? ZERO).times(remainingMonths),
    rounding: "truncate 1",
  });
  return plain(highest([value, ZERO]));
}
