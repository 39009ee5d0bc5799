import {
  type Amount,
  formatAtLeastTwoDecimals,
  formatDecimal,
  ONE,
  sumAmounts,
  toDecimal,
} from "../../core/decimal.ts";
import { type YamlPath } from "../../input/yaml/node.ts";
import { formatPricePlanTitle } from "../../pricing/plans.ts";
import { type Formula, FUELS, getAdjustmentFormula, type Plan, type Terms, type Tier } from "../../pricing/terms.ts";

// Finds figures in a version that are valid, but that no real tariff is likely to have. `gencho check` warns of such a
// doubt, and `gencho run` holds the month.

/** Says which tier limit a doubt is about. */
interface TierLimitInTariff {
  /** The plan's name, followed by the season's name if the table belongs to a season. */
  table: string;
  upTo: Amount;
}

/**
 * A sign that a figure of a tariff was mistyped.
 * - weights: the fuels' weights add up to well over 1.
 * - base-price: the base price implies an unlikely fuel price per tonne.
 * - coefficient: the unit price moves too much or too little for each 100 yen a tonne.
 * - tiers-apart: two neighbouring tiers give different bills at their shared limit.
 * - like-blocks: the tiers look as if they were meant to be blocks.
 *
 * `lower` and `upper` are the ids of the two tiers, and `below` and `above` are their bills at the limit.
 */
export type TariffDoubt =
  | { kind: "weights"; total: Amount }
  | { kind: "base-price"; perTonne: Amount }
  | { kind: "coefficient"; slope: Amount }
  | ({ kind: "tiers-apart"; lower: string; upper: string; below: Amount; above: Amount } & TierLimitInTariff)
  | ({ kind: "like-blocks"; below: Amount; above: Amount } & TierLimitInTariff);

export interface TariffDoubtWithPath {
  /** The YAML path of the doubtful figure, relative to its version. */
  path: YamlPath;
  doubt: TariffDoubt;
}

export function findTariffDoubts(terms: Terms): TariffDoubtWithPath[] {
  const formula = getAdjustmentFormula(terms);
  return [...(formula ? findImplausibleFormulaFigures(formula) : []), ...terms.plans.flatMap(findPricePlanTierDoubts)];
}

/**
 * Finds weights, a base price or a coefficient outside the usual range. Real formulas are well inside these bounds, and
 * a misplaced decimal point falls outside them.
 */
function* findImplausibleFormulaFigures(formula: Formula): Generator<TariffDoubtWithPath> {
  const totalWeight = formula.averagePrice ? ONE : sumAmounts(FUELS.flatMap((fuel) => formula.fuels[fuel] ?? []));
  if (totalWeight.isZero()) return;
  if (totalWeight.gt("1.2"))
    yield { path: ["adjustment", "fuels"], doubt: { kind: "weights", total: formatDecimal(totalWeight) } };

  const perTonne = toDecimal(formula.basePrice).div(totalWeight);
  if (perTonne.lt(20_000) || perTonne.gt(250_000))
    yield { path: ["adjustment", "basePrice"], doubt: { kind: "base-price", perTonne: perTonne.toFixed(0) } };

  const perHundredYen = toDecimal(formula.coefficient).times(100).div(formula.perPriceChange);
  const slope = perHundredYen.div(formula.perVolume).toDecimalPlaces(8);
  if (slope.lt("0.03") || slope.gt("0.4"))
    yield { path: ["adjustment", "coefficient"], doubt: { kind: "coefficient", slope: formatDecimal(slope) } };
}

function findPricePlanTierDoubts({ name, tiers = [], seasons = [] }: Plan, index: number): TariffDoubtWithPath[] {
  return [
    ...findTierBoundaryDoubts(tiers, name, ["plans", index, "tiers"]),
    ...seasons.flatMap((season, seasonIndex) => {
      const path = ["plans", index, "seasons", seasonIndex, "tiers"];
      return findTierBoundaryDoubts(season.tiers, formatPricePlanTitle({ name, season: season.name }), path);
    }),
  ];
}

/** The limit between two neighbouring tiers, and what each tier would bill for exactly that usage. */
interface TierBoundary {
  lower: Tier;
  upper: Tier;
  upTo: Amount;
  /** The bill at the limit under the lower tier. */
  below: Amount;
  /** The bill at the limit under the upper tier. */
  above: Amount;
}

/**
 * Finds neighbouring tiers whose bills differ at their shared limit. Tariffs are designed so that both tiers cost the
 * same there, so a difference suggests a mistyped price.
 */
function findTierBoundaryDoubts(tiers: readonly Tier[], table: string, path: YamlPath): TariffDoubtWithPath[] {
  const boundaries = listTierBoundaries(tiers);
  const firstBillDrop = boundaries.find(({ below, above }) => toDecimal(above).lt(below));
  if (firstBillDrop && boundaries.every(isPricedLikeBlocks)) {
    const { upTo, below, above } = firstBillDrop;
    return [{ path, doubt: { kind: "like-blocks", table, upTo, below, above } }];
  }
  return boundaries.flatMap((boundary, index): TariffDoubtWithPath[] => {
    if (billsAgreeAtTierBoundary(boundary)) return [];
    const doubt = {
      ...boundary,
      kind: "tiers-apart",
      table,
      lower: boundary.lower.id,
      upper: boundary.upper.id,
    } as const;
    return [{ path: [...path, index], doubt }];
  });
}

function listTierBoundaries(tiers: readonly Tier[]): TierBoundary[] {
  return tiers.flatMap((lower, index) => {
    const upper = tiers[index + 1];
    const { upTo } = lower;
    if (!upper || upTo === undefined) return [];
    const calculateBillAtLimit = (tier: Tier): Amount =>
      formatAtLeastTwoDecimals(toDecimal(tier.baseUnitPrice).times(upTo).plus(tier.basicCharge));
    return { lower, upper, upTo, below: calculateBillAtLimit(lower), above: calculateBillAtLimit(upper) };
  });
}

/** Tells whether two tiers share one basic charge and the unit price does not rise, which is how blocks are priced. */
function isPricedLikeBlocks({ lower, upper }: TierBoundary): boolean {
  return toDecimal(lower.basicCharge).eq(upper.basicCharge) && toDecimal(upper.baseUnitPrice).lte(lower.baseUnitPrice);
}

/**
 * Tells whether two tiers cost about the same at their limit. Prices are rounded, so the usage at which the bills are
 * equal may be up to 1 m³ from the limit.
 */
function billsAgreeAtTierBoundary({ lower, upper, below, above }: TierBoundary): boolean {
  const tolerance = toDecimal(lower.baseUnitPrice).minus(upper.baseUnitPrice).abs();
  return toDecimal(below).minus(above).abs().lte(tolerance);
}
