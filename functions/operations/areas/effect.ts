import { type Decimal } from "decimal.js";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { addMonths, earlierOf, type Month, monthOf, monthsIn, monthText } from "../../core/calendar.ts";
import { type Amount, exact, grouped, plain, signed, subtract } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { distinct, distinctBy, present } from "../../core/lists.ts";
import { volumeText } from "../../notice/japanese.ts";
import { change, textOf, yen } from "../../notice/view/blocks.ts";
import { withTablesOf } from "../../pricing/changes/versions.ts";
import { monthlyCharge } from "../../pricing/charge.ts";
import { priceIfPossible } from "../../pricing/formula/source.ts";
import { planTitle, ratesOf } from "../../pricing/plans.ts";
import { type PricedMonth } from "../../pricing/priced-month.ts";
import { meterUnitOf, type Terms } from "../../pricing/terms.ts";
import { todaysFigures } from "../../statistics/quote.ts";

/** One month's bill under the old terms and the new, from the same fuel prices and with no subsidy. */
export interface HouseholdEffect {
  month: Month;
  usage: Amount;
  before: Amount | null;
  after: Amount;
}

/** The same for one table of one plan. Null on the side that lacks the plan. */
export interface PlanEffect extends Pick<HouseholdEffect, "usage" | "before"> {
  plan: string;
  after: Amount | null;
}

export interface Effects {
  /** Whose fuel prices were used. Null where no month has the figures, and the base prices stand in. */
  month: Month | null;
  plans: PlanEffect[];
  household: HouseholdEffect | null;
}

const MONTHS_TRIED = 15;

function bare(terms: Terms): Terms {
  return { ...terms, subsidy: "none", deductions: [], reliefs: [], household: undefined };
}

/** In the version's first month, or else the nearest earlier one that has the figures for both. */
export function effectsOf(inputs: PriceInputs, old: Terms | undefined, terms: Terms): Effects {
  const figures = todaysFigures(inputs);
  const newest = earlierOf(terms.from, addMonths(monthOf(inputs.today), 2));
  const months = monthsIn({ from: addMonths(newest, 1 - MONTHS_TRIED), to: newest });
  const canPrice = (versions: Terms[]) => (month: Month) =>
    versions.every((each) => priceIfPossible(figures, bare(each), month));
  const month = months.findLast(canPrice(present(terms, old)));
  const priced = (version: Terms | undefined, season: Month): PricedMonth | undefined => {
    const own = version && withTablesOf(bare(month ? version : { ...version, adjustment: "none" }), season);
    return own && priceIfPossible(figures, own, month ?? newest);
  };
  const usage = terms.household?.usage ?? (meterUnitOf(terms) === "1" ? "30" : "10");
  const hasSeasons = [...terms.plans, ...(old?.plans ?? [])].some(({ seasons }) => seasons);
  const seasons = monthsIn({ from: month ?? newest, to: addMonths(month ?? newest, hasSeasons ? 11 : 0) });
  const bills = seasons.flatMap((season) => billsOn(priced(old, season), priced(terms, season), usage));
  const ids = distinct(bills.map(({ id }) => id));
  const plans = distinctBy(bills, (bill) => JSON.stringify(bill)).sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
  const usual = bills.find(({ id }) => id === (terms.household?.plan ?? terms.plans[0]?.id));
  const household = month && usual?.after ? { month, usage, before: usual.before, after: usual.after } : null;
  return { month: month ?? null, plans: plans.map(({ id, ...effect }) => effect), household };
}

/** For each plan, the bill at the usual usage, and the one that moves most where that moves otherwise. */
function billsOn(
  old: PricedMonth | undefined,
  now: PricedMonth | undefined,
  usual: Amount,
): (PlanEffect & { id: string })[] {
  const all = distinctBy([...(now?.plans ?? []), ...(old?.plans ?? [])], ({ id }) => id);
  return all.flatMap((plan) => {
    const { id } = plan;
    const chargeIn = (prices: PricedMonth | undefined, usage: Amount): Amount | null => {
      const own = prices?.plans.find((each) => each.id === id);
      return prices && own ? monthlyCharge(own, prices, usage).text : null;
    };
    const title = planTitle(plan) + (plan.contractCharges ? "（流量基本料金などを除く）" : "");
    const at = (usage: Amount): PlanEffect & { id: string } => ({
      id,
      plan: title,
      usage,
      before: chargeIn(old, usage),
      after: chargeIn(now, usage),
    });
    const tables = [plan, ...(old?.plans.filter((each) => each.id === id) ?? [])];
    const limits = tables.flatMap(ratesOf).flatMap(({ upTo }) => upTo ?? []);
    const others = [...limits, ...limits.map((limit) => plain(exact(limit).times(2)))].map(at);
    const [largest] = others.sort((a, b) => shareOf(b).cmp(shareOf(a)));
    return present(
      at(usual),
      largest &&
        shareOf(largest)
          .minus(shareOf(at(usual)))
          .gt("0.005") &&
        largest,
    );
  });
}

function shareOf({ before, after }: PlanEffect): Decimal {
  if (before === null || after === null || exact(before).isZero()) return exact("0");
  return exact(after).minus(before).div(before).abs();
}

export const EFFECT_COLUMNS: Words[] = [
  { en: "Plan", ja: "契約種別" },
  { en: "Usage", ja: "月の使用量" },
  { en: "Old bill", ja: "旧料金" },
  { en: "New bill", ja: "新料金" },
  { en: "Change", ja: "差" },
];

export function effectRow({ plan, usage, before, after }: PlanEffect): string[] {
  return [plan, volumeText(usage), yen(before), yen(after), change(before, after)].map(textOf);
}

export function describeBasis({ month }: Effects): Words {
  if (!month)
    return {
      en: "Bills at the base prices, since no month has the figures:",
      ja: "ガス料金への影響（原料価格などがそろう月がないため、調整前の単位料金で計算）",
    };
  return {
    en: `Bills at the fuel prices of ${month}, with no subsidy or deduction:`,
    ja: `ガス料金への影響（${monthText(month)}検針分の原料価格で計算。支援や値引きは除く）`,
  };
}

export function describeEffect({ month, usage, before, after }: HouseholdEffect): Words {
  const move = before && signed(subtract(after, before));
  return {
    en: `A bill for ${usage} m³ at the fuel prices of ${month}: ${before ? `${grouped(before)} → ` : ""}${grouped(after)} yen${move ? ` (${move})` : ""}`,
    ja: `月${usage}m³のガス料金（${monthText(month)}検針分の原料価格で計算）：${before ? `${grouped(before)}円 → ` : ""}${grouped(after)}円${move ? `（${textOf(change(before, after))}）` : ""}`,
  };
}
