import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { addMonths, earlierOf, type Month, monthOf, monthText } from "../../core/calendar.ts";
import { type Amount, grouped, signed, subtract } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { priceIfPossible } from "../../pricing/formula/source.ts";
import { meterUnitOf, type Terms } from "../../pricing/terms.ts";
import { todaysFigures } from "../../statistics/quote.ts";

/** One month's bill under the old terms and the new, from the same fuel prices and with no subsidy. */
export interface HouseholdEffect {
  month: Month;
  usage: Amount;
  before: Amount | null;
  after: Amount;
}

const MONTHS_TRIED = 15;

/** In the version's first month, or else the nearest earlier one that has fuel prices. */
export function householdEffect(inputs: PriceInputs, old: Terms | undefined, terms: Terms): HouseholdEffect | null {
  const plan = terms.household?.plan ?? terms.plans[0]?.id;
  const usage = terms.household?.usage ?? (meterUnitOf(terms) === "1" ? "30" : "10");
  if (!plan) return null;
  const chargeIn = (month: Month, version: Terms): Amount | undefined => {
    const own: Terms = { ...version, subsidy: "none", deductions: [], reliefs: [], household: { plan, usage } };
    return priceIfPossible(todaysFigures(inputs), own, month)?.household?.charge;
  };
  const newest = earlierOf(terms.from, addMonths(monthOf(inputs.today), 2));
  for (let back = 0; back < MONTHS_TRIED; back++) {
    const month = addMonths(newest, -back);
    const after = chargeIn(month, terms);
    if (after !== undefined) return { month, usage, before: (old && chargeIn(month, old)) ?? null, after };
  }
  return null;
}

export function describeEffect({ month, usage, before, after }: HouseholdEffect): Words {
  const move = before && signed(subtract(after, before));
  return {
    en: `A bill for ${usage} m³ at the fuel prices of ${month}: ${before ? `${grouped(before)} → ` : ""}${grouped(after)} yen${move ? ` (${move})` : ""}`,
    ja: `月${usage}m³のガス料金（${monthText(month)}検針分の原料価格で計算）：${before ? `${grouped(before)}円 → ` : ""}${grouped(after)}円${move ? `（${move}円）` : ""}`,
  };
}
