import { type Amount, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { listFuelPrices } from "../figures.ts";
import { listTiersOrBlocks } from "../plans.ts";
import { type FigureCaption, type Figures, type PricedPlan } from "../priced-month-schema.ts";
import { type PlanDiscount } from "../terms.ts";
import { diffNestedValues, flattenToLeafValues, isDecimalString } from "./deep-diff.ts";

// Finds the figures that differ between two pricings of a month, such as the published one and a correction.

/** Identifies one figure of a notice, with the plan and tier that it belongs to, if any. */
export interface PublishedFigureName {
  name: string;
  plan?: string;
  tier?: string;
  /** The figure's label and unit, if the tariff gives the figure its own name. */
  caption?: FigureCaption;
}

/** A figure that differs between two pricings. `before` or `after` is null if that pricing has no such figure. */
export interface PublishedFigureDifference extends PublishedFigureName {
  before: Amount | null;
  after: Amount | null;
}

interface PublishedFigure extends PublishedFigureName {
  amount: Amount | null | undefined;
}

/**
 * Ids and names are not figures, even if they look like numbers. The unit prices before tax and before the subsidy
 * would only repeat a change in `unitPrice`.
 */
const KEYS_EXCLUDED_FROM_COMPARISON = ["id", "name", "season", "unitPriceBeforeTax", "unitPriceBeforeSubsidy"];

/** Compares every amount that a notice shows: the month's results, and the price tables that they came from. */
export function diffPublishedFigures(earlier: Figures, later: Figures): PublishedFigureDifference[] {
  return diffFigures(earlier, later, listPriceTableFigures);
}

/** Compares only the amounts that gencho calculates or looks up, and not those that are copied from the version. */
export function diffCalculatedFigures(earlier: Figures, later: Figures): PublishedFigureDifference[] {
  return diffFigures(earlier, later, (figures) =>
    listPriceTableFigures(figures).filter(({ name }) => name === "unitPrice" || name === "householdCharge"),
  );
}

/** Compares the adjustment's figures, and those figures of the price tables that `selectTableFigures` gives. */
function diffFigures(
  earlier: Figures,
  later: Figures,
  selectTableFigures: (figures: Figures) => PublishedFigure[],
): PublishedFigureDifference[] {
  // Listing a table's figures is slow, and nearly every month that `status` prices again has unchanged tables.
  const hasSameTables = serialisePriceTables(earlier) === serialisePriceTables(later);
  const names = new Map<string, PublishedFigureName>();
  const indexAmountsByName = (figures: Figures): object => {
    const tableFigures = hasSameTables ? [] : selectTableFigures(figures);
    const entries = [...listAdjustmentFigures(figures), ...tableFigures].map(({ amount, ...name }) => {
      const key = JSON.stringify([name.plan, name.tier, name.caption?.window, name.name]);
      if (!names.has(key)) names.set(key, name);
      return [key, amount];
    });
    return Object.fromEntries(entries);
  };
  return diffNestedValues(indexAmountsByName(earlier), indexAmountsByName(later)).flatMap(({ path, before, after }) => {
    const name = names.get(path.join());
    return name ? { ...name, before, after } : [];
  });
}

/** Lists the formula's inputs and results, from the fuel prices to the net adjustment. */
function listAdjustmentFigures(figures: Figures): PublishedFigure[] {
  const { inputs = [], averagePrice, priceChange, adjustment, subsidy, netAdjustment } = figures;
  const results = { averagePrice, priceChange, adjustment, subsidy: subsidy?.yenPerM3 ?? "0", netAdjustment };
  return [
    ...listFuelPrices(figures).map(([name, { price }]) => ({ name, amount: price })),
    ...inputs
      .filter(({ earlier }) => !earlier)
      .map(({ name, label, unit, window, price }) => ({ name, caption: { label, unit, window }, amount: price })),
    ...listFiguresInNestedData(results),
  ];
}

/** Serialises everything that `listPriceTableFigures` reads. */
function serialisePriceTables({ plans, reliefs, household }: Figures): string {
  return JSON.stringify([plans, reliefs, household]);
}

/** Lists the reliefs, every plan's amounts, and the standard household's usage and bill. */
function listPriceTableFigures({ plans, reliefs = [], household }: Figures): PublishedFigure[] {
  return [
    ...reliefs.map(({ label, amount }, index) => ({
      name: `relief${index + 1}`,
      caption: { label, unit: "円" },
      amount,
    })),
    ...plans.flatMap((plan) => listPricePlanFigures(plan).map((figure) => ({ ...figure, plan: plan.id }))),
    ...listFiguresInNestedData({ householdUsage: household?.usage, householdCharge: household?.charge }),
  ];
}

function listPricePlanFigures(plan: PricedPlan): PublishedFigure[] {
  const { tiers, blocks, basicCharge, discounts = [], ...rest } = plan;
  return [
    ...listFiguresInNestedData(rest),
    ...discounts.flatMap(listDiscountFigures),
    ...listTiersOrBlocks(plan).flatMap((row) =>
      listFiguresInNestedData(row).map((figure) => ({ ...figure, tier: row.id })),
    ),
  ];
}

function listDiscountFigures({ id, name: label, rate, max, amount }: PlanDiscount): PublishedFigure[] {
  return [
    {
      name: `discounts.${id}.percent`,
      caption: { label, unit: "%" },
      amount: rate && formatDecimal(toDecimal(rate).times(100)),
    },
    { name: `discounts.${id}.max`, caption: { label: `${label}の上限`, unit: "円" }, amount: max },
    { name: `discounts.${id}.amount`, caption: { label, unit: "円" }, amount },
  ];
}

function listFiguresInNestedData(data: object): PublishedFigure[] {
  return flattenToLeafValues(data)
    .map(({ path, value }) => ({ name: path.at(-1) ?? "", amount: value }))
    .filter(({ name, amount }) => isDecimalString(amount) && !KEYS_EXCLUDED_FROM_COMPARISON.includes(name));
}
