import { type AreaBook } from "../../adjust/area-book.ts";
import { addMonths, type Month, monthText } from "../../core/calendar.ts";
import { type Amount, exact } from "../../core/decimal.ts";
import { listed, type Message, sentences } from "../../core/language.ts";
import { distinct, present } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { withoutQualifiers } from "../../input/qualifiers/reading.ts";
import { type TaxClaim } from "../../input/qualifiers/wanted.ts";
import { choices, suggestion } from "../../input/suggestion.ts";
import { headerKey } from "../../input/tables/cells.ts";
import { columnLetters } from "../../input/tables/sheet.ts";
import { resultDifferences } from "../../pricing/changes/results.ts";
import { inputsOf, isReferenceOnly } from "../../pricing/figures.ts";
import { isFuel, shifted } from "../../pricing/formula/needs.ts";
import { type FigureSource, firstOf, gather, readingsOf } from "../../pricing/formula/source.ts";
import { planTitle, ratesOf } from "../../pricing/plans.ts";
import { type FuelPrice, type PricedMonth, type PricedPlan, type PricedTier } from "../../pricing/priced-month.ts";
import { FUELS } from "../../pricing/terms.ts";
import { type FuelBook } from "../../statistics/fuel-book.ts";
import { requireVersion } from "../../tariff/area.ts";
import { type FuelSwap, isPriceOf, type Mistake, mistakeIn } from "./mistakes.ts";
import { type AuditRow } from "./rows.ts";

export interface Mismatch extends Mistake {
  month: Month;
  plan: string;
  tier: string;
  found: Amount;
  expected: Amount;
}

export interface Audit {
  checked: number;
  mismatches: Mismatch[];
  /** The tiers that the table lacks, in the months that it has. */
  absent: Pick<Mismatch, "month" | "plan" | "tier">[];
  /** Where `revised` is true the retailer may be right, and our figure wrong. */
  months: { month: Month; bases: FuelPrice["basis"][]; revised: boolean }[];
  /** Months that were published at other prices than those that were checked. */
  outdated: Month[];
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
    const mistake = mistakeIn({
      input: { area, month, terms, fuels: prices.fuels, inputs: prices.inputs, subsidy: prices.subsidy },
      plan: plan.id,
      tier: tier.id,
      found,
      neighbours: [-1, 1].map((step) =>
        gather(firstOf(shiftedFigures(inputs.book, step), readingsOf(prices)), terms, month),
      ),
      otherFuels: swapsIn(prices).map((swap) => ({
        ...swap,
        figures: gather(firstOf(swappedFigures(inputs.book, swap), readingsOf(prices)), terms, month),
      })),
      previousPrices: present(previous?.unitPriceBeforeTax ?? previous?.unitPrice, usedBefore),
    });
    return [{ month, plan: plan.id, tier: tier.id, found, expected, ...mistake }];
  });

  const audit: Audit = { checked: checked.length, mismatches, absent: [], outdated: [], months: [], unchecked: [] };
  for (const [month, prices] of audited) {
    if (prices instanceof Refusal) {
      audit.unchecked.push({ month, reason: prices.reason });
      continue;
    }
    audit.months.push({ month, bases: basesOf(prices), revised: isReferenceOnly(prices) });
    const published = book.records.get(month)?.prices;
    if (published && resultDifferences(published, prices).some(({ name }) => name === "unitPrice"))
      audit.outdated.push(month);
    const tiers = prices.plans.flatMap((plan) => ratesOf(plan).map(({ id }) => ({ month, plan: plan.id, tier: id })));
    audit.absent.push(...tiers.filter(({ plan, tier }) => !foundAt.has(`${month} ${plan} ${tier}`)));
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

function swapsIn(prices: PricedMonth): FuelSwap[] {
  const fuels = distinct(inputsOf(prices).map(({ name }) => name)).filter(isFuel);
  return fuels.flatMap((tariff) => FUELS.filter((used) => used !== tariff).map((used) => ({ tariff, used })));
}

function swappedFigures(book: FuelBook, { tariff, used }: FuelSwap): FigureSource {
  return (need) => {
    const reading = need.name === tariff ? book.read({ ...need, name: used }) : undefined;
    return reading && { ...reading, ...need };
  };
}

/** By its id or its name, in any case or width. An area's only plan need not be named. */
function planOf({ plan: label }: AuditRow, { name, month, plans }: PricedMonth): PricedPlan {
  const key = headerKey(label.text);
  const [only, another] = plans;
  if ((key === "" || label.isCarried) && only && !another) return only;
  const plan =
    plans.find(({ id }) => headerKey(id) === key) ??
    plans.find((each) => [each.name, planTitle(each)].map(headerKey).includes(key));
  if (plan) return plan;
  const names = listed(plans.map((each) => each.name)).ja || "なし";
  const unnamed = {
    en: `Say which plan of ${name} this is, in a column "plan" (契約種別).`,
    ja: `${name}のどの契約種別かが分かりません。「契約種別」の列に入力してください（登録されている契約種別：${names}）。`,
  };
  const unknown = {
    en: `${month} has no such plan. ${
      suggestion(
        key,
        plans.map(({ id }) => id),
      ).en
    }`,
    ja: `${name}の${monthText(month)}検針分に、この契約種別はありません（登録されている契約種別：${names}）。`,
  };
  throw label.refuse(key === "" ? unnamed : unknown);
}

/** A tier goes by its id, in any case or width, and a block by its place too. */
function identify(row: AuditRow, prices: PricedMonth): { plan: PricedPlan; tier: PricedTier } {
  const plan = planOf(row, prices);
  const tierKey = headerKey(withoutQualifiers(row.tier.text, "band")).replace("()", "");
  const place = plan.blocks && /^(?:第|block)?(\d+)(?:段階?目?)?$/.exec(tierKey)?.[1];
  const tier = ratesOf(plan).find(
    ({ id }, index, { length }) =>
      (tierKey === "" && length === 1) ||
      [headerKey(id), `料金表${headerKey(id)}`, `${headerKey(id)}表`].includes(tierKey) ||
      place === String(index + 1) ||
      (plan.blocks && tierKey === headerKey(columnLetters(index + 1))),
  );
  if (tier) return { plan, tier };
  const found = {
    en: "The plan has no such tier.",
    ja: `${prices.name}の「${plan.name}」に、この料金表はありません。`,
  };
  throw row.tier.refuse(sentences(found, choices(ratesOf(plan).map(({ id }) => id))));
}
