import { type Amount, formatWithSign } from "../../core/decimal.ts";
import { keepTruthy, listDistinct, listGroupsByKey } from "../../core/lists.ts";
import { type UnitPriceChangeRange } from "../../pricing/month-comparison.ts";
import { listTiersOrBlocks } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { formatYen } from "../japanese-format.ts";
import { EMPTY_CELL_DASH } from "./document.ts";

// Picks one unit price to represent each area in a table that lists many areas.

/** The unit price of the first tier or block of an area's first plan. */
export interface HeadlineUnitPrice {
  /**
   * The tier's or block's name, such as "料金表A" (tier A) or "第1段階" (first block). An area with no price table
   * shows its net adjustment instead, under the name "調整額".
   */
  name: string;
  unitPrice: Amount;
}

export function getHeadlineUnitPrice({ plans: [plan], netAdjustment }: Figures): HeadlineUnitPrice {
  const [tier] = plan ? listTiersOrBlocks(plan) : [];
  if (!tier) return { name: "調整額", unitPrice: netAdjustment };
  return { name: plan?.blocks ? tier.id : `料金表${tier.id}`, unitPrice: tier.unitPrice };
}

/**
 * Builds a column of headline prices. The heading names the tier that most areas begin with, and a cell names its tier
 * only if that is a different one.
 */
export function buildHeadlinePriceColumn(prices: readonly (HeadlineUnitPrice | undefined)[]): {
  heading: string;
  formatCell(price: HeadlineUnitPrice | undefined): string;
} {
  const [largestGroup] = listGroupsByKey(keepTruthy(...prices), ({ name }) => name).sort((a, b) => b.length - a.length);
  const usualTierName = largestGroup?.[0].name ?? "料金表A";
  const formatCell = (price: HeadlineUnitPrice | undefined): string => {
    if (!price) return EMPTY_CELL_DASH;
    return price.name === usualTierName ? formatYen(price.unitPrice) : `${formatYen(price.unitPrice)}（${price.name}）`;
  };
  return { heading: `単位料金（${usualTierName}）`, formatCell };
}

export function formatPriceChangeRange(change: UnitPriceChangeRange | undefined): string {
  return change
    ? `${listDistinct([change.least, change.most]).map(formatWithSign).join("～").replaceAll("-", "△")}円`
    : EMPTY_CELL_DASH;
}
