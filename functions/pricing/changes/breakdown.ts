import { z } from "zod";
import { type Amount, exact, plain, signed, sum } from "../../core/decimal.ts";
import { listed, type Words } from "../../core/language.ts";
import { monthlyCharge } from "../charge.ts";
import { type FigureSource, priceIfPossible, readingsOf } from "../formula/source.ts";
import { billsByUsageAlone, counterpartOf, planIn } from "../plans.ts";
import { type Priced } from "../price-month.ts";
import { amountSchema, type Figures } from "../priced-month.ts";
import { ingredientsOf, mixOf, priceMix } from "./mix.ts";
import { differencesBetween } from "./results.ts";
import { revisedFigures } from "./versions.ts";

// Why a month's bill differs from last month's.

/** In the order in which they are brought in. */
export const PART_CAUSES = ["fuel", "subsidy", "deductions", "season", "revision"] as const;
export type PartCause = (typeof PART_CAUSES)[number];

export const breakdownSchema = z
  .object({
    plan: z.string(),
    usage: amountSchema,
    parts: z.array(z.object({ cause: z.enum(PART_CAUSES), amount: amountSchema })),
  })
  .describe("Why this bill differs from last month's, in yen. The parts add up to the difference");
export type Breakdown = z.infer<typeof breakdownSchema>;

type Example = Pick<Breakdown, "plan" | "usage">;

const USAGE_WITH_NO_HOUSEHOLD = "10";

/** Undefined where the two months have no bill in common. `more` gives what only last month's version reads. */
export function breakdownOf(previous: Priced, now: Priced, more: FigureSource): Breakdown | undefined {
  const example = exampleIn(now.prices);
  const bills = example && billsOf(example, previous.prices, now.prices);
  if (!bills) return undefined;
  const billIn = (figures: Figures): Amount | undefined => billsOf(example, figures, now.prices)?.before;
  return { ...example, parts: partsBetween(previous, now, more, billIn) };
}

/** What each cause does to one customer's bill, between two months. Those of 0 are left out. */
export function partsBetween(
  previous: Priced,
  now: Priced,
  more: FigureSource,
  billIn: (figures: Figures) => Amount | undefined,
): Breakdown["parts"] {
  const start = underOneVersion(previous, now);
  const ingredients = ingredientsOf(now, start, more);
  const parts: Breakdown["parts"] = [];
  let mix = mixOf(start);
  let bill = billIn(previous.prices) ?? "0";
  for (const cause of PART_CAUSES) {
    const next = cause === "revision" ? mix : ingredients[cause](mix);
    const figures = cause === "revision" ? now.prices : priceMix(next);
    const after = figures && billIn(figures);
    // What the old version cannot price is left for the revision.
    if (after === undefined) continue;
    const amount = exact(after).minus(bill);
    if (!amount.isZero()) parts.push({ cause, amount: plain(amount) });
    mix = next;
    bill = after;
  }
  return parts;
}

/** A version that was mended, where that made no difference to last month, is no revision. */
function underOneVersion(previous: Priced, now: Priced): Priced {
  if (previous.terms.from !== now.terms.from || revisedFigures(previous.terms, now.terms).length === 0) return previous;
  const prices = priceIfPossible(readingsOf(previous.prices), now.terms, previous.prices.month);
  return prices && differencesBetween(previous.prices, prices).length === 0
    ? { ...previous, terms: now.terms }
    : previous;
}

/** The standard household, or else the first plan that bills by usage alone. */
export function exampleIn({ household, plans }: Figures): Example | undefined {
  if (household) return { plan: household.plan, usage: household.usage };
  const plan = plans.find(billsByUsageAlone);
  return plan && { plan: plan.id, usage: USAGE_WITH_NO_HOUSEHOLD };
}

/** One customer's bill in two months. */
export function billsOf(
  example: Example,
  earlier: Figures,
  later: Figures,
): Record<"before" | "after", Amount> | undefined {
  const { usage } = example;
  const plan = planIn(later.plans, example.plan);
  const earlierPlan = counterpartOf(plan, later, earlier);
  if (!earlierPlan) return undefined;
  return { before: monthlyCharge(earlierPlan, earlier, usage).text, after: monthlyCharge(plan, later, usage).text };
}

export function addsUp(breakdown: Breakdown, previous: Figures, now: Figures): boolean {
  const bills = billsOf(breakdown, previous, now);
  return bills !== undefined && sum([bills.before, ...breakdown.parts.map(({ amount }) => amount)]).eq(bills.after);
}

export const PART_NAMES: Record<PartCause, string> = {
  fuel: "原料価格の変動",
  subsidy: "国の支援の増減",
  deductions: "値引きの増減",
  season: "季節の切り替え",
  revision: "料金の改定など",
};

/** "10 m³: +147 yen (fuel +97, revision +50)". */
export function describeBreakdown({ usage, parts }: Breakdown): Words {
  if (parts.length === 0) return { en: `${usage} m³: no change`, ja: `月${usage}m³で、前月と同額` };
  const total = signed(plain(sum(parts.map(({ amount }) => amount))));
  const each = listed(
    parts.map(({ cause, amount }) => ({
      en: `${cause} ${signed(amount)}`,
      ja: `${PART_NAMES[cause]} ${signed(amount)}円`,
    })),
  );
  return {
    en: `${usage} m³: ${total} yen (${each.en})`,
    ja: `月${usage}m³で、前月比 ${total}円（${each.ja}）`.replaceAll("-", "△"),
  };
}
