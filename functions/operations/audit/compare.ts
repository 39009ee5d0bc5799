import { type AreaBook } from "../../adjust/area-book.ts";
import { addMonths, type Month, monthText } from "../../core/calendar.ts";
import { type Amount, exact } from "../../core/decimal.ts";
import { type Message, sentences } from "../../core/language.ts";
import { distinct, present } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { withoutQualifiers } from "../../input/qualifiers/reading.ts";
import { type TaxClaim } from "../../input/qualifiers/wanted.ts";
import { choices, suggestion } from "../../input/suggestion.ts";
import { headerKey } from "../../input/tables/cells.ts";
import { inputsOf, isReferenceOnly } from "../../pricing/figures.ts";
import { shifted } from "../../pricing/formula/needs.ts";
import { type FigureSource, firstOf, gather, readingsOf } from "../../pricing/formula/source.ts";
import { ratesOf } from "../../pricing/plans.ts";
import { type FuelPrice, type PricedMonth, type PricedPlan, type PricedTier } from "../../pricing/priced-month.ts";
import { type FuelBook } from "../../statistics/fuel-book.ts";
import { requireVersion } from "../../tariff/area.ts";
import { type Cause, causeOf, isPriceOf } from "./mistakes.ts";
import { type AuditRow } from "./table.ts";

export interface Mismatch {
  month: Month;
  plan: string;
  tier: string;
  found: Amount;
  expected: Amount;
  cause: Cause;
}

export interface Audit {
  checked: number;
  mismatches: Mismatch[];
  /** Where `revised` is true the retailer may be right, and our figure wrong. */
  months: { month: Month; bases: FuelPrice["basis"][]; revised: boolean }[];
  /** Months that cannot be priced, so that their rows were not checked. */
  unchecked: { month: Month; reason: Message }[];
}

/** Holds a retailer's own unit prices against today's tariffs. */
export function compareWithTariff(book: AreaBook, rows: readonly AuditRow[]): Audit {
  const { area, inputs } = book;
  const quotes = new Map<Month, PricedMonth | Refusal>();
  const pricesIn = (month: Month): PricedMonth | undefined => {
    const prices = quotes.get(month) ?? attempt(() => book.price(month).prices);
    quotes.set(month, prices);
    return prices instanceof Refusal ? undefined : prices;
  };
  const checked = rows.flatMap((row) => {
    const prices = pricesIn(row.month);
    return prices ? [{ ...row, prices, ...identify(row, prices) }] : [];
  });
  const audited = [...quotes].sort(([a], [b]) => a.localeCompare(b));
  const foundAt = new Map(checked.map(({ month, plan, tier, found }) => [`${month} ${plan.id} ${tier.id}`, found]));

  const mismatches = checked.flatMap(({ month, prices, plan, tier, found, tax }): Mismatch[] => {
    const expected = priceOnSide(tier, tax);
    if (tax ? exact(expected).eq(found) : isPriceOf(tier, found)) return [];
    const terms = requireVersion(area, month);
    const before = addMonths(month, -1);
    const previous = pricesIn(before)
      ?.plans.filter(({ id }) => id === plan.id)
      .flatMap(ratesOf)
      .find(({ id }) => id === tier.id);
    const usedBefore = foundAt.get(`${before} ${plan.id} ${tier.id}`);
    const cause = causeOf({
      input: { area, month, terms, fuels: prices.fuels, inputs: prices.inputs, subsidy: prices.subsidy },
      plan: plan.id,
      tier: tier.id,
      found,
      neighbours: [-1, 1].map((step) =>
        gather(firstOf(shiftedFigures(inputs.book, step), readingsOf(prices)), terms, month),
      ),
      previousPrices: present(previous?.unitPriceBeforeTax ?? previous?.unitPrice, usedBefore),
    });
    return [{ month, plan: plan.id, tier: tier.id, found, expected, cause }];
  });

  const audit: Audit = { checked: checked.length, mismatches, months: [], unchecked: [] };
  for (const [month, prices] of audited) {
    if (prices instanceof Refusal) audit.unchecked.push({ month, reason: prices.reason });
    else audit.months.push({ month, bases: basesOf(prices), revised: isReferenceOnly(prices) });
  }
  return audit;
}

function priceOnSide({ unitPrice, unitPriceBeforeTax }: PricedTier, tax: TaxClaim | undefined): Amount {
  if (tax?.side !== "excluded") return unitPrice;
  if (unitPriceBeforeTax !== undefined) return unitPriceBeforeTax;
  throw tax.refuse({
    en: "This area's unit prices are set with tax. Give those.",
    ja: "この区域の単位料金は、税込で定められています。税込の金額を入力してください。",
  });
}

function basesOf(prices: PricedMonth): FuelPrice["basis"][] {
  return distinct(inputsOf(prices).flatMap(({ basis }) => basis ?? []));
}

/** Gives another month's figures in place of those that are asked for. */
function shiftedFigures(book: FuelBook, months: number): FigureSource {
  return (need) => {
    const reading = need.kind === "subsidy" ? undefined : book.read(shifted(need, months));
    return reading && { ...reading, ...need };
  };
}

/** A plan goes by its id or its name, and a tier by its id, in any case or width. */
function identify(row: AuditRow, { month, plans }: PricedMonth): { plan: PricedPlan; tier: PricedTier } {
  const planKey = headerKey(row.plan.text);
  const plan =
    plans.find(({ id }) => headerKey(id) === planKey) ?? plans.find(({ name }) => headerKey(name) === planKey);
  if (!plan) {
    const ids = plans.map(({ id }) => id);
    const found = { en: `${month} has no such plan.`, ja: `${monthText(month)}検針分に、このプランはありません。` };
    throw row.plan.refuse(sentences(found, suggestion(planKey, ids)));
  }
  const tierKey = headerKey(withoutQualifiers(row.tier.text, "band")).replace("()", "");
  const place = plan.blocks && /^(?:第|block)?(\d+)(?:段階?目?)?$/.exec(tierKey)?.[1];
  const tier = ratesOf(plan).find(
    ({ id }, index) =>
      [headerKey(id), `料金表${headerKey(id)}`, `${headerKey(id)}表`].includes(tierKey) || place === String(index + 1),
  );
  if (tier) return { plan, tier };
  const found = { en: "The plan has no such tier.", ja: "そのプランに、この料金表はありません。" };
  throw row.tier.refuse(sentences(found, choices(ratesOf(plan).map(({ id }) => id))));
}
