import { type AreaPricer } from "../../adjust/area-pricer.ts";
import { addMonths, formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { type Amount, toDecimal } from "../../core/decimal.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { joinSentences, joinWithCommas, type Message } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { removeQualifierWords } from "../../input/qualifiers/classify-words.ts";
import { type StatedTaxInclusion } from "../../input/qualifiers/figure-expectations.ts";
import { describeValidChoices, suggestClosestName } from "../../input/suggestion.ts";
import { normaliseHeading } from "../../input/tables/cell-text.ts";
import { toExcelColumnLetters } from "../../input/tables/sheet.ts";
import { diffCalculatedFigures } from "../../pricing/changes/price-differences.ts";
import { listFormulaInputs, usesRevisedStatistics } from "../../pricing/figures.ts";
import {
  chainFigureSources,
  createFigureSourceFromPrices,
  type FigureSource,
  gatherPricingInputs,
} from "../../pricing/formula/figure-source.ts";
import { type FormulaInputs } from "../../pricing/formula/input-lookup.ts";
import { isFuel, shiftNeedByMonths } from "../../pricing/formula/needs.ts";
import { formatPlanTitle, listTiersOrBlocks } from "../../pricing/plans.ts";
import {
  type FuelPrice,
  type PricedMonth,
  type PricedPlan,
  type PricedTier,
} from "../../pricing/priced-month-schema.ts";
import { FUELS } from "../../pricing/terms.ts";
import { type FuelPriceLookup } from "../../statistics/price-lookup/fuel-price-lookup.ts";
import { requireVersionForMonth } from "../../tariff/area.ts";
import {
  diagnosePricingMistake,
  matchesTierUnitPrice,
  type PricingMistake,
  type WrongFuelMistake,
} from "./mistakes.ts";
import { type AuditedPriceRow } from "./rows.ts";

/** A unit price in the retailer's table that differs from gencho's, with the likely cause. */
export interface UnitPriceMismatch extends PricingMistake {
  month: Month;
  plan: string;
  tier: string;
  /** The price in the retailer's table. */
  found: Amount;
  /** The price that gencho calculates. */
  expected: Amount;
}

/** The result of checking one area's rows of an audit table. */
export interface UnitPriceAudit {
  /** How many unit prices were compared. */
  checked: number;
  mismatches: UnitPriceMismatch[];
  /** The tiers that the tariff has in the table's months, and that the table does not list. */
  absent: Pick<UnitPriceMismatch, "month" | "plan" | "tier">[];
  /**
   * The kinds of fuel price that each month was priced from. Where `revised` is true, only revised statistics were
   * available, so the retailer may be right and gencho wrong.
   */
  months: { month: Month; bases: FuelPrice["basis"][]; revised: boolean }[];
  /** The months that were published at other prices than today's tariffs give. The audit used today's. */
  outdated: Month[];
  /** The months that cannot be priced, so that their rows were not checked. */
  unchecked: { month: Month; reason: Message }[];
}

/**
 * Compares the unit prices that a retailer calculated with those that today's tariffs give, and diagnoses each
 * mismatch.
 */
export function compareUnitPricesWithTariff(pricer: AreaPricer, rows: readonly AuditedPriceRow[]): UnitPriceAudit {
  const { area, inputs } = pricer;
  const pricesByMonth = new Map<Month, PricedMonth | Refusal>();
  const tryPriceMonth = (month: Month): PricedMonth | undefined => {
    const prices = pricesByMonth.get(month) ?? catchRefusal(() => pricer.priceMeterMonth(month).prices);
    pricesByMonth.set(month, prices);
    return prices instanceof Refusal ? undefined : prices;
  };
  const checkedRows = rows.flatMap((row) => {
    const prices = tryPriceMonth(row.month);
    return prices ? [{ ...row, prices, ...identifyPlanAndTier(row, prices) }] : [];
  });
  // This copy is taken before the diagnosis below prices earlier months, which are not part of the audit.
  const auditedMonths = [...pricesByMonth].sort(([a], [b]) => a.localeCompare(b));
  const retailerPrices = new Map(
    checkedRows.map(({ month, plan, tier, found }) => [`${month} ${plan.id} ${tier.id}`, found]),
  );

  const mismatches = checkedRows.flatMap(({ month, prices, plan, tier, found, tax }): UnitPriceMismatch[] => {
    const expected = getComparableUnitPrice(tier, tax);
    if (tax ? toDecimal(expected).eq(found) : matchesTierUnitPrice(tier, found)) return [];
    const terms = requireVersionForMonth(area, month);
    const previousMonth = addMonths(month, -1);
    const previousTier = tryPriceMonth(previousMonth)
      ?.plans.filter(({ id }) => id === plan.id)
      .flatMap(listTiersOrBlocks)
      .find(({ id }) => id === tier.id);
    const retailerPreviousPrice = retailerPrices.get(`${previousMonth} ${plan.id} ${tier.id}`);
    const gatherInputs = (preferred: FigureSource): FormulaInputs =>
      gatherPricingInputs(chainFigureSources(preferred, createFigureSourceFromPrices(prices)), terms, month);
    const mistake = diagnosePricingMistake({
      input: { area, month, terms, fuels: prices.fuels, inputs: prices.inputs, subsidy: prices.subsidy },
      plan: plan.id,
      tier: tier.id,
      found,
      adjacentMonths: [-1, 1].map((step) => gatherInputs(createMonthShiftedFigureSource(inputs.fuelPrices, step))),
      otherFuels: listPossibleWrongFuelMistakes(prices).map((swap) => ({
        ...swap,
        figures: gatherInputs(createWrongFuelFigureSource(inputs.fuelPrices, swap)),
      })),
      previousPrices: keepTruthy(previousTier?.unitPriceBeforeTax ?? previousTier?.unitPrice, retailerPreviousPrice),
    });
    return [{ month, plan: plan.id, tier: tier.id, found, expected, ...mistake }];
  });

  const audit: UnitPriceAudit = {
    checked: checkedRows.length,
    mismatches,
    absent: [],
    outdated: [],
    months: [],
    unchecked: [],
  };
  for (const [month, prices] of auditedMonths) {
    if (prices instanceof Refusal) {
      audit.unchecked.push({ month, reason: prices.reason });
      continue;
    }
    audit.months.push({ month, bases: listFuelPriceBases(prices), revised: usesRevisedStatistics(prices) });
    const published = pricer.records.get(month)?.prices;
    if (published && diffCalculatedFigures(published, prices).some(({ name }) => name === "unitPrice"))
      audit.outdated.push(month);
    const tiers = prices.plans.flatMap((plan) =>
      listTiersOrBlocks(plan).map(({ id }) => ({ month, plan: plan.id, tier: id })),
    );
    audit.absent.push(...tiers.filter(({ plan, tier }) => !retailerPrices.has(`${month} ${plan} ${tier}`)));
  }
  return audit;
}

/**
 * Gives the tier's price before tax if the table says that its prices are before tax, and otherwise the price with tax.
 */
function getComparableUnitPrice(
  { unitPrice, unitPriceBeforeTax }: PricedTier,
  tax: StatedTaxInclusion | undefined,
): Amount {
  if (tax?.side !== "excluded") return unitPrice;
  if (unitPriceBeforeTax !== undefined) return unitPriceBeforeTax;
  throw tax.refuse({
    en: "This area's unit prices are set with tax. Give those.",
    ja: "この区域の単位料金は、税込で定められています。税込の金額を入力してください。",
  });
}

function listFuelPriceBases(prices: PricedMonth): FuelPrice["basis"][] {
  return listDistinct(listFormulaInputs(prices).flatMap(({ basis }) => basis ?? []));
}

/** Creates a source that answers with another month's figures, to test whether the retailer used the wrong window. */
function createMonthShiftedFigureSource(fuelPrices: FuelPriceLookup, months: number): FigureSource {
  return (need) => {
    const reading = need.kind === "subsidy" ? undefined : fuelPrices.findReading(shiftNeedByMonths(need, months));
    return reading && { ...reading, ...need };
  };
}

function listPossibleWrongFuelMistakes(prices: PricedMonth): WrongFuelMistake[] {
  const fuels = listDistinct(listFormulaInputs(prices).map(({ name }) => name)).filter(isFuel);
  return fuels.flatMap((tariff) => FUELS.filter((used) => used !== tariff).map((used) => ({ tariff, used })));
}

/** Creates a source that answers with another fuel's price, to test whether the retailer used the wrong fuel. */
function createWrongFuelFigureSource(fuelPrices: FuelPriceLookup, { tariff, used }: WrongFuelMistake): FigureSource {
  return (need) => {
    const reading = need.name === tariff ? fuelPrices.findReading({ ...need, name: used }) : undefined;
    return reading && { ...reading, ...need };
  };
}

/** Finds a row's plan by its id or name, ignoring case and character width. An area's only plan need not be named. */
function requirePlanForAuditRow({ plan: label }: AuditedPriceRow, { name, month, plans }: PricedMonth): PricedPlan {
  const key = normaliseHeading(label.text);
  const [only, another] = plans;
  if ((key === "" || label.isCarried) && only && !another) return only;
  const plan =
    plans.find(({ id }) => normaliseHeading(id) === key) ??
    plans.find((each) => [each.name, formatPlanTitle(each)].map(normaliseHeading).includes(key));
  if (plan) return plan;
  const names = joinWithCommas(plans.map((each) => each.name)).ja || "なし";
  const missingPlanMessage = {
    en: `Say which plan of ${name} this is, in a column "plan" (契約種別).`,
    ja: `${name}のどの契約種別かが分かりません。「契約種別」の列に入力してください（登録されている契約種別：${names}）。`,
  };
  const planIds = plans.map(({ id }) => id);
  const unknownPlanMessage = {
    en: `${month} has no such plan. ${suggestClosestName(key, planIds).en}`,
    ja: `${name}の${formatJapaneseMonth(month)}検針分に、この契約種別はありません（登録されている契約種別：${names}）。`,
  };
  throw label.refuse(key === "" ? missingPlanMessage : unknownPlanMessage);
}

/**
 * Finds a row's plan and tier, or refuses. A tier matches by its id, ignoring case and character width. A block also
 * matches by its position, such as 2 or B for the second.
 */
function identifyPlanAndTier(row: AuditedPriceRow, prices: PricedMonth): { plan: PricedPlan; tier: PricedTier } {
  const plan = requirePlanForAuditRow(row, prices);
  const tierKey = normaliseHeading(removeQualifierWords(row.tier.text, "band")).replace("()", "");
  const blockNumber = plan.blocks && /^(?:第|block)?(\d+)(?:段階?目?)?$/.exec(tierKey)?.[1];
  const tier = listTiersOrBlocks(plan).find(
    ({ id }, index, { length }) =>
      (tierKey === "" && length === 1) ||
      [normaliseHeading(id), `料金表${normaliseHeading(id)}`, `${normaliseHeading(id)}表`].includes(tierKey) ||
      blockNumber === String(index + 1) ||
      (plan.blocks && tierKey === normaliseHeading(toExcelColumnLetters(index + 1))),
  );
  if (tier) return { plan, tier };
  const problem = {
    en: "The plan has no such tier.",
    ja: `${prices.name}の「${plan.name}」に、この料金表はありません。`,
  };
  throw row.tier.refuse(joinSentences(problem, describeValidChoices(listTiersOrBlocks(plan).map(({ id }) => id))));
}
