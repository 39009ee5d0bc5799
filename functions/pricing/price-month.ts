import { type Month, monthText, windowOf } from "../core/calendar.ts";
import { plain } from "../core/decimal.ts";
import { verbatim, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { adjustmentFor } from "./adjustment.ts";
import { type MonthOfBill, monthlyCharge } from "./charge.ts";
import { subsidyIn } from "./figures.ts";
import { captionOf, isUsualFuel, needsOf, reviewMonthOf } from "./formula/needs.ts";
import { type FormulaInputs, Readings } from "./formula/readings.ts";
import { planIn, ratesOf } from "./plans.ts";
import {
  type Figures,
  type Input,
  type Need,
  type PricedMonth,
  type PricedPlan,
  type Subsidy,
} from "./priced-month.ts";
import { amountsIn, formulaOf, type Terms, tableOf } from "./terms.ts";
import { type Reductions, type UnitPricing, unitPricing } from "./unit-price.ts";
import { Working } from "./working.ts";

export interface AreaName {
  id: string;
  name: string;
  retailer?: string;
  sample: boolean;
}

/** How messages call an area: by the name that people know, and the id that files and addresses have. */
export function areaWords({ id, name }: Pick<AreaName, "id" | "name">): Words {
  return name === id ? verbatim(id) : { en: `[${name}] ${id}`, ja: `${name}（${id}）` };
}

export interface PricingInput extends FormulaInputs {
  area: AreaName;
  month: Month;
  terms: Terms;

  /** Null where the area takes no national subsidy. */
  subsidy: Subsidy | null;
}

/** A month's results, with the version that gave them. */
export interface Priced {
  terms: Terms;
  prices: PricedMonth;
}

/** Prices one meter month of one area, and returns the working with the results. */
export function priceMonth(input: PricingInput): PricedMonth {
  const { area, month, terms, fuels, subsidy } = input;
  const working = new Working();
  const formula = formulaOf(terms);
  const review = reviewMonthOf(terms, month);
  const readings = new Readings(input, review);
  const adjustment = formula && adjustmentFor(terms, month, { formula, month: review, readings, working });
  const deductions = amountsIn(terms.deductions, month);
  const reliefs = amountsIn(terms.reliefs, month);
  const ownReductions: Reductions = deductions.map(({ amount }, index) => [`deduction${index + 1}`, amount]);
  const support = subsidyIn({ subsidy });
  const reductions: Reductions = support ? [...ownReductions, ["subsidy", support]] : ownReductions;

  const pricing = unitPricing(terms, adjustment, reductions, working);
  const plans = pricePlans(terms, month, pricing);
  const unsubsidised = support
    ? pricePlans(terms, month, unitPricing(terms, adjustment, ownReductions, new Working()))
    : undefined;
  const household = priceHousehold(terms, { tax: terms.tax, reliefs }, plans, unsubsidised, working);
  const prices: PricedMonth = {
    area: area.id,
    name: area.name,
    retailer: area.retailer,
    sample: area.sample,
    source: terms.source,
    assumptions: terms.assumptions,
    month,
    versionFrom: terms.from,
    tax: terms.tax,
    window: formula && Object.keys(fuels).length > 0 ? windowOf(review) : null,
    fuels,
    averagePrice: adjustment?.averagePrice?.text ?? null,
    priceChange: adjustment?.priceChange?.text ?? null,
    adjustmentBeforeTax: adjustment?.adjustmentBeforeTax?.text ?? null,
    adjustment: adjustment?.adjustment.text ?? null,
    perVolume: formula?.perVolume ?? "1",
    deductions,
    subsidy,
    netAdjustment: pricing.netAdjustment.text,
    plans: unsubsidised ? withPricesBeforeSubsidy(plans, unsubsidised) : plans,
    household,
    steps: working.steps,
  };
  if (input.inputs?.length) prices.inputs = inputsRead(terms, month, readings);
  if (reliefs.length > 0) prices.reliefs = reliefs;
  return prices;
}

function inputsRead(terms: Terms, month: Month, readings: Readings): Input[] {
  return needsOf(terms, month)
    .filter((need) => !isUsualFuel(need))
    .map((need: Need) => ({
      ...readings.find(need),
      ...captionOf(need, formulaOf(terms)),
      earlier: undefined,
      ...need,
    }));
}

function pricePlans(terms: Terms, month: Month, pricing: UnitPricing): PricedPlan[] {
  return terms.plans.map((plan) => {
    const { id, name, latePayment, equipmentCharge, rounding, discounts } = plan;
    const table = tableOf(plan, month);
    const { season, contractCharges } = table;
    const tiers = table.tiers.map((tier) => pricing.priceTier(tier, { plan: id, tier: tier.id }));
    const negative = tiers.find(({ unitPrice }) => unitPrice.startsWith("-"));
    if (negative) {
      throw new Refusal({
        en:
          `Tier ${negative.id} of the plan "${id}" would cost ${negative.unitPrice} yen per m³ in ${month}. ` +
          "Check the formula, the deductions and the fuel prices.",
        ja: `契約種別「${id}」の料金表${negative.id}は、${monthText(month)}検針分の単位料金がマイナス（${negative.unitPrice}円）になります。算定式、値引き額、原料価格を確認してください。`,
      });
    }
    const priced = { id, name, season, latePayment, contractCharges, tiers, equipmentCharge, rounding, discounts };
    if (!table.blocks) return priced;
    const blocks = tiers.map(({ basicCharge, ...block }) => block);
    return { ...priced, tiers: [], basicCharge: table.basicCharge, blocks };
  });
}

function withPricesBeforeSubsidy(plans: PricedPlan[], unsubsidised: PricedPlan[]): PricedPlan[] {
  return plans.map((plan, planIndex) => {
    const rates = ratesOf(unsubsidised[planIndex] ?? plan);
    const beside = <Rate>(rate: Rate, index: number): Rate => ({
      ...rate,
      unitPriceBeforeSubsidy: rates[index]?.unitPrice,
    });
    return { ...plan, tiers: plan.tiers.map(beside), blocks: plan.blocks?.map(beside) };
  });
}

function priceHousehold(
  { household }: Terms,
  month: MonthOfBill,
  plans: PricedPlan[],
  unsubsidised: PricedPlan[] | undefined,
  working: Working,
): Figures["household"] {
  if (!household) return null;
  const charge = monthlyCharge(planIn(plans, household.plan), month, household.usage, working);
  if (!unsubsidised) return { ...household, charge: charge.text };
  const before = monthlyCharge(planIn(unsubsidised, household.plan), month, household.usage);
  const saving = plain(before.value.minus(charge.value));
  return { ...household, charge: charge.text, chargeBeforeSubsidy: before.text, saving };
}
