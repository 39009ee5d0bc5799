import { type Amount, subtractAmounts, toDecimal } from "../core/decimal.ts";
import { listDistinct } from "../core/lists.ts";
import { diffPublishedFigures } from "./changes/price-differences.ts";
import { canTariffKeyChangeAffectBills, type TariffVersionKeyChange } from "./changes/version-edits.ts";
import { listTiersOrBlocks } from "./plans.ts";
import { type Figures, type PricedPlan } from "./priced-month-schema.ts";

// Compares two priced months, or two pricings of one month. Unit prices are compared at equal usage and not by tier id,
// because an id means something else once the tier limits have changed.

/** The lowest and the highest of the signed changes in a month's unit prices, in yen per m³. */
export interface UnitPriceChangeRange {
  least: Amount;
  most: Amount;
}

/**
 * Lists the unit prices that `otherPlan` charges over the usage range of one tier of `plan`, each once and lowest
 * first. There can be several if the tier limits differ.
 */
export function listOverlappingUnitPrices(
  otherPlan: PricedPlan | undefined,
  plan: PricedPlan,
  tierIndex: number,
): Amount[] {
  const isBelow = (lower: Amount | undefined, upper: Amount | undefined): boolean =>
    lower === undefined || upper === undefined || toDecimal(lower).lt(upper);
  const lowerLimit = listTiersOrBlocks(plan)[tierIndex - 1]?.upTo;
  const upperLimit = listTiersOrBlocks(plan)[tierIndex]?.upTo;
  const overlapping = (otherPlan && listTiersOrBlocks(otherPlan))?.filter(
    (tier, otherIndex, tiers) => isBelow(lowerLimit, tier.upTo) && isBelow(tiers[otherIndex - 1]?.upTo, upperLimit),
  );
  return listDistinct(overlapping?.map(({ unitPrice }) => unitPrice) ?? []).sort((a, b) => toDecimal(a).cmp(b));
}

/**
 * Finds how far the unit prices changed, across every plan and tier. A tariff with no plans gives the change of its net
 * adjustment. Returns undefined if the two months share no plan.
 */
export function calculateUnitPriceChangeRange(previous: Figures, current: Figures): UnitPriceChangeRange | undefined {
  const changes =
    current.plans.length === 0
      ? [subtractAmounts(current.netAdjustment, previous.netAdjustment)]
      : current.plans.flatMap((plan) => {
          const earlier = previous.plans.find(({ id }) => id === plan.id);
          return listTiersOrBlocks(plan).flatMap(({ unitPrice }, index) =>
            listOverlappingUnitPrices(earlier, plan, index).map((old) => subtractAmounts(unitPrice, old)),
          );
        });
  changes.sort((a, b) => toDecimal(a).cmp(b));
  const least = changes[0];
  const most = changes.at(-1);
  return least === undefined || most === undefined ? undefined : { least, most };
}

const FIGURES_AFFECTED_BY_SUBSIDY = ["subsidy", "netAdjustment", "unitPrice", "householdCharge"];

/**
 * Tells whether the only difference between two pricings of a month is a higher national subsidy, as when the subsidy
 * was announced after the month was published.
 */
export function isOnlySubsidyIncrease(
  before: Figures,
  after: Figures,
  edits: readonly TariffVersionKeyChange[],
): boolean {
  if (!before.subsidy || !after.subsidy || edits.some(canTariffKeyChangeAffectBills)) return false;
  const rise = toDecimal(after.subsidy.yenPerM3).minus(before.subsidy.yenPerM3);
  return (
    rise.gt(0) &&
    rise.eq(subtractAmounts(before.netAdjustment, after.netAdjustment)) &&
    diffPublishedFigures(before, after).every(
      ({ name, caption }) => !caption && FIGURES_AFFECTED_BY_SUBSIDY.includes(name),
    )
  );
}
