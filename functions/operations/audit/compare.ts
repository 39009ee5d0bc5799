import { addMonths, type Month } from "../../core/calendar.ts";
import { type Amount, toDecimal } from "../../core/decimal.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { type Message } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { type TaxInclusion } from "../../input/tables/words/qualifiers.ts";
import { diffCalculatedFigures } from "../../pricing/changes/price-differences.ts";
import { listFormulaInputs, usesRevisedStatistics } from "../../pricing/figures.ts";
import {
  chainFigureSources,
  createFigureSourceFromPrices,
  type FigureSource,
  gatherPricingInputs,
} from "../../pricing/formula/figure-source.ts";
import { type FormulaInputs } from "../../pricing/formula/input-lookup.ts";
import { isFuel, shiftNeededFigureByMonths } from "../../pricing/formula/needs.ts";
import { listTiersOrBlocks } from "../../pricing/plans.ts";
import { type FuelPrice, type PricedMonth } from "../../pricing/priced-month-schema.ts";
import { FUELS } from "../../pricing/terms.ts";
import { type FuelPriceLookup } from "../../statistics/price-lookup/fuel-price-lookup.ts";
import { requireTariffVersionForMonth } from "../../tariff/area.ts";
import { type MatchedAreaRows } from "./match-rows.ts";
import {
  diagnosePricingMistake,
  getUnitPriceOnTaxSide,
  type PricingMistake,
  type WrongFuelMistake,
} from "./mistakes.ts";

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
  /** How many rows of the file those prices stand in. */
  checkedRows: number;
  mismatches: UnitPriceMismatch[];
  /** Why each price that belongs to no plan or tier of the area was not checked. */
  unmatched: Message[];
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
 * mismatch. `assumedSide` is the side of the tax for prices that have no label.
 */
export function compareUnitPricesWithTariff(
  { pricer, checkedRows, unmatched, auditedMonths, tryPriceMonth }: MatchedAreaRows,
  assumedSide: TaxInclusion,
): UnitPriceAudit {
  const { area, inputs } = pricer;
  const retailerPrices = new Map(
    checkedRows.map(({ month, plan, tier, found }) => [`${month} ${plan.id} ${tier.id}`, found]),
  );

  const mismatches = checkedRows.flatMap(({ month, prices, plan, tier, found, tax }): UnitPriceMismatch[] => {
    const side = tax?.side ?? assumedSide;
    const expected = getUnitPriceOnTaxSide(tier, side);
    if (toDecimal(expected).eq(found)) return [];
    const terms = requireTariffVersionForMonth(area, month);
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
      side,
      lastMonthsPrice: previousTier && getUnitPriceOnTaxSide(previousTier, side),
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
    checkedRows: listDistinct(checkedRows.map(({ rowId }) => rowId)).length,
    unmatched,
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

function listFuelPriceBases(prices: PricedMonth): FuelPrice["basis"][] {
  return listDistinct(listFormulaInputs(prices).flatMap(({ basis }) => basis ?? []));
}

/** Creates a source that answers with another month's figures, to test whether the retailer used the wrong window. */
function createMonthShiftedFigureSource(fuelPrices: FuelPriceLookup, months: number): FigureSource {
  return (need) => {
    const reading =
      need.kind === "subsidy" ? undefined : fuelPrices.findReading(shiftNeededFigureByMonths(need, months));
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
