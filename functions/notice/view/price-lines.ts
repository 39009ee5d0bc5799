import { present } from "../../core/lists.ts";
import { unitPricesOver } from "../../pricing/comparison.ts";
import { ratesOf } from "../../pricing/plans.ts";
import { type Figures, type PricedMonth, type PricedPlan, type PricedTier } from "../../pricing/priced-month.ts";
import { usageRangeText, yenText } from "../japanese.ts";
import { type Cell, change } from "./blocks.ts";
import { reliefText } from "./charging.ts";
import { marksOfPrices } from "./lead.ts";
import { type Amendment } from "./occasion.ts";

/** One tier of one area in a month. An area with no price table has one line, with neither plan nor rate. */
export interface PriceLine {
  prices: PricedMonth;
  plan?: PricedPlan;
  rate?: PricedTier;
  usage?: string;
  /** From last month. */
  change: Cell;
  remarks: string[];
}

export function priceLinesOf(
  prices: PricedMonth,
  previous: Figures | undefined,
  amendment: Amendment | undefined,
): PriceLine[] {
  const marks = present(amendment, ...marksOfPrices(prices).map(({ label }) => label));
  const lines = prices.plans.flatMap((plan) => {
    const before = previous?.plans.find(({ id }) => id === plan.id);
    const remarks = present(
      ...marks,
      plan.season,
      plan.blocks && "段階別",
      plan.contractCharges && "契約使用量の基本料金あり",
      reliefText(prices),
    );
    return ratesOf(plan).map((rate, index, rates): PriceLine => {
      const [old, another] = unitPricesOver(before, plan, index);
      const usage = usageRangeText(rates[index - 1]?.upTo, rate.upTo, Boolean(plan.blocks));
      return { prices, plan, rate, usage, change: change(another ? undefined : old, rate.unitPrice), remarks };
    });
  });
  if (lines.length > 0) return lines;
  const { netAdjustment } = prices;
  const remarks = [...marks, `調整額のみ（1m³あたり${yenText(netAdjustment)}）`];
  return [{ prices, change: change(previous?.netAdjustment, netAdjustment), remarks }];
}
