import { type Amount, type Decimal, formatDecimal, toCachedDecimal, toDecimal } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { type Figures, type PricedPlan, type PricedTier } from "./priced-month-schema.ts";
import { type Tier } from "./terms.ts";

export function requirePricePlanById<P extends { id: string }>(plans: readonly P[], id: string): P {
  const plan = plans.find((candidate) => candidate.id === id);
  if (plan) return plan;
  const knownIds = plans.map((candidate) => candidate.id).join(", ");
  throw new Refusal({
    en: `There is no plan "${id}". ${knownIds ? `Use one of: ${knownIds}.` : "This tariff has no price table."}`,
    ja: `「${id}」という契約種別はありません。${knownIds ? `次の中から選んでください：${knownIds}` : "この区域には料金表がありません。"}`,
  });
}

/**
 * Lists the rows of a plan's price table. Blocks are given in the shape of tiers, each with the plan's basic charge.
 */
export function listTiersOrBlocks({ tiers, blocks, basicCharge = "0" }: PricedPlan): PricedTier[] {
  return blocks?.map((block) => ({ ...block, basicCharge })) ?? tiers;
}

/** Finds the tier that a usage falls in, or the last block that it reaches. A row's `upTo` is inclusive. */
export function findTierOrBlockForUsage(plan: PricedPlan, usage: Decimal): PricedTier {
  return findTierForUsage({ id: plan.id, tiers: listTiersOrBlocks(plan) }, usage);
}

export function findTierForUsage<T extends Tier>(plan: { id: string; tiers: T[] }, usage: Decimal): T {
  const tier = plan.tiers.find(({ upTo }) => upTo === undefined || usage.lte(toCachedDecimal(upTo)));
  if (tier) return tier;
  throw new Refusal({
    en: `No tier of the plan "${plan.id}" reaches ${usage} m³. Leave its last tier open.`,
    ja: `契約種別「${plan.id}」には、${usage}m³に当てはまる料金表がありません。最後の料金表には上限（upTo）を書かないでください。`,
  });
}

/** A part of a month's usage, with the tier or block that prices it. */
export interface UsageSlice {
  rate: PricedTier;
  usage: Amount;
}

/** Splits a usage among the blocks that it reaches. On a plan with tiers, the whole usage is one slice. */
export function splitUsageIntoSlices(plan: PricedPlan, tier: PricedTier, usage: Amount): UsageSlice[] {
  if (!plan.blocks) return [{ rate: tier, usage }];
  return listTiersOrBlocks(plan).flatMap((block, index, blocks) => {
    const lowerLimit = blocks[index - 1]?.upTo ?? "0";
    const upperLimit = block.upTo !== undefined && toDecimal(usage).gt(block.upTo) ? block.upTo : usage;
    return index === 0 || toDecimal(upperLimit).gt(lowerLimit)
      ? { rate: block, usage: formatDecimal(toDecimal(upperLimit).minus(lowerLimit)) }
      : [];
  });
}

/** Tells whether the usage is enough to calculate a bill. A contract plan also needs the contracted volumes. */
export function isBilledByUsageAlone(plan: PricedPlan): boolean {
  return !plan.contractCharges;
}

export function formatPricePlanTitle({ name, season }: Pick<PricedPlan, "name" | "season">): string {
  return season ? `${name}（${season}）` : name;
}

/**
 * Finds the plan that a customer on `plan` had in another month. It matches by id, and then by name. Failing that, it
 * pairs the plans that only one of the months has, in order, as replacements of each other.
 */
export function findMatchingPlanInOtherMonth(
  plan: PricedPlan,
  planMonth: Figures,
  otherMonth: Figures,
): PricedPlan | undefined {
  const findByIdOrName = ({ plans }: Figures, { id, name }: PricedPlan): PricedPlan | undefined =>
    plans.find((each) => each.id === id) ?? plans.find((each) => each.name === name);
  const added = planMonth.plans.filter((each) => !findByIdOrName(otherMonth, each));
  const dropped = otherMonth.plans.filter((each) => !findByIdOrName(planMonth, each));
  return findByIdOrName(otherMonth, plan) ?? dropped[added.indexOf(plan)];
}
