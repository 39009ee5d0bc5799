import { keepTruthy } from "../../core/lists.ts";
import { listOverlappingUnitPrices } from "../../pricing/month-comparison.ts";
import { listTiersOrBlocks } from "../../pricing/plans.ts";
import { type Figures, type PricedMonth, type PricedPlan, type PricedTier } from "../../pricing/priced-month-schema.ts";
import { formatUsageRange, formatYen } from "../japanese-format.ts";
import { formatMonthReliefs } from "./billing-rules.ts";
import { createDifferenceCell, type DocumentCell } from "./document.ts";
import { type CorrectedNoticeLabel } from "./issue-wording.ts";
import { listPriceCaveatBanners } from "./opening.ts";

/**
 * One line of the all-areas list: one tier or block of one area in one month. An area with no price table has a single
 * line, with neither `plan` nor `tier`.
 */
export interface TierPriceLine {
  prices: PricedMonth;
  plan?: PricedPlan;
  tier?: PricedTier;
  /** The range of usage that the tier covers, in Japanese. */
  usage?: string;
  /**
   * The change of the unit price from last month. It is a dash if last month had no single price for the same usage.
   */
  change: DocumentCell;
  remarks: string[];
}

export function listTierPriceLines(
  prices: PricedMonth,
  previous: Figures | undefined,
  correctionLabel: CorrectedNoticeLabel | undefined,
): TierPriceLine[] {
  const bannerLabels = keepTruthy(correctionLabel, ...listPriceCaveatBanners(prices).map(({ label }) => label));
  const lines = prices.plans.flatMap((plan) => {
    const previousPlan = previous?.plans.find(({ id }) => id === plan.id);
    const remarks = keepTruthy(
      ...bannerLabels,
      plan.season,
      plan.blocks && "段階別",
      plan.contractCharges && "契約使用量の基本料金あり",
      formatMonthReliefs(prices),
    );
    return listTiersOrBlocks(plan).map((tier, index, tiers): TierPriceLine => {
      const [previousPrice, secondPreviousPrice] = listOverlappingUnitPrices(previousPlan, plan, index);
      const usage = formatUsageRange(tiers[index - 1]?.upTo, tier.upTo, Boolean(plan.blocks));
      return {
        prices,
        plan,
        tier,
        usage,
        change: createDifferenceCell(secondPreviousPrice ? undefined : previousPrice, tier.unitPrice),
        remarks,
      };
    });
  });
  if (lines.length > 0) return lines;
  const { netAdjustment } = prices;
  const remarks = [...bannerLabels, `調整額のみ（1m³あたり${formatYen(netAdjustment)}）`];
  return [{ prices, change: createDifferenceCell(previous?.netAdjustment, netAdjustment), remarks }];
}
