import { type Amount, exact, ONE, plain, sum, withSen } from "../core/decimal.ts";
import { type Path } from "../input/yaml/node.ts";
import { planTitle } from "../pricing/plans.ts";
import { type Formula, FUELS, formulaOf, type Plan, type Terms, type Tier } from "../pricing/terms.ts";

// Figures of a version that load, but that no real tariff is likely to have. `check` warns of them, and `run` holds.

/** The plan's name, with the season's where it has one. */
interface OfATable {
  table: string;
  upTo: Amount;
}

export type TariffDoubt =
  | { kind: "weights"; total: Amount }
  | { kind: "base-price"; perTonne: Amount }
  | { kind: "coefficient"; slope: Amount }
  | ({ kind: "tiers-apart"; lower: string; upper: string; below: Amount; above: Amount } & OfATable)
  | ({ kind: "like-blocks"; below: Amount; above: Amount } & OfATable);

export interface PlacedDoubt {
  /** Within the version, as its file has it. */
  path: Path;
  doubt: TariffDoubt;
}

export function doubtsAbout(terms: Terms): PlacedDoubt[] {
  const formula = formulaOf(terms);
  return [...(formula ? formulaDoubts(formula) : []), ...terms.plans.flatMap(planDoubts)];
}

/** Real formulas lie well inside these bounds, and a slipped decimal point lies outside. */
function* formulaDoubts(formula: Formula): Generator<PlacedDoubt> {
  const weights = formula.averagePrice ? ONE : sum(FUELS.flatMap((fuel) => formula.fuels[fuel] ?? []));
  if (weights.isZero()) return;
  if (weights.gt("1.2")) yield { path: ["adjustment", "fuels"], doubt: { kind: "weights", total: plain(weights) } };

  const perTonne = exact(formula.basePrice).div(weights);
  if (perTonne.lt(20_000) || perTonne.gt(250_000))
    yield { path: ["adjustment", "basePrice"], doubt: { kind: "base-price", perTonne: perTonne.toFixed(0) } };

  const perHundredYen = exact(formula.coefficient).times(100).div(formula.perPriceChange);
  const slope = perHundredYen.div(formula.perVolume).toDecimalPlaces(8);
  if (slope.lt("0.03") || slope.gt("0.4"))
    yield { path: ["adjustment", "coefficient"], doubt: { kind: "coefficient", slope: plain(slope) } };
}

function planDoubts({ name, tiers = [], seasons = [] }: Plan, index: number): PlacedDoubt[] {
  return [
    ...tableDoubts(tiers, name, ["plans", index, "tiers"]),
    ...seasons.flatMap((season, at) =>
      tableDoubts(season.tiers, planTitle({ name, season: season.name }), ["plans", index, "seasons", at, "tiers"]),
    ),
  ];
}

/** Two tiers, and what each would bill at the limit between them. */
interface Meeting {
  lower: Tier;
  upper: Tier;
  upTo: Amount;
  below: Amount;
  above: Amount;
}

/** Tariffs are drawn up so that two tiers cost the same at their limit. A mistyped price moves that point. */
function tableDoubts(tiers: readonly Tier[], table: string, path: Path): PlacedDoubt[] {
  const meetings = meetingsOf(tiers);
  const firstFall = meetings.find(({ below, above }) => exact(above).lt(below));
  if (firstFall && meetings.every(sharesItsBasicCharge)) {
    const { upTo, below, above } = firstFall;
    return [{ path, doubt: { kind: "like-blocks", table, upTo, below, above } }];
  }
  return meetings.flatMap((meeting, index): PlacedDoubt[] => {
    if (meets(meeting)) return [];
    const doubt = { ...meeting, kind: "tiers-apart", table, lower: meeting.lower.id, upper: meeting.upper.id } as const;
    return [{ path: [...path, index], doubt }];
  });
}

function meetingsOf(tiers: readonly Tier[]): Meeting[] {
  return tiers.flatMap((lower, index) => {
    const upper = tiers[index + 1];
    const { upTo } = lower;
    if (!upper || upTo === undefined) return [];
    const billOn = (tier: Tier): Amount => withSen(exact(tier.baseUnitPrice).times(upTo).plus(tier.basicCharge));
    return { lower, upper, upTo, below: billOn(lower), above: billOn(upper) };
  });
}

/** As blocks do, whose prices never rise. */
function sharesItsBasicCharge({ lower, upper }: Meeting): boolean {
  return exact(lower.basicCharge).eq(upper.basicCharge) && exact(upper.baseUnitPrice).lte(lower.baseUnitPrice);
}

/** The two may meet up to 1 m³ from the limit, since prices are rounded. */
function meets({ lower, upper, below, above }: Meeting): boolean {
  const leeway = exact(lower.baseUnitPrice).minus(upper.baseUnitPrice).abs();
  return exact(below).minus(above).abs().lte(leeway);
}
