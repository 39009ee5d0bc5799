import { type AreaPricer } from "../../adjust/area-pricer.ts";
import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { type Decimal, toDecimal, ZERO } from "../../core/decimal.ts";
import { joinSentences, joinWithCommas, type Message, removeDuplicateMessages } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { describeValidChoices, suggestClosestName } from "../../input/suggestion.ts";
import { normaliseHeading } from "../../input/tables/cell-text.ts";
import { toExcelColumnLetters } from "../../input/tables/sheet.ts";
import { removeQualifiers, type TaxInclusion } from "../../input/tables/words/qualifiers.ts";
import { formatPricePlanTitle, listTiersOrBlocks } from "../../pricing/plans.ts";
import { type PricedMonth, type PricedPlan, type PricedTier } from "../../pricing/priced-month-schema.ts";
import { getUnitPriceOnTaxSide } from "./mistakes.ts";
import { type AuditedPriceRow } from "./read-table.ts";

// Finds the plan and the tier of a tariff that each price in an audit table belongs to.

/** One area's rows of an audit table, each with the tier that it belongs to. */
export interface MatchedAreaRows {
  pricer: AreaPricer;
  checkedRows: MatchedPriceRow[];
  unmatched: Message[];
  auditedMonths: [Month, PricedMonth | Refusal][];
  tryPriceMonth(month: Month): PricedMonth | undefined;
}

export function matchRowsToTariff(pricer: AreaPricer, rows: readonly AuditedPriceRow[]): MatchedAreaRows {
  const pricesByMonth = new Map<Month, PricedMonth | Refusal>();
  const tryPriceMonth = (month: Month): PricedMonth | undefined => {
    const prices = pricesByMonth.get(month) ?? catchRefusal(() => pricer.priceMeterMonth(month).prices);
    pricesByMonth.set(month, prices);
    return prices instanceof Refusal ? undefined : prices;
  };
  const matches = rows.flatMap((row) => {
    const prices = tryPriceMonth(row.month);
    const match = prices && catchRefusal(() => matchRowToTariff(row, prices));
    // A table with a column for every tier may have 0 where an area lacks the tier.
    return match === undefined || (match instanceof Refusal && toDecimal(row.found).isZero()) ? [] : [match];
  });
  return {
    pricer,
    checkedRows: matches.flatMap((match) => (match instanceof Refusal ? [] : match)),
    unmatched: removeDuplicateMessages(matches.flatMap((match) => (match instanceof Refusal ? match.reason : []))),
    // This copy is taken before a diagnosis prices earlier months, which are not part of the audit.
    auditedMonths: [...pricesByMonth].sort(([a], [b]) => a.localeCompare(b)),
    tryPriceMonth,
  };
}

type MatchedPriceRow = Omit<AuditedPriceRow, "plan" | "tier"> & {
  prices: PricedMonth;
  plan: PricedPlan;
  tier: PricedTier;
};

function matchRowToTariff(row: AuditedPriceRow, prices: PricedMonth): MatchedPriceRow {
  const { plan, tier } = identifyPlanAndTier(row, prices);
  if (row.tax?.side !== "excluded" || tier.unitPriceBeforeTax !== undefined) return { ...row, prices, plan, tier };
  throw row.tax.refuse({
    en: "This area's unit prices are set with tax. Give those.",
    ja: "この区域の単位料金は、税込で定められています。税込の金額を入力してください。",
  });
}

/**
 * A retailer whose tariff is before tax may list its prices either way, but not both ways in one table. The side is the
 * one on which more of the unlabelled prices are right. If none is, it is the side that the first one is nearer to.
 */
export function inferTaxInclusionOfAuditedPrices(rows: readonly MatchedPriceRow[]): TaxInclusion {
  const unlabelled = rows.filter(({ tier, tax }) => !tax && tier.unitPriceBeforeTax !== undefined);
  const countRightPrices = (side: TaxInclusion): number =>
    unlabelled.filter(({ tier, found }) => toDecimal(found).eq(getUnitPriceOnTaxSide(tier, side))).length;
  const [first] = unlabelled;
  const measureDistance = (side: TaxInclusion): Decimal =>
    first ? toDecimal(first.found).minus(getUnitPriceOnTaxSide(first.tier, side)).abs() : ZERO;
  const hasRightPrice = countRightPrices("excluded") + countRightPrices("included") > 0;
  const isBeforeTax = hasRightPrice
    ? countRightPrices("excluded") > countRightPrices("included")
    : measureDistance("excluded").lt(measureDistance("included"));
  return isBeforeTax ? "excluded" : "included";
}

/** Finds a row's plan by its id or name, ignoring case and character width. An area's only plan need not be named. */
function requirePricePlanForAuditRow(
  { plan: label }: AuditedPriceRow,
  { name, month, plans }: PricedMonth,
): PricedPlan {
  const key = normaliseHeading(label.text);
  const [only, another] = plans;
  if ((key === "" || label.isCarried) && only && !another) return only;
  const plan =
    plans.find(({ id }) => normaliseHeading(id) === key) ??
    plans.find((each) => [each.name, formatPricePlanTitle(each)].map(normaliseHeading).includes(key));
  if (plan) return plan;
  const names = joinWithCommas(plans.map((each) => each.name)).ja || "なし";
  const missingPlanMessage = {
    en: `Say which plan of ${name} this is, in a column "plan" (契約種別).`,
    ja: `${name}のどの契約種別かが分かりません。「契約種別」の列に入力してください（登録されている契約種別：${names}）。`,
  };
  const planIds = plans.map(({ id }) => id);
  const unknownPlanMessage = {
    en: `${month} has no such plan. ${suggestClosestName(key, planIds).en}`,
    ja: `${name}の${formatJapaneseMonth(month)}検針分に、この契約種別はありません（登録されている契約種別：${names}）。`,
  };
  throw label.refuse(key === "" ? missingPlanMessage : unknownPlanMessage);
}

/**
 * Finds a row's plan and tier, or refuses. A tier matches by its id, ignoring case and character width. A block also
 * matches by its position, such as 2 or B for the second.
 */
function identifyPlanAndTier(row: AuditedPriceRow, prices: PricedMonth): { plan: PricedPlan; tier: PricedTier } {
  const plan = requirePricePlanForAuditRow(row, prices);
  const tierKey = normaliseHeading(removeQualifiers(row.tier.text, "band")).replace("()", "");
  const blockNumber = plan.blocks && /^(?:第|block)?(\d+)(?:段階?目?)?$/.exec(tierKey)?.[1];
  const tier = listTiersOrBlocks(plan).find(
    ({ id }, index, { length }) =>
      (tierKey === "" && length === 1) ||
      [normaliseHeading(id), `料金表${normaliseHeading(id)}`, `${normaliseHeading(id)}表`].includes(tierKey) ||
      blockNumber === String(index + 1) ||
      (plan.blocks && tierKey === normaliseHeading(toExcelColumnLetters(index + 1))),
  );
  if (tier) return { plan, tier };
  const problem = {
    en: "The plan has no such tier.",
    ja: `${prices.name}の「${plan.name}」に、この料金表はありません。`,
  };
  throw row.tier.refuse(joinSentences(problem, describeValidChoices(listTiersOrBlocks(plan).map(({ id }) => id))));
}
