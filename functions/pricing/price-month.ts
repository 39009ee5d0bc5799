import { formatJapaneseMonth, type Month, windowOf } from "../core/calendar.ts";
import { formatDecimal } from "../core/decimal.ts";
import { keepUntranslated, type LocalizedText } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { calculateAdjustment } from "./adjustment.ts";
import { CalculationSteps } from "./calculation-steps.ts";
import { calculateMonthlyCharge, type MonthlyTaxAndReliefs } from "./charge.ts";
import { getNonZeroSubsidy } from "./figures.ts";
import { FormulaInputLookup, type FormulaInputs } from "./formula/input-lookup.ts";
import { buildFigureCaption, getPriceReviewMonth, isCurrentFuelPriceNeed, needsOf } from "./formula/needs.ts";
import { listTiersOrBlocks, requirePricePlanById } from "./plans.ts";
import {
  type Figures,
  type Input,
  type Need,
  type PricedMonth,
  type PricedPlan,
  type Subsidy,
} from "./priced-month-schema.ts";
import { getAdjustmentFormula, getPriceTableForMonth, listDeductionsOrReliefsForMonth, type Terms } from "./terms.ts";
import { createUnitPriceCalculator, type UnitPriceCalculator, type UnitPriceReductions } from "./unit-price.ts";

export interface AreaIdentity {
  id: string;
  name: string;
  retailer?: string;
  /** True for a sample area, whose notices are marked as not being the retailer's own. */
  sample: boolean;
}

/** Names an area in a message, with both the name that people know and the id that files and URLs use. */
export function describeAreaName({ id, name }: Pick<AreaIdentity, "id" | "name">): LocalizedText {
  return name === id ? keepUntranslated(id) : { en: `[${name}] ${id}`, ja: `${name}（${id}）` };
}

/** Everything that `priceMonth` needs. `needsOf` lists the figures to supply in `fuels` and `inputs`. */
export interface PricingInput extends FormulaInputs {
  area: AreaIdentity;
  /** The meter month to price. */
  month: Month;
  /** The version of the tariff that applies in that month. */
  terms: Terms;
  /** The month's national subsidy, or null if the area does not take it. */
  subsidy: Subsidy | null;
}

/** A month's prices, with the version of the tariff that they were calculated from. */
export interface PricedMonthWithTariffVersion {
  terms: Terms;
  prices: PricedMonth;
}

/**
 * Prices one meter month of one area: the adjustment, every plan's unit prices and the standard household's bill, with
 * the calculation steps. It does no I/O. Throws a `Refusal` if a figure is missing, or a unit price would be negative.
 */
export function priceMonth(input: PricingInput): PricedMonth {
  const { area, month, terms, fuels, subsidy } = input;
  const calculation = new CalculationSteps();
  const formula = getAdjustmentFormula(terms);
  const reviewMonth = getPriceReviewMonth(terms, month);
  const readings = new FormulaInputLookup(input, reviewMonth);
  const adjustment =
    formula && calculateAdjustment(terms, month, { formula, month: reviewMonth, readings, calculation });
  const deductions = listDeductionsOrReliefsForMonth(terms.deductions, month);
  const reliefs = listDeductionsOrReliefsForMonth(terms.reliefs, month);
  const retailerReductions: UnitPriceReductions = deductions.map(({ amount }, index) => [
    `deduction${index + 1}`,
    amount,
  ]);
  const subsidyPerM3 = getNonZeroSubsidy({ subsidy });
  const reductions: UnitPriceReductions = subsidyPerM3
    ? [...retailerReductions, ["subsidy", subsidyPerM3]]
    : retailerReductions;

  const calculator = createUnitPriceCalculator(terms, adjustment, reductions, calculation);
  const plans = calculatePricesOfPricePlans(terms, month, calculator);
  // The plans are priced again without the subsidy, so that the notice can show how much the subsidy saves.
  const unsubsidised = subsidyPerM3
    ? calculatePricesOfPricePlans(
        terms,
        month,
        createUnitPriceCalculator(terms, adjustment, retailerReductions, new CalculationSteps()),
      )
    : undefined;
  const household = priceStandardHousehold(terms, { tax: terms.tax, reliefs }, plans, unsubsidised, calculation);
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
    window: formula && Object.keys(fuels).length > 0 ? windowOf(reviewMonth) : null,
    fuels,
    averagePrice: adjustment?.averagePrice?.text ?? null,
    priceChange: adjustment?.priceChange?.text ?? null,
    adjustmentBeforeTax: adjustment?.adjustmentBeforeTax?.text ?? null,
    adjustment: adjustment?.adjustment.text ?? null,
    perVolume: formula?.perVolume ?? "1",
    deductions,
    subsidy,
    netAdjustment: calculator.netAdjustment.text,
    plans: unsubsidised ? attachPricesBeforeSubsidy(plans, unsubsidised) : plans,
    household,
    steps: calculation.steps,
  };
  if (input.inputs?.length) prices.inputs = listAdditionalInputsUsed(terms, month, readings);
  if (reliefs.length > 0) prices.reliefs = reliefs;
  return prices;
}

/** Lists the figures that the formula read besides the usual fuel prices, each with its caption. */
function listAdditionalInputsUsed(terms: Terms, month: Month, readings: FormulaInputLookup): Input[] {
  return needsOf(terms, month)
    .filter((need) => !isCurrentFuelPriceNeed(need))
    .map((need: Need) => ({
      ...readings.requireReading(need),
      ...buildFigureCaption(need, getAdjustmentFormula(terms)),
      // Clears any flag that came with the reading. The need sets it again if it applies to this month.
      earlier: undefined,
      ...need,
    }));
}

function calculatePricesOfPricePlans(terms: Terms, month: Month, calculator: UnitPriceCalculator): PricedPlan[] {
  return terms.plans.map((plan) => {
    const { id, name, latePayment, equipmentCharge, rounding, discounts } = plan;
    const table = getPriceTableForMonth(plan, month);
    const { season, contractCharges } = table;
    const tiers = table.tiers.map((tier) => calculator.priceTier(tier, { plan: id, tier: tier.id }));
    const negativeTier = tiers.find(({ unitPrice }) => unitPrice.startsWith("-"));
    if (negativeTier) {
      throw new Refusal({
        en:
          `Tier ${negativeTier.id} of the plan "${id}" would cost ${negativeTier.unitPrice} yen per m³ in ${month}. ` +
          "Check the formula, the deductions and the fuel prices.",
        ja: `契約種別「${id}」の料金表${negativeTier.id}は、${formatJapaneseMonth(month)}検針分の単位料金がマイナス（${negativeTier.unitPrice}円）になります。算定式、値引き額、原料価格を確認してください。`,
      });
    }
    const priced = { id, name, season, latePayment, contractCharges, tiers, equipmentCharge, rounding, discounts };
    if (!table.blocks) return priced;
    const blocks = tiers.map(({ basicCharge, ...block }) => block);
    return { ...priced, tiers: [], basicCharge: table.basicCharge, blocks };
  });
}

function attachPricesBeforeSubsidy(plans: PricedPlan[], unsubsidised: PricedPlan[]): PricedPlan[] {
  return plans.map((plan, planIndex) => {
    const unsubsidisedRows = listTiersOrBlocks(unsubsidised[planIndex] ?? plan);
    const attachPrice = <Row>(row: Row, index: number): Row => ({
      ...row,
      unitPriceBeforeSubsidy: unsubsidisedRows[index]?.unitPrice,
    });
    return { ...plan, tiers: plan.tiers.map(attachPrice), blocks: plan.blocks?.map(attachPrice) };
  });
}

function priceStandardHousehold(
  { household }: Terms,
  taxAndReliefs: MonthlyTaxAndReliefs,
  plans: PricedPlan[],
  unsubsidised: PricedPlan[] | undefined,
  calculation: CalculationSteps,
): Figures["household"] {
  if (!household) return null;
  const charge = calculateMonthlyCharge(
    requirePricePlanById(plans, household.plan),
    taxAndReliefs,
    household.usage,
    calculation,
  );
  if (!unsubsidised) return { ...household, charge: charge.text };
  const before = calculateMonthlyCharge(
    requirePricePlanById(unsubsidised, household.plan),
    taxAndReliefs,
    household.usage,
  );
  const saving = formatDecimal(before.value.minus(charge.value));
  return { ...household, charge: charge.text, chargeBeforeSubsidy: before.text, saving };
}
