import { type Decimal } from "decimal.js";
import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import {
  addMonths,
  formatJapaneseMonth,
  getMonthOfDay,
  listMonthsInRange,
  type Month,
  pickEarlierMonth,
} from "../../core/calendar.ts";
import {
  type Amount,
  formatDecimal,
  formatWithCommas,
  formatWithSign,
  subtractAmounts,
  toDecimal,
} from "../../core/decimal.ts";
import { keepTruthy, listDistinct, listDistinctByKey } from "../../core/lists.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { formatGasVolume } from "../../notice/japanese-format.ts";
import { createDifferenceCell, createYenCell, getCellText } from "../../notice/view/document.ts";
import { applySeasonAllYear } from "../../pricing/changes/version-differences.ts";
import { calculateMonthlyCharge } from "../../pricing/charge.ts";
import { priceMonthIfPossible } from "../../pricing/formula/figure-source.ts";
import { formatPricePlanTitle, listTiersOrBlocks } from "../../pricing/plans.ts";
import { type PricedMonth } from "../../pricing/priced-month-schema.ts";
import { getMeterResolution, type Terms } from "../../pricing/terms.ts";
import { createCurrentFigureSource } from "../../statistics/price-lookup/price-with-current-figures.ts";

// Shows how a change of tariff would move customers' bills, for the preview of that change.

/** The standard household's bill under the old version and the new, at the same fuel prices and with no subsidy. */
export interface HouseholdBillEffect {
  month: Month;
  usage: Amount;
  before: Amount | null;
  after: Amount;
}

/** The old and new bill for one plan's price table at one usage. A bill is null where that version lacks the plan. */
export interface PricePlanBillComparison extends Pick<HouseholdBillEffect, "usage" | "before"> {
  plan: string;
  after: Amount | null;
}

export interface TariffChangeBillEffects {
  /**
   * The month whose fuel prices were used. Null where no month has the figures, so that unadjusted prices were used.
   */
  month: Month | null;
  plans: PricePlanBillComparison[];
  household: HouseholdBillEffect | null;
}

const MAX_MONTHS_SEARCHED_FOR_FUEL_PRICES = 15;

/** Removes the temporary reductions from a version, so that a comparison shows only the tariff change. */
function stripSubsidyAndDeductions(terms: Terms): Terms {
  return { ...terms, subsidy: "none", deductions: [], reliefs: [], household: undefined };
}

/**
 * Calculates sample bills under an old and a new version. It uses the fuel prices of the new version's first month, or
 * else of the nearest earlier month in which both versions can be priced.
 */
export function calculateBillEffects(
  inputs: TariffsAndFuelPrices,
  oldVersion: Terms | undefined,
  newVersion: Terms,
): TariffChangeBillEffects {
  const figures = createCurrentFigureSource(inputs);
  const latestMonth = pickEarlierMonth(newVersion.from, addMonths(getMonthOfDay(inputs.today), 2));
  const months = listMonthsInRange({
    from: addMonths(latestMonth, 1 - MAX_MONTHS_SEARCHED_FOR_FUEL_PRICES),
    to: latestMonth,
  });
  const canPrice = (versions: Terms[]) => (month: Month) =>
    versions.every((each) => priceMonthIfPossible(figures, stripSubsidyAndDeductions(each), month));
  const month = months.findLast(canPrice(keepTruthy(newVersion, oldVersion)));
  const pricingMonth = month ?? latestMonth;
  const priceForSeason = (version: Terms | undefined, season: Month): PricedMonth | undefined => {
    const seasonVersion =
      version &&
      applySeasonAllYear(stripSubsidyAndDeductions(month ? version : { ...version, adjustment: "none" }), season);
    return seasonVersion && priceMonthIfPossible(figures, seasonVersion, pricingMonth);
  };
  const usage = newVersion.household?.usage ?? (getMeterResolution(newVersion) === "1" ? "30" : "10");
  const hasSeasons = [...newVersion.plans, ...(oldVersion?.plans ?? [])].some(({ seasons }) => seasons);
  // Trying twelve months covers every seasonal price table. Rows that come out the same are merged below.
  const seasons = listMonthsInRange({ from: pricingMonth, to: addMonths(pricingMonth, hasSeasons ? 11 : 0) });
  const bills = seasons.flatMap((season) =>
    compareSampleBills(priceForSeason(oldVersion, season), priceForSeason(newVersion, season), usage),
  );
  const planIds = listDistinct(bills.map(({ id }) => id));
  const plans = listDistinctByKey(bills, (bill) => JSON.stringify(bill)).sort(
    (a, b) => planIds.indexOf(a.id) - planIds.indexOf(b.id),
  );
  const householdBill = bills.find(({ id }) => id === (newVersion.household?.plan ?? newVersion.plans[0]?.id));
  const household =
    month && householdBill?.after ? { month, usage, before: householdBill.before, after: householdBill.after } : null;
  return { month: month ?? null, plans: plans.map(({ id, ...effect }) => effect), household };
}

/**
 * Compares each plan's old and new bill at the standard usage. It also tries each tier limit and twice that limit, and
 * adds a row for the one whose bill changes most, if its change exceeds the standard bill's by over 0.5 percentage
 * points.
 */
function compareSampleBills(
  oldPrices: PricedMonth | undefined,
  newPrices: PricedMonth | undefined,
  standardUsage: Amount,
): (PricePlanBillComparison & { id: string })[] {
  const allPlans = listDistinctByKey([...(newPrices?.plans ?? []), ...(oldPrices?.plans ?? [])], ({ id }) => id);
  return allPlans.flatMap((plan) => {
    const { id } = plan;
    const calculatePlanCharge = (prices: PricedMonth | undefined, usage: Amount): Amount | null => {
      const pricedPlan = prices?.plans.find((each) => each.id === id);
      return prices && pricedPlan ? calculateMonthlyCharge(pricedPlan, prices, usage).text : null;
    };
    const title = formatPricePlanTitle(plan) + (plan.contractCharges ? "（流量基本料金などを除く）" : "");
    const compareAtUsage = (usage: Amount): PricePlanBillComparison & { id: string } => ({
      id,
      plan: title,
      usage,
      before: calculatePlanCharge(oldPrices, usage),
      after: calculatePlanCharge(newPrices, usage),
    });
    const tables = [plan, ...(oldPrices?.plans.filter((each) => each.id === id) ?? [])];
    const limits = tables.flatMap(listTiersOrBlocks).flatMap(({ upTo }) => upTo ?? []);
    const doubledLimits = limits.map((limit) => formatDecimal(toDecimal(limit).times(2)));
    const otherBills = [...limits, ...doubledLimits].map(compareAtUsage);
    const [largest] = otherBills.sort((a, b) =>
      calculateUnsignedBillChangeRatio(b).cmp(calculateUnsignedBillChangeRatio(a)),
    );
    const standard = compareAtUsage(standardUsage);
    const standsOut =
      largest &&
      calculateUnsignedBillChangeRatio(largest).minus(calculateUnsignedBillChangeRatio(standard)).gt("0.005");
    return keepTruthy(standard, standsOut && largest);
  });
}

/** Calculates how far a bill moves, as an unsigned fraction of the old bill. Zero where either bill is missing. */
function calculateUnsignedBillChangeRatio({ before, after }: PricePlanBillComparison): Decimal {
  if (before === null || after === null || toDecimal(before).isZero()) return toDecimal("0");
  return toDecimal(after).minus(before).div(before).abs();
}

export const BILL_EFFECT_COLUMN_HEADINGS: LocalizedText[] = [
  { en: "Plan", ja: "契約種別" },
  { en: "Usage", ja: "月の使用量" },
  { en: "Old bill", ja: "旧料金" },
  { en: "New bill", ja: "新料金" },
  { en: "Change", ja: "差" },
];

export function formatBillEffectRow({ plan, usage, before, after }: PricePlanBillComparison): string[] {
  return [
    plan,
    formatGasVolume(usage),
    createYenCell(before),
    createYenCell(after),
    createDifferenceCell(before, after),
  ].map(getCellText);
}

/** Gives the heading of the table of sample bills, which says which fuel prices were used. */
export function describeBillEffectAssumptions({ month }: TariffChangeBillEffects): LocalizedText {
  if (!month)
    return {
      en: "Bills at the base prices, since no month has the figures:",
      ja: "ガス料金への影響（原料価格などがそろう月がないため、調整前の単位料金で計算）",
    };
  return {
    en: `Bills at the fuel prices of ${month}, with no subsidy or deduction:`,
    ja: `ガス料金への影響（${formatJapaneseMonth(month)}検針分の原料価格で計算。支援や値引きは除く）`,
  };
}

export function describeHouseholdBillEffect({ month, usage, before, after }: HouseholdBillEffect): LocalizedText {
  const difference = before && formatWithSign(subtractAmounts(after, before));
  return {
    en: `A bill for ${usage} m³ at the fuel prices of ${month}: ${before ? `${formatWithCommas(before)} → ` : ""}${formatWithCommas(after)} yen${difference ? ` (${difference})` : ""}`,
    ja: `月${usage}m³のガス料金（${formatJapaneseMonth(month)}検針分の原料価格で計算）：${before ? `${formatWithCommas(before)}円 → ` : ""}${formatWithCommas(after)}円${difference ? `（${getCellText(createDifferenceCell(before, after))}）` : ""}`,
  };
}
