import { type Amount, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { type TaxInclusion } from "../../input/tables/words/qualifiers.ts";
import { type FormulaInputs } from "../../pricing/formula/input-lookup.ts";
import { listTiersOrBlocks } from "../../pricing/plans.ts";
import { type PricingInput, priceMonth } from "../../pricing/price-month.ts";
import { type PricedTier } from "../../pricing/priced-month-schema.ts";
import {
  type Formula,
  type Fuel,
  getAdjustmentFormula,
  getFormulaStepRounding,
  JAPANESE_FUEL_NAMES,
  type RoundableFormulaStep,
} from "../../pricing/terms.ts";

// Explains a wrong unit price by pricing the month again with each common mistake, until one gives the same figure.

export const PRICING_MISTAKE_MESSAGES = {
  rounding: {
    en: "a negative adjustment was truncated toward zero",
    ja: "マイナスの調整額の端数を、切り上げずに切り捨てています",
  },
  window: { en: "a neighbouring month's fuel prices were used", ja: "前月か翌月の原料価格を使っています" },
  compounded: {
    en: "the adjustment was added to last month's price, not to the base unit price",
    ja: "調整額を、基準単位料金ではなく前月の単位料金に加えています",
  },
  subsidy: {
    en: "the subsidy was left out, or subtracted twice",
    ja: "国の支援を差し引いていないか、二重に差し引いています",
  },
  cap: { en: "the cap was ignored", ja: "平均原料価格の上限を適用していません" },
  fuel: { en: "another fuel's price was used", ja: "別の原料の価格で計算しています" },
  tier: { en: "this is another tier's price", ja: "別の料金表の単位料金です" },
  "other-tax-side": {
    en: "this price is before tax while the table's others are with tax, or the reverse",
    ja: "この単位料金だけ、税込・税抜が表のほかの単位料金と違います",
  },
  "last-month": { en: "this is last month's price", ja: "前月の単位料金のままです" },
  "base-price": {
    en: "this is the base unit price, with no adjustment",
    ja: "基準単位料金のままで、調整額が加わっていません",
  },
  "adjustment-tax": { en: "the tax was left off the adjustment", ja: "調整額に、消費税を加えていません" },
  "rounding-rule": {
    en: "a figure was rounded in another direction or unit than the tariff's",
    ja: "端数処理の方向か単位が、登録した約款と違います",
  },
  unknown: { en: "no known mistake gives this figure", ja: "よくある誤りには当てはまりません" },
} satisfies Record<string, LocalizedText>;

export type PricingMistakeCause = keyof typeof PRICING_MISTAKE_MESSAGES;

/** A mix-up of fuels: the fuel that the tariff names, and the fuel whose price gives the retailer's figure. */
export interface WrongFuelMistake {
  tariff: Fuel;
  used: Fuel;
}

export interface PricingMistake {
  cause: PricingMistakeCause;
  fuels?: WrongFuelMistake;
}

/**
 * Describes a mistake. For a mix-up of fuels it blames neither side, since supply terms often say LPG where propane's
 * price is meant.
 */
export function describePricingMistake({ cause, fuels }: PricingMistake): LocalizedText {
  if (!fuels) return PRICING_MISTAKE_MESSAGES[cause];
  const { tariff, used } = fuels;
  return {
    en: `the price of ${used} gives this figure, where the tariff has ${tariff}`,
    ja: `${JAPANESE_FUEL_NAMES[tariff]}ではなく${JAPANESE_FUEL_NAMES[used]}の価格で計算すると一致します。どちらの原料が正しいか確かめてください`,
  };
}

/** A retailer's unit price that does not match gencho's, with the alternative figures that might explain it. */
export interface MistakeDiagnosisInput {
  input: PricingInput;
  plan: string;
  tier: string;
  /** The price in the retailer's table. */
  found: Amount;
  /** Whether the table's prices include tax. */
  side: TaxInclusion;
  /** The tier's correct price in the month before, on that side of the tax. */
  lastMonthsPrice?: Amount;
  /** The formula's inputs for the month before and the month after, as far as they are known. */
  adjacentMonths: FormulaInputs[];
  /** The formula's inputs with one fuel's price in place of another's. */
  otherFuels: (WrongFuelMistake & { figures: FormulaInputs })[];
  /** The tier's price in the month before: the correct price, and the price that the retailer used. */
  previousPrices: Amount[];
}

/** Gives a tier's unit price with tax or before tax. A tariff that is set with tax has only the first. */
export function getUnitPriceOnTaxSide({ unitPrice, unitPriceBeforeTax }: PricedTier, side: TaxInclusion): Amount {
  return side === "excluded" ? (unitPriceBeforeTax ?? unitPrice) : unitPrice;
}

/**
 * Finds the first common mistake that reproduces the retailer's figure exactly. The cause is "unknown" if none does.
 */
export function diagnosePricingMistake({
  input,
  plan,
  tier,
  found,
  side,
  lastMonthsPrice,
  adjacentMonths,
  otherFuels,
  previousPrices,
}: MistakeDiagnosisInput): PricingMistake {
  const priceTiersWithChanges = (changes: Partial<PricingInput>): PricedTier[] => {
    const prices = catchRefusal(() => priceMonth({ ...input, ...changes }));
    return prices instanceof Refusal ? [] : prices.plans.filter(({ id }) => id === plan).flatMap(listTiersOrBlocks);
  };
  const isFound = (price: Amount | undefined): boolean => price !== undefined && toDecimal(price).eq(found);
  const reproducesPrice = (changes: Partial<PricingInput>): boolean =>
    priceTiersWithChanges(changes).some((each) => each.id === tier && isFound(getUnitPriceOnTaxSide(each, side)));
  const formula = getAdjustmentFormula(input.terms);
  const reproducesWithFormula = (changes: Partial<Formula>): boolean =>
    formula !== undefined && reproducesPrice({ terms: { ...input.terms, adjustment: { ...formula, ...changes } } });
  const reproducesWithBasePrice = (baseUnitPrice: Amount): boolean => {
    const plans = [{ id: plan, name: plan, tiers: [{ id: tier, basicCharge: "0", baseUnitPrice }] }];
    return reproducesPrice({ terms: { ...input.terms, plans, household: undefined } });
  };
  const { subsidy } = input;
  const reproducesWithSubsidy = (times: number): boolean =>
    subsidy !== null &&
    reproducesPrice({ subsidy: { ...subsidy, yenPerM3: formatDecimal(toDecimal(subsidy.yenPerM3).times(times)) } });

  const correct = priceTiersWithChanges({}).find(({ id }) => id === tier);
  const withoutTax = { ...input.terms, tax: { ...input.terms.tax, rate: "0" } };

  if (isFound(correct?.unitPrice) || isFound(correct?.unitPriceBeforeTax)) return { cause: "other-tax-side" };
  if (listTruncatingRoundings(input).some((rounding) => reproducesWithFormula({ rounding })))
    return { cause: "rounding" };
  if (adjacentMonths.some(reproducesPrice)) return { cause: "window" };
  if (previousPrices.some(reproducesWithBasePrice)) return { cause: "compounded" };
  if (reproducesWithSubsidy(0) || reproducesWithSubsidy(2)) return { cause: "subsidy" };
  if (reproducesWithFormula({ cap: undefined })) return { cause: "cap" };
  if (priceTiersWithChanges({}).some((other) => other.id !== tier && isFound(getUnitPriceOnTaxSide(other, side))))
    return { cause: "tier" };
  const swap = otherFuels.find(({ figures }) => reproducesPrice(figures));
  if (swap) return { cause: "fuel", fuels: { tariff: swap.tariff, used: swap.used } };
  if (isFound(lastMonthsPrice)) return { cause: "last-month" };
  if (isFound(correct?.baseUnitPrice)) return { cause: "base-price" };
  if (input.terms.tax.prices === "included" && reproducesPrice({ terms: withoutTax }))
    return { cause: "adjustment-tax" };
  const isRounding = listOtherRoundings(formula?.rounding ?? {}).some((rounding) =>
    reproducesWithFormula({ rounding }),
  );
  return { cause: isRounding ? "rounding-rule" : "unknown" };
}

/** The units in yen to which a clerk might round each step of the formula. */
const PLAUSIBLE_ROUNDING_UNITS: Partial<Record<RoundableFormulaStep, Amount[]>> = {
  averagePrice: ["1", "10", "100"],
  priceChange: ["1", "10", "100", "1000"],
  adjustmentBeforeTax: ["0.01", "0.1", "1"],
  adjustment: ["0.01", "0.1", "1"],
  unitPrice: ["0.1", "1"],
};

/** Lists the rounding rules that differ from the tariff's in one step. */
function listOtherRoundings(tariffRounding: Formula["rounding"]): Formula["rounding"][] {
  return Object.entries(PLAUSIBLE_ROUNDING_UNITS).flatMap(([step, units]) =>
    ["truncate", "half-up", "up"].flatMap((mode) =>
      units.map((unit) => ({ ...tariffRounding, [step]: `${mode} ${unit}` })),
    ),
  );
}

/**
 * Lists the rounding rules that would cut a negative adjustment toward zero: before tax, with tax, or both. The list is
 * empty unless the average price is below the base price.
 */
function listTruncatingRoundings(input: PricingInput): Formula["rounding"][] {
  if (!priceMonth(input).priceChange?.startsWith("-")) return [];
  const buildTruncation = (step: RoundableFormulaStep): Formula["rounding"] => ({
    [step]: `truncate ${getFormulaStepRounding(input.terms, step).split(" ")[1] ?? "0.01"}`,
  });
  const tariffRounding = getAdjustmentFormula(input.terms)?.rounding;
  const withTax = { ...tariffRounding, ...buildTruncation("adjustment") };
  if (tariffRounding?.adjustmentBeforeTax === undefined && input.terms.tax.prices === "included") return [withTax];
  const beforeTax = buildTruncation("adjustmentBeforeTax");
  return [withTax, { ...tariffRounding, ...beforeTax }, { ...withTax, ...beforeTax }];
}
