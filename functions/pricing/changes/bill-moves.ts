import { type Amount, type Decimal, exact, isFarFrom, ONE, plain, withSen } from "../../core/decimal.ts";
import { distinct, present } from "../../core/lists.ts";
import { monthlyCharge } from "../charge.ts";
import { counterpartOf, planIn, planTitle, ratesOf } from "../plans.ts";
import { type Figures, type PricedPlan } from "../priced-month.ts";
import { taxFactorOf } from "../tax.ts";
import { CONTRACT_VOLUMES, type ContractVolumes, type Discount, type Tax } from "../terms.ts";
import { Working } from "../working.ts";
import { exampleIn } from "./breakdown.ts";

// Whether any bill of any plan moves by more than some share.

/** A bill at one usage, or a rate that the largest bills come down to. */
export type BillMove = { plan: string; before: Amount; after: Amount } & (
  | { of: "bill"; usage: Amount; discount?: string; isLate?: true }
  | { of: "unitPrice" | keyof ContractVolumes }
);

/** Where a discount's ceiling may begin to bind, and what people picture. */
const EVERYDAY_USAGES = ["10", "30", "100"];

/**
 * The move that says most, out of those over `share`: the standard household's, or else the largest bill's or rate's.
 * Reliefs are left out, since they may take a small bill down to nothing.
 */
export function moveOver(share: Amount, before: Figures, after: Figures, meterUnit: Amount): BillMove | undefined {
  const moves = after.plans
    .flatMap((plan) => movesOf(plan, before, after, meterUnit))
    .filter((move) => isFarFrom(move.before, move.after, share));
  const plainBills = moves.filter((move) => move.of === "bill" && !move.discount && !move.isLate);
  const example = exampleIn(after);
  const title = example && planTitle(planIn(after.plans, example.plan));
  const usual = plainBills.find((move) => move.plan === title && move.of === "bill" && move.usage === example?.usage);
  return usual ?? largest(plainBills) ?? largest(moves);
}

function largest(moves: readonly BillMove[]): BillMove | undefined {
  const size = ({ before, after }: BillMove): Decimal => exact(after).minus(before).div(before).abs();
  return moves.toSorted((a, b) => size(b).cmp(size(a)))[0];
}

/** A bill is linear between limits, so its ends show the most that it moves. */
function movesOf(plan: PricedPlan, before: Figures, after: Figures, meterUnit: Amount): BillMove[] {
  const old = counterpartOf(plan, after, before);
  if (!old) return [];
  const limits = [...ratesOf(old), ...ratesOf(plan)].flatMap(({ upTo }) => upTo ?? []);
  const justAbove = limits.map((limit) => plain(exact(limit).plus(meterUnit)));
  const usages = distinct(present(after.household?.usage, "0", ...limits, ...justAbove, ...EVERYDAY_USAGES));
  const bills = usages.flatMap((usage) => billMoves({ plan: old, tax: before.tax }, { plan, tax: after.tax }, usage));
  return [...bills, ...rateMoves(old, plan, before.tax, after.tax)];
}

interface Side {
  plan: PricedPlan;
  tax: Tax;
}

function billMoves(old: Side, now: Side, usage: Amount): BillMove[] {
  const billOn = ({ plan, tax }: Side, ...discounts: Discount[]): Amount =>
    monthlyCharge(plan, { tax }, usage, new Working(), discounts).text;
  const late = (bill: Amount, { plan }: Side): Amount =>
    plain(
      exact(bill)
        .times(ONE.plus(plan.latePayment ?? "0"))
        .floor(),
    );
  const bill = { of: "bill", plan: planTitle(now.plan), usage, before: billOn(old), after: billOn(now) } as const;
  const discounted = (now.plan.discounts ?? []).flatMap((discount) => {
    const former = old.plan.discounts?.find(({ id, name }) => id === discount.id || name === discount.name);
    return former
      ? { ...bill, discount: discount.name, before: billOn(old, former), after: billOn(now, discount) }
      : [];
  });
  return [bill, ...discounted, { ...bill, isLate: true, before: late(bill.before, old), after: late(bill.after, now) }];
}

function rateMoves(old: PricedPlan, now: PricedPlan, oldTax: Tax, tax: Tax): BillMove[] {
  const withTax = (amount: Amount | undefined, { rate, prices }: Tax): Amount =>
    withSen(exact(amount ?? "0").times(prices === "included" ? ONE : taxFactorOf(rate).value));
  const lastPrice = (plan: PricedPlan): Amount => ratesOf(plan).at(-1)?.unitPrice ?? "0";
  const contracted = CONTRACT_VOLUMES.map((of) => ({
    of,
    plan: planTitle(now),
    before: withTax(old.contractCharges?.[of], oldTax),
    after: withTax(now.contractCharges?.[of], tax),
  }));
  return [{ of: "unitPrice", plan: planTitle(now), before: lastPrice(old), after: lastPrice(now) }, ...contracted];
}
