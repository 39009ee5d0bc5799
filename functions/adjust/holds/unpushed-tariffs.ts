import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { getHeadlineUnitPrice } from "../../notice/view/headline-price.ts";
import { diffPublishedFigures } from "../../pricing/changes/price-differences.ts";
import { findTariffKeyChangesAffectingMonth, toTariffVersionKeyChanges } from "../../pricing/changes/version-edits.ts";
import { type PricedMonthWithTariffVersion } from "../../pricing/price-month.ts";
import { isBeforePublishingStarts } from "../../tariff/area.ts";
import { AreaPricer } from "../area-pricer.ts";
import { type PublicationHold } from "./hold.ts";

/**
 * Holds a month that the unpushed files would change. Whoever deployed them expected them to count, so the ledger's
 * tariff may be the wrong one.
 */
export function findUnpushedTariffHold(
  { inputs: { unpushed }, area, index, records }: AreaPricer,
  { terms, prices }: PricedMonthWithTariffVersion,
): PublicationHold | undefined {
  if (!unpushed) return undefined;
  const hold = { cause: "unpushed-tariff", price: getHeadlineUnitPrice(prices).unitPrice } as const;
  const { inputs } = unpushed;
  const deployedArea = inputs?.tariffs.areas.find(({ id }) => id === area.id);
  if (!inputs || !deployedArea) return hold;
  const deployed = catchRefusal(() =>
    new AreaPricer(inputs, deployedArea, index, records).priceMeterMonth(prices.month),
  );
  if (deployed instanceof Refusal) return hold;
  const wouldChange =
    diffPublishedFigures(prices, deployed.prices).length > 0 ||
    toTariffVersionKeyChanges(findTariffKeyChangesAffectingMonth(prices.month, terms, deployed.terms)).length > 0 ||
    (deployedArea.approval && !area.approval) ||
    isBeforePublishingStarts(deployedArea, prices.month);
  return wouldChange ? { ...hold, deployedPrice: getHeadlineUnitPrice(deployed.prices).unitPrice } : undefined;
}
