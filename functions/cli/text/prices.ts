import { grouped } from "../../pricing/decimal.ts";
import { type Difference, fuelPricesIn, isReferenceOnly } from "../../pricing/figures.ts";
import type { Figures, PricedMonth, PricedPlan } from "../../pricing/priced-month.ts";
import { figure, lines, paragraphs, table, workingText } from "./layout.ts";

export const SAMPLE_CAVEAT = "Sample: this is not the retailer's own notice.";

export function headingOf(prices: PricedMonth): string {
  return lines(`${prices.name} (${prices.area}), meter month ${prices.month}`, ...caveatsOf(prices));
}

function caveatsOf(prices: PricedMonth): string[] {
  return [
    ...(prices.sample ? [SAMPLE_CAVEAT] : []),
    ...(isReferenceOnly(prices)
      ? ["For reference only (参考値): revised statistics seldom equal what was billed."]
      : []),
    ...prices.assumptions.map((assumption) => `Assumed: ${assumption}`),
    ...(prices.subsidy?.confirmed === false
      ? [`Assumed: an unconfirmed subsidy of ${prices.subsidy.yenPerM3} yen per m³.`]
      : []),
  ];
}

function fuelsText(prices: Figures): string {
  if (!prices.window) return "Fixed prices: there is no fuel cost adjustment.";
  const rows = fuelPricesIn(prices).map(([fuel, { price, basis }]) => [fuel, grouped(price), basis]);
  return `Fuel prices, ${prices.window.from} to ${prices.window.to}\n${table([["Fuel", "Yen a tonne", "Basis"], ...rows])}`;
}

function planText({ id, name, season, tiers }: PricedPlan, { tax }: Figures): string {
  const beforeTax = tax.prices === "excluded";
  const rows = tiers.map((tier) => [
    tier.id,
    ...[
      tier.upTo,
      tier.basicCharge,
      tier.baseUnitPrice,
      ...(beforeTax ? [tier.unitPriceBeforeTax] : []),
      tier.unitPrice,
    ].map(figure),
  ]);
  const header = [
    "Tier",
    "Up to m³",
    "Basic charge",
    "Base unit price",
    ...(beforeTax ? ["Before tax"] : []),
    "Unit price",
  ];
  return `${name} (${id})${season ? `, ${season}` : ""}\n${table([header, ...rows])}`;
}

export function pricesText(prices: PricedMonth): string {
  const { household } = prices;
  const fuelSteps = fuelPricesIn(prices).flatMap(([fuel, { step }]) => (step ? [{ ...step, name: fuel }] : []));
  return paragraphs(
    headingOf(prices),
    fuelsText(prices),
    lines(
      prices.adjustment !== null && `Adjustment: ${prices.adjustment} yen per ${prices.perVolume} m³`,
      `Net of deductions and subsidy: ${prices.netAdjustment} yen per m³`,
      household && `Standard household, ${household.usage} m³: ${grouped(household.charge)} yen`,
    ),
    ...prices.plans.map((plan) => planText(plan, prices)),
    workingText([...fuelSteps, ...prices.steps]),
  );
}

export function differencesText(differences: readonly Difference[]): string {
  const rows = differences.map(({ name, plan, tier, before, after }) => [
    [plan, tier, name].filter(Boolean).join(" "),
    figure(before),
    figure(after),
  ]);
  return table([["Figure", "Recorded", "Today"], ...rows]);
}
