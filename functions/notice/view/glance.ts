import { type Amount, signed } from "../../core/decimal.ts";
import { distinct, groupsOf, present } from "../../core/lists.ts";
import { type PriceChange } from "../../pricing/comparison.ts";
import { ratesOf } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month.ts";
import { yenText } from "../japanese.ts";
import { NOTHING } from "./blocks.ts";

// One figure for each area, where many areas stand in one table.

export interface FirstTier {
  /** "料金表A", or "第1段階". An area with no price table has its adjustment instead. */
  name: string;
  unitPrice: Amount;
}

export function firstTierOf({ plans: [plan], netAdjustment }: Figures): FirstTier {
  const [tier] = plan ? ratesOf(plan) : [];
  if (!tier) return { name: "調整額", unitPrice: netAdjustment };
  return { name: plan?.blocks ? tier.id : `料金表${tier.id}`, unitPrice: tier.unitPrice };
}

/** The heading names the tier that most areas begin with, and a cell names any other. */
export function unitPriceColumn(tiers: readonly (FirstTier | undefined)[]): {
  heading: string;
  cellOf(tier: FirstTier | undefined): string;
} {
  const [commonest] = groupsOf(present(...tiers), ({ name }) => name).sort((a, b) => b.length - a.length);
  const usual = commonest?.[0].name ?? "料金表A";
  const cellOf = (tier: FirstTier | undefined): string => {
    if (!tier) return NOTHING;
    return tier.name === usual ? yenText(tier.unitPrice) : `${yenText(tier.unitPrice)}（${tier.name}）`;
  };
  return { heading: `単位料金（${usual}）`, cellOf };
}

export function changeText(change: PriceChange | undefined): string {
  return change ? `${distinct([change.least, change.most]).map(signed).join("～").replaceAll("-", "△")}円` : NOTHING;
}
