import { type Amount, constant, type Decimal, exact, plain } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { type Figures, type PricedPlan, type PricedTier } from "./priced-month.ts";
import { type Tier } from "./terms.ts";

export function planIn<P extends { id: string }>(plans: readonly P[], id: string): P {
  const plan = plans.find((candidate) => candidate.id === id);
  if (plan) return plan;
  const known = plans.map((candidate) => candidate.id).join(", ");
  throw new Refusal({
    en: `There is no plan "${id}". ${known ? `Use one of: ${known}.` : "This tariff has no price table."}`,
    ja: `「${id}」という契約種別はありません。${known ? `次の中から選んでください：${known}` : "この区域には料金表がありません。"}`,
  });
}

/** The rows of a plan's price table: its tiers, or its blocks. */
export function ratesOf({ tiers, blocks, basicCharge = "0" }: PricedPlan): PricedTier[] {
  return blocks?.map((block) => ({ ...block, basicCharge })) ?? tiers;
}

/** The row that a usage ends in. `upTo` is inclusive. */
export function rateFor(plan: PricedPlan, usage: Decimal): PricedTier {
  return tierFor({ id: plan.id, tiers: ratesOf(plan) }, usage);
}

export function tierFor<T extends Tier>(plan: { id: string; tiers: T[] }, usage: Decimal): T {
  const rate = plan.tiers.find(({ upTo }) => upTo === undefined || usage.lte(constant(upTo)));
  if (rate) return rate;
  throw new Refusal({
    en: `No tier of the plan "${plan.id}" reaches ${usage} m³. Leave its last tier open.`,
    ja: `契約種別「${plan.id}」には、${usage}m³に当てはまる料金表がありません。最後の料金表には上限（upTo）を書かないでください。`,
  });
}

/** Part of a usage, and the row that prices it. */
export interface Slice {
  rate: PricedTier;
  usage: Amount;
}

/** A tier takes the whole usage. Blocks take each their own part of it. */
export function slicesOf(plan: PricedPlan, tier: PricedTier, usage: Amount): Slice[] {
  if (!plan.blocks) return [{ rate: tier, usage }];
  return ratesOf(plan).flatMap((rate, index, rates) => {
    const above = rates[index - 1]?.upTo ?? "0";
    const reaches = rate.upTo !== undefined && exact(usage).gt(rate.upTo) ? rate.upTo : usage;
    return index === 0 || exact(reaches).gt(above) ? { rate, usage: plain(exact(reaches).minus(above)) } : [];
  });
}

/** False for a contract plan, whose bill also needs the contracted volumes. */
export function billsByUsageAlone(plan: PricedPlan): boolean {
  return !plan.contractCharges;
}

export function planTitle({ name, season }: Pick<PricedPlan, "name" | "season">): string {
  return season ? `${name}（${season}）` : name;
}

/** The plan of another month that a customer on `plan` had: by id, by name, or as the one that it took the place of. */
export function counterpartOf(plan: PricedPlan, own: Figures, other: Figures): PricedPlan | undefined {
  const namesakeIn = ({ plans }: Figures, { id, name }: PricedPlan): PricedPlan | undefined =>
    plans.find((each) => each.id === id) ?? plans.find((each) => each.name === name);
  const added = own.plans.filter((each) => !namesakeIn(other, each));
  const dropped = other.plans.filter((each) => !namesakeIn(own, each));
  return namesakeIn(other, plan) ?? dropped[added.indexOf(plan)];
}
