import { type Amount, exact, subtract } from "../core/decimal.ts";
import { distinct } from "../core/lists.ts";
import { changesBills, type Edit } from "./changes/edits.ts";
import { differencesBetween } from "./changes/results.ts";
import { ratesOf } from "./plans.ts";
import { type Figures, type PricedPlan } from "./priced-month.ts";

// Two months are compared at equal usage. A tier's id says nothing once the limits have moved.

/** The least and the most that a unit price moved. */
export interface PriceChange {
  least: Amount;
  most: Amount;
}

/** What another table charges over the usages of one of `plan`'s tiers, each price once. */
export function unitPricesOver(other: PricedPlan | undefined, plan: PricedPlan, index: number): Amount[] {
  const isBelow = (above: Amount | undefined, upTo: Amount | undefined): boolean =>
    above === undefined || upTo === undefined || exact(above).lt(upTo);
  const above = ratesOf(plan)[index - 1]?.upTo;
  const upTo = ratesOf(plan)[index]?.upTo;
  const overlapping = (other && ratesOf(other))?.filter(
    (tier, at, tiers) => isBelow(above, tier.upTo) && isBelow(tiers[at - 1]?.upTo, upTo),
  );
  return distinct(overlapping?.map(({ unitPrice }) => unitPrice) ?? []).sort((a, b) => exact(a).cmp(b));
}

/** Undefined where the two months share no plan. */
export function priceChangeBetween(previous: Figures, now: Figures): PriceChange | undefined {
  const changes =
    now.plans.length === 0
      ? [subtract(now.netAdjustment, previous.netAdjustment)]
      : now.plans.flatMap((plan) => {
          const earlier = previous.plans.find(({ id }) => id === plan.id);
          return ratesOf(plan).flatMap(({ unitPrice }, index) =>
            unitPricesOver(earlier, plan, index).map((old) => subtract(unitPrice, old)),
          );
        });
  changes.sort((a, b) => exact(a).cmp(b));
  const least = changes[0];
  const most = changes.at(-1);
  return least === undefined || most === undefined ? undefined : { least, most };
}

const MOVED_BY_A_SUBSIDY = ["subsidy", "netAdjustment", "unitPrice", "householdCharge"];

/** True where an area that takes the subsidy got more of it, and nothing else changed. */
export function isLateSubsidy(before: Figures, after: Figures, edits: readonly Edit[]): boolean {
  if (!before.subsidy || !after.subsidy || edits.some(changesBills)) return false;
  const rise = exact(after.subsidy.yenPerM3).minus(before.subsidy.yenPerM3);
  return (
    rise.gt(0) &&
    rise.eq(subtract(before.netAdjustment, after.netAdjustment)) &&
    differencesBetween(before, after).every(({ name, caption }) => !caption && MOVED_BY_A_SUBSIDY.includes(name))
  );
}
