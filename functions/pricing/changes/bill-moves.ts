import { type Amount, type Decimal, exact, isFarFrom, ONE, plain, withSen } from "../../core/decimal.ts";
import { distinct, distinctBy, present } from "../../core/lists.ts";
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

/** Every move of more than `share`. Reliefs are left out, since they may take a small bill down to nothing. */
export function movesOver(share: Amount, before: Figures, after: Figures, meterUnit: Amount): BillMove[] {
  return after.plans
    .flatMap((plan) => movesOf(plan, before, after, meterUnit))
    .filter((move) => isFarFrom(move.before, move.after, share));
}

/** Moves whose shares lie this close say the same. */
const ALIKE = "0.05";

/**
 * The bill that people picture, and then each table's move that is least like it. With the first alone, a revision
 * that was meant would hide a slip elsewhere.
 */
export function mostTelling(moves: readonly BillMove[], figures: Figures): BillMove[] {
  const largestFirst = moves.toSorted((a, b) => shareOf(b).abs().cmp(shareOf(a).abs()));
  const bills = largestFirst.filter((move) => move.of === "bill").filter((move) => !move.discount && !move.isLate);
  const example = exampleIn(figures);
  const title = example && planTitle(planIn(figures.plans, example.plan));
  const household = bills.find(({ plan, usage }) => plan === title && usage === example?.usage);
  const usual = household ?? bills[0] ?? largestFirst[0];
  if (!usual) return [];
  const distance = (move: BillMove): Decimal => shareOf(move).minus(shareOf(usual)).abs();
  const unlike = moves.filter((move) => distance(move).gt(ALIKE)).sort((a, b) => distance(b).cmp(distance(a)));
  return [usual, ...distinctBy(unlike, ({ plan }) => plan)];
}

/** What was nothing counts as one yen. */
function shareOf({ before, after }: BillMove): Decimal {
  return exact(after)
    .minus(before)
    .div(exact(before).isZero() ? ONE : before);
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
  if (old.plan.latePayment === now.plan.latePayment) return [bill, ...discounted];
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
