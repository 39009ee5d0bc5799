import { type Day, type Month, monthNumberOf, monthText } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { Refusal } from "../core/refusal.ts";
import { type Rounding } from "./rounding.ts";

/** `lpg` is what retailers average. `lpgTotal` is the customs series of that name, which holds three more codes. */
export const FUELS = ["lng", "lpg", "propane", "butane", "lpgTotal"] as const;
export type Fuel = (typeof FUELS)[number];

export const FUEL_NAMES: Record<Fuel, string> = {
  lng: "LNG",
  lpg: "LPG",
  propane: "プロパン",
  butane: "ブタン",
  lpgTotal: "LPG（全品目）",
};

export function fuelWords(fuel: Fuel): Words {
  return { en: fuel, ja: FUEL_NAMES[fuel] };
}

export const DEFAULT_ROUNDING = {
  averagePrice: "half-up 10",
  priceChange: "truncate 100",
  adjustmentBeforeTax: "none",
  adjustment: "floor 0.01",
  unitPriceBeforeTax: "none",
  unitPrice: "truncate 0.01",
} as const satisfies Record<string, Rounding>;

export type RoundedStep = keyof typeof DEFAULT_ROUNDING;

/** One version of an area's tariff. docs/tariffs.md explains each field. */
export interface Terms {
  from: Month;
  until?: Month;
  newCustomersFrom?: Day;
  source: string;
  assumptions: string[];
  tax: Tax;
  subsidy: "national" | "none";
  adjustment: Formula | "none";
  deductions: MonthlyAmounts[];
  reliefs?: MonthlyAmounts[];
  household?: { plan: string; usage: Amount };
  meterUnit?: Amount;
  plans: Plan[];
}

interface MonthlyAmounts {
  label: string;
  amounts: Record<Month, Amount>;
}

export interface Tax {
  rate: Amount;
  prices: "included" | "excluded";
}

/** A named line of a formula's working. */
export interface OwnStep {
  name: string;
  label: string;
  unit?: string;
  value: string;
  rounding?: Rounding;
}

/** It has weights in `fuels`, or `averagePrice`, or `amount`. With `amount`, the base price and coefficient are unused. */
export interface Formula {
  fuels: Partial<Record<Fuel, Amount>>;
  series?: Record<string, { label: string; unit?: string }>;
  steps?: OwnStep[];
  averagePrice?: string;
  amount?: string;
  every?: number;
  deadBand?: Amount;
  movingBase?: boolean;
  basePrice: Amount;
  coefficient: Amount;
  perPriceChange: Amount;
  perVolume: Amount;
  cap?: Amount;
  capPassThrough: Amount;
  rounding: Partial<Record<RoundedStep, Rounding>>;
}

export interface Tier {
  id: string;
  upTo?: Amount;
  basicCharge: Amount;
  baseUnitPrice: Amount;
}

/** A slice of the usage that has its own price. */
export type Block = Pick<Tier, "upTo" | "baseUnitPrice">;

export interface Discount {
  id: string;
  name: string;
  rate?: Amount;
  max?: Amount;
  rounding?: Rounding;
  amount?: Amount;
}

export const DEFAULT_BILL_ROUNDING = {
  basicCharge: "none",
  volumeCharge: "none",
  charge: "truncate 1",
  tax: "truncate 1",
  total: "none",
} as const satisfies Record<string, Rounding>;
export type BillLine = keyof typeof DEFAULT_BILL_ROUNDING;

export const DEFAULT_DISCOUNT_ROUNDING = "truncate 1";
export const DEFAULT_EARLY_PAYMENT_DAYS = 20;

export function billRoundingOf({ rounding }: Pick<Plan, "rounding">, line: BillLine): Rounding {
  return rounding?.[line] ?? DEFAULT_BILL_ROUNDING[line];
}

/** It has `tiers`, or else `blocks` with a `basicCharge`, and `tiers` is then empty. */
export interface Season extends PriceTable {
  name: string;
  months: number[];
  tiers: Tier[];
}

/** The keys that a plan and a season have alike. */
export type PriceTable = Pick<Plan, "tiers" | "basicCharge" | "blocks" | "contractCharges">;

/** One figure for each of the three volumes that a time-of-day contract fixes. */
export interface ContractVolumes {
  maxHourly: Amount;
  daytime: Amount;
  nighttime: Amount;
}

export const CONTRACT_VOLUMES = ["maxHourly", "daytime", "nighttime"] as const;

export interface ContractRules {
  peakMonths: number[];
  minMaxHourly: Amount;
  minMultiple: Amount;
  minMonthlyMean: Amount;
  minTakeOrPay: Amount;
  minLoadFactor: Amount;
  shortfallMultiplier: Amount;
  ceiling: { plan: string; ratio: Amount };
  excessTolerance: Amount;
  excessMultiplier: Amount;
  excessMonths: Amount;
}

/** A plan has `tiers`, or `seasons`, or `blocks` with a `basicCharge`. */
export interface Plan {
  id: string;
  name: string;
  latePayment?: Amount;
  earlyPaymentDays?: number;
  tiers?: Tier[];
  seasons?: Season[];
  basicCharge?: Amount;
  blocks?: Block[];
  equipmentCharge?: Amount;
  rounding?: Partial<Record<BillLine, Rounding>>;
  discounts?: Discount[];
  contractCharges?: ContractVolumes;
  contract?: ContractRules;
}

export function formulaOf(terms: Terms): Formula | undefined {
  return terms.adjustment === "none" ? undefined : terms.adjustment;
}

/** True where a month's adjustment depends on the reviews since the version's first month. */
export function countsReviews(terms: Terms): boolean {
  const { every = 1, movingBase = false } = formulaOf(terms) ?? {};
  return every > 1 || movingBase;
}

/** The deductions, or the reliefs, of one meter month. */
export function amountsIn(all: MonthlyAmounts[] | undefined, month: Month): { label: string; amount: Amount }[] {
  return (all ?? []).flatMap(({ label, amounts }) => {
    const amount = amounts[month];
    return amount === undefined ? [] : { label, amount };
  });
}

/** Oldest first. */
export function monthsWithAmounts(all: MonthlyAmounts[]): Month[] {
  return distinct(all.flatMap(({ amounts }) => Object.keys(amounts))).sort();
}

/** A plan's table for the whole year. A block is priced as a tier is, and differs only in how it is billed. */
export function rowsOf(plan: Pick<Plan, "tiers" | "blocks" | "basicCharge">): Tier[] | undefined {
  const { tiers, blocks, basicCharge = "0" } = plan;
  return blocks?.map((block, index) => ({ id: `第${index + 1}段階`, ...block, basicCharge })) ?? tiers;
}

/** A plan's one table, or each season's. Contract charges of the plan hold in every season that has none of its own. */
export function tablesIn(plan: Plan): (PriceTable & Partial<Pick<Season, "name" | "months">>)[] {
  const { seasons, tiers, basicCharge, blocks, contractCharges } = plan;
  if (!seasons) return [{ tiers, basicCharge, blocks, contractCharges }];
  return seasons.map((season) => ({ ...season, contractCharges: season.contractCharges ?? contractCharges }));
}

/** The table that a plan has in one meter month. `tiers` has its rows, be they tiers or blocks. */
export function tableOf(plan: Plan, month: Month): PriceTable & { season?: string; tiers: Tier[] } {
  const { id } = plan;
  const table = tablesIn(plan).find(({ months }) => months?.includes(monthNumberOf(month)) ?? true);
  const tiers = table && rowsOf(table);
  if (!tiers)
    throw new Refusal({
      en: `The plan "${id}" has no table for ${month}. Give it tiers, or a season for it.`,
      ja: `契約種別「${id}」には、${monthText(month)}検針分の料金表がありません。料金表（tiers）か、その月を含む季節（seasons）を書いてください。`,
    });
  return { ...table, season: table?.name, tiers };
}

export function roundingOf(terms: Terms, step: RoundedStep): Rounding {
  return formulaOf(terms)?.rounding[step] ?? DEFAULT_ROUNDING[step];
}

/** What meters are read to: as the tariff says, or 0.1 m³ where any of its volumes is that fine. */
export function meterUnitOf(terms: Terms): Amount {
  const tiers = terms.plans.flatMap(tablesIn).flatMap((table) => rowsOf(table) ?? []);
  const volumes = [formulaOf(terms)?.perVolume, terms.household?.usage, ...tiers.map(({ upTo }) => upTo)];
  return terms.meterUnit ?? (volumes.some((volume) => volume?.includes(".")) ? "0.1" : "1");
}
