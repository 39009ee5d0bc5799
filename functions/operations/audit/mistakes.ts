import { type Amount, exact, plain } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { type FormulaInputs } from "../../pricing/formula/readings.ts";
import { ratesOf } from "../../pricing/plans.ts";
import { type PricingInput, priceMonth } from "../../pricing/price-month.ts";
import { type PricedTier } from "../../pricing/priced-month.ts";
import { type Formula, FUEL_NAMES, type Fuel, formulaOf, type RoundedStep, roundingOf } from "../../pricing/terms.ts";

export const MISTAKES = {
  rounding: { en: "a fall was truncated toward zero", ja: "マイナスの調整額の端数を、切り上げずに切り捨てています" },
  window: { en: "a neighbouring month's fuel prices were used", ja: "前月か翌月の原料価格を使っています" },
  compounded: {
    en: "the adjustment was added to last month's price, not to the base",
    ja: "調整額を、基準単位料金ではなく前月の単位料金に加えています",
  },
  subsidy: {
    en: "the subsidy was left out, or taken twice",
    ja: "国の支援を差し引いていないか、二重に差し引いています",
  },
  cap: { en: "the cap was ignored", ja: "平均原料価格の上限を適用していません" },
  fuel: { en: "another fuel's price was used", ja: "別の原料の価格で計算しています" },
  tier: { en: "this is another tier's price", ja: "別の料金表の単位料金です" },
  unknown: { en: "no known mistake gives this figure", ja: "よくある誤りには当てはまりません" },
} satisfies Record<string, Words>;

export type Cause = keyof typeof MISTAKES;

/** The fuel of the tariff, and the one whose price gives the figure that was found. */
export interface FuelSwap {
  tariff: Fuel;
  used: Fuel;
}

export interface Mistake {
  cause: Cause;
  fuels?: FuelSwap;
}

/** Either side may be the wrong one: terms often say LPG where the price is propane's. */
export function describeMistake({ cause, fuels }: Mistake): Words {
  if (!fuels) return MISTAKES[cause];
  const { tariff, used } = fuels;
  return {
    en: `the price of ${used} gives this figure, where the tariff has ${tariff}`,
    ja: `${FUEL_NAMES[tariff]}ではなく${FUEL_NAMES[used]}の価格で計算すると一致します。どちらの原料が正しいか確かめてください`,
  };
}

/** One unit price that a retailer used, and what is known around it. */
export interface Suspect {
  input: PricingInput;
  plan: string;
  tier: string;
  found: Amount;
  /** The figures of the month before and the month after, as far as they can be had. */
  neighbours: FormulaInputs[];
  /** The figures with one fuel's price in place of another's. */
  otherFuels: (FuelSwap & { figures: FormulaInputs })[];
  /** The tier's price in the month before: the right one, and the one that the retailer used. */
  previousPrices: Amount[];
}

/** A table before tax may be kept with tax or without. */
export function isPriceOf(tier: PricedTier, price: Amount): boolean {
  return [tier.unitPrice, tier.unitPriceBeforeTax].some((own) => own !== undefined && exact(own).eq(price));
}

/** The first of the trade's known mistakes that gives exactly the figure found. */
export function mistakeIn({ input, plan, tier, found, neighbours, otherFuels, previousPrices }: Suspect): Mistake {
  const tiersUnder = (changes: Partial<PricingInput>): PricedTier[] => {
    const prices = attempt(() => priceMonth({ ...input, ...changes }));
    return prices instanceof Refusal ? [] : prices.plans.filter(({ id }) => id === plan).flatMap(ratesOf);
  };
  const gives = (changes: Partial<PricingInput>): boolean =>
    tiersUnder(changes).some((each) => each.id === tier && isPriceOf(each, found));
  const formula = formulaOf(input.terms);
  const givesWith = (changes: Partial<Formula>): boolean =>
    formula !== undefined && gives({ terms: { ...input.terms, adjustment: { ...formula, ...changes } } });
  const givesFromBase = (baseUnitPrice: Amount): boolean => {
    const plans = [{ id: plan, name: plan, tiers: [{ id: tier, basicCharge: "0", baseUnitPrice }] }];
    return gives({ terms: { ...input.terms, plans, household: undefined } });
  };
  const { subsidy } = input;
  const givesWithSubsidy = (times: number): boolean =>
    subsidy !== null && gives({ subsidy: { ...subsidy, yenPerM3: plain(exact(subsidy.yenPerM3).times(times)) } });

  if (truncations(input).some((rounding) => givesWith({ rounding }))) return { cause: "rounding" };
  if (neighbours.some(gives)) return { cause: "window" };
  if (previousPrices.some(givesFromBase)) return { cause: "compounded" };
  if (givesWithSubsidy(0) || givesWithSubsidy(2)) return { cause: "subsidy" };
  if (givesWith({ cap: undefined })) return { cause: "cap" };
  if (tiersUnder({}).some((other) => other.id !== tier && isPriceOf(other, found))) return { cause: "tier" };
  const swap = otherFuels.find(({ figures }) => gives(figures));
  return swap ? { cause: "fuel", fuels: { tariff: swap.tariff, used: swap.used } } : { cause: "unknown" };
}

/** The roundings under which a fall is cut toward zero: before tax, with tax, or both. None for a rise. */
function truncations(input: PricingInput): Formula["rounding"][] {
  if (!priceMonth(input).priceChange?.startsWith("-")) return [];
  const truncating = (step: RoundedStep): Formula["rounding"] => ({
    [step]: `truncate ${roundingOf(input.terms, step).split(" ")[1] ?? "0.01"}`,
  });
  const own = formulaOf(input.terms)?.rounding;
  const withTax = { ...own, ...truncating("adjustment") };
  if (own?.adjustmentBeforeTax === undefined && input.terms.tax.prices === "included") return [withTax];
  const beforeTax = truncating("adjustmentBeforeTax");
  return [withTax, { ...own, ...beforeTax }, { ...withTax, ...beforeTax }];
}
